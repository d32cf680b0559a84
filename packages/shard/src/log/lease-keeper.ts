import { hasCode } from '@varve/consensus';
import type { ShardContext } from '../context.ts';
import { addLease, endLeases, renewLease } from '../state/lease-commands.ts';
import type { Lease, ShardState } from '../state/state.ts';
import { ignore } from '../waiting.ts';

export type LeaseTerms = Pick<Lease, 'since' | 'claim'>;

/** Renews one lease in the background, without keeping the process alive. */
export class LeaseKeeper {
  readonly id: string;
  /** Where a reader's hold should be at the next renewal. */
  since: () => number | undefined = () => undefined;
  readonly #shard: ShardContext;
  #cancelTimer = ignore;
  #stopped = false;

  /** `terms` is part of a command: it is pure, and throws if the lease is not wanted after all. */
  static async acquire(
    shard: ShardContext,
    terms: (state: ShardState) => LeaseTerms,
    signal?: AbortSignal,
  ): Promise<LeaseKeeper> {
    const { runtime, tuning } = shard.env;
    const id = runtime.randomId();
    const { owner } = runtime;
    await shard.machine.commit(
      (state, nowMs) =>
        addLease(state, id, {
          createdAtMs: nowMs,
          expiresAtMs: nowMs + tuning.leaseDurationMs,
          owner,
          ...terms(state),
        }),
      { signal },
    );
    return new LeaseKeeper(shard, id);
  }

  private constructor(shard: ShardContext, id: string) {
    this.id = id;
    this.#shard = shard;
    this.#schedule();
  }

  async renew(durationMs = this.#shard.env.tuning.leaseDurationMs): Promise<void> {
    await this.#shard.machine.commit((state, nowMs) => renewLease(state, this.id, nowMs + durationMs, this.since()));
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

  #schedule(): void {
    const { runtime, tuning } = this.#shard.env;
    this.#cancelTimer = runtime.setTimer(tuning.leaseDurationMs / 3, async () => {
      try {
        await this.renew();
      } catch (error) {
        // The lease's user learns of these at its next step.
        if (hasCode(error, 'LeaseExpired', 'ShardDropped', 'Closed')) this.stop();
        if (!this.#stopped) this.#shard.env.report(error);
      }
      if (!this.#stopped) this.#schedule();
    });
  }
}
