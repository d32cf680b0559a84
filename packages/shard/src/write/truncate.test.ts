import { expect, test } from 'vitest';
import { tinyTuning } from '../../../../test/support/backends.ts';
import { freshShard, rows, strings } from '../../../../test/support/shards.ts';
import { collect } from '../../../../test/support/streams.ts';
import type { Shard } from '../handles/shard.ts';

// Keys rise with the time, so that some parts have a single time.
const output = Array.from({ length: 10 }, (_, ts) => rows(7, { ts, first: ts * 7 })).flat();

async function build(shard: Shard<string, string>) {
  const builder = shard.batch();
  await builder.add(output);
  return builder.finish();
}

async function stored(shard: Shard<string, string>, until: number) {
  await using reader = await shard.reader();
  return (await collect(reader.subscribe(0, { until }))).flatMap(({ updates }) => updates);
}

test('two writers of the same output store each update once, and leave nothing else behind', async () => {
  const { backend, shard, parts, counts } = await freshShard({ tuning: tinyTuning });
  const rival = await (await backend.open({ maintenance: false, tuning: tinyTuning })).openShard('orders', strings);
  const [mine, theirs] = [await build(shard), await build(rival)];
  const builtBytes = counts.putBytes;
  expect(await rival.appendBatches([theirs], { expectedUpper: 0, newUpper: 4, truncate: true })).toEqual({ ok: true });
  expect(await stored(shard, 4)).toEqual(output.filter(({ ts }) => ts < 4));

  const append = (expectedUpper: number, truncate = true) =>
    shard.appendBatches([mine], { expectedUpper, newUpper: 10, truncate });
  expect(await append(2)).toEqual({ ok: false, upper: 4 });
  await expect(append(4, false)).rejects.toMatchObject({ code: 'InvalidArgument' });
  await expect(append(4, 'yes' as never)).rejects.toMatchObject({ code: 'InvalidArgument' });
  counts.reset();
  expect(await append(4)).toEqual({ ok: true });
  expect(counts.putBytes).toBeLessThan(builtBytes / 10);
  expect(await stored(shard, 10)).toEqual(output);
  const stats = await shard.stats();
  expect(stats.updates).toBe(output.length);
  expect((await parts()).length).toBeLessThanOrEqual(stats.parts);
  expect((await shard.gc()).leaked.blobs).toBe(0);
});

test('a batch that is cut through the wrong blob store is not taken for damage', async () => {
  const { backend, shard } = await freshShard({ tuning: tinyTuning });
  const builder = shard.batch();
  await builder.add(output.map((update, index) => ({ ...update, ts: index % 10 })));
  const batch = await builder.finish();
  await backend.blobs.delete((await backend.blobs.list('')).map(({ name }) => name));
  const other = await (await backend.open({ maintenance: false })).openShard('orders', strings);
  const appending = other.appendBatches([batch], { expectedUpper: 0, newUpper: 4, truncate: true });
  await expect(appending).rejects.toMatchObject({ code: 'StoreMismatch' });
});

test('a batch that has been appended is not taken for damage when its other times are asked for', async () => {
  const { shard } = await freshShard();
  const batch = await build(shard);
  await shard.appendBatches([batch], { expectedUpper: 0, newUpper: 4, truncate: true });
  await expect(shard.appendBatches([batch], { expectedUpper: 4, newUpper: 8, truncate: true })).rejects.toMatchObject({
    code: 'LeaseExpired',
  });
  expect((await shard.stats()).upper).toBe(4);
});
