import { type Call, ignore } from '@varve/base';
import { isClaimLive } from '../state/lease-commands.ts';
import type { Lease, ShardState } from '../state/state.ts';
import { LeaseKeeper } from './lease-keeper.ts';
import type { StoredShard } from './stored-shard.ts';

/**
 * Claims on named jobs. A claim says "leave this to me for a while", and is a lease in the shard's state that names
 * the work. A merge's claim is such a lease too, and names its batches.
 *
 * A claim only saves effort. It can lapse while its work goes on, so the work must be safe in two processes at once.
 */
export class Claims {
  readonly #shard: StoredShard;

  constructor(shard: StoredShard) {
    this.#shard = shard;
  }

  /** The id of a live claim on `job`, as far as this process has read the log. */
  holderOf(job: string): string | undefined {
    const { machine, backends } = this.#shard;
    for (const [id, lease] of machine.state.leases) {
      if (lease.job === job && isClaimLive(lease.expiresAtMs, machine.nowMs(), backends.tuning.claimMs)) return id;
    }
    return undefined;
  }

  isTaken(job: string): boolean {
    return this.holderOf(job) !== undefined;
  }

  /** Claims a job for `durationMs`, and resolves to the claim's id, or to undefined if the job is taken. */
  async take(
    jobOf: (state: ShardState) => string,
    { durationMs, note }: { readonly durationMs: number; readonly note?: string },
    call: Call,
  ): Promise<string | undefined> {
    const { machine, backends } = this.#shard;
    const { host, tuning } = backends;
    const id = host.randomId();
    const { change } = await machine.commit((state, nowMs) => {
      const job = jobOf(state);
      if (this.isTaken(job)) return undefined;
      const lease: Lease = { createdAtMs: nowMs, expiresAtMs: nowMs + durationMs, owner: host.owner, job };
      // Lapsed claims are cleared here, so that they do not pile up where no process does maintenance.
      const lapsed = [...state.leases].filter(
        ([, other]) => other.job !== undefined && !isClaimLive(other.expiresAtMs, nowMs, tuning.claimMs),
      );
      return { leases: [...lapsed.map(([other]) => [other, null] as const), [id, lease]], note };
    }, call);
    return change && id;
  }

  /** Runs `work` under a claim on `job`, or resolves to undefined at once if the job is taken. */
  async run<T>(job: string, work: () => Promise<T>, signal: AbortSignal): Promise<T | undefined> {
    const durationMs = this.#shard.backends.tuning.claimMs;
    const id = await this.take(() => job, { durationMs }, { signal });
    if (id === undefined) return undefined;
    const keeper = new LeaseKeeper(this.#shard, id, durationMs);
    try {
      return await work();
    } finally {
      // If the release fails, the claim lapses by itself.
      keeper.release().catch(ignore);
    }
  }
}
