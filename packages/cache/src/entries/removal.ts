import { type Entries, reach } from './dependencies.ts';
import { declaredIds, Mark } from './made-from.ts';
import type { Staleness } from './staleness.ts';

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
    removed: Array.from(entries.all(), ({ key }) => key).filter((key) => key.startsWith(prefix)),
    stale: { prefixes: [prefix] },
  });
}

/** Null is every id. */
export function invalidating(ids: Iterable<string> | null): Remover {
  if (!ids) return deletingPrefix('');
  return (entries) => {
    const reached = [...reach(entries, ids)];
    return { removed: reached.filter((key) => entries.get(key)), stale: { keys: reached, dependencies: reached } };
  };
}

/** An entry that only read a key which is not live stays, so this is no invalidation of that key. */
export function reconciling(live: ReadonlySet<string>): Remover {
  return (entries) => {
    const dead: string[] = [];
    for (const { key, madeFrom } of entries.all()) if (!isLive(key, declaredIds(madeFrom), live)) dead.push(key);
    const removed = [...reach(entries, dead, Mark.declared | Mark.open)];
    return { removed, stale: { keys: removed, live: [...live] } };
  };
}

/** Whether a `reconcile` with the list `live` keeps a value of this key, for which these ids were declared. */
export function isLive(key: string, declared: readonly string[], live: ReadonlySet<string>): boolean {
  return live.has(key) && declared.every((id) => live.has(id));
}
