import { AsyncLocalStorage } from 'node:async_hooks';
import { detached, ignore, quote, VarveError } from '@varve/base';

const LONGEST_CYCLE_SHOWN = 12;
/** A callback that is nested deeper than this in others begins on a fresh stack, so a long chain cannot overflow it. */
const MOST_ON_THE_STACK = 200;

/** The run whose callback is executing. All caches share it, since a cycle may pass through several. */
const current = new AsyncLocalStorage<Run<unknown>>();
let runsUnderWay = 0;
let callbacksOnTheStack = 0;

/** One attempt to get a key's value, which any number of callers wait for. */
export class Run<T> {
  readonly key: string;
  isOver = false;
  /** Called once, when the run ends in any way. */
  onEnd: () => void = ignore;
  readonly #outcome: Promise<T>;
  #resolve: (outcome: never) => void = ignore;
  #reject: (error: unknown) => void = ignore;
  #callers = 0;
  #abort: AbortController | undefined;
  /** The runs that this run's callback is waiting for, each with the number of waits. */
  #awaits: Map<Run<unknown>, number> | undefined;
  #isAwaited = false;

  constructor(key: string) {
    this.key = key;
    this.#outcome = detached(
      new Promise((resolve, reject) => {
        this.#resolve = resolve;
        this.#reject = reject;
      }),
    );
    runsUnderWay++;
  }

  /** The run from whose callback this is called, if any. */
  static get current(): Run<unknown> | undefined {
    const run = current.getStore();
    return run?.isOver ? undefined : run;
  }

  /** Fires when the run is given up on. It is made on first use, as most callbacks never ask for it. */
  get signal(): AbortSignal {
    this.#abort ??= new AbortController();
    return this.#abort.signal;
  }

  /** Calls the run's callback, so that the calls which the callback makes know where they come from. */
  enter<R>(callback: () => R | PromiseLike<R>): R | PromiseLike<R> {
    if (callbacksOnTheStack >= MOST_ON_THE_STACK) {
      return Promise.resolve().then(() => (this.isOver ? Promise.reject(this.signal.reason) : this.enter(callback)));
    }
    callbacksOnTheStack++;
    try {
      return current.run(this, callback);
    } finally {
      callbacksOnTheStack--;
    }
  }

  /**
   * Resolves to the outcome, on behalf of `parent` if the caller is another run's callback. `leave` ends this wait
   * alone, and the run too if nobody else is waiting.
   */
  wait(parent: Run<unknown> | undefined): { readonly outcome: Promise<T>; leave(reason: unknown): void } {
    if (parent) this.#awaitedBy(parent);
    this.#callers++;
    const leave = (reason: unknown): void => {
      const count = parent && (parent.#awaits?.get(this) ?? 0) - 1;
      if (count) parent.#awaits?.set(this, count);
      else if (parent) parent.#awaits?.delete(this);
      if (--this.#callers === 0) this.giveUp(reason);
    };
    return { outcome: this.#outcome, leave };
  }

  succeed(outcome: T): void {
    this.#resolve(outcome as never);
    this.#end();
  }

  fail(error: unknown): void {
    this.#reject(error);
    this.#end();
  }

  /** Fails the run for all of its callers, and tells its callback to stop. */
  giveUp(reason: unknown): void {
    if (this.isOver) return;
    this.fail(reason);
    this.#abort ??= new AbortController();
    this.#abort.abort(reason);
  }

  #end(): void {
    if (this.isOver) return;
    this.isOver = true;
    this.#awaits = undefined;
    this.onEnd();
    // While it is enabled, an AsyncLocalStorage slows down every promise of the process on Node 20 and 22.
    if (--runsUnderWay === 0) current.disable();
  }

  #awaitedBy(parent: Run<unknown>): void {
    const cycle = parent === this || parent.#isAwaited ? this.#pathTo(parent) : undefined;
    if (cycle) {
      const keys = [...cycle, this].map(({ key }) => quote(key));
      keys.splice(
        LONGEST_CYCLE_SHOWN,
        keys.length - LONGEST_CYCLE_SHOWN - 2,
        ...(keys.length > LONGEST_CYCLE_SHOWN + 2 ? ['…'] : []),
      );
      const message = `The computation of ${keys[0]} waits for itself, in the cycle ${keys.join(' -> ')}. Break the cycle.`;
      throw new VarveError('InvalidArgument', message);
    }
    this.#isAwaited = true;
    parent.#awaits ??= new Map();
    parent.#awaits.set(this, (parent.#awaits.get(this) ?? 0) + 1);
  }

  /** The runs from this one to `target`, each of which waits for the next. */
  #pathTo(target: Run<unknown>): Run<unknown>[] | undefined {
    const cameFrom = new Map<Run<unknown>, Run<unknown> | undefined>([[this, undefined]]);
    for (const run of cameFrom.keys()) {
      for (const next of run.#awaits?.keys() ?? []) if (!cameFrom.has(next)) cameFrom.set(next, run);
    }
    if (!cameFrom.has(target)) return undefined;
    const path: Run<unknown>[] = [];
    for (let run: Run<unknown> | undefined = target; run; run = cameFrom.get(run)) path.push(run);
    return path.reverse();
  }
}
