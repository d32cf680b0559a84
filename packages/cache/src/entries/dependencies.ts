import type { Entry } from './entry.ts';

/** Which entries depend on an id. It is built on first use, so a cache that never invalidates never pays for it. */
export class DependencyIndex {
  readonly #source: () => Iterable<Entry | undefined>;
  #dependents: Map<string, Set<Entry>> | undefined;

  constructor(source: () => Iterable<Entry | undefined>) {
    this.#source = source;
  }

  /** Must be called for every change to the indexed entries. */
  replace(before: Entry | undefined, after: Entry | undefined): void {
    const dependents = this.#dependents;
    if (!dependents) return;
    for (const id of before?.dependsOn ?? []) {
      const entries = dependents.get(id);
      if (entries?.delete(before as Entry) && entries.size === 0) dependents.delete(id);
    }
    for (const id of after?.dependsOn ?? [])
      dependents.set(id, (dependents.get(id) ?? new Set<Entry>()).add(after as Entry));
  }

  dependentsOf(id: string): Iterable<Entry> {
    if (!this.#dependents) {
      this.#dependents = new Map();
      for (const entry of this.#source()) this.replace(undefined, entry);
    }
    return this.#dependents.get(id) ?? [];
  }
}

/** A set of entries that a write can look at: what this process shows, or what a commit is about to store. */
export interface Entries {
  get(key: string): Entry | undefined;
  all(): Iterable<Entry>;
  dependentsOf(id: string): Iterable<Entry>;
}

/** `ids`, and the keys of all entries that depend on them, however indirectly. */
export function reach(entries: Entries, ids: Iterable<string>): Set<string> {
  const reached = new Set(ids);
  // A Set's iterator also visits what is added meanwhile, so this neither recurses nor circles.
  for (const id of reached) for (const dependent of entries.dependentsOf(id)) reached.add(dependent.id);
  return reached;
}

/** Whether `successor` has all of `dependsOn`, so that any invalidation of those ids reaches `successor` too. */
export function covers(successor: Entry | undefined, dependsOn: Iterable<string>): boolean {
  // A dead entry is about to be removed, perhaps by an invalidation that this process has acted on already.
  const covered = new Set(successor?.isDead ? [] : successor?.dependsOn);
  for (const id of dependsOn) if (!covered.has(id)) return false;
  return true;
}
