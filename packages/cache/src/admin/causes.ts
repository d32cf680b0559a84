import type { OpenShard, WatchedUpdates } from '@varve/shard/admin';
import type { EncodedUpdate } from '@varve/shard/keyed';
import { type Entry, generationIdOf, type RemovalCause } from '../entries/entry.ts';
import { causesIn, decodeNote } from '../entries/note.ts';
import { toIdsOrNull } from '../entries/staleness.ts';
import { generationById, lastInvalidation } from '../generations/generations.ts';
import { Ledger } from '../generations/ledger.ts';
import { parseKey } from './entries.ts';

/** Why and when an entry was removed. */
export interface RemovalReport {
  readonly cause: RemovalCause | 'retired';
  readonly atMs: number;
  /** The invalidated ids that reached the entry. Absent after a `reconcile`, or if the commit had too many to list. */
  readonly invalidated?: readonly string[] | undefined;
}

/** A report for each update of one commit that removes an entry. An entry that is overwritten is not removed. */
export function explainRemovals({ updates, commit }: WatchedUpdates): Map<EncodedUpdate, RemovalReport> {
  const reports = new Map<EncodedUpdate, RemovalReport>();
  if (!commit) return reports;
  const { atMs, meta } = commit;
  for (const id of new Set(updates.map(({ key }) => generationIdOf(key)))) {
    const parsed = updates.flatMap((update) =>
      generationIdOf(update.key) === id ? { update, entry: parseKey(update.key) } : [],
    );
    const written = new Set(parsed.flatMap(({ update, entry }) => (update.diff > 0 ? entry.key : [])));
    const retracted = parsed.filter(({ update }) => update.diff < 0);
    const note = decodeNote(id, commit.note);
    const causeOf = generationById(meta, id)?.retired === false ? causesIn(note, atMs) : (): 'retired' => 'retired';
    const idsOf = invalidatedIds(
      note?.dependencies ?? [],
      retracted.map(({ entry }) => entry),
    );
    for (const { update, entry } of retracted) {
      if (!written.has(entry.key)) reports.set(update, { cause: causeOf(entry), atMs, invalidated: idsOf(entry) });
    }
  }
  return reports;
}

/**
 * Returns a function that says which of the ids that callers invalidated led to an entry's removal.
 *
 * A commit's note, `reached`, lists those ids together with the keys of the entries that they removed. A key whose entry
 * was made from another item of the list is taken to be such a consequence, and not an id that a caller gave.
 */
function invalidatedIds(reached: readonly string[], removed: readonly Entry[]): (entry: Entry) => string[] | undefined {
  const all = new Set(reached);
  const given = new Set(reached);
  for (const { key, madeFrom } of removed) if (madeFrom.ids.some((id) => id !== key && all.has(id))) given.delete(key);
  return ({ key, madeFrom }): string[] | undefined => {
    if (!all.has(key)) return undefined;
    const own = [...new Set([key, ...madeFrom.ids])].filter((id) => given.has(id));
    // An entry that was reached through its links does not list the id, so it could be any of them.
    return own.length > 0 ? own.sort() : [...(given.size > 0 ? given : all)];
  };
}

/** Calls `listener` with the ids of each later invalidation for all generations, whether or not an entry is removed yet. */
export function onInvalidationForAll({ machine }: OpenShard, listener: (ids: readonly string[] | 'all') => void): void {
  let seen = lastInvalidation(machine.state.meta);
  machine.observe(({ meta }) => {
    if (lastInvalidation(meta) > seen) listener(toIdsOrNull(Ledger.of(meta).after(seen)) ?? 'all');
    seen = lastInvalidation(meta);
  });
}
