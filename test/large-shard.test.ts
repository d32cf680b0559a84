import { randomBytes } from 'node:crypto';
import { MiB } from '@varve/base';
import { codecs } from 'varve';
import { expect, test } from 'vitest';
import { appendAt, freshShard } from './support/shards.ts';

test('get on a compacted shard of 1 GB takes two ranged requests and under 1 MB, then none', async () => {
  const { store, counts } = await freshShard();
  const shard = await store.openShard('large', { key: codecs.tuple, value: codecs.bytes, retain: 0 });
  // Longer than the compressor's window, so that nothing compresses.
  const noise = randomBytes(MiB);
  const valueAt = (index: number) => noise.subarray((index % 256) * 4096, (index % 256) * 4096 + 4096);
  const perAppend = 12_500;
  for (let ts = 0; ts < 20; ts++) {
    const indexes = Array.from({ length: perAppend }, (_, offset) => ts * perAppend + offset);
    await appendAt(
      shard,
      ts,
      indexes.map((index) => ({ key: [index], value: valueAt(index), ts, diff: 1 })),
    );
  }
  expect((await shard.compact()).after.bytes).toBeGreaterThan(1e9);
  const reader = await shard.reader();
  for (const index of [0, 99_999, 249_999]) {
    counts.reset();
    expect((await reader.get([index], 19)).map(({ value }) => valueAt(index).equals(value))).toEqual([true]);
    await reader.get([index], 19);
    expect(counts.gets).toBe(2);
    expect(counts.getBytes).toBeLessThan(1e6);
  }
});
