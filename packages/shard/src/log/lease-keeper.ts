import { hasCode } from '@varve/consensus';
import type { ShardContext } from '../context.ts';
import { addLease, endLeases, renewLease } from '../state/lease-commands.ts';
import type { Lease, ShardState } from '../state/state.ts';
import { Backoff, ignore } from '../waiting.ts';
import type { Command } from './machine.ts';

const RENEWAL_TIMEOUT_MS = 1000;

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

  async renew(durationMs = this.#shard.env.tuning.leaseDurationMs, backoff?: Backoff): Promise<void> {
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
    const { runtime, tuning } = this.#shard.env;
    this.#cancelTimer = runtime.setTimer(tuning.leaseDurationMs * share, async () => {
      try {
        // Retrying for long would keep the process alive through an outage, so the timer does that instead.
        await this.renew(tuning.leaseDurationMs, new Backoff(runtime, Math.min(RENEWAL_TIMEOUT_MS, tuning.timeoutMs)));
        if (!this.#stopped) this.#schedule();
      } catch (error) {
        // The lease's user learns of these at its next step.
        if (this.#stopped || hasCode(error, 'LeaseExpired', 'ShardDropped', 'Closed')) return;
        this.#shard.env.report(error);
        this.#schedule(1 / 8);
      }
    });
  }
}
