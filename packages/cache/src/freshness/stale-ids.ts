// Each `reconcile` list is checked against every computation that ran across it, so only this many are kept.
const MOST_LIVE_LISTS = 64;

/** When ids were last invalidated and keys last cleared, on the logical clock of `Freshness`. */
export class StaleIds {
  #everythingAt = 0;
  readonly #ids = new Map<string, number>();
  readonly #prefixes = new Map<string, number>();
  readonly #prefixLengths = new Set<number>();
  #liveLists: { readonly at: number; readonly live: ReadonlySet<string> }[] = [];

  get size(): number {
    return this.#ids.size + this.#prefixes.size + this.#liveLists.length;
  }

  add(id: string, at: number): void {
    this.#ids.set(id, at);
  }

  addAllBut(live: ReadonlySet<string>, at: number): void {
    if (this.#liveLists.push({ at, live }) > MOST_LIVE_LISTS) this.addEverything(at);
  }

  addEverything(at: number): void {
    this.#everythingAt = at;
    this.forgetUntil(at);
  }

  addPrefix(prefix: string, at: number): void {
    this.#prefixes.set(prefix, at);
    this.#prefixLengths.add(prefix.length);
  }

  /** Whether a result for `key` that rests on `ids` was invalidated after the time `since`. */
  isStale(key: string, ids: Iterable<string>, since: number): boolean {
    if (this.#everythingAt > since) return true;
    const lists = this.#liveLists.filter(({ at }) => at > since);
    const isOutside = (id: string): boolean => lists.some(({ live }) => !live.has(id));
    for (const id of ids) if ((this.#ids.get(id) ?? 0) > since || isOutside(id)) return true;
    return isOutside(key);
  }

  isCleared(key: string, since: number): boolean {
    for (const length of this.#prefixLengths) if ((this.#prefixes.get(key.slice(0, length)) ?? 0) > since) return true;
    return false;
  }

  /** Forgets what happened at `time` or before. */
  forgetUntil(time: number): void {
    for (const [id, at] of this.#ids) if (at <= time) this.#ids.delete(id);
    for (const [prefix, at] of this.#prefixes) if (at <= time) this.#prefixes.delete(prefix);
    if (this.#prefixes.size === 0) this.#prefixLengths.clear();
    this.#liveLists = this.#liveLists.filter(({ at }) => at > time);
  }
}
