import { type KeyedShard, newRow } from '@varve/shard/keyed';
import { generationRange, parseEntry } from '../entries/entry.ts';
import { type Generation, liveGenerationsOf } from '../generations/generations.ts';
import { type GenerationReplica, withGeneration } from './generation-replica.ts';
import { Sweeper } from './sweeper.ts';

const META_NAME = 'expiry';
const NO_VALUE = Buffer.alloc(0);

/** No entry written before the time `upper` expires before `atMs`. A compaction then need not read older keys. */
interface Checked {
  readonly upper: number;
  readonly atMs: number;
}

interface Survey extends Checked {
  /** The generations that have expired entries. */
  readonly due: readonly Generation[];
  readonly hasBlobs: boolean;
}

/** A generation that this process has in memory already. */
export interface Loaded {
  readonly replica: GenerationReplica;
  readonly sweeper: Sweeper;
}

/** Removes the expired entries of every generation. It loads only the generations that have any. */
export async function removeExpired(shard: KeyedShard, own: Loaded | undefined, signal: AbortSignal): Promise<void> {
  const [upper = 0, atMs] = JSON.parse(shard.meta.get(META_NAME) ?? '[]');
  const stored: Checked = { upper, atMs: atMs ?? Infinity };
  const nowMs = shard.storeNowMs();
  let checked = await survey(shard, stored.atMs > nowMs ? stored : { upper: 0, atMs: Infinity }, nowMs, own, signal);
  for (const generation of checked.due) {
    if (generation.id === own?.replica.id) await own.sweeper.sweep({ isUrgent: true });
    else await sweepGeneration(shard, generation, signal);
  }
  // The retractions are about to be merged with everything else, so the record must cover them too.
  if (checked.due.length > 0) checked = await survey(shard, checked, nowMs, own, signal);
  const json = JSON.stringify([checked.upper, checked.due.length > 0 ? 0 : checked.atMs]);
  if (!checked.hasBlobs || json === shard.meta.get(META_NAME)) return;
  await shard.editMeta(() => [[META_NAME, json]], signal);
}

/** Looks at the keys written since `known`. The result's `atMs` leaves out the entries that have expired by `nowMs`. */
async function survey(
  shard: KeyedShard,
  known: Checked,
  nowMs: number,
  own: Loaded | undefined,
  signal: AbortSignal,
): Promise<Survey> {
  const { upper, hasBlobs } = shard.storage.written;
  const due = new Set<Generation>();
  let { atMs } = known;
  for (const generation of liveGenerationsOf(shard.meta)) {
    const see = ({ expiresAtMs = Infinity }: { expiresAtMs: number | undefined }): void => {
      if (expiresAtMs <= nowMs) due.add(generation);
      else atMs = Math.min(atMs, expiresAtMs);
    };
    if (generation.id === own?.replica.id) {
      await own.replica.view.sync(signal);
      for (const entry of own.replica.visible.stored.all()) see(entry);
    } else {
      const take = (key: Buffer): void => see(parseEntry(newRow(key, NO_VALUE)));
      await shard.storage.readKeys(generationRange(generation.id), known.upper, take, signal);
    }
  }
  return { upper, atMs, due: [...due], hasBlobs };
}

/** Loads a generation, and removes its expired entries. */
export function sweepGeneration(shard: KeyedShard, generation: Generation, signal?: AbortSignal): Promise<void> {
  return withGeneration(shard, generation, signal, (replica) => new Sweeper(shard, replica).sweep({ isUrgent: true }));
}
