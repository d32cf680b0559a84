import { ignore, inThisContext, LinkedAbort } from '@varve/base';
import type { KeyedShard } from '@varve/shard/keyed';
import { type Entry, UNDECODED } from '../entries/entry.ts';
import { deleting } from '../entries/removal.ts';
import type { Computation } from '../freshness/computation.ts';
import type { GenerationReplica } from '../replica/generation-replica.ts';
import type { GenerationWriter } from '../replica/generation-writer.ts';
import { delays } from '../tuning/tuning.ts';
import type { ComputeCall, ComputerParts } from './call.ts';
import type { Computer } from './computer.ts';
import type { ComputeOptions } from './options.ts';

/** Computes old entries again in the background, while they go on being served. */
export class Refresher<V> {
  readonly #shard: KeyedShard;
  readonly #replica: GenerationReplica;
  readonly #computer: Computer<V>;
  readonly #writer: GenerationWriter;
  /** The refreshes of each entry. A refresh that succeeds replaces the entry, and so resets the count. */
  readonly #attempts = new WeakMap<Entry, { count: number; nextAtMs: number }>();

  constructor({ shard, replica, writer }: ComputerParts<V>, computer: Computer<V>) {
    this.#writer = writer;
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
  start(entry: Entry, call: ComputeCall<V>): void {
    const { host, isReadOnly } = this.#shard;
    const attempts = this.#attempts.get(entry) ?? { count: 0, nextAtMs: -Infinity };
    if (isReadOnly || host.elapsedMs() < attempts.nextAtMs) return;
    const { refreshAfterMs = 0, dependsOn } = call.options;
    const factor = 2 ** attempts.count++;
    const firstPauseMs = Math.min(
      Math.max(refreshAfterMs, delays.shortestRefreshPauseMs),
      delays.longestFirstRefreshPauseMs,
    );
    const patienceMs = delays.refreshPatienceMs * factor;
    attempts.nextAtMs = host.elapsedMs() + patienceMs;
    this.#attempts.set(entry, attempts);
    const isAnsweredBy = (other: Entry): boolean => call.isAnsweredBy(other) && !this.isDue(other, call.options);
    const computation = this.#replica.freshness.begin(call.key, dependsOn);
    const refresh = inThisContext(async () => {
      await this.#refresh(entry, { ...call, isAnsweredBy }, computation, patienceMs);
      attempts.nextAtMs = host.elapsedMs() + Math.min(firstPauseMs * factor, delays.longestRefreshPauseMs);
    });
    // After a timer, so that a callback which works synchronously does not hold up the caller's answer.
    host.setTimer(0, refresh, { keepAlive: true });
  }

  async #refresh(old: Entry, call: ComputeCall<V>, computation: Computation, patienceMs: number): Promise<void> {
    const { visible, clock, freshness, options } = this.#replica;
    const { key } = call;
    const entry = visible.get(key);
    const isNeedless =
      !entry || entry.fingerprint !== (call.options.fingerprint ?? entry.fingerprint) || call.isAnsweredBy(entry);
    const { closing } = this.#shard.lifetime;
    if (closing.aborted || isNeedless || !freshness.isCurrent(computation) || this.#computer.executor.sharedWith(call))
      return freshness.end(computation);
    // The caller has its answer, so its signal no longer counts.
    const abort = new LinkedAbort(closing);
    const refresh = {
      // Once the entry has expired, other processes would wait for an exclusive refresh, and it may hang.
      sharedForMs: Math.max(0, Math.min(patienceMs, (old.expiresAtMs ?? Infinity) - clock.nowMs())),
      onUseless: (): void => abort.abort(),
      onExpired: (): void => void this.#writer.remove(deleting([key])).catch(ignore),
    };
    const lookAgain = (): { value: V } => ({ value: UNDECODED as V });
    try {
      await this.#computer.answer(
        { ...call, options: { ...call.options, signal: abort.signal }, lookAgain, refresh },
        computation,
      );
    } catch (error) {
      if (!abort.signal.aborted) options.report(error);
    } finally {
      abort.unlink();
    }
  }
}
