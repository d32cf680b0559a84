import { hasCode, messageOf, VarveError } from '../errors/error.ts';
import type { Host } from './host.ts';
import { LinkedAbort, Sequence } from './waiting.ts';

/** The signal and start time of a call that waits in a `CallQueue`. */
export interface Call {
  /** Cancels the wait in the queue. */
  readonly signal?: AbortSignal | undefined;
  /** When the user made the call, by `Host.elapsedMs`, if it has already waited in another queue. */
  readonly calledAtMs?: number | undefined;
}

/** The work of one call. It must pass both arguments on, since `signal` also carries the call's retry deadline. */
type Task<T> = (calledAtMs: number, signal: AbortSignal | undefined) => Promise<T>;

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
  run<T>(task: Task<T>, call: Call = {}): Promise<T> {
    const calledAtMs = call.calledAtMs ?? this.#host.elapsedMs();
    return this.#sequence.run(() => this.#start(task, calledAtMs, call.signal), call.signal);
  }

  /** Resolves when every call given so far has ended. */
  drained(): Promise<void> {
    return this.#sequence.drained();
  }

  async #start<T>(task: Task<T>, calledAtMs: number, signal: AbortSignal | undefined): Promise<T> {
    const outage = this.#outage;
    const limited = outage && outage.lastFailedAtMs >= calledAtMs ? this.#limit(outage, calledAtMs, signal) : undefined;
    const startedAtMs = this.#host.elapsedMs();
    try {
      const result = await task(calledAtMs, limited?.signal ?? signal);
      this.#outage = undefined;
      return result;
    } catch (cause) {
      if (hasCode(cause, 'Unavailable', 'OutcomeUnknown')) {
        this.#outage = { sinceMs: outage?.sinceMs ?? startedAtMs, lastFailedAtMs: this.#host.elapsedMs(), cause };
      }
      throw cause;
    } finally {
      limited?.unlink();
    }
  }

  /** Gives a call that has waited through an outage a signal with its deadline. Throws if the deadline has passed. */
  #limit({ sinceMs, lastFailedAtMs, cause }: Outage, calledAtMs: number, signal?: AbortSignal): LinkedAbort {
    const deadlineMs = Math.max(calledAtMs, sinceMs) + this.#settings.timeoutMs;
    if (lastFailedAtMs >= deadlineMs) {
      const message = `This call was not started, because its timeout passed behind an earlier call that failed: ${messageOf(cause)}`;
      throw new VarveError('Unavailable', message, { cause });
    }
    const limited = new LinkedAbort(signal);
    limited.limitRetries(deadlineMs);
    return limited;
  }
}
