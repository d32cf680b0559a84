import { DependencyIndex, type Entries } from './dependencies.ts';
import type { Entry } from './entry.ts';

/** A key's new entry, or undefined for its removal. */
export type Effect = readonly [string, Entry | undefined];

/** What this process shows: the stored entries, with the effects of its pending writes on top. */
export class VisibleEntries implements Entries {
  readonly map = new Map<string, Entry>();
  bytes = 0;
  readonly #stored: ReadonlyMap<string, Entry>;
  readonly #index = new DependencyIndex(() => this.map.values());
  /** The last pending effect on each key. */
  readonly #pending = new Map<string, Effect>();

  constructor(stored: ReadonlyMap<string, Entry>) {
    this.#stored = stored;
  }

  get(key: string): Entry | undefined {
    return this.map.get(key);
  }

  all(): Iterable<Entry> {
    return this.map.values();
  }

  dependentsOf(id: string): Iterable<Entry> {
    return this.#index.dependentsOf(id);
  }

  storedChanged(key: string, entry: Entry | undefined): void {
    if (!this.#pending.has(key)) this.#show(key, entry);
  }

  stage(effects: readonly Effect[]): void {
    for (const effect of effects) {
      this.#pending.set(effect[0], effect);
      this.#show(effect[0], effect[1]);
    }
  }

  /** Falls back to what is stored, which rolls the effects back if their write failed. Writes settle in order. */
  settle(effects: readonly Effect[]): void {
    for (const effect of effects) {
      const [key] = effect;
      if (this.#pending.get(key) !== effect) continue;
      this.#pending.delete(key);
      this.#show(key, this.#stored.get(key));
    }
  }

  /** For good, in a generation whose stored entries no longer change. */
  override(effects: readonly Effect[]): void {
    for (const [key, entry] of effects) {
      this.#pending.delete(key);
      this.#show(key, entry);
    }
  }

  #show(key: string, entry: Entry | undefined): void {
    const before = this.map.get(key);
    this.#index.replace(before, entry);
    this.bytes += (entry?.row.bytes ?? 0) - (before?.row.bytes ?? 0);
    if (entry) this.map.set(key, entry);
    else this.map.delete(key);
  }
}
