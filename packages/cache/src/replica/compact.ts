import { hasCode } from '@varve/base';
import type { CompactOptions, CompactReport } from '@varve/shard';
import type { KeyedShard } from '@varve/shard/keyed';
import { applyEverywhere } from './applier.ts';
import { type Loaded, removeExpired } from './expired.ts';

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
