import { checkInteger, checkName, checkOptions, ignore, inThisContext } from '@varve/base';
import type { Store } from '@varve/shard';
import { openKeyedShard } from '@varve/shard/keyed';
import { checkDuration } from '../entries/entry.ts';
import { thisProcess } from '../freshness/process.ts';
import { CACHE_SCHEMA, toLabel } from '../generations/generations.ts';
import { checkOrder } from '../generations/order.ts';
import { GenerationReplica } from '../replica/generation-replica.ts';
import { codecOf } from '../values/default-codec.ts';
import { Cache } from './cache.ts';
import type { CacheOptions } from './options.ts';

/** Loads one generation of a cache into memory, creating the cache and the generation if need be. */
export async function openCache<V = unknown>(store: Store, options: CacheOptions<V>): Promise<Cache<V>> {
  checkOptions(options, ['name', 'generation', 'order', 'codec', 'types', 'maxBytes', 'ttlMs', 'onError', 'signal']);
  const { name, generation, order, maxBytes, ttlMs, signal } = options;
  checkName("A cache's name", name);
  const label = toLabel('generation', generation);
  checkOrder(order);
  const codec = codecOf(options);
  if (maxBytes !== undefined) checkInteger('maxBytes', maxBytes, 1);
  checkDuration('ttlMs', ttlMs);
  const onError = options.onError && inThisContext(options.onError);

  const { endedTransactions } = thisProcess;
  const shard = await openKeyedShard(store, name, { schema: CACHE_SCHEMA, writes: 'if allowed', signal });
  const report = (error: unknown): void => shard.report(error, onError);
  const replica = new GenerationReplica(shard, { label, order, codec: codec.name, maxBytes, report });
  const cache = new Cache(shard, replica, codec, ttlMs);
  // The handle tracks this process's transactions from here on. One that ended while the log was read needs another read.
  const mayHaveMissedCommit = thisProcess.endedTransactions > endedTransactions;
  try {
    await shard.lifetime.cancellable('load', signal, async (loading) => {
      await replica.open(loading);
      if (mayHaveMissedCommit) await replica.view.sync(loading);
    });
    return cache;
  } catch (error) {
    await shard.lifetime.close().catch(ignore);
    throw error;
  }
}
