import { hasCode, messageOf, VarveError } from '../errors/error.ts';
import type { Host } from './host.ts';
import { Sequence } from './waiting.ts';

/** What one call of a user carries through every queue and every loop of retries. */
export interface Call {
  readonly signal?: AbortSignal | undefined;
  /**
   * When the call stops retrying failed requests, by `Host.elapsedMs`. A `CallQueue` sets it for a call that has waited
   * through part of an outage. Without it, each request is retried for a whole timeout.
   */
  readonly deadlineMs?: number | undefined;
}

/** Calls that have timed out one after another, with no success in between. */
interface Outage {
  readonly sinceMs: number;
  readonly lastFailedAtMs: number;
  readonly cause: unknown;
}

/**
 * Runs calls one at a time, in the order given, so that in an outage they wait out one timeout together.
 *
 * Time in the queue counts towards a call's timeout only while the calls ahead of it are timing out. So a long backlog
 * on healthy servers never fails, and neither does a call behind a long upload.
 */
export class CallQueue {
  readonly #host: Host;
  readonly #settings: { readonly timeoutMs: number };
  readonly #sequence = new Sequence();
  #outage: Outage | undefined;
  #closingAtMs = Infinity;

  constructor(host: Host, settings: { readonly timeoutMs: number }) {
    this.#host = host;
    this.#settings = settings;
  }

  /**
   * Gives `task` the call to pass on. Rejects with `Unavailable`, and never starts `task`, if an outage has used up the
   * call's time. The call's signal cancels the wait in the queue.
   */
  run<T>(task: (call: Call) => Promise<T>, call: Call = {}, queuedAtMs = this.#host.elapsedMs()): Promise<T> {
    const sinceMs = Math.min(queuedAtMs, this.#closingAtMs);
    return this.#sequence.run(() => this.#start(task, this.#limited(call, sinceMs)), call.signal);
  }

  /** Later calls count as made at this moment, so that all the steps of closing share one timeout. */
  beginClosing(): void {
    this.#closingAtMs = this.#host.elapsedMs();
  }

  /** Resolves when every call given so far has ended. */
  drained(): Promise<void> {
    return this.#sequence.drained();
  }

  async #start<T>(task: (call: Call) => Promise<T>, call: Call): Promise<T> {
    const startedAtMs = this.#host.elapsedMs();
    try {
      const result = await task(call);
      this.#outage = undefined;
      return result;
    } catch (cause) {
      if (hasCode(cause, 'Unavailable', 'OutcomeUnknown')) {
        this.#outage = { sinceMs: this.#outage?.sinceMs ?? startedAtMs, lastFailedAtMs: this.#host.elapsedMs(), cause };
      }
      throw cause;
    }
  }

  /** Gives a deadline to a call that has waited through an outage. Throws if the deadline has passed. */
  #limited(call: Call, queuedAtMs: number): Call {
    if (!this.#outage || this.#outage.lastFailedAtMs < queuedAtMs) return call;
    const { sinceMs, lastFailedAtMs, cause } = this.#outage;
    const deadlineMs = Math.min(call.deadlineMs ?? Infinity, Math.max(queuedAtMs, sinceMs) + this.#settings.timeoutMs);
    if (lastFailedAtMs < deadlineMs) return { ...call, deadlineMs };
    const message = `This call was not started, because its timeout passed behind an earlier call that failed: ${messageOf(cause)}`;
    throw new VarveError('Unavailable', message, { cause });
  }
}
