import { hasCode } from '@varve/base';
import type { CompactOptions, CompactReport } from '@varve/shard';
import { type KeyedShard, newRow } from '@varve/shard/keyed';
import { generationRange, parseEntry } from '../entries/entry.ts';
import { type Generation, liveGenerationsOf } from '../generations/generations.ts';
import { applyEverywhere } from './applier.ts';
import { GenerationReplica } from './generation-replica.ts';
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

/** Retracts each generation's entries that have expired or that a pending invalidation reaches, then compacts. */
export async function compactCache(shard: KeyedShard, options: CompactOptions, own?: Loaded): Promise<CompactReport> {
  if (options.dryRun) return shard.storage.compact(options);
  shard.assertWritable();
  const before = await shard.lifetime.cancellable('expire', options.signal, async (signal) => {
    const { before } = await shard.storage.compact({ dryRun: true, signal });
    // A damaged key keeps its generation from loading, but is no reason not to compact.
    const unlessDamaged = (error: unknown): void => {
      if (!hasCode(error, 'Corrupt')) throw error;
    };
    await applyEverywhere(shard, signal, own?.replica).catch(unlessDamaged);
    await removeExpired(shard, own, signal).catch(unlessDamaged);
    return before;
  });
  return { ...(await shard.storage.compact(options)), before };
}

async function removeExpired(shard: KeyedShard, own: Loaded | undefined, signal: AbortSignal): Promise<void> {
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
export async function sweepGeneration(
  shard: KeyedShard,
  { label, codec }: Generation,
  signal?: AbortSignal,
): Promise<void> {
  const report = (error: unknown): void => shard.report(error);
  const replica = new GenerationReplica(shard, { label, codec, maxBytes: Number.MAX_SAFE_INTEGER, report });
  const sweeper = new Sweeper(shard, replica);
  try {
    await replica.view.open(signal);
    await sweeper.sweep({ isUrgent: true });
  } finally {
    await replica.close();
  }
}
