import { type Meta, type Mutation, type Row, sameRow } from '@varve/shard/keyed';
import { covers, DependencyIndex, type Entries, reach } from '../entries/dependencies.ts';
import type { Entry } from '../entries/entry.ts';
import { encodeNote, type Staleness } from '../entries/note.ts';
import type { Removal } from '../entries/removal.ts';

export interface StoredEntries {
  readonly entries: ReadonlyMap<string, Entry>;
  readonly bytes: number;
}

export interface DraftBase {
  readonly stored: StoredEntries;
  readonly index: DependencyIndex;
  readonly meta: Meta;
  /** The cache's time, by which entries are live or not. */
  readonly nowMs: number;
  /** Whether lookups in this process find the entry. */
  isShown(entry: Entry): boolean;
  /** Hears at once of the links that the draft loses. */
  onLost(links: readonly Entry[]): void;
}

/**
 * What the generation will hold if one attempt at a commit succeeds.
 *
 * An entry that has dependencies is a link: an invalidation may pass through it to the entries that depend on its key.
 * A call that deletes or overwrites a live link keeps its dependents. If a link goes in any other way, they go too.
 */
export class Draft implements Entries {
  bytes: number;
  readonly nowMs: number;
  /** Each changed key's new entry, if it has one. */
  readonly changes = new Map<string, Entry | undefined>();
  readonly lostLinks: Entry[] = [];
  /** What calls have made stale in this generation alone, and the ids that they have invalidated in all. */
  readonly staleHere: Staleness[] = [];
  readonly idsForAll: string[] = [];
  evictions = 0;
  /** Whether any entry goes although no call asked for it. */
  hasDiscarded = false;
  /** Whether the entries that were due for removal have been discarded. */
  isSwept = false;
  readonly #base: DraftBase;
  readonly #stored: ReadonlyMap<string, Entry>;
  readonly #index = new DependencyIndex(() => this.changes.values());
  readonly #stale: Staleness[] = [];
  #applied: Staleness | undefined;
  readonly #meta = new Map<string, string | null>();

  constructor(base: DraftBase) {
    this.bytes = base.stored.bytes;
    this.nowMs = base.nowMs;
    this.#base = base;
    this.#stored = base.stored.entries;
  }

  get(key: string): Entry | undefined {
    return this.changes.has(key) ? this.changes.get(key) : this.#stored.get(key);
  }

  *all(): Iterable<Entry> {
    for (const entry of this.#stored.values()) if (!this.changes.has(entry.id)) yield entry;
    for (const entry of this.changes.values()) if (entry) yield entry;
  }

  *dependentsOf(id: string): Iterable<Entry> {
    for (const entry of this.#base.index.dependentsOf(id)) if (!this.changes.has(entry.id)) yield entry;
    yield* this.#index.dependentsOf(id);
  }

  /** Discards the links that `entries` would replace, with their dependents. Overwriting a live link is exempt. */
  makeWayFor(entries: readonly Entry[], kind: 'overwrite' | 'result'): void {
    const replaced: Entry[] = [];
    for (const entry of entries) {
      const before = this.get(entry.id);
      if (!before || before.dependsOn.length === 0 || (kind === 'overwrite' && before.isLiveAt(this.nowMs))) continue;
      if (!covers(entry, before.dependsOn)) replaced.push(before);
    }
    this.discard(replaced);
  }

  put(entry: Entry): void {
    this.#change(entry.id, entry);
  }

  /** Removes what the pending invalidations reach. It comes before all writes. */
  apply({ removed, stale }: Removal): void {
    for (const key of removed) this.#change(key, undefined);
    this.#applied = stale;
  }

  /** Carries out a call's removal, and returns the keys of the live entries that it removed. */
  remove({ removed, stale }: Removal, idsForAll?: readonly string[]): string[] {
    const entries = removed.map((key) => this.get(key) as Entry);
    // An invalidation has already gone through every link that it removes.
    if (!stale.dependencies) {
      this.discard(entries.filter((entry) => !entry.isLiveAt(this.nowMs)));
      // An entry that is still shown arrived after the call, so what was computed since the call may rest on it.
      this.#lose(entries.filter((entry) => this.#base.isShown(entry)));
    }
    for (const key of removed) this.#change(key, undefined);
    this.#stale.push(stale);
    if (idsForAll) for (const id of idsForAll) this.idsForAll.push(id);
    else this.staleHere.push(stale);
    return entries.flatMap((entry) => (entry.isLiveAt(this.nowMs) ? entry.id : []));
  }

  /** Removes entries on the cache's own initiative, with all that depends on the links among them. */
  discard(entries: readonly Entry[]): void {
    if (entries.length === 0) return;
    this.hasDiscarded = true;
    const present = entries.filter((entry) => this.get(entry.id) === entry);
    const links = present.flatMap((entry) => (entry.dependsOn.length > 0 ? entry.id : []));
    const dependencies = [...reach(this, links)];
    const lost = dependencies.map((key) => this.get(key) as Entry);
    // An entry that goes in the commit that writes it leaves no update, so the note has to say that its key was written.
    const keys = [...present, ...lost].flatMap(({ id }) => (this.changes.get(id) ? id : []));
    for (const { id } of [...present, ...lost]) this.#change(id, undefined);
    this.#stale.push({ keys, dependencies });
    this.#lose(lost);
  }

  meta(name: string): string | undefined {
    return (this.#meta.has(name) ? this.#meta.get(name) : this.#base.meta.get(name)) ?? undefined;
  }

  /** Sets a name in the shard's meta. Null removes the name. */
  editMeta(name: string, value: string | null): void {
    if (value === (this.#base.meta.get(name) ?? null)) this.#meta.delete(name);
    else this.#meta.set(name, value);
  }

  /** The draft as a commit, or undefined if it has no updates, no note and no edits of the meta. */
  toMutation(generation: number): Mutation | undefined {
    const insert: Row[] = [];
    const retract: Row[] = [];
    for (const [key, after] of this.changes) {
      const before = this.#stored.get(key);
      if (before && after && sameRow(before.row, after.row)) continue;
      if (before) retract.push(before.row);
      if (after) insert.push(after.row);
    }
    const note =
      this.#stale.length > 0 || this.#applied ? encodeNote(generation, this.#stale, this.#applied) : undefined;
    const meta = this.#meta.size > 0 ? [...this.#meta] : undefined;
    return insert.length > 0 || retract.length > 0 || note || meta ? { insert, retract, note, meta } : undefined;
  }

  #lose(links: readonly Entry[]): void {
    for (const link of links) this.lostLinks.push(link);
    this.#base.onLost(links);
  }

  #change(key: string, after: Entry | undefined): void {
    this.bytes += (after?.row.bytes ?? 0) - (this.get(key)?.row.bytes ?? 0);
    this.#index.replace(this.changes.get(key), after);
    this.changes.set(key, after);
  }
}
