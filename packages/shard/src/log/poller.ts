import { ignore, Task } from '@varve/base';
import type { Head } from '@varve/consensus';
import type { Backends } from '../backends/backends.ts';

/** One followed log, as the poller sees it. Its functions must not throw. */
export interface Polled {
  readonly name: string;
  /** False while the log is being scanned, or has just been. */
  isDue(): boolean;
  /** Called with the log's head row, or with undefined if there is no log of that name. */
  onHead(head: Head | undefined): void;
  onFailure(error: unknown): void;
}

const pollers = new WeakMap<Backends, Poller>();

/** Reads the head rows of all the logs that one store follows, with one query. It does not keep the process alive. */
export class Poller {
  readonly #backends: Backends;
  readonly #polled = new Set<Polled>();
  readonly #polling: Task;

  static of(backends: Backends): Poller {
    const poller = pollers.get(backends) ?? new Poller(backends);
    pollers.set(backends, poller);
    return poller;
  }

  private constructor(backends: Backends) {
    this.#backends = backends;
    this.#polling = new Task(backends.host, ignore, {
      run: (): Promise<void> => this.#poll(),
      isDue: (): boolean => this.#polled.size > 0,
    });
  }

  /** Adds a log to the poll. Returns a function that takes the log out again. */
  add(polled: Polled): () => void {
    this.#polled.add(polled);
    this.schedule();
    return (): void => {
      this.#polled.delete(polled);
      if (this.#polled.size === 0) this.#polling.cancel();
    };
  }

  /** Schedules a poll within the consensus store's interval, which becomes shorter when hints stop coming. */
  schedule(): void {
    this.#polling.runIn(this.#backends.consensus.pollIntervalMs);
  }

  async #poll(): Promise<void> {
    const asked = [...this.#polled].filter((polled) => polled.isDue());
    try {
      const heads = asked.length > 0 ? await this.#backends.consensus.poll(asked.map(({ name }) => name)) : [];
      for (const [index, polled] of asked.entries()) if (this.#polled.has(polled)) polled.onHead(heads[index]);
    } catch (error) {
      for (const polled of asked) if (this.#polled.has(polled)) polled.onFailure(error);
    }
    this.schedule();
  }
}
