import { describe, expect, test } from 'vitest';
import { tinyTuning } from '../../../../test/support/backends.ts';
import { meter } from '../../../../test/support/metering.ts';
import { appendAt, freshShard, rows, strings } from '../../../../test/support/shards.ts';
import { collect, collectFlat } from '../../../../test/support/streams.ts';

describe("'latest'", () => {
  test('is nothing on an empty shard, where a subscriber goes on from the start', async () => {
    const { shard } = await freshShard();
    const reader = await shard.reader();
    expect(await collect(reader.snapshot('latest'))).toEqual([]);
    expect(await collect(reader.keys('latest'))).toEqual([]);
    expect(await reader.get('a', 'latest')).toEqual([]);
    await expect(reader.downgradeSince(-1)).rejects.toMatchObject({ code: 'InvalidArgument' });
    const events = reader.subscribe('latest');
    expect((await events.next()).value).toEqual({ updates: [], upper: 0 });
    await reader.downgradeSince(-1);
    const updates = rows(2);
    await appendAt(shard, 0, updates);
    expect((await events.next()).value).toEqual({ updates, upper: 1 });
  });

  test('is the contents of a closed shard, also for a reader that has given up every time', async () => {
    const { shard } = await freshShard({ retain: 0 });
    const reader = await shard.reader();
    await reader.downgradeSince(Infinity);
    const updates = rows(3, { ts: 4 });
    await shard.compareAndAppend(updates, { expectedUpper: 0, newUpper: Infinity });
    expect(await collectFlat(reader.snapshot('latest'))).toEqual(updates);
    const events = await collect(reader.subscribe('latest'));
    expect([events.flatMap((event) => event.updates), events.at(-1)?.upper]).toEqual([updates, Infinity]);
  });

  test('sees what another process has just committed', async () => {
    const { backend, shard } = await freshShard();
    const reader = await (await (await backend.open({ readOnly: true })).openShard('orders', strings)).reader();
    const [update] = rows(1);
    await appendAt(shard, 0, [update]);
    expect(await reader.get(update.key, 'latest')).toEqual([update]);
  });

  describe.each([
    ['that fits in memory', 1e6],
    ['that does not', 300],
  ])('without a hold, a read %s', (_, readAheadBytes) => {
    async function setUp() {
      const { backend, shard } = await freshShard({ retain: 0, tuning: tinyTuning });
      const versions = [rows(30)];
      await appendAt(shard, 0, versions[0]);
      const rewrite = async () => {
        const ts = versions.push(rows(30, { ts: versions.length })) - 1;
        await appendAt(shard, ts, [...versions[ts - 1].map((update) => ({ ...update, diff: -1 })), ...versions[ts]]);
        await shard.compact();
      };
      const store = await backend.open({ readOnly: true, tuning: { ...tinyTuning, readAheadBytes } });
      return { backend, versions, rewrite, reader: await (await store.openShard('orders', strings)).reader() };
    }

    test('gives one whole time while every part is replaced under its consumer', async () => {
      const { versions, rewrite, reader } = await setUp();
      const read = [];
      for await (const updates of reader.snapshot('latest')) if (read.push(...updates) < 5) await rewrite();
      expect(versions.length).toBeGreaterThan(1);
      expect(read).toEqual(versions[0]);
    });

    test('begins again when a part goes while it is fetched', async () => {
      const { backend, versions, rewrite, reader } = await setUp();
      const get = backend.blobs.get.bind(backend.blobs);
      let count = 0;
      backend.blobs.get = async (...args) => {
        if (++count === 6) await rewrite();
        return get(...args);
      };
      expect(await collectFlat(reader.snapshot('latest'))).toEqual(versions[1]);
    });
  });
});

test('limit ends a snapshot early, and fetches little more than it returns from many sorted runs', async () => {
  const tuning = { blockTargetBytes: 4000, partTargetBytes: 40_000, spillBytes: 100_000 };
  const { store, shard } = await freshShard({ tuning });
  const updates = rows(4000, { valueBytes: 200 });
  const builder = shard.batch();
  await builder.add(updates);
  await shard.appendBatches([await builder.finish()], { expectedUpper: 0, newUpper: 1 });
  const reader = await shard.reader();
  const counts = meter(store);
  for (const limit of [0, 10, 1000, 5000]) {
    counts.reset();
    expect(await collectFlat(reader.snapshot('latest', { limit }))).toEqual(updates.slice(0, limit));
    expect(counts.getBytes).toBeLessThan(limit * 220 * 1.4 + 12_000);
  }
  const range = { start: updates[2500].key };
  expect(await collectFlat(reader.keys(0, { range, limit: 1 }))).toEqual([{ key: range.start, diff: 1 }]);
  for (const limit of [-1, 1.5, '3'])
    await expect(reader.snapshot(0, { limit } as never).next()).rejects.toMatchObject({ code: 'InvalidArgument' });
});
