import { abortable, quote, VarveError } from '@varve/base';
import { type Computation, callbacksAround, recordRead, SUSPECT } from '../freshness/computation.ts';
import { Attempt } from './attempt.ts';
import type { ComputeCall, ComputerParts } from './call.ts';
import { type Answer, Executor } from './executor.ts';

/** Answers the `getOrCompute` calls that have missed. Concurrent calls share one attempt, as long as that is fresh for them. */
export class Computer<V> {
  readonly executor: Executor<V>;
  readonly #parts: ComputerParts<V>;

  constructor(parts: ComputerParts<V>) {
    this.#parts = parts;
    this.executor = new Executor(parts);
  }

  /** `computation` was begun with the user's call. It is ended here, or by the attempt that it goes to. */
  async answer(call: ComputeCall<V>, computation: Computation): Promise<V> {
    const { shard, replica, values, transactions } = this.#parts;
    const { freshness, view } = replica;
    const { key, options } = call;
    const parent = call.refresh ? undefined : Attempt.current;
    const around = call.refresh ? [] : callbacksAround(freshness);
    const timeout = { atMs: shard.host.elapsedMs() + (options.timeoutMs ?? Infinity), hasFired: false };
    let own: Computation | undefined = computation;
    let mayShare = true;
    recordRead(freshness, key, computation.inputs, around);
    this.executor.takeOverFromRefreshes(key);
    try {
      if (transactions.open.size > 0) computation.mustMiss = transactions.mayHaveDropped();
      if (computation.mustMiss && !call.refresh && this.#hangsOnTransaction(call, computation)) {
        mayShare = await this.#awaitTransactions(call, computation);
        const cached = mayShare ? call.lookAgain() : undefined;
        if (cached) return cached.value;
      }
      const seenAt = freshness.history.changedAt;
      for (;;) {
        // This handle's attempts and entries may be from before an invalidation that the calling handle has seen.
        const shared = mayShare ? this.executor.sharedWith(call) : undefined;
        const joined = shared && around.every((callback) => callback.mayJoin(shared.computation)) ? shared : undefined;
        // So may the result that a claim waits for. And a callback that computes this key may hold the claim itself.
        const mayClaim = !around.some((callback) => callback.isAheadOf(freshness) || callback.key === key);
        if (!joined && this.executor.isUnderWay(call)) parent?.refuseEndlessRepeats(key);
        const execution = joined ?? {
          attempt: new Attempt<Answer<V>>(key, parent),
          call,
          computation: own ?? this.#beginLate(call, computation),
        };
        const { inputs } = execution.computation;
        recordRead(freshness, key, inputs, around);
        const waiting = this.#wait(execution.attempt, call, timeout, parent);
        if (!joined) {
          own = undefined;
          void this.executor.run(execution, {
            isExclusive: mayShare && mayClaim && options.exclusive === true,
          });
        }
        // What the attempt declared or read late may have been invalidated before this call began.
        const isTooOld = (): boolean => joined !== undefined && (inputs.origin?.staleSince ?? Infinity) < seenAt;
        const answer = await waiting.catch((error) => {
          if (!isTooOld() || timeout.hasFired || options.signal?.aborted) throw error;
        });
        if (answer && !joined) {
          if (view.giveWay()) await this.#giveWay(execution.computation);
          return answer.value;
        }
        if (isTooOld()) mayShare = inputs.origin?.staleSince !== SUSPECT;
        else if (answer) {
          if (answer.entry) return values.forJoiner(answer.entry);
          // An object that cannot be encoded can be neither frozen nor copied, so each caller computes its own.
          if (typeof answer.value !== 'object' || answer.value === null) return answer.value;
          mayShare = false;
        }
        const cached = call.lookAgain();
        if (cached) return cached.value;
      }
    } finally {
      if (own) freshness.end(own);
    }
  }

  /**
   * Whether the call has to know how this process's open transactions stand: they may reach its entry, what it declares,
   * or an attempt that it would join, here or in another process. Any other call starts its callback at once, as its
   * caller may rely on that.
   */
  #hangsOnTransaction(call: ComputeCall<V>, computation: Computation): boolean {
    const { freshness, visible } = this.#parts.replica;
    const entry = visible.get(call.key);
    const isInDoubt = (entry && freshness.isInDoubt(entry)) || freshness.isStale(computation);
    return isInDoubt || call.options.exclusive === true || this.executor.sharedWith(call) !== undefined;
  }

  /** Waits to learn which of this process's transactions have committed. False if there is no telling. */
  async #awaitTransactions({ options }: ComputeCall<V>, computation: Computation): Promise<boolean> {
    const { transactions, replica } = this.#parts;
    const isKnown = await abortable(transactions.check(), options.signal);
    if (isKnown) replica.freshness.caughtUp(computation);
    return isKnown;
  }

  /** A call's second computation. What was invalidated since the call is forgotten, so its result is for itself alone. */
  #beginLate({ key, options }: ComputeCall<V>, { mustMiss }: Computation): Computation {
    return Object.assign(this.#parts.replica.freshness.begin(key, options.dependsOn), { startedAt: SUSPECT, mustMiss });
  }

  /** The caller's next callback may block the event loop, so a commit that needs the loop goes before the answer. */
  async #giveWay(ended: Computation): Promise<void> {
    const { freshness, view } = this.#parts.replica;
    const handedOver = freshness.heldBack(ended);
    for (let pause = view.giveWay(); pause; pause = view.giveWay()) await pause;
    handedOver();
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
}

function timedOut({ key, options }: ComputeCall<unknown>): VarveError {
  const message = `The computation of ${quote(key)} timed out after ${options.timeoutMs} ms. Try again, or raise its timeoutMs.`;
  return new VarveError('Aborted', message, { cause: new DOMException(message, 'TimeoutError') });
}
