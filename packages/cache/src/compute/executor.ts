import { hasCode } from '@varve/base';
import { type Entry, headerOf } from '../entries/entry.ts';
import { NOTHING } from '../entries/made-from.ts';
import { ByKey } from '../freshness/by-key.ts';
import type { Computation } from '../freshness/computation.ts';
import type { Attempt } from './attempt.ts';
import type { ComputeCall, ComputerParts } from './call.ts';
import { KeyClaims } from './claims.ts';
import { giveContext, type Storing } from './context.ts';

/**
 * What a callback returned, with its entry if the value can be encoded. An attempt that waited for another process has
 * no answer of its own, and its callers look in the cache again.
 */
export type Answer<V> = { readonly value: V; readonly entry: Entry | undefined } | undefined;

/** An attempt, with the call that began it and that call's computation. */
export interface Execution<V> {
  readonly attempt: Attempt<Answer<V>>;
  readonly call: ComputeCall<V>;
  readonly computation: Computation;
}

/** Runs callbacks, knows which of them other calls may share, and stores the results that are still fresh. */
export class Executor<V> {
  /** How many callbacks have been called. */
  computations = 0;
  readonly #parts: ComputerParts<V>;
  readonly #claims: KeyClaims;
  /** The latest execution for each key and fingerprint. */
  readonly #shared = new Map<string, Execution<V>>();
  readonly #refreshes = new ByKey<Attempt<unknown>>();
  /** The computations that hold a claim or are refreshes, each with what to do once its result cannot be stored. */
  readonly #onUseless = new Map<Computation, () => void>();

  constructor(parts: ComputerParts<V>) {
    const { shard, replica } = parts;
    this.#parts = parts;
    this.#claims = new KeyClaims(shard, replica);
    replica.observe(() => {
      for (const [computation, act] of this.#onUseless) {
        if (!replica.freshness.isCurrent(computation) && this.#onUseless.delete(computation)) act();
      }
    });
  }

  /** The execution under way for this call's key and fingerprint, if its result could still be stored. */
  sharedWith(call: ComputeCall<V>): Execution<V> | undefined {
    const latest = this.#shared.get(nameOf(call));
    return latest && this.#parts.replica.freshness.isCurrent(latest.computation) ? latest : undefined;
  }

  isUnderWay(call: ComputeCall<V>): boolean {
    return this.#shared.has(nameOf(call));
  }

  /** No caller has given a refresh a deadline, so it may hang. A call that has missed waits for no part of one. */
  takeOverFromRefreshes(key: string): void {
    for (const attempt of [...this.#refreshes.get(key)]) attempt.stopSharing();
  }

  /** Calls the callback within this call, unless it is exclusive or a refresh. It never rejects; the attempt does. */
  async run(execution: Execution<V>, { isExclusive }: { isExclusive: boolean }): Promise<void> {
    const { shard, replica } = this.#parts;
    const { freshness, visible } = replica;
    const { attempt, call, computation } = execution;
    const { key, compute, refresh } = call;
    const name = nameOf(call);
    const claim = isExclusive && freshness.isCurrent(computation) ? this.#claims.request(name, call) : undefined;
    // A callback that waits for this attempt may hold a claim that the other process is waiting for in turn.
    if (claim) attempt.onAwaited = claim.limitWait;
    if (attempt.isAwaited) claim?.limitWait();
    const cancelTimer = refresh && shard.host.setTimer(refresh.sharedForMs, () => attempt.stopSharing());
    this.#shared.set(name, execution);
    if (refresh) this.#refreshes.add(key, attempt);
    if (claim || refresh) {
      this.#onUseless.set(computation, () => {
        claim?.release();
        refresh?.onUseless();
      });
    }
    attempt.onStopSharing = (): void => {
      if (this.#shared.get(name) === execution) this.#shared.delete(name);
      claim?.release();
    };
    attempt.onEnd = (): void => {
      freshness.end(computation);
      this.#onUseless.delete(computation);
      this.#refreshes.delete(key, attempt);
      cancelTimer?.();
    };
    try {
      if (claim) {
        await claim.decided;
        const entry = visible.get(key);
        if (entry && call.isAnsweredBy(entry)) attempt.succeed(undefined);
      }
      if (claim || refresh) for (let pause = replica.view.giveWay(); pause; pause = replica.view.giveWay()) await pause;
      if (attempt.isOver) return;
      const [context, storing] = giveContext(freshness, computation, attempt);
      this.computations++;
      const value = await attempt.enter(computation, () => compute(context));
      if (!attempt.isOver) attempt.succeed(this.#finish(computation, value, call, storing));
    } catch (error) {
      attempt.fail(error);
    }
  }

  close(): void {
    this.#claims.close();
  }

  #finish(
    computation: Computation,
    computed: V,
    call: ComputeCall<V>,
    { ttlMs = call.options.ttlMs ?? Infinity, isSkipped }: Storing,
  ): Answer<V> {
    const { replica, writer, values, failures } = this.#parts;
    const { key, options } = call;
    const nowMs = replica.clock.checkedNowMs();
    const judged = replica.freshness.judge(computation);
    const expiresAtMs = Math.min(ttlMs > 0 ? Math.ceil(nowMs + ttlMs) : nowMs, judged.expiresAtMs ?? Infinity);
    const isFresh = judged.staleSince === undefined && !computation.isOverwritten;
    const madeFrom = isFresh && !isSkipped && expiresAtMs > nowMs ? judged.madeFrom : undefined;
    replica.freshness.end(computation, { ...judged, expiresAtMs });
    if (isFresh && expiresAtMs <= nowMs) call.refresh?.onExpired();
    let value = computed;
    let entry: Entry | undefined;
    void failures.guard(async () => {
      try {
        const encoded = values.toEntry(replica.id, key, computed, {
          ...headerOf({ fingerprint: options.fingerprint }, nowMs),
          madeFrom: madeFrom ?? NOTHING,
          expiresAtMs: expiresAtMs < Infinity ? expiresAtMs : undefined,
          madeAtMs: options.refreshAfterMs === undefined ? undefined : nowMs,
        });
        encoded.seenAtMs = nowMs;
        // A miss gives what a hit would, so that code which changes its result fails on a cold cache too.
        value = values.shared(encoded);
        entry = encoded;
        if (madeFrom) computation.made(encoded);
        if (madeFrom) await writer.keep(encoded, call.isAnsweredBy);
      } catch (error) {
        if (!isSkipped && ttlMs > 0 && !hasCode(error, 'ReadOnly', 'Closed', 'ShardDropped')) throw error;
      }
    });
    return { value, entry };
  }
}

function nameOf({ key, options }: ComputeCall<unknown>): string {
  return JSON.stringify([key, options.fingerprint]);
}
