import { randomBytes } from 'node:crypto';
import { MiB } from '@varve/base';
import { describe, expect, test } from 'vitest';
import { freshCache } from '../../../../test/support/caches.ts';
import { appendAt, contents, freshShard, rows } from '../../../../test/support/shards.ts';
import { verifyShard } from '../admin/verify.ts';

// Parts of about 20 KB, which are small below 2.5 KB.
const tuning = { blockTargetBytes: 1000, partTargetBytes: 20_000, inlineBatchBytes: 500 };

async function compactedShard(retain = 0) {
  const fresh = await freshShard({ tuning, retain });
  const updates = rows(4000);
  await appendAt(fresh.shard, 0, updates);
  const names = async () => (await fresh.parts()).map(({ name }) => name);
  const first = await names();
  const replaced = async () => {
    const left = await names();
    return first.filter((name) => !left.includes(name)).length;
  };
  const problems = async () => (await verifyShard(await fresh.store.openUntyped('orders'), {})).problems;
  fresh.counts.reset();
  return { ...fresh, updates, first, replaced, problems };
}

describe('a merge', () => {
  test.each([
    ['an inline batch', 40],
    ['a small part', 400],
    ['a large part', 4000],
  ])('keeps the parts that lie between the keys of %s', async (_, valueBytes) => {
    const { shard, updates, first, replaced, problems } = await compactedShard();
    const added = [3, 2000, 3990].flatMap((at) => rows(1, { first: at, valueBytes }));
    await appendAt(shard, 1, added);
    const report = await shard.compact();
    expect([first.length > 8, await replaced(), report.after.batches]).toEqual([true, 3, 1]);
    const lines = (list: typeof updates) => list.map(({ key, value }) => `${key} ${value}`).sort();
    expect(lines(await contents(shard, 1))).toEqual(lines([...updates, ...added]));
    expect(await shard.gc()).toMatchObject({ leaked: { blobs: 0 }, deleted: { blobs: 0 } });
    expect(await problems()).toEqual([]);
  });

  test('looks into a block whose keys lie on both sides of a part', async () => {
    const { shard, updates, replaced, problems } = await compactedShard();
    const retracted = [updates[3], updates[2000], updates[3990]].map((update) => ({ ...update, diff: -1 }));
    await appendAt(shard, 1, [...retracted, ...rows(200, { first: 5000 })]);
    expect((await shard.compact()).after.updates).toBe(4197);
    expect([await replaced(), await problems()]).toEqual([3, []]);
  });

  test('of parts that do not overlap moves no bytes, and leaves nothing for the next', async () => {
    const { shard, counts, problems } = await compactedShard();
    await appendAt(shard, 1, rows(4000, { first: 4000 }));
    const estimate = await shard.compact({ dryRun: true });
    counts.reset();
    const report = await shard.compact();
    expect(report).toMatchObject({ after: { ...report.before, batches: 1 }, partsWritten: 0, deleted: { blobs: 0 } });
    expect([counts.gets, counts.puts, estimate.after]).toEqual([0, 0, report.after]);
    counts.reset();
    await shard.compact();
    expect([counts.appends, await problems()]).toEqual([0, []]);
  });

  test('keeps the history that since has not passed, and rewrites a part once it has', async () => {
    const { shard, updates, replaced } = await compactedShard(1);
    await appendAt(shard, 1, [updates[2000]], -1);
    expect([(await shard.compact()).after.updates, await replaced()]).toEqual([4001, 1]);
    expect([(await contents(shard, 0)).length, (await contents(shard, 1)).length]).toEqual([4000, 3999]);
    await appendAt(shard, 2, []);
    expect(await shard.compact()).toMatchObject({ after: { updates: 3999 }, partsWritten: 1 });
    expect(await replaced()).toBe(1);
  });

  test('joins small parts, so that rising keys do not make a part of every append', async () => {
    const { shard } = await freshShard({ tuning, retain: 0 });
    for (let ts = 0; ts < 100; ts++) {
      await appendAt(shard, ts, rows(20, { first: ts * 20 }));
      if (ts % 10 === 9) await shard.compact();
    }
    expect((await shard.stats()).parts).toBeLessThanOrEqual(10);
  });
});

describe('a cache', () => {
  // Longer than the compressor's window, so that nothing compresses.
  const noise = randomBytes(MiB);
  const entries = (count: number) =>
    Array.from({ length: count }, (_, index) => ({
      key: `plan-${String(index).padStart(5, '0')}`,
      value: noise.subarray((index % 50) * 20_000, ((index % 50) + 1) * 20_000),
    }));

  test('of 200 MB is compacted after one overwrite by moving two parts at most', async () => {
    const { cache, counts } = await freshCache();
    const all = entries(10_000);
    await cache.setMany(all);
    expect((await cache.compact()).after.bytes).toBeGreaterThan(2e8);
    for (const index of [0, 3000, 7777, 9999]) {
      await cache.set(all[index].key, randomBytes(20_000));
      counts.reset();
      expect((await cache.compact()).after).toMatchObject({ batches: 1, updates: 10_000 });
      expect(Math.max(counts.gets, counts.puts)).toBeLessThanOrEqual(2);
      expect(Math.max(counts.getBytes, counts.putBytes)).toBeLessThan(17 * MiB);
    }
  });

  test.each([
    [false, 25],
    [false, 1000],
    [true, 1000],
  ])('does not rewrite the live generation in a deploy (maintenance: %s, %i entries)', async (maintenance, count) => {
    const { cache, open, counts } = await freshCache();
    await cache.setMany(entries(count));
    await cache.close();
    const next = await open({ generation: 'v2' }, { maintenance });
    await next.setMany(entries(count));
    await next.retirePrevious();
    counts.reset();
    const { after } = await next.compact();
    expect(after).toMatchObject({ batches: 1, updates: count });
    expect(counts.putBytes).toBe(0);
    // The old generation and its retractions, and what a displaced background merge had already asked for.
    expect(counts.getBytes).toBeLessThan(2.01 * after.bytes + (maintenance ? 16 * MiB : 0));
    expect((await open({ generation: 'v2' })).size).toBe(count);
  });
});
