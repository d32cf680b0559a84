import { Backoff, hasCode, ignore } from '@varve/base';
import { addLease, endLeases, renewLease } from '../state/lease-commands.ts';
import type { Lease, ShardState } from '../state/state.ts';
import type { Command, CommitOptions } from './machine.ts';
import type { StoredShard } from './stored-shard.ts';

const RENEWAL_TIMEOUT_MS = 1000;

export type LeaseTerms = Pick<Lease, 'since' | 'claim'>;

/** Renews one lease in the background, without keeping the process alive. */
export class LeaseKeeper {
  readonly id: string;
  /** For a reader's lease, the time that the next renewal moves the hold to. */
  since: () => number | undefined = () => undefined;
  readonly #shard: StoredShard;
  #cancelTimer = ignore;
  #stopped = false;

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
    return new LeaseKeeper(shard, id);
  }

  private constructor(shard: StoredShard, id: string) {
    this.id = id;
    this.#shard = shard;
    this.#schedule();
  }

  async renew(durationMs = this.#shard.backends.tuning.leaseDurationMs, backoff?: Backoff): Promise<void> {
    const command: Command = (state, nowMs) => renewLease(state, this.id, nowMs + durationMs, this.since());
    await this.#shard.machine.commit(command, { backoff });
  }

  /** Stops renewing. Unless something else ends the lease, it lapses. */
  stop(): void {
    this.#stopped = true;
    this.#cancelTimer();
  }

  async release(): Promise<void> {
    this.stop();
    await this.#shard.machine.commit((state) => endLeases(state, [this.id]));
  }

  #schedule(share = 1 / 3): void {
    const { host, tuning } = this.#shard.backends;
    this.#cancelTimer = host.setTimer(tuning.leaseDurationMs * share, async () => {
      try {
        // Long retries would keep the process alive through an outage. The next timer retries instead.
        await this.renew(tuning.leaseDurationMs, new Backoff(host, Math.min(RENEWAL_TIMEOUT_MS, tuning.timeoutMs)));
        if (!this.#stopped) this.#schedule();
      } catch (error) {
        // These errors are not reported here, because the lease's user meets them at its next step.
        if (this.#stopped || hasCode(error, 'LeaseExpired', 'ShardDropped', 'Closed')) return;
        this.#shard.backends.report(error);
        this.#schedule(1 / 8);
      }
    });
  }
}
