import { checkInteger, checkName, checkOptions, ignore } from '@varve/base';
import type { Codec, Store } from '@varve/shard';
import { checkCodec } from '@varve/shard/codecs';
import { openKeyedShard } from '@varve/shard/keyed';
import { CACHE_SCHEMA } from '../generations/generations.ts';
import { GenerationReplica } from '../replica/generation-replica.ts';
import { defaultCodec } from '../values/default-codec.ts';
import { Cache, type CacheOptions } from './cache.ts';

/** Loads one generation of a cache into memory, creating the cache and the generation if need be. */
export async function openCache<V = unknown>(store: Store, options: CacheOptions<V>): Promise<Cache<V>> {
  checkOptions(options, ['name', 'generation', 'codec', 'maxBytes', 'onError', 'signal']);
  const { name, generation, codec = defaultCodec as Codec<V>, maxBytes, onError, signal } = options;
  const label = Number.isFinite(generation) ? String(generation) : generation;
  checkName("A cache's name", name);
  checkName('generation', label);
  checkCodec('The codec', codec);
  if (maxBytes !== undefined) checkInteger('maxBytes', maxBytes, 1);

  const shard = await openKeyedShard(store, name, { schema: CACHE_SCHEMA, writes: 'if allowed', signal });
  const report = (error: unknown): void => shard.report(error, onError);
  const open = new GenerationReplica(shard, { label, codec: codec.name, maxBytes, report });
  const cache = new Cache(shard, open, codec);
  try {
    await shard.lifetime.cancellable('load', signal, (loading) => open.open(loading));
    return cache;
  } catch (error) {
    await shard.lifetime.close().catch(ignore);
    throw error;
  }
}
