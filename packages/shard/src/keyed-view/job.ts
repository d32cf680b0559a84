import { ignore } from '@varve/base';
import type { OpenShard } from '../lifecycle/open-shard.ts';
import { addLease, endLeases, renewLease } from '../state/lease-commands.ts';
import type { ShardState } from '../state/state.ts';

/** The longest that a process which has died or frozen keeps other processes from a job. */
const JOB_LEASE_MS = 1800;

/** Whether any process has a lease on `job`. A lease that ends too far ahead is ignored: the clock has gone back. */
export function isJobTaken({ leases }: ShardState, job: string, nowMs: number): boolean {
  return [...leases.values()].some(
    (lease) => lease.job === job && lease.expiresAtMs > nowMs && lease.expiresAtMs <= nowMs + 2 * JOB_LEASE_MS,
  );
}

/**
 * Runs `work` under a lease on `job`, or resolves to undefined at once if another process has such a lease. The lease
 * only saves effort. It can lapse while `work` goes on, so `work` must be safe to run in two processes at once.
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
    // This commit is not awaited. If it fails, the lease lapses by itself.
    machine.commit((state) => endLeases(state, [id])).catch(ignore);
  }
}
