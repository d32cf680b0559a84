import { DependencyIndex, type Entries } from './dependencies.ts';
import type { Entry } from './entry.ts';

/** A key's new entry, or undefined for its removal. */
export type Effect = readonly [string, Entry | undefined];

/** What this process shows: the stored entries, with the effects of its pending writes on top. */
export class VisibleEntries implements Entries {
  size = 0;
  bytes = 0;
  readonly #stored: ReadonlyMap<string, Entry>;
  /** The last effect on each key that has one. */
  readonly #effects = new Map<string, Effect>();
  #index = new DependencyIndex(() => this.all());

  /** Every change to `stored` must be followed at once by `storedChanged` or `reset`. */
  constructor(stored: ReadonlyMap<string, Entry>) {
    this.#stored = stored;
  }

  get(key: string): Entry | undefined {
    const effect = this.#effects.size > 0 ? this.#effects.get(key) : undefined;
    return effect ? effect[1] : this.#stored.get(key);
  }

  effectOn(key: string): Effect | undefined {
    return this.#effects.get(key);
  }

  *all(): Iterable<Entry> {
    for (const entry of this.#stored.values()) if (!this.#effects.has(entry.id)) yield entry;
    for (const [, entry] of this.#effects.values()) if (entry) yield entry;
  }

  dependentsOf(id: string): Iterable<Entry> {
    return this.#index.dependentsOf(id);
  }

  /** Shows just the stored entries, which take `bytes`. */
  reset(bytes: number): void {
    this.#effects.clear();
    this.#index = new DependencyIndex(() => this.all());
    this.size = this.#stored.size;
    this.bytes = bytes;
  }

  storedChanged(key: string, before: Entry | undefined, after: Entry | undefined): void {
    if (!this.#effects.has(key)) this.#replace(before, after);
  }

  /** Shows the effects until they are settled. */
  stage(effects: readonly Effect[]): void {
    for (const effect of effects) {
      this.#replace(this.get(effect[0]), effect[1]);
      this.#effects.set(effect[0], effect);
    }
  }

  /** Falls back to what is stored, which rolls the effects back if their write failed. Writes settle in order. */
  settle(effects: readonly Effect[]): void {
    for (const effect of effects) {
      const [key, entry] = effect;
      if (this.#effects.get(key) !== effect) continue;
      this.#effects.delete(key);
      this.#replace(entry, this.#stored.get(key));
    }
  }

  /** For good, in a generation whose stored entries no longer change. */
  override(effects: readonly Effect[]): void {
    this.stage(effects);
    this.settle(effects.filter(([key, entry]) => entry === this.#stored.get(key)));
  }

  #replace(before: Entry | undefined, after: Entry | undefined): void {
    this.#index.replace(before, after);
    this.size += (after ? 1 : 0) - (before ? 1 : 0);
    this.bytes += (after?.row.bytes ?? 0) - (before?.row.bytes ?? 0);
  }
}
