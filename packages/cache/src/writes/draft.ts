import { type Mutation, type Row, sameRow } from '@varve/shard/keyed';
import { DependencyIndex, type Entries } from '../entries/dependencies.ts';
import type { Entry } from '../entries/entry.ts';
import { encodeNote, type Removal, type Staleness } from '../entries/removal.ts';

export interface StoredEntries {
  readonly entries: ReadonlyMap<string, Entry>;
  readonly bytes: number;
}

/** What the generation will hold if one attempt at a commit succeeds. */
export class Draft implements Entries {
  bytes: number;
  readonly #stored: ReadonlyMap<string, Entry>;
  readonly #storedIndex: DependencyIndex;
  readonly #changes = new Map<string, Entry | undefined>();
  readonly #index = new DependencyIndex(() => this.#changes.values());
  readonly #stale: Staleness[] = [];

  constructor(stored: StoredEntries, storedIndex: DependencyIndex) {
    this.bytes = stored.bytes;
    this.#stored = stored.entries;
    this.#storedIndex = storedIndex;
  }

  get(key: string): Entry | undefined {
    return this.#changes.has(key) ? this.#changes.get(key) : this.#stored.get(key);
  }

  *all(): Iterable<Entry> {
    for (const entry of this.#stored.values()) if (!this.#changes.has(entry.id)) yield entry;
    for (const entry of this.#changes.values()) if (entry) yield entry;
  }

  *dependentsOf(id: string): Iterable<Entry> {
    for (const entry of this.#storedIndex.dependentsOf(id)) if (!this.#changes.has(entry.id)) yield entry;
    yield* this.#index.dependentsOf(id);
  }

  put(entry: Entry): void {
    this.#change(entry.id, entry);
  }

  remove({ removed, stale }: Removal): void {
    for (const key of removed) this.#change(key, undefined);
    this.#stale.push(stale);
  }

  /** Undefined if there is nothing to store and nothing to tell. */
  toMutation(generation: number): Mutation | undefined {
    const insert: Row[] = [];
    const retract: Row[] = [];
    for (const [key, after] of this.#changes) {
      const before = this.#stored.get(key);
      if (before && after && sameRow(before.row, after.row)) continue;
      if (before) retract.push(before.row);
      if (after) insert.push(after.row);
    }
    const note = this.#stale.length > 0 ? encodeNote(generation, this.#stale) : undefined;
    return insert.length > 0 || retract.length > 0 || note !== undefined ? { insert, retract, note } : undefined;
  }

  #change(key: string, after: Entry | undefined): void {
    this.bytes += (after?.row.bytes ?? 0) - (this.get(key)?.row.bytes ?? 0);
    this.#index.replace(this.#changes.get(key), after);
    this.#changes.set(key, after);
  }
}
