import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import pg from 'pg';
import { openCache, type StoreLocation } from 'varve';
import { describe, expect, onTestFinished, test } from 'vitest';
import { backendAt } from '../support/backends.ts';
import { createDatabase, createServers, sql } from '../support/servers.ts';
import { appendAt, contents, rows } from '../support/shards.ts';
import { openOrders, ordersOnServers } from './orders.ts';
import { keysOf, leasesLapsed, stateOf } from './references.ts';

function openerAt(location: StoreLocation) {
  const backend = backendAt(location, async () => {});
  onTestFinished(backend.dispose);
  return backend.open;
}

function expectCommandsFail({ consensus, blob }: { consensus: string; blob: string }, reason: string) {
  const main = fileURLToPath(new URL('../../packages/cli/src/main.ts', import.meta.url));
  for (const command of ['gc', 'compact']) {
    const options = ['--import', 'tsx', main, command, 'orders', '--consensus', consensus, '--blob', blob];
    const result = spawnSync(process.execPath, options, { encoding: 'utf8', timeout: 60_000 });
    expect(result).toMatchObject({ status: 1, stderr: expect.stringContaining(reason) });
  }
}

describe('gc and compact on mismatched stores lose nothing', () => {
  test('the right bucket with an empty database', async () => {
    const orders = await ordersOnServers(3);
    const before = await orders.servers.bucket.objects();
    const empty = await createDatabase();
    onTestFinished(empty.drop);
    const location = { consensus: empty.url, blob: orders.servers.blob };

    expectCommandsFail(location, empty.name);
    const { store, shard } = await openOrders(openerAt(location));
    expect(await shard.gc()).toMatchObject({ leaked: { blobs: 0 }, deleted: { blobs: 0 } });
    expect(await shard.compact()).toMatchObject({ deleted: { blobs: 0 } });
    // Nor does a namesake that has garbage of its own to delete.
    for (const ts of [0, 1]) await appendAt(shard, ts, rows(20));
    expect((await shard.compact()).deleted.blobs).toBeGreaterThan(0);
    await store.drop('orders');

    expect(await orders.servers.bucket.objects()).toEqual(before);
    await orders.expectContents(orders.written);
  });

  test('the right database with another bucket', async () => {
    const [orders, strangers] = await Promise.all([ordersOnServers(3), ordersOnServers(1)]);
    const abandoned = orders.shard.batch();
    await abandoned.add(rows(20, { ts: 3 }));
    await abandoned.finish({ ttlMs: 1 });
    await leasesLapsed(orders.store, 'orders');
    const { batches } = await stateOf(orders.store, 'orders');
    const buckets = () => Promise.all([orders, strangers].map(({ servers }) => keysOf(servers.bucket)));
    const before = await buckets();
    const location = { consensus: orders.servers.consensus, blob: strangers.servers.blob };

    expectCommandsFail(location, strangers.servers.bucket.name);
    const { shard } = await openOrders(openerAt(location));
    const mismatch = { code: 'StoreMismatch', message: expect.stringContaining(strangers.servers.bucket.name) };
    await expect(shard.gc()).rejects.toMatchObject(mismatch);
    await expect(shard.compact()).rejects.toMatchObject(mismatch);
    await expect(appendAt(shard, 3, rows(20))).rejects.toMatchObject(mismatch);
    await expect(contents(shard, 2)).rejects.toMatchObject(mismatch);

    expect(await buckets()).toEqual(before);
    expect(await stateOf(orders.store, 'orders')).toMatchObject({ upper: 3, batches });
    await orders.expectContents(orders.written);
    await strangers.expectContents(strangers.written);
    expect((await orders.shard.gc()).leaked.blobs).toBeGreaterThan(0);
    await orders.expectTidyBucket();
  });
});

describe("the host has changed pg's global parsers for int8 and bytea", () => {
  const { INT8, BYTEA } = pg.types.builtins;

  test.each([
    ['a URL', (text: string) => BigInt(text), (text: string) => text],
    ["the host's pool", (text: string) => ({ int8: text }), (text: string) => Buffer.from(text)],
  ])('a shard and a cache work through %s', async (source, parseInt8, parseBytea) => {
    const servers = await createServers();
    onTestFinished(servers.drop);
    for (const [type, parse] of [[INT8, parseInt8] as const, [BYTEA, parseBytea] as const]) {
      const original = pg.types.getTypeParser(type);
      onTestFinished(() => pg.types.setTypeParser(type, original));
      pg.types.setTypeParser(type, parse);
    }
    const hostSees = () => sql(servers.consensus, `SELECT 7::int8 AS number, '\\x01ff'::bytea AS bytes`);
    const changed = [{ number: parseInt8('7'), bytes: parseBytea('\\x01ff') }];
    expect(await hostSees()).toEqual(changed);
    const pool = new pg.Pool({ connectionString: servers.consensus }).on('error', () => {});
    onTestFinished(() => pool.end());
    const open = openerAt({ consensus: source === 'a URL' ? servers.consensus : pool, blob: servers.blob });

    // More than nine entries, which would be out of order as text, and one batch of blobs.
    const writer = await openOrders(open);
    const written = [...rows(12), ...rows(20, { first: 12 })];
    for (let ts = 0; ts < 12; ts++) await appendAt(writer.shard, ts, [written[ts]]);
    await appendAt(writer.shard, 12, written.slice(12));
    const value = Buffer.from(Array.from({ length: 256 }, (_, byte) => byte));
    await (await openCache(writer.store, { name: 'plans', generation: 1 })).set('bytes', value);

    const reader = await openOrders(open);
    const expected = written.map((update) => ({ ...update, ts: 12 }));
    expect(await contents(reader.shard, 12)).toEqual(expected);
    await writer.shard.compact();
    expect(await contents(reader.shard, 12)).toEqual(expected);
    expect((await openCache(reader.store, { name: 'plans', generation: 1 })).get('bytes')).toEqual(value);
    expect(await hostSees()).toEqual(changed);
  });
});
