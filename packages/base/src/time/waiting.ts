import { setMaxListeners } from 'node:events';
import { hasCode, VarveError } from '../errors/error.ts';
import type { Host } from './host.ts';

const LEAST_ATTEMPTS = 3;
const FIRST_PAUSE_MS = 10;
const LONGEST_PAUSE_MS = 1000;

class Waiters extends Set<() => void> {
  readonly callAll = (): void => {
    for (const waiter of this) waiter();
  };
}

const waitersBySignal = new WeakMap<AbortSignal, Waiters>();

function abortError(signal: AbortSignal): VarveError {
  if (signal.reason instanceof VarveError) return signal.reason;
  return new VarveError('Aborted', 'The call was cancelled by its signal.', { cause: signal.reason });
}

export function throwIfAborted(signal: AbortSignal | undefined): void {
  if (signal?.aborted) throw abortError(signal);
}

/** Settles as `promise` does, or rejects when `signal` fires. The work behind `promise` goes on. */
export function abortable<T>(promise: Promise<T>, signal: AbortSignal | undefined): Promise<T> {
  if (!signal) return promise;
  return new Promise((resolve, reject) => {
    const onAbort = (): void => reject(abortError(signal));
    if (signal.aborted) onAbort();
    promise.then(resolve, reject).finally(whenAborted(signal, onAbort));
  });
}

/**
 * Calls `waiter` when `signal` fires, until the returned function is called. All waiters share one listener, because
 * Node walks a signal's listeners to add one, and warns of more than ten.
 */
function whenAborted(signal: AbortSignal, waiter: () => void): () => void {
  const waiters = waitersBySignal.get(signal) ?? new Waiters();
  if (waiters.size === 0) {
    waitersBySignal.set(signal, waiters);
    signal.addEventListener('abort', waiters.callAll, { once: true });
  }
  waiters.add(waiter);
  return (): void => {
    waiters.delete(waiter);
    if (waiters.size === 0) signal.removeEventListener('abort', waiters.callAll);
  };
}

export async function sleep(host: Host, delayMs: number, signal?: AbortSignal): Promise<void> {
  let cancel = ignore;
  const elapsed = new Promise<void>((resolve) => {
    cancel = host.setTimer(delayMs, resolve, { keepAlive: true });
  });
  await abortable(elapsed, signal).finally(cancel);
}

export function ignore(): void {}

/** Marks a promise as one that may be awaited late or never, so that its failure is no unhandled rejection. */
export function detached<T>(promise: Promise<T>): Promise<T> {
  promise.catch(ignore);
  return promise;
}

/** Runs tasks one at a time, in the order given. */
export class Sequence {
  #last: Promise<unknown> = Promise.resolve();

  /** `signal` cancels a task that has not begun. A task that has begun must watch the signal itself. */
  run<T>(task: () => Promise<T>, signal?: AbortSignal): Promise<T> {
    const before = this.#last;
    const result = abortable(before, signal).then(task);
    const after = (): Promise<unknown> => before;
    this.#last = signal ? result.then(after, after) : result.then(ignore, ignore);
    return result;
  }

  /** Resolves when every task given so far has ended. */
  async drained(): Promise<void> {
    await this.#last;
  }
}

/** The pauses between the attempts of one operation: doubling, jittered, and within a timeout. */
export class Backoff {
  readonly #host: Host;
  readonly #timesOutAtMs: number;
  readonly #deadlineMs: number;
  #ceilingMs = FIRST_PAUSE_MS;
  #failures = 0;

  /** `deadlineMs` is the deadline of the `Call` that the operation belongs to. */
  constructor(host: Host, timeoutMs: number, deadlineMs = Infinity) {
    this.#host = host;
    this.#timesOutAtMs = host.elapsedMs() + timeoutMs;
    this.#deadlineMs = deadlineMs;
  }

  /** Counts an attempt, and says whether to make another. A few are allowed even if the first used up the timeout. */
  mayRetry(): boolean {
    return ++this.#failures < LEAST_ATTEMPTS || this.#host.elapsedMs() < this.#timesOutAtMs;
  }

  /** As `mayRetry`, after a request that a server failed to answer. Only such retries end at the call's deadline. */
  mayResend(): boolean {
    return this.#host.elapsedMs() < this.#deadlineMs && this.mayRetry();
  }

  /** Pauses if `error` is worth another attempt and there is time left. Otherwise throws `error`. */
  async after(error: unknown, signal?: AbortSignal): Promise<void> {
    if (!hasCode(error, 'Unavailable') || !this.mayResend()) throw error;
    await this.pause(signal);
  }

  async pause(signal?: AbortSignal): Promise<void> {
    const delayMs = (this.#ceilingMs * (1 + this.#host.random())) / 2;
    this.#ceilingMs = Math.min(this.#ceilingMs * 2, LONGEST_PAUSE_MS);
    const leftMs = Math.min(this.#timesOutAtMs, this.#deadlineMs) - this.#host.elapsedMs();
    await sleep(this.#host, Math.min(delayMs, Math.max(1, leftMs)), signal);
  }
}

/** A controller that also fires when any of `signals` does. `AbortSignal.any` leaks on long-lived signals in Node 20. */
export class LinkedAbort extends AbortController {
  readonly #undo: (() => void)[] = [];

  constructor(...signals: (AbortSignal | undefined)[]) {
    super();
    setMaxListeners(0, this.signal);
    for (const signal of signals) {
      if (!signal) continue;
      const onAbort = (): void => this.abort(abortError(signal));
      if (signal.aborted) onAbort();
      signal.addEventListener('abort', onAbort);
      this.#undo.push(() => signal.removeEventListener('abort', onAbort));
    }
  }

  unlink(): void {
    for (const step of this.#undo) step();
  }
}
