import type { Entry, EntryInfo } from './entry.ts';
import { idsMarked, type MadeFrom, Mark, markAt } from './made-from.ts';

/** Which entries were made from an id. It is built on first use, so a cache that never invalidates never pays for it. */
export class DependencyIndex {
  readonly #source: () => Iterable<Entry | undefined>;
  /** For each id, the entries that have the id, each with its mark. */
  #dependents: Map<string, Map<Entry, number>> | undefined;

  constructor(source: () => Iterable<Entry | undefined>) {
    this.#source = source;
  }

  /** Must be called for every change to the indexed entries. */
  replace(before: Entry | undefined, after: Entry | undefined): void {
    const dependents = this.#dependents;
    if (!dependents) return;
    for (const id of before?.madeFrom.ids ?? []) {
      const entries = dependents.get(id);
      if (entries?.delete(before as Entry) && entries.size === 0) dependents.delete(id);
    }
    after?.madeFrom.ids.forEach((id, index) => {
      dependents.set(id, (dependents.get(id) ?? new Map<Entry, number>()).set(after, markAt(after.madeFrom, index)));
    });
  }

  dependentsOf(id: string, mark?: number): Iterable<Entry> {
    if (!this.#dependents) {
      this.#dependents = new Map();
      for (const entry of this.#source()) this.replace(undefined, entry);
    }
    const entries = this.#dependents.get(id);
    if (!entries || mark === undefined) return entries?.keys() ?? [];
    return [...entries].flatMap(([entry, each]) => (each & mark ? entry : []));
  }
}

/** A set of entries that a write can look at: what this process shows, what is stored, or what a commit is about to store. */
export interface Entries {
  get(key: string): Entry | undefined;
  all(): Iterable<Entry>;
  /** The entries that were made from `id`. With `mark`, only those in which the id has one of its bits. */
  dependentsOf(id: string, mark?: number): Iterable<Entry>;
}

/** A map of entries, with its index. */
export class IndexedEntries implements Entries {
  readonly map: ReadonlyMap<string, Entry>;
  /** Must hear of every change to `map`. */
  readonly index = new DependencyIndex(() => this.all());

  constructor(map: ReadonlyMap<string, Entry>) {
    this.map = map;
  }

  get(key: string): Entry | undefined {
    return this.map.get(key);
  }

  all(): Iterable<Entry> {
    return this.map.values();
  }

  dependentsOf(id: string, mark?: number): Iterable<Entry> {
    return this.index.dependentsOf(id, mark);
  }
}

/** `ids`, and the keys of all entries that were made from them, however indirectly. `mark` is as for `dependentsOf`. */
export function reach(entries: Entries, ids: Iterable<string>, mark?: number): Set<string> {
  const reached = new Set(ids);
  // A Set's iterator also visits what is added meanwhile, so this neither recurses nor circles.
  for (const id of reached) for (const dependent of entries.dependentsOf(id, mark)) reached.add(dependent.key);
  return reached;
}

/** Where a handle looks up links. A queued write may hide a link while an entry that relies on the link is still shown. */
export interface Links extends Pick<Entries, 'get'> {
  /** The key's stored entry, and those of all queued writes. Entries that are only read have no such writes. */
  versionsOf?(key: string): Entry[];
}

/** The entries that a list relies on, however indirectly. */
export function linksBeneath(madeFrom: MadeFrom, entries: Links): Set<Entry> {
  const linksOf = (list: MadeFrom): Entry[] =>
    idsMarked(list, Mark.open).flatMap((id) => entries.versionsOf?.(id) ?? entries.get(id) ?? []);
  const links = new Set(linksOf(madeFrom));
  for (const link of links) for (const next of linksOf(link.madeFrom)) links.add(next);
  return links;
}

/** Every id that an entry was made from, including the ids that only its links have. */
export function idsBeneath({ madeFrom }: Pick<Entry, 'madeFrom'>, entries: Links): Set<string> {
  const ids = new Set(madeFrom.ids);
  for (const link of linksBeneath(madeFrom, entries)) for (const id of link.madeFrom.ids) ids.add(id);
  return ids;
}

export function infoOf(entry: Entry, entries: Links): EntryInfo {
  const { dependsOn, fingerprint, expiresAtMs, row } = entry;
  const list = (): string[] => [...idsBeneath(entry, entries)].sort();
  const info = { dependsOn, madeFrom: [], fingerprint, expiresAtMs, bytes: row.bytes };
  if (!idsMarked(entry.madeFrom, Mark.open).some((id) => entries.get(id))) return { ...info, madeFrom: list() };
  // Walking a long chain for each of its entries would take quadratic time, so the walk waits until it is asked for.
  return Object.defineProperty(info, 'madeFrom', { get: list });
}
