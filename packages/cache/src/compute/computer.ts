import { abortable, hasCode, quote, VarveError } from '@varve/base';
import type { KeyedShard } from '@varve/shard/keyed';
import { type Entry, headerOf } from '../entries/entry.ts';
import { NOTHING } from '../entries/made-from.ts';
import { type Computation, callbacksAround, recordRead, SUSPECT } from '../freshness/computation.ts';
import type { GenerationReplica } from '../replica/generation-replica.ts';
import type { GenerationWriter } from '../replica/generation-writer.ts';
import type { OpenTransactions } from '../replica/open-transactions.ts';
import type { Values } from '../values/values.ts';
import type { WriteFailures } from '../writes/write-failures.ts';
import { Attempt } from './attempt.ts';
import { KeyClaims } from './claims.ts';
import { giveContext, type Storing } from './context.ts';
import type { Compute, ComputeOptions } from './options.ts';

/** One call that may have to compute. */
export interface ComputeCall<V> {
  readonly key: string;
  readonly compute: Compute<V>;
  /** The call's options, checked, with the cache's default `ttlMs`, and with `dependsOn` as a list. */
  readonly options: ComputeOptions & { readonly dependsOn: readonly string[] };
  /** Whether this entry, stored by another process meanwhile, makes the computation needless. */
  isAnsweredBy(entry: Entry): boolean;
  /** The cached value, if there is one by now. */
  lookAgain(): { value: V } | undefined;
  /** Present if the call is a refresh, which no caller waits for. */
  readonly refresh?: Refresh | undefined;
}

export interface Refresh {
  /** For how long other calls, here and in other processes, may wait for the refresh in place of computing. */
  readonly sharedForMs: number;
  /** Called once the result could no longer be stored. */
  onUseless(): void;
  /** Called if the result's lifetime is over at once, which makes the old entry wrong too. */
  onExpired(): void;
}

/**
 * What a callback returned, with its entry if the value can be encoded. An attempt that waited for another process has
 * no answer of its own, and its callers look in the cache again.
 */
type Answer<V> = { readonly value: V; readonly entry: Entry | undefined } | undefined;

/** An attempt, with the computation of the call that began it. */
interface Shared<V> {
  readonly attempt: Attempt<Answer<V>>;
  readonly computation: Computation;
}

export interface ComputerParts<V> {
  readonly shard: KeyedShard;
  readonly replica: GenerationReplica;
  readonly writer: GenerationWriter;
  readonly transactions: OpenTransactions;
  readonly values: Values<V>;
  readonly failures: WriteFailures;
}

/** Runs `getOrCompute` callbacks, once for all concurrent callers, and stores the results that are still fresh. */
export class Computer<V> {
  /** How many callbacks have been called. */
  computations = 0;
  readonly #parts: ComputerParts<V>;
  readonly #claims: KeyClaims;
  /** The latest attempt at each key and fingerprint. */
  readonly #shared = new Map<string, Shared<V>>();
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

  isComputing(call: ComputeCall<V>): boolean {
    return this.#joinable(nameOf(call)) !== undefined;
  }

  /** `computation` was begun with the user's call. It is ended here, or by the attempt that it goes to. */
  async answer(call: ComputeCall<V>, computation: Computation): Promise<V> {
    const { shard, replica, values, transactions } = this.#parts;
    const { freshness } = replica;
    const { key, options } = call;
    const name = nameOf(call);
    const parent = call.refresh ? undefined : Attempt.current;
    const around = call.refresh ? [] : callbacksAround(freshness);
    const timeout = { atMs: shard.host.elapsedMs() + (options.timeoutMs ?? Infinity), hasFired: false };
    let own: Computation | undefined = computation;
    let { seenAt } = computation;
    let mayShare = true;
    recordRead(freshness, key, computation.inputs, around);
    try {
      if (transactions.open.size > 0 && !call.refresh) {
        mayShare = await this.#awaitTransactions(call, computation);
        ({ seenAt } = computation);
        const cached = mayShare ? call.lookAgain() : undefined;
        if (cached) return cached.value;
      }
      for (;;) {
        // This handle's attempts and entries may be from before an invalidation that the calling handle has seen.
        mayShare &&= !around.some((callback) => callback.isAheadOf(freshness));
        const joined = mayShare ? this.#joinable(name) : undefined;
        const shared = joined ?? { attempt: new Attempt<Answer<V>>(key), computation: own ?? this.#beginLate(call) };
        const { inputs } = shared.computation;
        const waiting = this.#wait(shared.attempt, call, timeout, parent);
        recordRead(freshness, key, inputs, around);
        if (!joined) own = undefined;
        if (!joined) void this.#execute(name, shared, call, mayShare && options.exclusive === true, parent);
        // What the attempt declared or read late may have been invalidated before this call began.
        const isTooOld = (): boolean => joined !== undefined && (inputs.origin?.staleSince ?? Infinity) < seenAt;
        const result = await waiting.catch((error) => {
          if (!isTooOld() || timeout.hasFired || options.signal?.aborted) throw error;
        });
        if (result && !joined) return result.value;
        if (isTooOld()) {
          around[0]?.inputs.sources.delete(inputs);
          mayShare = inputs.origin?.staleSince !== SUSPECT;
        } else if (result) {
          if (result.entry) return values.forJoiner(result.entry);
          // An object that cannot be encoded can be neither frozen nor copied, so each caller computes its own.
          if (typeof result.value !== 'object' || result.value === null) return result.value;
          mayShare = false;
        }
        const cached = call.lookAgain();
        if (cached) return cached.value;
      }
    } finally {
      if (own) freshness.end(own);
    }
  }

  close(): void {
    this.#claims.close();
  }

  /** Waits to learn which of this process's transactions have committed. False if there is no telling. */
  async #awaitTransactions({ options }: ComputeCall<V>, computation: Computation): Promise<boolean> {
    const { transactions, replica } = this.#parts;
    const isKnown = await abortable(transactions.check(), options.signal);
    if (!isKnown) computation.mustMiss = (entry): boolean => replica.freshness.isInDoubt(entry);
    else replica.freshness.caughtUp(computation);
    return isKnown;
  }

  /** A call's second computation. What was invalidated since the call is forgotten, so its result is for itself alone. */
  #beginLate({ key, options }: ComputeCall<V>): Computation {
    return Object.assign(this.#parts.replica.freshness.begin(key, options.dependsOn), { startedAt: SUSPECT });
  }

  #joinable(name: string): Shared<V> | undefined {
    const latest = this.#shared.get(name);
    return latest && this.#parts.replica.freshness.isCurrent(latest.computation) ? latest : undefined;
  }

  /** Throws at once if waiting would close a cycle. */
  #wait(
    attempt: Attempt<Answer<V>>,
    call: ComputeCall<V>,
    timeout: { readonly atMs: number; hasFired: boolean },
    parent?: Attempt<unknown>,
  ): Promise<Answer<V>> {
    const { host } = this.#parts.shard;
    const { outcome, leave } = attempt.wait(parent);
    if (timeout.atMs < Infinity) {
      // The timeout is the attempt's, so it stays when this caller leaves.
      const giveUp = (): void => {
        timeout.hasFired = true;
        attempt.giveUp(timedOut(call));
      };
      const cancel = host.setTimer(Math.max(0, timeout.atMs - host.elapsedMs()), giveUp, { keepAlive: true });
      outcome.then(cancel, cancel);
    }
    if (!call.options.signal) return outcome;
    const waited = abortable(outcome, call.options.signal);
    waited.catch(leave);
    return waited;
  }

  async #execute(
    name: string,
    shared: Shared<V>,
    call: ComputeCall<V>,
    isExclusive: boolean,
    parent?: Attempt<unknown>,
  ): Promise<void> {
    const { shard, replica } = this.#parts;
    const { freshness, visible, view } = replica;
    const { key, compute, refresh } = call;
    const { attempt, computation } = shared;
    const claim =
      isExclusive && freshness.isCurrent(computation)
        ? this.#claims.request(name, call, parent !== undefined)
        : undefined;
    const stopSharing = (): void => {
      if (this.#shared.get(name) === shared) this.#shared.delete(name);
      claim?.release();
    };
    const cancelTimer = refresh && shard.host.setTimer(refresh.sharedForMs, stopSharing);
    this.#shared.set(name, shared);
    if (claim || refresh) {
      this.#onUseless.set(computation, () => {
        claim?.release();
        refresh?.onUseless();
      });
    }
    attempt.onEnd = (): void => {
      freshness.end(computation);
      this.#onUseless.delete(computation);
      cancelTimer?.();
      stopSharing();
    };
    try {
      if (claim) {
        await claim.decided;
        const entry = visible.get(key);
        if (entry && call.isAnsweredBy(entry)) attempt.succeed(undefined);
      }
      for (let pause = view.giveWay(); pause; pause = view.giveWay()) await pause;
      if (attempt.isOver) return;
      const [context, storing] = giveContext(freshness, computation, attempt);
      this.computations++;
      const value = await attempt.enter(computation, () => compute(context));
      if (!attempt.isOver) attempt.succeed(this.#finish(computation, value, call, storing));
    } catch (error) {
      attempt.fail(error);
    }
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

function timedOut({ key, options }: ComputeCall<unknown>): VarveError {
  const message = `The computation of ${quote(key)} timed out after ${options.timeoutMs} ms. Try again, or raise its timeoutMs.`;
  return new VarveError('Aborted', message, { cause: new DOMException(message, 'TimeoutError') });
}
