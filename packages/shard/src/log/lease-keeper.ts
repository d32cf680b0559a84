import { Backoff, hasCode, Scheduler, type Task } from '@varve/base';
import { addLease, endLeases, renewLease } from '../state/lease-commands.ts';
import type { Lease, ShardState } from '../state/state.ts';
import type { CommitOptions } from './machine.ts';
import type { StoredShard } from './stored-shard.ts';

export type LeaseTerms = Pick<Lease, 'since' | 'claim'>;

/** Renews one lease in the background, without keeping the process alive. */
export class LeaseKeeper {
  readonly id: string;
  /** For a reader's lease, the time that the next renewal moves the hold to. */
  since: () => number | undefined = () => undefined;
  readonly #shard: StoredShard;
  readonly #durationMs: number;
  readonly #renewal: Task;
  #isStopped = false;

  /** Commits a new lease. `terms` must be pure, as it may run many times, and throws if the lease is not wanted. */
  static async acquire(
    shard: StoredShard,
    terms: (state: ShardState) => LeaseTerms,
    options: CommitOptions,
  ): Promise<LeaseKeeper> {
    const { host, tuning } = shard.backends;
    const id = host.randomId();
    const { owner } = host;
    await shard.machine.commit(
      (state, nowMs) =>
        addLease(state, id, {
          createdAtMs: nowMs,
          expiresAtMs: nowMs + tuning.leaseDurationMs,
          owner,
          ...terms(state),
        }),
      options,
    );
    return new LeaseKeeper(shard, id, tuning.leaseDurationMs);
  }

  /** Starts to renew a lease that has just been committed for `durationMs`. */
  constructor(shard: StoredShard, id: string, durationMs: number) {
    const { backends } = shard;
    const { host, tuning } = backends;
    this.id = id;
    this.#shard = shard;
    this.#durationMs = durationMs;
    const report = (error: unknown): void => {
      // The end of a lease is not reported here, because the lease's user meets it at its next step.
      if (hasCode(error, 'LeaseExpired')) this.stop();
      else if (!this.#isStopped) backends.report(error);
    };
    this.#renewal = new Scheduler(host, report).add({
      repeatMs: durationMs / 3,
      retryMs: durationMs / 8,
      run: (): Promise<void> =>
        this.renew(durationMs, new Backoff(host, Math.min(tuning.renewalTimeoutMs, tuning.timeoutMs))),
    });
    this.#renewal.runIn(durationMs / 3);
  }

  /** Renewals are urgent, so that they commit in order. A delayed one could shorten a later one, or come after the lapse. */
  async renew(durationMs = this.#durationMs, backoff?: Backoff): Promise<void> {
    await this.#shard.machine.commit((state, nowMs) => renewLease(state, this.id, nowMs + durationMs, this.since()), {
      backoff,
    });
  }

  /** Stops renewing. Unless something else ends the lease, it lapses. */
  stop(): void {
    this.#isStopped = true;
    this.#renewal.stop();
  }

  async release(): Promise<void> {
    this.stop();
    await this.#shard.machine.commit((state) => endLeases(state, [this.id]));
  }
}
