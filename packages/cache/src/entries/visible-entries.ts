import { ignore } from '@varve/base';
import { DependencyIndex, type Entries, IndexedEntries } from './dependencies.ts';
import type { Entry, RemovalCause } from './entry.ts';
import { Heap } from './heap.ts';

/** What a pending write does to one key: it gives the key a new entry, or none. */
export class Effect {
  readonly key: string;
  readonly entry: Entry | undefined;
  /** The effects of earlier and of later pending writes on the same key. */
  earlier: Effect | undefined;
  later: Effect | undefined;

  constructor(key: string, entry?: Entry) {
    this.key = key;
    this.entry = entry;
  }
}

/**
 * What this process shows: the stored entries, with the effects of its pending writes on top.
 *
 * A dead entry is a miss, but it stays here until it is removed from the store, because an invalidation may have to
 * pass through the dead entry to reach its dependents.
 */
export class VisibleEntries implements Entries {
  readonly dead = new Set<Entry>();
  /** The size of the keys and values of the entries that are not dead. */
  liveBytes = 0;
  /** Counts uses of entries, to stamp their `usedAt`. */
  uses = 0;
  /** Hears when an entry dies or is revived, and when a pending write's entry is shown or withdrawn. */
  onChange: (entry: Entry) => void = ignore;
  #stored: ReadonlyMap<string, Entry> = new Map();
  #storedEntries = new IndexedEntries(this.#stored);
  #count = 0;
  /** The last effect on each key that has one. */
  readonly #effects = new Map<string, Effect>();
  #index = new DependencyIndex(() => this.all());
  #byExpiry = new Heap('expiryPlace');
  #byUse: Heap | undefined;

  /** The number of entries that are not dead. Call `expire` first. */
  get size(): number {
    return this.#count - this.dead.size;
  }

  /** When the next entry expires. */
  get nextExpiryMs(): number {
    return this.#byExpiry.firstRank;
  }

  /** The entries without the pending writes. */
  get stored(): Entries {
    return this.#storedEntries;
  }

  get(key: string): Entry | undefined {
    const effect = this.#effects.size > 0 ? this.#effects.get(key) : undefined;
    return effect ? effect.entry : this.#stored.get(key);
  }

  versionsOf(key: string): Entry[] {
    const versions = [this.#stored.get(key)];
    for (let effect = this.#effects.get(key); effect; effect = effect.earlier) versions.push(effect.entry);
    return versions.filter((entry) => entry !== undefined);
  }

  *all(): Iterable<Entry> {
    for (const entry of this.#stored.values()) if (!this.#effects.has(entry.key)) yield entry;
    for (const { entry } of this.#effects.values()) if (entry) yield entry;
  }

  dependentsOf(id: string, mark?: number): Iterable<Entry> {
    return this.#index.dependentsOf(id, mark);
  }

  /** Shows just `stored`. From now on, every change to that map must be followed at once by `storedChanged`. */
  reset(stored: ReadonlyMap<string, Entry>, { ranksUse = false } = {}): void {
    this.moveTo(stored);
    this.#effects.clear();
    this.dead.clear();
    this.#count = this.liveBytes = 0;
    this.#index = new DependencyIndex(() => this.all());
    this.#byExpiry = new Heap('expiryPlace');
    this.#byUse = ranksUse ? new Heap('usePlace') : undefined;
    for (const entry of stored.values()) this.#replace(undefined, entry);
  }

  /** Switches to another map that holds the same stored entries. */
  moveTo(stored: ReadonlyMap<string, Entry>): void {
    this.#stored = stored;
    this.#storedEntries = new IndexedEntries(stored);
  }

  storedChanged(key: string, before: Entry | undefined, after: Entry | undefined): void {
    this.#storedEntries.index.replace(before, after);
    if (!this.#effects.has(key)) this.#replace(before, after);
  }

  /** Shows the effect until it is withdrawn. */
  stage(effect: Effect): void {
    this.#replace(this.get(effect.key), effect.entry);
    effect.earlier = this.#effects.get(effect.key);
    if (effect.earlier) effect.earlier.later = effect;
    this.#effects.set(effect.key, effect);
    if (effect.entry) this.onChange(effect.entry);
  }

  /** Shows what the key would have without this effect. Effects may be withdrawn in any order, and more than once. */
  withdraw(effect: Effect): void {
    const { key, earlier, later } = effect;
    effect.earlier = effect.later = undefined;
    if (earlier) earlier.later = later;
    if (later) later.earlier = earlier;
    if (effect.entry) this.onChange(effect.entry);
    if (this.#effects.get(key) !== effect) return;
    if (earlier) this.#effects.set(key, earlier);
    else this.#effects.delete(key);
    this.#replace(effect.entry, this.get(key));
  }

  /** Makes an entry a miss, whether or not it is shown now. */
  kill(entry: Entry, cause: RemovalCause): void {
    if (!entry.isDead) this.#setCause(entry, cause);
  }

  /** Undoes `kill`. An entry that has expired is still a miss. */
  revive(entry: Entry): void {
    this.#setCause(entry, undefined);
  }

  /** Kills the entries that have expired by `nowMs`, without visiting any other entry. */
  expire(nowMs: number): void {
    while (this.#byExpiry.firstRank <= nowMs) this.kill(this.#byExpiry.first as Entry, 'expired');
  }

  /** The live entries, least recently used first. Only the entries that the caller takes are visited. */
  *byUse(): Generator<Entry> {
    const heap = this.#byUse;
    const taken: Entry[] = [];
    try {
      for (let entry = heap?.first; heap && entry; entry = heap.first) {
        // A lookup only stamps the entry, so the heap learns of the use here.
        const wasUsed = entry.usedAt > heap.firstRank;
        heap.remove(entry);
        if (wasUsed) heap.add(entry, entry.usedAt);
        else yield taken[taken.push(entry) - 1];
      }
    } finally {
      for (const entry of taken) heap?.add(entry, entry.usedAt);
    }
  }

  #setCause(entry: Entry, cause: RemovalCause | undefined): void {
    const isShown = this.get(entry.key) === entry;
    if (isShown) this.#untrack(entry);
    entry.isDead = cause !== undefined;
    entry.cause = cause;
    if (isShown) this.#track(entry);
    this.onChange(entry);
  }

  #replace(before: Entry | undefined, after: Entry | undefined): void {
    this.#index.replace(before, after);
    if (before) this.#untrack(before);
    if (after) this.#track(after);
  }

  #track(entry: Entry): void {
    this.#count++;
    if (entry.isDead) this.dead.add(entry);
    else {
      this.liveBytes += entry.row.bytes;
      if (entry.expiresAtMs !== undefined) this.#byExpiry.add(entry, entry.expiresAtMs);
      this.#byUse?.add(entry, entry.usedAt);
    }
  }

  #untrack(entry: Entry): void {
    this.#count--;
    if (entry.isDead) this.dead.delete(entry);
    else {
      this.liveBytes -= entry.row.bytes;
      this.#byExpiry.remove(entry);
      this.#byUse?.remove(entry);
    }
  }
}
