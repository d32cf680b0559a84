import { ignore } from '@varve/base';
import type { OpenShard } from '../lifecycle/open-shard.ts';
import { addLease, endLeases, renewLease } from '../state/lease-commands.ts';
import type { ShardState } from '../state/state.ts';

/** The longest that a process which has died or frozen keeps others from a job. */
const JOB_LEASE_MS = 1800;

/** Whether any process has the lease on a job. One that ends too far ahead is void, since the clock has gone back. */
export function isJobTaken({ leases }: ShardState, job: string, nowMs: number): boolean {
  return [...leases.values()].some(
    (lease) => lease.job === job && lease.expiresAtMs > nowMs && lease.expiresAtMs <= nowMs + 2 * JOB_LEASE_MS,
  );
}

/**
 * Runs `work` under a lease on a job, and resolves to undefined at once if another process has one. This only spares
 * work. The lease can lapse while `work` goes on, so that must be safe to do twice.
 */
export async function tryJob<T>(
  { machine, backends: { host } }: OpenShard,
  job: string,
  work: () => Promise<T>,
  signal: AbortSignal,
): Promise<T | undefined> {
  const id = host.randomId();
  const { change } = await machine.commit(
    (state, nowMs) =>
      isJobTaken(state, job, nowMs)
        ? undefined
        : addLease(state, id, { createdAtMs: nowMs, expiresAtMs: nowMs + JOB_LEASE_MS, owner: host.owner, job }),
    { signal },
  );
  if (!change) return undefined;
  let isWorking = true;
  const renew = async (): Promise<void> => {
    await machine.commit((state, nowMs) => (isWorking ? renewLease(state, id, nowMs + JOB_LEASE_MS) : undefined));
    if (isWorking) cancel = schedule();
  };
  const schedule = (): (() => void) => host.setTimer(JOB_LEASE_MS / 3, () => void renew().catch(ignore));
  let cancel = schedule();
  try {
    return await work();
  } finally {
    isWorking = false;
    cancel();
    // Nobody waits for this: if it fails, the lease lapses.
    machine.commit((state) => endLeases(state, [id])).catch(ignore);
  }
}
