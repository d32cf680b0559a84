import { setMaxListeners } from 'node:events';
import { hasCode, VarveError } from '../errors/error.ts';
import type { Host } from './host.ts';

const LEAST_ATTEMPTS = 3;

/** By signal, the time after which a call that carries the signal stops retrying failed requests. */
const retryLimits = new WeakMap<AbortSignal, number>();

class Waiters extends Set<() => void> {
  readonly callAll = (): void => {
    for (const waiter of this) waiter();
  };
}

const waitersBySignal = new WeakMap<AbortSignal, Waiters>();

function retryLimitOf(signal: AbortSignal | undefined): number {
  return (signal && retryLimits.get(signal)) ?? Infinity;
}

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

/** The pauses between the attempts of one operation: doubling, jittered, and within a deadline. */
export class Backoff {
  readonly #host: Host;
  readonly #deadlineMs: number;
  #ceilingMs = 10;
  #failures = 0;

  constructor(host: Host, timeoutMs: number) {
    this.#host = host;
    this.#deadlineMs = host.elapsedMs() + timeoutMs;
  }

  /** Counts a failure, and says whether to retry. A few retries are allowed even if a queue used up the deadline. */
  mayRetry(signal?: AbortSignal): boolean {
    if (this.#host.elapsedMs() >= retryLimitOf(signal)) return false;
    return ++this.#failures < LEAST_ATTEMPTS || this.#host.elapsedMs() < this.#deadlineMs;
  }

  /** Pauses if `error` is worth another attempt and there is time left. Otherwise throws `error`. */
  async after(error: unknown, signal?: AbortSignal): Promise<void> {
    if (!hasCode(error, 'Unavailable') || !this.mayRetry(signal)) throw error;
    await this.pause(signal);
  }

  async pause(signal?: AbortSignal): Promise<void> {
    const delayMs = (this.#ceilingMs * (1 + this.#host.random())) / 2;
    this.#ceilingMs = Math.min(this.#ceilingMs * 2, 1000);
    const leftMs = Math.min(this.#deadlineMs, retryLimitOf(signal)) - this.#host.elapsedMs();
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
      if (retryLimits.has(signal)) this.limitRetries(retryLimitOf(signal));
      const onAbort = (): void => this.abort(abortError(signal));
      if (signal.aborted) onAbort();
      signal.addEventListener('abort', onAbort);
      this.#undo.push(() => signal.removeEventListener('abort', onAbort));
    }
  }

  /** After `deadlineMs`, no `Backoff` that is given this signal retries. Requests that succeed are not disturbed. */
  limitRetries(deadlineMs: number): void {
    retryLimits.set(this.signal, Math.min(deadlineMs, retryLimitOf(this.signal)));
  }

  unlink(): void {
    for (const step of this.#undo) step();
  }
}
