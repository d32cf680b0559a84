import { detached, ignore, quote, VarveError } from '@varve/base';
import type { Computation } from '../freshness/computation.ts';
import { currentScope } from '../freshness/process.ts';

const LONGEST_CYCLE_SHOWN = 12;
/** A callback that is nested deeper than this in others begins on a fresh stack, so a long chain cannot overflow it. */
const MOST_ON_THE_STACK = 200;

/** A callback may ask for its own key again, as after invalidating it. This many such calls inside one another are a cycle. */
const MOST_REPEATS = 8;

let callbacksOnTheStack = 0;

/** One attempt to get a key's value, which any number of callers wait for. */
export class Attempt<T> {
  readonly key: string;
  isOver = false;
  /** Called once, when the attempt ends in any way. */
  onEnd: () => void = ignore;
  /** Called when new callers are no longer to wait for the attempt. */
  onStopSharing: () => void = ignore;
  /** Called when the callback of another attempt begins to wait for this one. */
  onAwaited: () => void = ignore;
  readonly #outcome: Promise<T>;
  #resolve: (outcome: never) => void = ignore;
  #reject: (error: unknown) => void = ignore;
  #callers = 0;
  #abort: AbortController | undefined;
  /** The attempts that this attempt's callback is waiting for, each with the number of waits. */
  awaits: Map<Attempt<unknown>, number> | undefined;
  isAwaited = false;
  /** The attempt whose callback began this one. */
  #parent: Attempt<unknown> | undefined;

  constructor(key: string, parent?: Attempt<unknown>) {
    this.key = key;
    this.#parent = parent;
    this.#outcome = detached(
      new Promise((resolve, reject) => {
        this.#resolve = resolve;
        this.#reject = reject;
      }),
    );
  }

  /** The attempt from whose callback this is called, if any. It may be another cache's, as a cycle may pass through several. */
  static get current(): Attempt<unknown> | undefined {
    const attempt = currentScope()?.attempt as Attempt<unknown> | undefined;
    return attempt?.isOver ? undefined : attempt;
  }

  /** Fires when the attempt is given up on. It is made on first use, as most callbacks never ask for it. */
  get signal(): AbortSignal {
    this.#abort ??= new AbortController();
    return this.#abort.signal;
  }

  /** Calls the attempt's callback, so that the calls which the callback makes know where they come from. */
  enter<R>(computation: Computation, callback: () => R | PromiseLike<R>): Promise<R> {
    if (callbacksOnTheStack >= MOST_ON_THE_STACK) {
      return Promise.resolve().then(() =>
        this.isOver ? Promise.reject(this.signal.reason) : this.enter(computation, callback),
      );
    }
    callbacksOnTheStack++;
    try {
      // A lazy query starts when its `then` is called, so that has to happen in the callback's scope too.
      return computation.enter(() => Promise.resolve(callback()), this);
    } finally {
      callbacksOnTheStack--;
    }
  }

  /**
   * Resolves to the outcome, on behalf of `parent` if the caller is another attempt's callback. `leave` ends this wait
   * alone, and the attempt too if nobody else is waiting.
   */
  wait(parent: Attempt<unknown> | undefined): { readonly outcome: Promise<T>; leave(reason: unknown): void } {
    if (parent) this.#awaitedBy(parent);
    this.#callers++;
    const leave = (reason: unknown): void => {
      const count = parent && (parent.awaits?.get(this) ?? 0) - 1;
      if (count) parent.awaits?.set(this, count);
      else if (parent) parent.awaits?.delete(this);
      if (--this.#callers === 0) this.giveUp(reason);
    };
    return { outcome: this.#outcome, leave };
  }

  /**
   * Throws if this attempt, and those that it runs in, keep asking for `key` again. Stale attempts are not shared, so in a
   * cycle of them no attempt ever waits for itself.
   */
  refuseEndlessRepeats(key: string): void {
    const chain: Attempt<unknown>[] = [];
    for (let attempt: Attempt<unknown> | undefined = this; attempt; attempt = attempt.#parent) chain.push(attempt);
    if (chain.filter((attempt) => attempt.key === key).length < MOST_REPEATS) return;
    const last = chain.findIndex((attempt) => attempt.key === key);
    throw cycleError([...chain.slice(0, last + 1).reverse(), chain[last]]);
  }

  succeed(outcome: T): void {
    this.#resolve(outcome as never);
    this.#end();
  }

  fail(error: unknown): void {
    this.#reject(error);
    this.#end();
  }

  /** Fails the attempt for all of its callers, and tells its callback to stop. */
  giveUp(reason: unknown): void {
    if (this.isOver) return;
    for (const inner of this.awaits?.keys() ?? []) inner.stopSharing();
    this.fail(reason);
    this.#abort ??= new AbortController();
    this.#abort.abort(reason);
  }

  /**
   * Keeps new callers away from this attempt, and from all that it is waiting for, since any of them may hang. They all go
   * on, and a result that does come is stored.
   */
  stopSharing(): void {
    const attempts = new Set<Attempt<unknown>>([this]);
    for (const attempt of attempts) {
      attempt.onStopSharing();
      for (const inner of attempt.awaits?.keys() ?? []) attempts.add(inner);
    }
  }

  #end(): void {
    if (this.isOver) return;
    this.isOver = true;
    this.awaits = undefined;
    this.#parent = undefined;
    this.onEnd();
    this.onStopSharing();
  }

  #awaitedBy(parent: Attempt<unknown>): void {
    const cycle = parent === this || parent.isAwaited ? this.#pathTo(parent) : undefined;
    if (cycle) throw cycleError([...cycle, this]);
    this.isAwaited = true;
    this.onAwaited();
    parent.awaits ??= new Map();
    parent.awaits.set(this, (parent.awaits.get(this) ?? 0) + 1);
  }

  /** The attempts from this one to `target`, each of which waits for the next. */
  #pathTo(target: Attempt<unknown>): Attempt<unknown>[] | undefined {
    const cameFrom = new Map<Attempt<unknown>, Attempt<unknown> | undefined>([[this, undefined]]);
    for (const attempt of cameFrom.keys()) {
      for (const next of attempt.awaits?.keys() ?? []) if (!cameFrom.has(next)) cameFrom.set(next, attempt);
    }
    if (!cameFrom.has(target)) return undefined;
    const path: Attempt<unknown>[] = [];
    for (let attempt: Attempt<unknown> | undefined = target; attempt; attempt = cameFrom.get(attempt))
      path.push(attempt);
    return path.reverse();
  }
}

function cycleError(cycle: readonly Attempt<unknown>[]): VarveError {
  const keys = cycle.map(({ key }) => quote(key));
  if (keys.length > LONGEST_CYCLE_SHOWN + 2)
    keys.splice(LONGEST_CYCLE_SHOWN, keys.length - LONGEST_CYCLE_SHOWN - 2, '…');
  const message = `The computation of ${keys[0]} waits for itself, in the cycle ${keys.join(' -> ')}. Break the cycle.`;
  return new VarveError('InvalidArgument', message);
}
