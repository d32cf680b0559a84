import {
  type Codec,
  checkCodec,
  checkInteger,
  checkName,
  checkOptions,
  checkStore,
  ignore,
  type Store,
} from '@varve/shard';
import { Cache, type CacheOptions } from './cache.ts';
import { defaultCodec } from './default-codec.ts';
import { CACHE_SCHEMA } from './generations.ts';
import { OpenGeneration } from './open-generation.ts';

/** Loads one generation of a cache into memory, creating the cache and the generation if need be. */
export async function openCache<V = unknown>(store: Store, options: CacheOptions<V>): Promise<Cache<V>> {
  checkStore(store);
  checkOptions(options, ['name', 'generation', 'codec', 'maxBytes', 'onError', 'signal']);
  const { name, generation, codec = defaultCodec as Codec<V>, maxBytes, onError, signal } = options;
  const label = Number.isFinite(generation) ? String(generation) : generation;
  checkName("A cache's name", name);
  checkName('generation', label);
  checkCodec('The codec', codec);
  if (maxBytes !== undefined) checkInteger('maxBytes', maxBytes, 1);

  const core = await store.openCore(name, { schema: CACHE_SCHEMA, retain: 0, signal });
  const report = (error: unknown): void => core.env.report(error, onError);
  const open = new OpenGeneration(core, { label, codec: codec.name, maxBytes, report });
  const cache = new Cache(core, open, codec);
  try {
    await core.cancellable('load', signal, (loading) => open.open(loading));
    return cache;
  } catch (error) {
    await core.close().catch(ignore);
    throw error;
  }
}
