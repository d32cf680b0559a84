import { type Entries, reach } from './dependencies.ts';
import type { Staleness } from './note.ts';

/** The entries that a call removes from some set of entries, and what that makes stale. */
export interface Removal {
  readonly removed: string[];
  readonly stale: Staleness;
}

/** Works out a removal. It runs on what this process shows when the call is made, and again on what is stored. */
export type Remover = (entries: Entries) => Removal;

export function deleting(keys: readonly string[]): Remover {
  return (entries) => ({ removed: [...new Set(keys)].filter((key) => entries.get(key)), stale: { keys } });
}

export function deletingPrefix(prefix: string): Remover {
  return (entries) => ({
    removed: Array.from(entries.all(), (entry) => entry.id).filter((key) => key.startsWith(prefix)),
    stale: { prefixes: [prefix] },
  });
}

export function invalidating(ids: Iterable<string>): Remover {
  return (entries) => {
    const reached = [...reach(entries, ids)];
    return { removed: reached.filter((key) => entries.get(key)), stale: { keys: reached, dependencies: reached } };
  };
}

export function reconciling(live: ReadonlySet<string>): Remover {
  return (entries) => {
    const dead = new Set<string>();
    for (const entry of entries.all()) for (const id of [entry.id, ...entry.dependsOn]) if (!live.has(id)) dead.add(id);
    const { removed, stale } = invalidating(dead)(entries);
    return { removed, stale: { ...stale, live: [...live] } };
  };
}
