import { systemHost } from '@varve/base';
import { openCache } from 'varve';
import { expect, onTestFinished, test, vi } from 'vitest';
import { freshCache } from '../../../../test/support/caches.ts';
import { rows, useFakeTime } from '../../../../test/support/shards.ts';
import { Backends } from '../../../shard/src/backends/backends.ts';
import { Store } from '../../../shard/src/handles/store.ts';
import { Entry } from '../entries/entry.ts';

const HOUR_MS = 3_600_000;

test('an expired entry counts for nothing, though it is still stored', async () => {
  useFakeTime();
  const { cache } = await freshCache({ maxBytes: 4500 });
  await cache.set('old', 'x'.repeat(1000));
  await cache.setMany([...'abcd'].map((key) => ({ key, value: key < 'd' ? 0 : 'x'.repeat(2000), ttlMs: 10.5 })));
  vi.advanceTimersByTime(10);
  expect(cache.size).toBe(5);
  vi.advanceTimersByTime(1);
  expect([cache.keys(), cache.stats().entries, cache.info('a')]).toEqual([['old'], 1, undefined]);
  expect([await cache.delete('a'), await cache.clear('b'), await cache.invalidate(['c'])]).toEqual([false, [], []]);
  await cache.set('new', 'x'.repeat(2000));
  expect([cache.keys().sort(), cache.stats().evictions]).toEqual([['new', 'old'], 0]);
});

test.each(['set', 'delete'] as const)(
  'a %s of an expired link takes its dependents, as the sweep would',
  async (call) => {
    useFakeTime();
    const { cache } = await freshCache();
    await cache.set('link', 1, { ttlMs: 10, dependsOn: ['table'] });
    await cache.set('view', 1, { dependsOn: ['link'] });
    vi.advanceTimersByTime(10);
    await cache[call]('link', 2);
    expect(cache.has('view')).toBe(false);
  },
);

test("the cache's ttlMs is the default, and Infinity sets it aside", async () => {
  useFakeTime();
  const { cache, open } = await freshCache({ ttlMs: 1000 });
  await Promise.all([
    cache.set('set', 1),
    cache.update('update', () => 1),
    cache.getOrCompute('computed', () => 1),
    cache.getOrCompute('longer', ({ setTtl }) => setTtl(2000), { ttlMs: 5 }),
    cache.set('never', 1, { ttlMs: Infinity }),
    cache.set('revived', 1),
    cache.update('revived', () => 2, { ttlMs: Infinity }),
  ]);
  await cache.update('never', () => 2);
  vi.advanceTimersByTime(999);
  expect(cache.size).toBe(6);
  vi.advanceTimersByTime(1);
  expect(cache.keys().sort()).toEqual(['longer', 'never', 'revived']);
  for (const ttlMs of [0, -1, Number.NaN, '5' as never]) {
    await expect(cache.set('bad', 1, { ttlMs })).rejects.toThrow(/ttlMs must be/);
    await expect(open({ ttlMs })).rejects.toThrow(/ttlMs must be/);
  }
});

test.each([
  ['ahead from the start', 2 * HOUR_MS, 0],
  ['behind from the start', -2 * HOUR_MS, 0],
  ['that jumps ahead', 0, 2 * HOUR_MS],
  ['that jumps back', 0, -2 * HOUR_MS],
])('a clock %s costs the other hosts no entry', async (_, startMs, jumpMs) => {
  useFakeTime();
  const { backend, cache } = await freshCache();
  await cache.set('theirs', 1, { ttlMs: HOUR_MS });
  let offMs = startMs;
  const host = { ...systemHost, nowMs: () => Date.now() + offMs };
  const store = new Store(new Backends({ consensus: backend.consensus, blobs: backend.blobs, host }));
  onTestFinished(() => store.close());
  const skewed = await openCache(store, { name: 'plans', generation: 'v1' });
  offMs += jumpMs;
  await skewed.set('own', 1, { ttlMs: HOUR_MS });
  expect(skewed.has('own')).toBe(true);
  await vi.advanceTimersByTimeAsync(5000);
  await skewed.compact();
  await cache.sync();
  expect(cache.keys().sort()).toEqual(['own', 'theirs']);
});

test('a process that writes once and closes frees what earlier ones left', async () => {
  useFakeTime();
  const { cache, open } = await freshCache();
  await cache.set('expired', 1, { ttlMs: 10 });
  await cache.close();
  vi.advanceTimersByTime(10);
  const job = await open();
  await job.set('new', 1);
  await job.close();
  const seen = await open({}, { readOnly: true });
  expect((await seen.compact({ dryRun: true })).before.updates).toBe(3);
});

test('compaction frees what has expired in any generation, and does not read the same keys twice', async () => {
  useFakeTime();
  const { cache, open, counts } = await freshCache();
  await cache.setMany([
    ...rows(3000).map(({ key, value }) => ({ key, value })),
    { key: 'link', value: 1, ttlMs: HOUR_MS, dependsOn: ['table'] },
    { key: 'view', value: 1, dependsOn: ['link'] },
  ]);
  await cache.close();
  const next = await open({ generation: 'v2' });
  expect((await next.compact()).after.updates).toBe(3002);
  counts.reset();
  await next.compact();
  expect([counts.gets, counts.puts]).toEqual([0, 0]);
  vi.setSystemTime(Date.now() + HOUR_MS);
  expect(await next.compact()).toMatchObject({ before: { updates: 3002 }, after: { updates: 3000 } });
  counts.reset();
  await next.compact();
  expect(counts.gets).toBe(0);
});

test('size, the sweep and eviction look only at the entries that go', async () => {
  useFakeTime();
  const { cache, open } = await freshCache();
  await cache.setMany(rows(5000).map(({ key, value }, index) => ({ key, value, ttlMs: 10_000 * (index + 1) })));
  const { bytes } = cache.stats();
  await cache.close();
  const bounded = await open({ maxBytes: bytes });
  const looked = new Set<Entry>();
  const isLiveAt = vi.spyOn(Entry.prototype, 'isLiveAt');
  const walks = vi.spyOn(Map.prototype, 'values');
  onTestFinished(() => void vi.restoreAllMocks());
  await vi.advanceTimersByTimeAsync(35_000);
  expect(bounded.size).toBe(4997);
  await bounded.set('large', 'x'.repeat(1000));
  for (const entry of isLiveAt.mock.contexts) looked.add(entry as Entry);
  const longWalks = walks.mock.contexts.filter((map) => (map as Map<unknown, unknown>).size > 4000);
  expect([looked.size < 10, longWalks.length, bounded.stats().evictions > 400]).toEqual([true, 0, true]);
});
