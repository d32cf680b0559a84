/** One queue for each log's name, in which the callers in this process wait for each other. */
export class Queues {
  readonly #last = new Map<string, Promise<void>>();

  /** Whether anybody is at the front of this name's queue. */
  isTaken(name: string): boolean {
    return this.#last.has(name);
  }

  /**
   * Waits to be first in the queues of all `names`, and resolves to a function that leaves them. The caller joins them
   * all at one instant, so callers whose names overlap cannot deadlock.
   */
  async enter(names: readonly string[]): Promise<() => void> {
    let open: () => void;
    const left = new Promise<void>((resolve) => {
      open = resolve;
    });
    const ahead = names.map((name) => this.#last.get(name));
    for (const name of names) this.#last.set(name, left);
    await Promise.all(ahead);
    return (): void => {
      for (const name of names) if (this.#last.get(name) === left) this.#last.delete(name);
      open();
    };
  }
}
