import { connectWith } from '@varve/shard/admin';
import { type Cache, codecs, openCache, type Shard, type Store, type StoreLocation, type StoreOptions } from 'varve';
import { type Journal, rowsOf } from './history.ts';

export const SHARD = 'orders';
export const CACHE = 'plans';
/** The cache key to which every `update` adds its call's id. */
export const UPDATED_KEY = 'updates';
const LEASE_MS = 2000;

/** Thirty rows need a blob, a hundred make a builder spill, and the log is checkpointed and cut often. */
const tuning = {
  inlineBatchBytes: 1024,
  blockTargetBytes: 16_384,
  partTargetBytes: 262_144,
  spillBytes: 20_000,
  checkpointEntries: 32,
  busyLogEntries: 64,
};

export function openStore(options: StoreLocation & StoreOptions): Promise<Store> {
  return connectWith({ leaseDurationMs: LEASE_MS, ...options }, { access: 'create', tuning });
}

export function openShard(store: Store): Promise<Shard<string, string>> {
  return store.openShard(SHARD, { key: codecs.string, value: codecs.string });
}

export function openPlans(store: Store): Promise<Cache<unknown>> {
  return openCache(store, { name: CACHE, generation: 1 });
}

/** Creates the shard and the cache. Time 0 stays empty, so that a listen from there sees every write. */
export async function setUp(location: StoreLocation): Promise<void> {
  const store = await openStore({ ...location, maintenance: false });
  await (await openShard(store)).compareAndAppend([], { expectedUpper: 0, newUpper: 1 });
  await openPlans(store);
  await store.close();
}

/** Returns a function that makes one attempt at an append, at the `upper` that it last heard of. */
export function shardWriter(shard: Shard<string, string>, journal: Journal) {
  let upper = 1;
  return (kind: 'inline' | 'blob' | 'builder', rows: number) =>
    journal.record({ kind, rows, ts: upper }, async (call) => {
      const updates = rowsOf(call).map((row) => ({ ...row, ts: upper, diff: 1 }));
      const bounds = { expectedUpper: upper, newUpper: upper + 1 };
      const build = async () => {
        const builder = shard.batch();
        try {
          await builder.add(updates);
          return await builder.finish({ ttlMs: LEASE_MS });
        } finally {
          await builder.discard();
        }
      };
      const result = await (kind === 'builder'
        ? shard.appendBatches([await build()], bounds)
        : shard.compareAndAppend(updates, bounds));
      upper = result.ok ? upper + 1 : result.upper;
      return result.ok;
    });
}

export function setRows(cache: Cache<unknown>, journal: Journal, rows: number): Promise<string> {
  return journal.record({ kind: 'set', rows }, (call) => cache.setMany(rowsOf(call)));
}

export function addToUpdatedKey(cache: Cache<unknown>, journal: Journal): Promise<string> {
  return journal.record({ kind: 'update' }, ({ id }) =>
    cache.update(UPDATED_KEY, (ids = []) => [...(ids as string[]), id]),
  );
}
