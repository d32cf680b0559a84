import { hasCode, messageOf, VarveError } from '../errors/error.ts';
import type { Host } from './host.ts';
import { Backoff, Sequence } from './waiting.ts';

/** What a call brings to a queue. */
export interface Call {
  /** Cancels the wait in the queue. */
  readonly signal?: AbortSignal | undefined;
  /** When the user made the call, by `Host.elapsedMs`, if it has already waited in another queue. */
  readonly calledAtMs?: number | undefined;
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

  constructor(host: Host, settings: { readonly timeoutMs: number }) {
    this.#host = host;
    this.#settings = settings;
  }

  /** Rejects with `Unavailable`, and never starts `task`, if an outage has used up the call's time. */
  run<T>(task: (calledAtMs: number) => Promise<T>, call: Call = {}): Promise<T> {
    const calledAtMs = call.calledAtMs ?? this.#host.elapsedMs();
    return this.#sequence.run(() => this.#start(task, calledAtMs), call.signal);
  }

  /** If the running call has waited through an outage, the retries that it has left. It is sure of one attempt. */
  remainingRetries(calledAtMs: number): Backoff | undefined {
    const outage = this.#outage;
    if (!outage || outage.lastFailedAtMs < calledAtMs) return undefined;
    return new Backoff(this.#host, this.#deadlineOf(calledAtMs, outage) - this.#host.elapsedMs(), 1);
  }

  /** Resolves when every call given so far has ended. */
  drained(): Promise<void> {
    return this.#sequence.drained();
  }

  async #start<T>(task: (calledAtMs: number) => Promise<T>, calledAtMs: number): Promise<T> {
    const outage = this.#outage;
    if (outage && outage.lastFailedAtMs >= this.#deadlineOf(calledAtMs, outage)) {
      const { cause } = outage;
      const message = `This call was not started, because its timeout passed behind an earlier call that failed: ${messageOf(cause)}`;
      throw new VarveError('Unavailable', message, { cause });
    }
    const startedAtMs = this.#host.elapsedMs();
    try {
      const result = await task(calledAtMs);
      this.#outage = undefined;
      return result;
    } catch (cause) {
      if (hasCode(cause, 'Unavailable', 'OutcomeUnknown')) {
        this.#outage = { sinceMs: outage?.sinceMs ?? startedAtMs, lastFailedAtMs: this.#host.elapsedMs(), cause };
      }
      throw cause;
    }
  }

  #deadlineOf(calledAtMs: number, outage: Outage): number {
    return Math.max(calledAtMs, outage.sinceMs) + this.#settings.timeoutMs;
  }
}
