import { randomBytes } from 'node:crypto';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { StoreLocation, Transaction, Update } from 'varve';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { createServers } from '../support/servers.ts';
import { releasedDist } from './release.ts';
import { type Context, cacheAdmin, startVersion, type VersionProcess } from './versions.ts';

const places = {
  async 'Postgres and S3'() {
    const { consensus, blob, drop } = await createServers();
    return { location: { consensus, blob }, drop };
  },
  async 'one folder'() {
    const dir = await mkdtemp(join(tmpdir(), 'varve-'));
    return { location: { dir }, drop: () => rm(dir, { recursive: true }) };
  },
};

/** Too large to be kept in the log, even when compressed, so it goes into a part. */
const large = () => randomBytes(70_000).toString('base64');
const byKey = <T extends { key: string }>(rows: T[]) => rows.toSorted((a, b) => (a.key < b.key ? -1 : 1));

async function openShard({ varve, store, kept }: Context, name: string) {
  kept.shard = await store.openShard(name, { key: varve.codecs.string, value: varve.codecs.string });
}

/** Appends each update at a time of its own, and compacts or collects now and then. Returns the times. */
async function appendEach({ kept: { shard } }: Context, updates: { key: string; value: string; diff: number }[]) {
  const times: number[] = [];
  let ts = 0;
  for (const update of updates) {
    for (;;) {
      const result = await shard.compareAndAppend([{ ...update, ts }], { expectedUpper: ts, newUpper: ts + 1 });
      if (result.ok) break;
      ts = result.upper;
    }
    times.push(ts++);
    if (times.length % 50 === 25) await shard.compact();
    if (times.length % 50 === 0) await shard.gc();
  }
  return times;
}

async function snapshot({ kept }: Context, asOf: number) {
  const reader = kept.reader ?? (await kept.shard.reader());
  const rows: { key: string; value: string; diff: number }[] = [];
  for await (const updates of reader.snapshot(asOf)) {
    for (const { key, value, diff } of updates) rows.push({ key, value, diff });
  }
  if (!kept.reader) await reader.close();
  return rows;
}

async function openCache({ varve, store, kept }: Context, options: { name: string; generation: string }) {
  kept.cache = await varve.openCache(store, { ...options, onError() {} });
}

async function entries({ kept: { cache } }: Context) {
  await cache.sync();
  return Object.fromEntries(cache.keys().map((key: string) => [key, cache.get(key)]));
}

beforeAll(() => releasedDist(), 400_000);

// Each place once and each order once. The other two pairs set up a store in shard.servers.test.ts and copies.test.ts.
describe.each([
  ['Postgres and S3', 'released', 'current'],
  ['one folder', 'current', 'released'],
] as const)('on %s, set up by the %s code and joined by the %s code', (place, firstVersion, secondVersion) => {
  let location: StoreLocation;
  let drop: () => Promise<void>;
  let first: VersionProcess;
  let second: VersionProcess;
  const both = <Result, Input>(work: (context: Context, input: Input) => Result, input?: Input) =>
    Promise.all([first.run(work, input), second.run(work, input)]);

  beforeAll(async () => {
    ({ location, drop } = await places[place]());
    [first, second] = await Promise.all([startVersion(firstVersion, location), startVersion(secondVersion, location)]);
  });
  afterAll(async () => {
    await Promise.all([first?.kill(), second?.kill()]);
    await drop();
  });

  test('both append, listen, compact and collect at once, and each sees every update once', async () => {
    await first.run(openShard, 'orders');
    await second.run(openShard, 'orders');
    await first.run(appendEach, [{ key: 'start', value: '', diff: 1 }]);
    // More than 256 appends in all, so that each version meets a checkpoint.
    const [count, end] = [140, 281];
    const heard = both(async ({ kept }, until: number) => {
      const reader = await kept.shard.reader();
      const all: Update<string, string>[] = [];
      for await (const { updates } of reader.listen(0, { until })) all.push(...updates);
      await reader.close();
      return all.map(({ key, value, ts, diff }) => ({ key, value, ts, diff }));
    }, end);
    const written = await Promise.all(
      [first, second].map(async (writer) => {
        const updates = Array.from({ length: count }, (_, index) => ({
          key: `${writer.version}-${index}`,
          value: index % 40 === 0 ? large() : `é${index}`,
          diff: (index % 3) + 1,
        }));
        const times = await writer.run(appendEach, updates);
        return updates.map((update, index) => ({ ...update, ts: times[index] }));
      }),
    );

    const all = byKey(written.flat());
    expect((await heard).map(byKey)).toEqual([all, all]);
    for (const asOf of [100, end - 1]) {
      const rows = all.filter(({ ts }) => ts <= asOf).map(({ ts, ...row }) => row);
      const right = [...rows, { key: 'start', value: '', diff: 1 }];
      expect(await both(snapshot, asOf)).toEqual([right, right]);
    }
  });

  test("one appends the other's batch, and its collection spares the other's upload, reader and hold", async () => {
    await first.run(openShard, 'held');
    await second.run(openShard, 'held');
    const row = { key: 'a', value: large(), diff: 1 };
    const batch = await first.run(async ({ kept }, update) => {
      kept.reader = await kept.shard.reader();
      const builder = kept.shard.batch();
      await builder.add([{ ...update, ts: 0 }]);
      return builder.finish();
    }, row);
    const tidy = async ({ kept: { shard } }: Context) => {
      const { after } = await shard.compact();
      await shard.gc();
      return { since: (await shard.stats()).since, updates: after.updates };
    };
    await second.run(tidy);
    await second.run(
      ({ kept }, handle) => kept.shard.appendBatches([handle], { expectedUpper: 0, newUpper: 1 }),
      batch,
    );
    await second.run(appendEach, [{ ...row, diff: -1 }]);
    await second.run(async ({ kept }) => {
      const hold = await kept.shard.hold('sink');
      await hold.compareAndDowngrade({ expectedToken: hold.token, newToken: 'mine', since: 1 });
    });

    expect(await second.run(tidy)).toEqual({ since: 0, updates: 2 });
    expect(await first.run(snapshot, 0)).toEqual([row]);
    await first.run(({ kept }) => kept.reader.close());
    expect(await first.run(tidy)).toEqual({ since: 1, updates: 0 });
    expect(await first.run(async ({ kept }) => (await kept.shard.hold('sink')).token)).toBe('mine');
  });

  test("a cache's values, counters and invalidations cross over", async () => {
    await first.run(openCache, { name: 'plans', generation: 'blue' });
    await second.run(openCache, { name: 'plans', generation: 'blue' });
    const values = {
      json: { scan: 'orders', cost: [1.5, null, true], é: '\u{1f600}' },
      rich: { at: new Date(5), ids: new Map([[1n, new Set([Number.NaN, -0])]]), none: undefined },
      bytes: Buffer.from([0, 255]),
      large: large(),
    };
    const right: Record<string, unknown> = { counter: 60 };
    for (const writer of [first, second]) {
      const own = Object.entries(values).map(([name, value]) => ({ key: `${writer.version}/${name}`, value }));
      await writer.run(({ kept }, all) => kept.cache.setMany(all), own);
      for (const { key, value } of own) right[key] = value;
    }
    await both(async ({ kept }) => {
      for (let count = 0; count < 30; count++) await kept.cache.update('counter', (value = 0) => value + 1);
      await kept.cache.compact();
    });
    expect(await both(entries)).toEqual([right, right]);

    await first.run(({ kept }) => kept.cache.set('view', 1, { dependsOn: ['table'], fingerprint: 'v1', ttlMs: 1e7 }));
    const found = await second.run(async ({ kept: { cache } }) => {
      await cache.sync();
      await cache.getOrCompute('report', () => 2, { dependsOn: ['view'] });
      await cache.flush();
      return ['v1', 'v2'].map((fingerprint) => cache.has('view', { fingerprint }));
    });
    expect(found).toEqual([true, false]);
    await first.run(({ kept }) => kept.cache.sync());
    expect((await first.run(({ kept }) => kept.cache.invalidate(['table']))).sort()).toEqual(['report', 'view']);
    expect(await both(entries)).toEqual([right, right]);
  });

  test("a deploy retires the other's generation, and compaction frees it", async () => {
    const value = large();
    await first.run(openCache, { name: 'deploys', generation: 'blue' });
    await first.run(({ kept }, text) => kept.cache.set('old', text), large());
    await second.run(openCache, { name: 'deploys', generation: 'green' });
    await second.run(({ kept }, text) => kept.cache.set('new', text), value);

    expect(await second.run(({ kept }) => kept.cache.retirePrevious())).toEqual(['blue']);
    await expect(first.run(({ kept }) => kept.cache.set('late', 1))).rejects.toMatchObject({
      code: 'GenerationRetired',
    });
    await first.run(openCache, { name: 'deploys', generation: 'green' });
    expect(await first.run(async ({ kept }) => (await kept.cache.compact()).after.updates)).toBe(1);
    expect(await both(entries)).toEqual([{ new: value }, { new: value }]);
  });

  test("a catalog's leadership passes from one to the other and back", async () => {
    const lead = async ({ varve, store, kept }: Context, name: string) => {
      const options = { name: 'catalog', mode: 'leader', collections: { tables: {} }, onError() {} } as const;
      const catalog = await varve.openCatalog(store, options);
      kept.catalog = catalog;
      return catalog.transact((tx) => {
        const id = tx.allocateId();
        tx.insert('tables', name, { id });
        return id;
      });
    };
    const right: [string, { id: number }][] = [];
    for (const [name, leader, former] of [
      ['a', first, undefined],
      ['b', second, first],
      ['c', first, second],
    ] as const) {
      right.push([name, { id: await leader.run(lead, name) }]);
      if (!former) continue;
      const late = former.run(({ kept }) => kept.catalog.transact((tx: Transaction) => tx.set('tables', 'late', 1)));
      await expect(late).rejects.toMatchObject({ code: 'Fenced' });
    }
    const read = async ({ kept: { catalog } }: Context) => {
      await catalog.sync();
      return [...catalog.entries('tables')];
    };
    expect(await both(read)).toEqual([right, right]);
    expect(new Set(right.map(([, { id }]) => id)).size).toBe(3);
  });

  test("what one wrote before it was killed outlives the other's close and cache-admin", async () => {
    await first.run(openCache, { name: 'last', generation: 'blue' });
    await second.run(openCache, { name: 'last', generation: 'blue' });
    const right = { before: large(), after: large() };
    await second.run(({ kept }, text) => kept.cache.set('before', text), right.before);
    expect(await both(({ errors }) => errors)).toEqual([[], []]);
    // The writes that were refused above are reported once more here.
    await second.run(({ store }) => store.close().catch(() => {}));
    expect(await cacheAdmin(secondVersion, location, 'compact', '--all')).toMatchObject({ status: 0 });
    await first.run(({ kept }, text) => kept.cache.set('after', text), right.after);
    await first.kill();

    const verified = cacheAdmin(firstVersion, location, 'verify', 'last');
    await using restarted = await startVersion(secondVersion, location);
    await restarted.run(openCache, { name: 'last', generation: 'blue' });
    expect(await restarted.run(entries)).toEqual(right);
    expect(await verified).toMatchObject({ status: 0 });
  });
});
