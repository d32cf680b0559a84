import { KiB } from '@varve/base';
import { type Entries, reach } from './dependencies.ts';
import type { Entry } from './entry.ts';

const MAX_NOTE_LENGTH = 128 * KiB;

/** What a write makes stale. A computation under way is not stored if it is for one of these keys or prefixes, or rests on one of these dependencies. */
export interface Staleness {
  readonly keys?: readonly string[];
  readonly prefixes?: readonly string[];
  readonly dependencies?: readonly string[];
}

export const EVERYTHING: Staleness = { prefixes: [''] };

/** The entries that a write removes from some set of entries, and what that makes stale. */
export interface Removal {
  readonly removed: string[];
  readonly stale: Staleness;
}

/** Works out a removal. It runs on what this process shows when the write is made, and again on what is stored. */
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
    return invalidating(dead)(entries);
  };
}

/**
 * Removes entries on the cache's own initiative. One that has dependencies may be the link by which an invalidation
 * would reach others, so those go with it.
 */
export function discarding(doomed: readonly Entry[]): Remover {
  return (entries) => {
    const present = doomed.filter((entry) => entries.get(entry.id) === entry);
    const links = present.filter((entry) => entry.dependsOn.length > 0).map((entry) => entry.id);
    const dependencies = [...reach(entries, links)];
    return { removed: [...new Set([...present.map((entry) => entry.id), ...dependencies])], stale: { dependencies } };
  };
}

/**
 * Tells the other processes of a generation what has gone stale, even where no entry was hit. A note lives in the log
 * only, so notes do not pile up; a process that has missed log entries assumes the worst.
 */
export function encodeNote(generation: number, stale: readonly Staleness[]): string | undefined {
  const [keys, prefixes, dependencies] = (['keys', 'prefixes', 'dependencies'] as const).map((field) =>
    stale.flatMap((each) => each[field] ?? []),
  );
  if (keys.length + prefixes.length + dependencies.length === 0) return undefined;
  const note = JSON.stringify({ generation, keys, prefixes, dependencies });
  return note.length <= MAX_NOTE_LENGTH ? note : JSON.stringify({ generation, ...EVERYTHING });
}

export function decodeNote(generation: number | undefined, note: string): Staleness | undefined {
  const decoded: Staleness & { generation: number } = JSON.parse(note);
  return decoded.generation === generation ? decoded : undefined;
}
