// Compiled, never run: what a strict project must be able to write.
import { S3Client } from '@aws-sdk/client-s3';
import Keyv, { type KeyvStoreAdapter } from 'keyv';
import type { KeyvStorageAdapter } from 'keyv6';
import pg from 'pg';
import { type Cache, type Codec, codecs, connect, openCache, openCatalog, VarveError } from 'varve';
import { KeyvVarve } from 'varve/keyv';
import { openStore } from './common.cjs';

await using store = await connect({ consensus: new pg.Pool(), blob: { client: new S3Client(), bucket: 'b' } });
const key = codecs.tuple as Codec<[string, number]>;
await using shard = await store.openShard<[string, number], { total: number }>('s', { key, value: codecs.json });
await using reader = await shard.reader();
for await (const [update] of reader.snapshot(0, { range: { prefix: ['a'] } })) update?.value.total.toFixed();

await using cache = await openCache<string>(store, { name: 'c', generation: 1 });
// @ts-expect-error: the values are strings
await cache.set('a', 1);
declare const given: { signal?: AbortSignal; ttlMs?: number };
await cache.set('a', 'b', { ttlMs: given.ttlMs });
await cache.compact({ signal: given.signal });
(await cache.getOrCompute('a', ({ signal }) => String(signal.aborted), { timeoutMs: 5 })).toUpperCase();
// @ts-expect-error: the values are strings
await cache.getOrCompute('a', () => 1);
// @ts-expect-error: a stored string need not be the one that the callback would return
(await cache.getOrCompute('a', () => 'b' as const)) satisfies 'b';
const untyped = await openCache(store, { name: 'u', generation: 1 });
(await untyped.getOrCompute('n', async () => 1)).toFixed();
const optimize = async (table: string, limit: number) => ({ table, limit });
const plan = untyped.memoize('plan', optimize, { dependsOn: (table) => [table], key: (table: string) => table });
(await plan('t', 1)).limit.toFixed();
// @ts-expect-error: the limit is a number
await plan('t', '1');
// Options that name fewer parameters leave the function its optional ones.
const paged = async (table: string, limit?: number, offset = 0) => ({ table, limit, offset });
await untyped.memoize('a', paged, { dependsOn: (table) => [table] })('t', 1, 2);
await untyped.memoize('b', paged, { dependsOn: (table: string) => [table] })('t', 1, 2);
await untyped.memoize('c', paged, { key: (table: string, limit?: number) => [table, limit] })('t', 1, 2);
untyped.memoize('d', paged, { fingerprint: () => 'f' }).key('t', 1, 2) satisfies string;
// @ts-expect-error: a key is made from the function's own arguments
plan.key('t', '1');
// @ts-expect-error: the values are strings
cache.memoize('plan', optimize);
export const through = <V,>(some: Cache<V>, value: V): Promise<V> => some.getOrCompute('k', () => value);
const adapter: KeyvStoreAdapter = new KeyvVarve(cache);
await new Keyv({ store: adapter }).get('a');
new KeyvVarve(cache) satisfies KeyvStorageAdapter;
await openCache(await openStore(), { name: 'c', generation: 1 });

await using catalog = await openCatalog<{ t: number }>(store, { name: 'k', mode: 'leader', collections: { t: {} } });
// @ts-expect-error: there is no such collection
catalog.get('u', 'a');
new VarveError('Fenced', '').code satisfies string;
