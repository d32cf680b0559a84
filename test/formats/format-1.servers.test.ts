import { cp, readdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { PutObjectCommand } from '@aws-sdk/client-s3';
import { codecs, openCache, openCatalog, type Store } from 'varve';
import { expect, onTestFinished, test } from 'vitest';
import { BINARY, startProgram } from '../cli/cache-admin.ts';
import { embeddedBackend, serverBackend } from '../support/backends.ts';
import { s3Client, sql } from '../support/servers.ts';
import { appendAt, contents, strings } from '../support/shards.ts';
import { collect } from '../support/streams.ts';
import { catalog, oldPlans, orders, plans, tables } from './format-1.ts';

const FIXTURE = fileURLToPath(new URL('../fixtures/format-1', import.meta.url));
const openOrders = (store: Store) => store.openShard('orders', { key: codecs.tuple, value: codecs.json });
const ordersAt = (ts: number) =>
  [orders[61], ...orders.slice(0, 60).toSpliced(7, 1)].map((update) => ({ ...update, ts }));

/** What an export does not carry: history, holds, leases, and shards with nothing to export. */
async function checkHistory(store: Store) {
  expect(await store.list()).toEqual(['catalog', 'closed', 'finalized', 'orders', 'plans']);
  const shard = await openOrders(store);
  expect((await shard.stats()).holds).toMatchObject([
    { kind: 'critical', name: 'sink', since: 0 },
    { kind: 'reader', owner: 'fixture:2' },
  ]);
  expect(await contents(shard, 0)).toEqual(orders.slice(0, 60));
  const reader = await shard.reader();
  expect((await collect(reader.listen(0, { until: 3 }))).flatMap(({ updates }) => updates)).toEqual(orders.slice(60));
  await reader.close();
  expect(await shard.gc()).toMatchObject({ expiredLeases: 2, leaked: { blobs: 1 } });
  expect(await (await shard.hold('sink')).release({ expectedToken: 'epoch-3' })).toEqual({ ok: true });

  const closed = await store.openShard('closed', { key: codecs.string, value: codecs.bytes });
  expect(await closed.stats()).toMatchObject({ upper: Infinity, since: 7, retain: 2 });
  expect(await contents(closed, 9)).toEqual([{ key: 'a', value: Uint8Array.of(1), ts: 9, diff: 2 }]);
  expect(await (await store.openShard('finalized', strings)).stats()).toMatchObject({
    upper: Infinity,
    since: Infinity,
  });
}

/** Reads every value, writes, compacts, and reads again. */
async function checkContents(store: Store) {
  const shard = await openOrders(store);
  expect(await contents(shard, 2)).toEqual(ordersAt(2));
  await appendAt(shard, 3, [orders[61]], -1);
  expect((await shard.compact()).after.batches).toBe(1);
  expect(await contents(shard, 3)).toEqual(ordersAt(3).slice(1));

  const read = async (generation: string) => {
    const cache = await openCache(store, { name: 'plans', generation });
    return Object.fromEntries(cache.keys().map((key) => [key, cache.get(key)]));
  };
  expect([await read('v1'), await read('v2')]).toEqual([oldPlans, { ...plans, described: 1 }]);
  const cache = await openCache(store, { name: 'plans', generation: 'v2' });
  expect([cache.has('described', { fingerprint: 'f1' }), await cache.invalidate(['table'])]).toEqual([
    true,
    ['described'],
  ]);
  await Promise.all([cache.set('text', 'new'), cache.delete('expired')]);
  expect(await cache.retirePrevious()).toEqual(['v1']);
  expect((await cache.compact()).after.updates).toBe(Object.keys(plans).length);
  expect(await read('v2')).toEqual({ ...plans, text: 'new' });

  await expect(openCatalog(store, { ...catalog, generation: 4 })).rejects.toMatchObject({ code: 'Fenced' });
  const leader = await openCatalog(store, catalog);
  expect([leader.epoch, leader.entries('tables')]).toEqual([3, tables]);
  expect(await leader.transact((tx) => tx.delete('tables', '2') && tx.allocateId())).toBeGreaterThan(2);
  expect((await (await store.openUntyped('catalog')).compact()).after.updates).toBe(1);
  expect((await openCatalog(store, catalog)).entries('tables')).toEqual(tables.slice(0, 1));
}

test('an embedded store of format 1 opens whole', async () => {
  const backend = await embeddedBackend();
  onTestFinished(backend.dispose);
  await cp(join(FIXTURE, 'embedded'), backend.dir, { recursive: true });
  const store = await backend.open({ maintenance: false });
  await checkHistory(store);
  await checkContents(store);
});

test('rows and objects of format 1 open whole', async () => {
  const backend = await serverBackend();
  onTestFinished(backend.dispose);
  const { consensus, bucket } = backend.servers;
  await sql(consensus, await readFile(join(FIXTURE, 'postgres.sql'), 'utf8'));
  const client = s3Client();
  for (const Key of await readdir(join(FIXTURE, 'objects'), { recursive: true })) {
    if (!Key.includes('/')) continue;
    await client.send(
      new PutObjectCommand({ Bucket: bucket.name, Key, Body: await readFile(join(FIXTURE, 'objects', Key)) }),
    );
  }
  const store = await backend.open({ maintenance: false });
  await checkHistory(store);
  await checkContents(store);
});

test('exports of format 1 import whole', async () => {
  const backend = await embeddedBackend();
  onTestFinished(backend.dispose);
  for (const name of ['orders', 'plans', 'catalog']) {
    const args = [BINARY, 'import', name, join(FIXTURE, `${name}.jsonl`), '--dir', backend.dir];
    expect(await startProgram(process.execPath, args, {}).done).toMatchObject({ code: 0 });
  }
  await checkContents(await backend.open({ maintenance: false }));
});
