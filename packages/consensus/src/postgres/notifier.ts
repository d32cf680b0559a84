import { ignore, outsideContext, Traffic } from '@varve/base';
import { hintTuning } from '../tuning/tuning.ts';

/** What a NOTIFY has to tell of one log. */
export interface Hint {
  readonly channel: string;
  readonly name: string;
  readonly seqno: number;
}

/** What the notifier has lately seen of one log. */
interface Recent {
  readonly entries: Traffic;
  readonly seqno: number;
  readonly atMs: number;
}

/**
 * Sends hints apart from the appends that they tell of, since a transaction that runs NOTIFY commits under one lock
 * for the whole server.
 *
 * The hint for a lone append goes at once. On a busy log a hint waits 100 to 150 ms, and is dropped if another process
 * sends one that covers it. So the followers of a log get about ten hints a second, and those of a large fleet four.
 */
export class Notifier {
  readonly #send: (hints: readonly Hint[]) => Promise<unknown>;
  readonly #owed = new Map<string, Hint & { readonly dueAtMs: number }>();
  /** Recent traffic by channel, with the least recently seen channel first. */
  readonly #recent = new Map<string, Recent>();
  readonly #fleet: { readonly senders: number } | undefined;
  #timer: NodeJS.Timeout | undefined;
  #sending: Promise<unknown> | undefined;
  #pausedUntilMs = 0;

  constructor(send: (hints: readonly Hint[]) => Promise<unknown>, fleet?: { readonly senders: number }) {
    this.#send = send;
    this.#fleet = fleet;
  }

  /** Schedules the hint for an append of this process. */
  notify({ channel, name, seqno }: Hint): void {
    const nowMs = performance.now();
    const entries = this.#count(channel, seqno, nowMs);
    const busyDelayMs = Math.min(
      Math.max(1000 / entries.busyPerSecond, hintTuning.busyDelayMs),
      hintTuning.longestDelayMs,
    );
    const delayMs = entries.isBusy(nowMs) ? busyDelayMs * (1 + Math.random() / 2) : 0;
    const owed = this.#owed.get(channel);
    const dueAtMs = Math.min(nowMs + delayMs, owed?.dueAtMs ?? Infinity);
    this.#owed.set(channel, { channel, name, seqno: Math.max(seqno, owed?.seqno ?? 0), dueAtMs });
    if (dueAtMs !== owed?.dueAtMs) outsideContext(() => this.#sendDue());
  }

  /** Takes note of a NOTIFY that has arrived. Every listener got it too, so an owed hint that it covers is dropped. */
  heard(channel: string, seqno: number): void {
    if (seqno === Infinity) return;
    this.#count(channel, seqno, performance.now());
    if (seqno >= (this.#owed.get(channel)?.seqno ?? Infinity)) this.#owed.delete(channel);
  }

  /** Resolves once every hint has been sent or lost. */
  async flush(): Promise<void> {
    const owed = [...this.#owed.values()];
    this.#owed.clear();
    clearTimeout(this.#timer);
    await Promise.all([this.#sending, owed.length > 0 && this.#send(owed).catch(ignore)]);
  }

  #count(channel: string, seqno: number, nowMs: number): Traffic {
    for (const [old, { atMs }] of this.#recent) {
      if (nowMs - atMs < hintTuning.forgetLogMs) break;
      this.#recent.delete(old);
    }
    const last = this.#recent.get(channel) ?? { entries: new Traffic(hintTuning.busyEntriesPerSecond, nowMs), seqno };
    last.entries.busyPerSecond = Math.min(
      hintTuning.busyEntriesPerSecond,
      hintTuning.wakeUpsPerSecond / (this.#fleet?.senders ?? 0),
    );
    last.entries.add(Math.max(seqno - last.seqno, 0), nowMs);
    this.#recent.delete(channel);
    this.#recent.set(channel, { entries: last.entries, seqno: Math.max(seqno, last.seqno), atMs: nowMs });
    return last.entries;
  }

  /** Sends the hints that are due in one statement, or sets the timer for the next. */
  #sendDue(): void {
    if (this.#sending) return;
    clearTimeout(this.#timer);
    if (this.#owed.size === 0) return;
    const nowMs = performance.now();
    const owed = [...this.#owed.values()];
    const firstDueAtMs = owed.reduce((first, { dueAtMs }) => Math.min(first, dueAtMs), Infinity);
    const waitMs = Math.max(firstDueAtMs, this.#pausedUntilMs) - nowMs;
    if (waitMs > 0) {
      this.#timer = setTimeout(() => this.#sendDue(), Math.ceil(waitMs));
      return;
    }
    const due = owed.filter(({ dueAtMs }) => dueAtMs <= nowMs);
    for (const { channel } of due) this.#owed.delete(channel);
    // A lost hint costs a follower one poll interval, and nothing else.
    this.#sending = this.#send(due)
      .catch(ignore)
      .then(() => {
        this.#sending = undefined;
        this.#pausedUntilMs = performance.now() + hintTuning.pauseMs;
        this.#sendDue();
      });
  }
}
