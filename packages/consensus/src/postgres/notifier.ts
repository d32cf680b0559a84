import { setTimeout as sleep } from 'node:timers/promises';

const PAUSE_MS = 3;
// Each hint wakes every follower and its backend. Once hints have to be merged, there are too many.
const BUSY_PAUSE_MS = 30;

/**
 * Sends hints apart from the appends that they tell of, since a transaction that runs NOTIFY commits under one lock
 * for the whole server. The first goes at once; those that follow it closely are merged into one statement.
 */
export class Notifier {
  readonly #send: (channels: string[], seqnos: number[]) => Promise<unknown>;
  readonly #owed = new Map<string, number>();
  #sending: Promise<void> | undefined;
  #appends = 0;

  constructor(send: (channels: string[], seqnos: number[]) => Promise<unknown>) {
    this.#send = send;
  }

  notify(channel: string, seqno: number): void {
    this.#owed.set(channel, Math.max(seqno, this.#owed.get(channel) ?? 0));
    this.#appends++;
    this.#sending ??= this.#sendAll();
  }

  /** Resolves once every hint has been sent or lost. */
  async flush(): Promise<void> {
    await this.#sending;
  }

  async #sendAll(): Promise<void> {
    while (this.#owed.size > 0) {
      const sent = this.#send([...this.#owed.keys()], [...this.#owed.values()]);
      const pauseMs = this.#appends > 1 ? BUSY_PAUSE_MS : PAUSE_MS;
      this.#owed.clear();
      this.#appends = 0;
      // A lost hint costs a follower one poll interval, and nothing else.
      await sent.catch(() => {});
      await sleep(pauseMs);
    }
    this.#sending = undefined;
  }
}
