import { inThisContext } from '@varve/base';
import type { KeyedShard } from '@varve/shard/keyed';
import { type Entry, UNDECODED } from '../entries/entry.ts';
import type { GenerationReplica } from '../replica/generation-replica.ts';
import type { Computer, Job } from './computer.ts';
import type { ComputeOptions } from './options.ts';

const SHORTEST_PAUSE_MS = 100;
const LONGEST_FIRST_PAUSE_MS = 1000;
const LONGEST_PAUSE_MS = 60_000;

/** Computes old entries again in the background, while they go on being served. */
export class Refresher<V> {
  readonly #shard: KeyedShard;
  readonly #replica: GenerationReplica;
  readonly #computer: Computer<V>;
  /** The failed refreshes of each entry. A refresh that succeeds replaces the entry, and so resets the count. */
  readonly #attempts = new WeakMap<Entry, { count: number; nextAtMs: number }>();

  constructor(shard: KeyedShard, replica: GenerationReplica, computer: Computer<V>) {
    this.#shard = shard;
    this.#replica = replica;
    this.#computer = computer;
  }

  /** An entry that was not computed with `refreshAfterMs` has no stored time, so its age is estimated. */
  isDue(entry: Entry, { refreshAfterMs = Infinity, ttlMs = Infinity }: ComputeOptions): boolean {
    const { madeAtMs, seenAtMs, expiresAtMs = 0 } = entry;
    const ageMs = this.#replica.clock.nowMs() - (madeAtMs ?? seenAtMs ?? Math.max(0, expiresAtMs - ttlMs));
    // Written so that a `refreshAfterMs` which is no number makes the entry due, and is then refused.
    return !(ageMs < refreshAfterMs);
  }

  /** Starts a refresh, unless one is under way or the last one failed a moment ago. */
  start(entry: Entry, job: Job<V>): void {
    const { host, isReadOnly } = this.#shard;
    const attempts = this.#attempts.get(entry) ?? { count: 0, nextAtMs: -Infinity };
    if (isReadOnly || host.elapsedMs() < attempts.nextAtMs) return;
    attempts.nextAtMs = Infinity;
    this.#attempts.set(entry, attempts);
    const { refreshAfterMs = 0 } = job.options;
    const firstPauseMs = Math.min(Math.max(refreshAfterMs, SHORTEST_PAUSE_MS), LONGEST_FIRST_PAUSE_MS);
    const isAnsweredBy = (other: Entry): boolean => job.isAnsweredBy(other) && !this.isDue(other, job.options);
    const refresh = inThisContext(async () => {
      await this.#refresh({ ...job, isAnsweredBy });
      attempts.nextAtMs = host.elapsedMs() + Math.min(firstPauseMs * 2 ** attempts.count++, LONGEST_PAUSE_MS);
    });
    // After a timer, so that a callback which works synchronously does not hold up the caller's answer.
    host.setTimer(0, refresh, { keepAlive: true });
  }

  async #refresh(job: Job<V>): Promise<void> {
    const { closing } = this.#shard.lifetime;
    const isNeedless = (): boolean => {
      const entry = this.#replica.visible.get(job.key);
      return !entry || entry.fingerprint !== (job.options.fingerprint ?? entry.fingerprint) || job.isAnsweredBy(entry);
    };
    if (closing.aborted || isNeedless() || this.#computer.isComputing(job)) return;
    try {
      // The caller has its answer, so its signal no longer counts.
      const background = { ...job, options: { ...job.options, signal: closing } };
      await this.#computer.answer(background, () => ({ value: UNDECODED as V }));
    } catch (error) {
      if (!closing.aborted) this.#replica.options.report(error);
    }
  }
}
