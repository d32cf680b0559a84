import { checkInteger, checkName, checkObject, checkOptions, ignore, inThisContext, invalid } from '@varve/base';
import type { Store } from '@varve/shard';
import { checkRetainMs, openKeyedShard } from '@varve/shard/keyed';
import { Mirror } from '../mirror/mirror.ts';
import { Collection, type CollectionOptions } from '../records/collection.ts';
import { CATALOG_SCHEMA } from '../records/record.ts';
import { Leader } from '../transactions/leader.ts';
import { checkTakeover } from '../transactions/takeover.ts';
import { Catalog, type CatalogOptions } from './catalog.ts';

const OPTIONS = ['name', 'mode', 'generation', 'collections', 'retainMs', 'onError', 'signal'];

/**
 * Loads a catalog into memory, in the versions that `collections` declares. A leader creates the catalog if need be,
 * and then stores its migrations and fences earlier leaders in one commit. A leader that is refused has done neither.
 */
export async function openCatalog<S extends object = Record<string, unknown>>(
  store: Store,
  options: CatalogOptions<S>,
): Promise<Catalog<S>> {
  checkOptions(options, OPTIONS, "openCatalog's options");
  const { name, mode, generation = 0, retainMs, signal } = options;
  const onError = options.onError && inThisContext(options.onError);
  checkName("A catalog's name", name);
  if (!['leader', 'readOnly', 'savepoint'].includes(mode)) {
    throw invalid('mode', "'leader', 'readOnly' or 'savepoint'", mode);
  }
  checkInteger('generation', generation);
  checkRetainMs(retainMs);
  checkObject('collections', options.collections);
  const names = Object.keys(options.collections);
  const collections = Object.entries(options.collections).map(([collection, declared]) => {
    checkName("A collection's name", collection);
    return new Collection(collection, declared as CollectionOptions<unknown>, names);
  });
  const writes = mode === 'leader' ? 'always' : 'never';
  const shard = await openKeyedShard(store, name, { schema: CATALOG_SCHEMA, writes, signal });
  const mirror = new Mirror(shard, collections);
  shard.lifetime.own(async () => {
    await mirror.view.close();
    mirror.feed.end();
  });
  try {
    return await shard.lifetime.cancellable('load', signal, async (loading) => {
      await mirror.view.open(loading);
      const terms = { generation, retainMs };
      const leader = mode === 'leader' ? await Leader.takeOver(shard, mirror, terms, loading) : undefined;
      if (mode === 'readOnly') mirror.assertInStep();
      if (mode === 'savepoint') {
        await mirror.view.close();
        checkTakeover(name, mirror, generation);
      }
      mirror.report = (error): void => shard.report(error, onError);
      return new Catalog<S>(shard, mirror, mode, leader);
    });
  } catch (error) {
    await shard.lifetime.close().catch(ignore);
    throw error;
  }
}
