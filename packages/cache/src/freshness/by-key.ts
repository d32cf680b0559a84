const NONE: ReadonlySet<never> = new Set();

/** Any number of items under each key. */
export class ByKey<T> {
  readonly #items = new Map<string, Set<T>>();

  get isEmpty(): boolean {
    return this.#items.size === 0;
  }

  get(key: string): ReadonlySet<T> {
    return this.#items.get(key) ?? NONE;
  }

  /** The items under these keys, and under the keys that begin with these prefixes. */
  under(keys: readonly string[] = [], prefixes: readonly string[] = []): T[] {
    if (this.isEmpty) return [];
    const cleared = prefixes.flatMap((prefix) => [...this.#items.keys()].filter((key) => key.startsWith(prefix)));
    return [...keys, ...cleared].flatMap((key) => [...this.get(key)]);
  }

  add(key: string, item: T): void {
    this.#items.set(key, (this.#items.get(key) ?? new Set<T>()).add(item));
  }

  delete(key: string, item: T): void {
    const items = this.#items.get(key);
    if (items?.delete(item) && items.size === 0) this.#items.delete(key);
  }
}
