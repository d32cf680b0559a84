import { hasCode } from '@varve/base';
import { type OpenShard, readKeys, rewriteKey } from '@varve/shard/admin';
import { type Edits, KeyedShard, type Meta } from '@varve/shard/keyed';
import { type Entries, IndexedEntries, reach } from '../entries/dependencies.ts';
import { type Entry, generationRange } from '../entries/entry.ts';
import { Mark } from '../entries/made-from.ts';
import { encodeNote } from '../entries/note.ts';
import { deleting, invalidating, type Remover } from '../entries/removal.ts';
import { excluding } from '../generations/exclusions.ts';
import { type Generation, generationById, generationRetired } from '../generations/generations.ts';
import { Ledger } from '../generations/ledger.ts';
import { applyEverywhere } from '../replica/applier.ts';
import { withGeneration } from '../replica/generation-replica.ts';
import { QueuedRemoval } from '../replica/queued-removal.ts';
import { entryRange, parseKey } from './entries.ts';

/** The sorted keys of the unexpired entries that an invalidation of `ids` would remove now. It fetches no values. */
export async function keysReachedBy(
  shard: OpenShard,
  generation: Generation,
  ids: readonly string[],
  signal?: AbortSignal,
): Promise<string[]> {
  const entries = await entriesWithoutValues(shard, generation, signal);
  const nowMs = shard.machine.nowMs();
  const { removed } = invalidating(ids)(entries);
  return removed.filter((key) => entries.get(key)?.isLiveAt(nowMs)).sort();
}

/** Invalidates in one generation, or without `generation` in all. */
export async function invalidate(
  opened: OpenShard,
  generation: Generation | undefined,
  ids: readonly string[],
  signal?: AbortSignal,
): Promise<void> {
  if (generation) return void (await remove(opened, generation, invalidating(ids), signal));
  const shard = new KeyedShard(opened);
  // This commit makes the entries a miss in every generation. The commits after it only take them out of the store.
  await shard.editMeta((meta) => Ledger.of(meta).edits({ ids }), signal);
  await applyEverywhere(shard, signal);
}

/** Deletes a key as `Cache.delete` does, even from a generation that is too damaged to load. Returns how many values it had. */
export async function deleteEntry(
  shard: OpenShard,
  generation: Generation,
  key: string,
  signal?: AbortSignal,
): Promise<number> {
  try {
    return await remove(shard, generation, deleting([key]), signal);
  } catch (error) {
    if (!hasCode(error, 'Corrupt')) throw error;
  }
  // Invalidations reach some entries only through this key's entry. Those go first, so that none is left out of reach.
  const keys = reach(await entriesWithoutValues(shard, generation, signal), [key], Mark.open);
  for (const dependent of [...keys].slice(1).reverse()) await retractKey(shard, generation, dependent, signal);
  return retractKey(shard, generation, key, signal);
}

/** Loads a generation, which it never registers, and commits one removal. Returns how many entries that removed. */
async function remove(
  opened: OpenShard,
  generation: Generation,
  remover: Remover,
  signal: AbortSignal | undefined,
): Promise<number> {
  const shard = new KeyedShard(opened);
  let count = 0;
  const counting: Remover = (entries) => {
    const removal = remover(entries);
    count = removal.removed.length;
    return removal;
  };
  const isDone = await withGeneration(shard, generation, signal, async (replica) => {
    const removal = new QueuedRemoval(replica, counting);
    await removal.submit(true);
    return !removal.wasRetired;
  });
  if (!isDone) throw generationRetired(shard.name, generation.label);
  return count;
}

/** Removes every value of one key, without loading the generation. A computation of it that is under way is not stored. */
async function retractKey(
  shard: OpenShard,
  { id, label }: Generation,
  key: string,
  signal?: AbortSignal,
): Promise<number> {
  const check = (meta: Meta): void => {
    // A retirement retracts the entries that it has read. Removing one of them here too would take its count to -1.
    if (generationById(meta, id)?.retired !== false) throw generationRetired(shard.machine.name, label);
  };
  const stale = [{ keys: [key] }];
  const note = encodeNote(id, stale);
  const editsOf = (meta: Meta): Edits<string> => excluding(meta, id, stale);
  return (await rewriteKey(shard, { range: entryRange(id, key), check, note, editsOf, signal })).length;
}

async function entriesWithoutValues(shard: OpenShard, { id }: Generation, signal?: AbortSignal): Promise<Entries> {
  const entries = new Map<string, Entry>();
  for await (const chunk of readKeys(shard, { range: generationRange(id), signal })) {
    for (const entry of chunk.map(({ key }) => parseKey(key))) entries.set(entry.key, entry);
  }
  return new IndexedEntries(entries);
}
