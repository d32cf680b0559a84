import { expect, onTestFinished, test } from 'vitest';
import { serverBackend } from '../support/backends.ts';
import { appendAt, contents, rows, strings } from '../support/shards.ts';
import { type Context, cacheAdmin, startVersion } from './versions.ts';

async function sharedStore() {
  const backend = await serverBackend();
  onTestFinished(backend.dispose);
  const location = { consensus: backend.servers.consensus, blob: backend.servers.blob };
  const tuning = { blockTargetBytes: 1000, partTargetBytes: 10_000, inlineBatchBytes: 500 };
  const old = await startVersion('released', { ...location, maintenance: false });
  onTestFinished(old.kill);
  return { location, old, store: await backend.open({ maintenance: false, tuning }) };
}

async function openInOld({ varve, store, kept }: Context, name: string) {
  kept[name] = await store.openShard(name, { key: varve.codecs.string, value: varve.codecs.string });
}

test('the release reads, verifies, collects and merges parts that have outlived their batch', async () => {
  const { location, old, store } = await sharedStore();
  const shard = await store.openShard('orders', { ...strings, retain: 0 });
  const updates = rows(1000);
  await appendAt(shard, 0, updates);
  await old.run(openInOld, 'orders');
  await appendAt(shard, 1, [updates[500]], -1);
  const { after, partsWritten } = await shard.compact();
  expect([after.parts > 3, partsWritten]).toEqual([true, 1]);

  const left = updates.toSpliced(500, 1).map((update) => ({ ...update, ts: 1 }));
  const seen = await old.run(async ({ kept }) => {
    const { leaked, deleted } = await kept.orders.gc();
    const reader = await kept.orders.reader();
    const all = [];
    for await (const chunk of reader.snapshot(1)) all.push(...chunk);
    const first = await reader.get(all[0].key, 1);
    await reader.close();
    return { blobs: leaked.blobs + deleted.blobs, all, first };
  });
  expect(seen).toEqual({ blobs: 0, all: left, first: [left[0]] });
  const { stdout } = await cacheAdmin('released', location, 'verify', 'orders', '--json');
  expect(JSON.parse(stdout)).toMatchObject({ ok: true, parts: after.parts, leaked: { blobs: 0 } });

  await appendAt(shard, 2, [updates[0]], -1);
  const report = await old.run(({ kept }) => kept.orders.compact());
  expect(report).toMatchObject({ after: { updates: 998 }, blockedBy: [], deleted: { blobs: after.parts } });
  expect(await contents(shard, 2)).toEqual(left.slice(1).map((update) => ({ ...update, ts: 2 })));
});

test('the release takes a reader or a hold at Infinity to hold nothing, and leaves it there', async () => {
  const { old, store } = await sharedStore();
  const shard = await store.openShard('orders', strings);
  await (await shard.reader()).downgradeSince(Infinity);
  await (await shard.hold('sink')).compareAndDowngrade({ expectedToken: '', since: Infinity });
  await old.run(openInOld, 'orders');
  const since = await old.run(async ({ kept }) => {
    await (await kept.orders.hold('sink')).compareAndDowngrade({ expectedToken: '', newToken: 'old', since: 3 });
    await kept.orders.compareAndAppend([], { expectedUpper: 0, newUpper: 10 });
    // This writes a checkpoint.
    await kept.orders.gc();
    return (await kept.orders.stats()).since;
  });
  expect(since).toBe(9);
  const reopened = await store.openShard('orders', strings);
  expect((await reopened.stats()).holds.map((hold) => hold.since)).toEqual([Infinity, Infinity]);
  await reopened.finalize();
  expect(await old.run(({ kept }) => kept.orders.stats())).toMatchObject({ since: Infinity, holds: [] });
});

test('the release sees appendAll and append as ordinary appends, and races them', async () => {
  const { old, store } = await sharedStore();
  const [orders, audit] = [await store.openShard('orders', strings), await store.openShard('audit', strings)];
  for (const name of ['orders', 'audit']) await old.run(openInOld, name);
  const [large, small] = [rows(100), rows(1)];
  const bounds = { expectedUpper: 0, newUpper: 1 };
  await store.appendAll(
    [
      { shard: orders, updates: large },
      { shard: audit, updates: small },
    ],
    bounds,
  );
  await old.run(({ kept }) => kept.audit.compareAndAppend([], { expectedUpper: 1, newUpper: 2 }));
  const stale = await store.appendAll([{ shard: orders }, { shard: audit }], { expectedUpper: 1, newUpper: 2 });
  expect(stale).toEqual({ ok: false, uppers: [1, 2] });
  const last = { key: 'last', value: '', diff: 1 };
  expect(await audit.append([last])).toEqual({ ts: 2 });
  // A caller that keeps losing leaves a note in both logs.
  for (const upper of [3, 4, 5]) {
    await old.run(({ kept }, ts) => kept.audit.compareAndAppend([], { expectedUpper: ts, newUpper: ts + 1 }), upper);
    await store.appendAll([{ shard: orders }, { shard: audit }], bounds);
  }

  const hear = async ({ kept }: Context, name: string) => {
    const { upper } = await kept[name].stats();
    const heard = [];
    for await (const event of (await kept[name].reader()).subscribe(0, { until: upper })) heard.push(...event.updates);
    return [upper, heard];
  };
  expect(await old.run(hear, 'orders')).toEqual([1, large]);
  expect(await old.run(hear, 'audit')).toEqual([6, [...small, { ...last, ts: 2 }]]);
});
