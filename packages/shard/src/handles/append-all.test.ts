import { expect, test } from 'vitest';
import { contents, freshShard, rows, strings } from '../../../../test/support/shards.ts';

const row = (key: string) => ({ key, value: 'v', diff: 1 });

async function twoShards() {
  const fresh = await freshShard();
  return { ...fresh, index: await fresh.store.openShard('index', strings) };
}

test('without bounds it commits at the greatest upper, and levels the shards', async () => {
  const { backend, store, shard, index } = await twoShards();
  const rival = await (await backend.open()).openShard('index', strings);
  await rival.compareAndAppend([], { expectedUpper: 0, newUpper: 7 });
  const builder = index.batch();
  await builder.add(rows(2, { ts: 99 }));
  const batches = [await builder.finish()];
  expect(
    await store.appendAll([
      { shard, updates: [row('a')] },
      { shard: index, batches },
    ]),
  ).toEqual({ ts: 7 });
  expect([await contents(shard, 6), await contents(shard, 7)]).toEqual([[], [{ ...row('a'), ts: 7 }]]);
  expect([await contents(index, 6), (await contents(index, 7)).length]).toEqual([[], 2]);
  expect(await store.appendAll([{ shard }], {})).toEqual({ ts: 8 });
});

test('without bounds, overlapping calls of several processes each get a time of their own', async () => {
  const { backend, shard } = await twoShards();
  const write = async (name: string) => {
    const store = await backend.open();
    const shards = [await store.openShard('orders', strings), await store.openShard('index', strings)];
    const calls = ['x', 'y', 'z'].map((key) =>
      store.appendAll(shards.map((shard) => ({ shard, updates: [row(name + key)] }))),
    );
    return (await Promise.all(calls)).map(({ ts }) => ts);
  };
  const times = await Promise.all(['a', 'b', 'c'].map(write));
  expect(times.flat().sort()).toEqual([0, 1, 2, 3, 4, 5, 6, 7, 8]);
  expect(times).toEqual(times.map((own) => own.toSorted()));
  expect(await contents(shard, 8)).toHaveLength(9);
});

test('without bounds it refuses what has no place at the next time, and writes nothing', async () => {
  const { store, shard, index, parts } = await twoShards();
  const builder = index.batch();
  await builder.add([...rows(1, { ts: 1 }), ...rows(1, { ts: 2 })]);
  const batches = [await builder.finish()];
  // @ts-expect-error: an update must not have a time
  await expect(store.appendAll([{ shard, updates: rows(1) }])).rejects.toThrow(/Leave ts out/);
  await expect(store.appendAll([{ shard }, { shard: index, batches }])).rejects.toThrow(/times from 1 to 2/);
  await expect(store.appendAll([])).rejects.toThrow(/at least one/);
  for (const options of [{ expectedUpper: undefined, newUpper: undefined }, { newUpper: 1 }, { ts: 0 }, null]) {
    await expect(store.appendAll([{ shard }], options as never)).rejects.toMatchObject({ code: 'InvalidArgument' });
  }
  await expect(store.appendAll([{ shard }], { signal: AbortSignal.abort() })).rejects.toMatchObject({
    code: 'Aborted',
  });

  await index.discardBatches(batches);
  await index.compareAndAppend([], { expectedUpper: 0, newUpper: Infinity });
  const updates = rows(3000).map(({ key, value }) => ({ key, value, diff: 1 }));
  await expect(store.appendAll([{ shard, updates }, { shard: index }])).rejects.toMatchObject({ code: 'Closed' });
  expect([(await shard.stats()).upper, await parts()]).toEqual([0, []]);
});

test('without bounds it checks diffs for overflow against what a rival has just appended', async () => {
  const { backend, store, shard, index } = await twoShards();
  const huge = { ...row('a'), diff: Number.MAX_SAFE_INTEGER };
  await (await (await backend.open()).openShard('index', strings)).append([huge]);
  await expect(store.appendAll([{ shard }, { shard: index, updates: [huge] }])).rejects.toMatchObject({
    code: 'DiffOverflow',
  });
  expect((await shard.stats()).upper).toBe(0);
});
