import {
  checkInteger,
  checkName,
  checkObject,
  checkOptions,
  checkSchema,
  checkStore,
  ignore,
  invalid,
  type Store,
} from '@varve/shard';
import { Catalog, type CatalogOptions } from './catalog.ts';
import { Collection, type CollectionOptions } from './collection.ts';
import { Leader } from './leader.ts';
import { Mirror } from './mirror.ts';
import { CATALOG_SCHEMA } from './record.ts';
import { checkTakeover } from './takeover.ts';

const OPTIONS = ['name', 'mode', 'generation', 'collections', 'onError', 'signal'];

/**
 * Loads a catalog into memory, in the versions that `collections` declares. A leader creates the catalog if need be,
 * and migrates it and fences its predecessors in one commit; if it is refused, it has done neither.
 */
export async function openCatalog<S extends object = Record<string, unknown>>(
  store: Store,
  options: CatalogOptions<S>,
): Promise<Catalog<S>> {
  checkStore(store);
  checkOptions(options, OPTIONS, "openCatalog's options");
  const { name, mode, generation = 0, onError, signal } = options;
  checkName("A catalog's name", name);
  if (!['leader', 'readOnly', 'savepoint'].includes(mode)) {
    throw invalid('mode', "'leader', 'readOnly' or 'savepoint'", mode);
  }
  checkInteger('generation', generation);
  checkObject('collections', options.collections);
  const collections = Object.entries(options.collections).map(([collection, declared]) => {
    checkName("A collection's name", collection);
    return new Collection(collection, declared as CollectionOptions<unknown>);
  });
  if (mode === 'leader') store.env.assertWritable();

  // Naming a schema would create the shard and store its settings, which only a leader may do.
  const core = await store.openCore(
    name,
    mode === 'leader' ? { schema: CATALOG_SCHEMA, retain: 0, signal } : { signal },
  );
  const mirror = new Mirror(core, collections);
  core.own(async () => {
    await mirror.view.close();
    mirror.feed.end();
  });
  try {
    if (mode !== 'leader') await core.maintenance.close();
    checkSchema(core.machine.state, CATALOG_SCHEMA);
    return await core.cancellable('load', signal, async (loading) => {
      await mirror.view.open(loading);
      const leader = mode === 'leader' ? await Leader.takeOver(core, mirror, generation, loading) : undefined;
      if (mode === 'readOnly') mirror.assertInStep();
      if (mode === 'savepoint') {
        await mirror.view.close();
        checkTakeover(name, mirror, generation);
      }
      mirror.report = (error): void => core.env.report(error, onError);
      return new Catalog<S>(core, mirror, mode, leader);
    });
  } catch (error) {
    await core.close().catch(ignore);
    throw error;
  }
}
