import { type Meta, type Mutation, type Row, sameRow } from '@varve/shard/keyed';
import { DependencyIndex, type Entries } from '../entries/dependencies.ts';
import type { Entry } from '../entries/entry.ts';
import { covers, idsMarked, isCut, Mark } from '../entries/made-from.ts';
import { encodeNote } from '../entries/note.ts';
import type { Removal } from '../entries/removal.ts';
import type { Staleness } from '../entries/staleness.ts';

export interface DraftBase {
  readonly stored: Entries;
  readonly bytes: number;
  readonly meta: Meta;
  /** The cache's time, by which entries are live or not. */
  readonly nowMs: number;
}

/**
 * What the generation will hold if one attempt at a commit succeeds.
 *
 * An entry in whose list an id is open relies on that key's entry, its link, to pass invalidations on. When a link goes
 * in any way, the entries that rely on it go in the same commit.
 */
export class Draft implements Entries {
  bytes: number;
  readonly nowMs: number;
  /** Each changed key's new entry, if it has one. */
  readonly changes = new Map<string, Entry | undefined>();
  /** What calls have made stale in this generation alone, and the ids that they have invalidated in all. */
  readonly staleHere: Staleness[] = [];
  readonly idsForAll: string[] = [];
  evictions = 0;
  /** Whether the entries that were due for removal have been discarded. */
  isSwept = false;
  readonly #base: DraftBase;
  readonly #index = new DependencyIndex(() => this.changes.values());
  readonly #stale: Staleness[] = [];
  #applied: Staleness | undefined;
  readonly #meta = new Map<string, string | null>();
  readonly #lostLinks: Entry[] = [];
  readonly #setPastTheCap: Entry[] = [];
  /** The entries whose keys the draft has removed, as opposed to only overwritten. */
  readonly #removed = new Set<Entry>();
  readonly #evictedAtOnce: string[] = [];
  #hasDroppedDependents = false;

  constructor(base: DraftBase) {
    this.bytes = base.bytes;
    this.nowMs = base.nowMs;
    this.#base = base;
  }

  get(key: string): Entry | undefined {
    return this.changes.has(key) ? this.changes.get(key) : this.#base.stored.get(key);
  }

  *all(): Iterable<Entry> {
    for (const entry of this.#base.stored.all()) if (!this.changes.has(entry.key)) yield entry;
    for (const entry of this.changes.values()) if (entry) yield entry;
  }

  *dependentsOf(id: string, mark?: number): Iterable<Entry> {
    for (const entry of this.#base.stored.dependentsOf(id, mark)) if (!this.changes.has(entry.key)) yield entry;
    yield* this.#index.dependentsOf(id, mark);
  }

  put(entry: Entry): void {
    if (entry.isSet && isCut(entry.madeFrom)) this.#setPastTheCap.push(entry);
    this.lose(this.#change(entry.key, entry));
  }

  /** A caller's value cannot be kept. It counts as evicted at once, so that no older value takes its place. */
  putNothing(key: string): void {
    this.#evictedAtOnce.push(key);
    this.lose(this.#change(key, undefined));
  }

  /** Removes entries on the cache's own initiative. */
  discard(entries: readonly Entry[]): void {
    for (const entry of entries) {
      if (this.get(entry.key) !== entry) continue;
      if (entry.isSet) this.#evictedAtOnce.push(entry.key);
      this.lose(this.#change(entry.key, undefined));
    }
  }

  /** An entry that may have been a link is not in the draft, or no longer. */
  lose(link: Entry | undefined): void {
    if (link && !covers(this.get(link.key)?.madeFrom, link.madeFrom)) this.#lostLinks.push(link);
  }

  /** Removes what the pending invalidations reach. It comes before all writes. */
  apply({ removed, stale }: Removal): void {
    for (const key of removed) this.#change(key, undefined);
    this.#applied = stale;
  }

  /** Carries out a call's removal, and returns the keys of the live entries that it removed. */
  remove({ removed, stale }: Removal, idsForAll?: readonly string[]): string[] {
    const entries = removed.map((key) => this.#change(key, undefined) as Entry);
    // An invalidation has already gone through every link that it removes.
    if (!stale.dependencies && !stale.live) for (const entry of entries) this.lose(entry);
    this.#stale.push(stale);
    if (idsForAll) for (const id of idsForAll) this.idsForAll.push(id);
    else this.staleHere.push(stale);
    return entries.flatMap((entry) => (entry.isLiveAt(this.nowMs) ? entry.key : []));
  }

  /** Removes the entries that rely on a link which has gone. It must follow the last write. */
  dropUnlinked(): void {
    // A set survives an invalidation that comes before it, but that invalidation may have removed its link.
    const isUnlinked = ({ madeFrom }: Entry): boolean => idsMarked(madeFrom, Mark.cut).some((key) => !this.get(key));
    this.discard(this.#setPastTheCap.splice(0).filter(isUnlinked));
    for (const link of this.#lostLinks) {
      if (covers(this.get(link.key)?.madeFrom, link.madeFrom)) continue;
      const dependents = [...this.dependentsOf(link.key, Mark.open)].filter(
        (each) => !covers(each.madeFrom, link.madeFrom),
      );
      this.#hasDroppedDependents ||= dependents.length > 0;
      this.discard(dependents.filter(({ key }) => key !== link.key));
    }
  }

  /** Whether the writes so far remove this entry. */
  removes(entry: Entry): boolean {
    this.dropUnlinked();
    return this.#removed.has(entry);
  }

  meta(name: string): string | undefined {
    return (this.#meta.has(name) ? this.#meta.get(name) : this.#base.meta.get(name)) ?? undefined;
  }

  /** Sets a name in the shard's meta. Null removes the name. */
  editMeta(name: string, value: string | null): void {
    if (value === (this.#base.meta.get(name) ?? null)) this.#meta.delete(name);
    else this.#meta.set(name, value);
  }

  note(generation: number): string | undefined {
    const hasEvicted = this.evictions > 0 || this.#hasDroppedDependents;
    return encodeNote(generation, this.#stale, { applied: this.#applied, hasEvicted, evicted: this.#evictedAtOnce });
  }

  /** The draft as a commit, or undefined if it has no updates, no note and no edits of the meta. */
  toMutation(generation: number): Mutation | undefined {
    const insert: Row[] = [];
    const retract: Row[] = [];
    for (const [key, after] of this.changes) {
      const before = this.#base.stored.get(key);
      if (before && after && sameRow(before.row, after.row)) continue;
      if (before) retract.push(before.row);
      if (after) insert.push(after.row);
    }
    const note = this.note(generation);
    const meta = this.#meta.size > 0 ? [...this.#meta] : undefined;
    return insert.length > 0 || retract.length > 0 || note || meta ? { insert, retract, note, meta } : undefined;
  }

  /** Returns the entry that the key had. */
  #change(key: string, after: Entry | undefined): Entry | undefined {
    const before = this.get(key);
    if (before && !after) this.#removed.add(before).add(this.#base.stored.get(key) ?? before);
    this.bytes += (after?.row.bytes ?? 0) - (before?.row.bytes ?? 0);
    this.#index.replace(this.changes.get(key), after);
    this.changes.set(key, after);
    return before;
  }
}
