import { openCache } from 'varve';
import { expect, test } from 'vitest';
import { embeddedSite } from '../cli/cache-admin.ts';
import { freshCache } from '../support/caches.ts';

const labelsOf = async (cache) => (await cache.generations()).map(({ label }) => label);

test('generations sort by order, then by first opening, and those without an order come first', async () => {
  const { cache, open } = await freshCache({ generation: 'ten', order: 10 });
  await open({ generation: 'nine', order: 9 });
  await open({ generation: 'none', order: undefined });
  await open({ generation: 'nine again', order: 9 });
  await open({ generation: 'negative', order: -0.5 });
  await open({ generation: 'none again', order: undefined });
  expect(await labelsOf(cache)).toEqual(['none', 'none again', 'negative', 'nine', 'nine again', 'ten']);
  const reader = await open({ generation: 'unseen', order: 99 }, { readOnly: true });
  expect((await reader.generations()).at(-1)).toEqual({ label: 'ten', order: 10, openedAtMs: expect.any(Number) });
});

test('an old build that restarts retires nothing, and the next deploy retires it', async () => {
  const { open } = await freshCache({ generation: 'old', order: 1 });
  const live = await open({ generation: 'live', order: 2 });
  expect(await live.retirePrevious()).toEqual(['old']);
  const stray = await open({ generation: 'old', order: 1 });
  expect(await stray.retirePrevious()).toEqual([]);
  await live.set('k', 1);
  expect(await (await open({ generation: 'next', order: 3 })).retirePrevious()).toEqual(['old', 'live']);
  await expect(stray.retirePrevious()).rejects.toMatchObject({ code: 'GenerationRetired' });
});

test('a retired process hears the invalidations of its label, once a rollback has opened that again', async () => {
  const { cache, open } = await freshCache({ generation: 'blue', order: 1 });
  await cache.set('price', 100, { dependsOn: ['tea'] });
  await (await open({ generation: 'green', order: 2 })).retirePrevious();
  const back = await open({ generation: 'blue', order: 3 });
  await cache.sync();
  expect(cache.get('price')).toBe(100);
  await back.invalidate(['tea']);
  await cache.sync();
  expect(cache.has('price')).toBe(false);
});

test('a higher order raises a generation, which keeps its entries; any other writes nothing', async () => {
  const { cache, open, counts } = await freshCache({ generation: 'blue', order: 1 });
  await cache.set('k', 'kept');
  await open({ generation: 'green', order: 2 });
  const back = await open({ generation: 'blue', order: 3 });
  counts.reset();
  for (const order of [3, 1, undefined]) await open({ generation: 'blue', order });
  expect(counts.appends).toBe(0);
  // The handle that was opened with order 1 goes by what is stored.
  expect(await cache.retirePrevious()).toEqual(['green']);
  expect([back.get('k'), await back.generations()]).toMatchObject(['kept', [{ label: 'blue', order: 3 }]]);
});

test('processes that register one label at once leave it with the highest order', async () => {
  const { cache, open } = await freshCache();
  await Promise.all([5, 7, 6].map((order) => open({ generation: 'raced', order })));
  expect(await cache.generations()).toMatchObject([{ label: 'v1' }, { label: 'raced', order: 7 }]);
});

test('retire takes labels, older or newer, and may be repeated', async () => {
  const { cache, open } = await freshCache();
  const abandoned = await open({ generation: 'abandoned' });
  await abandoned.set('k', 1);
  await open({ generation: 7 });
  expect(await cache.retire(new Set([7, 'abandoned', 'never']))).toEqual(['abandoned', '7']);
  expect(await cache.retire(['abandoned'])).toEqual([]);
  expect([await labelsOf(abandoned), (await cache.compact()).after.updates]).toEqual([['v1'], 0]);
  await expect(abandoned.retire(['v1'])).rejects.toMatchObject({ code: 'GenerationRetired' });
  await expect((await open({}, { readOnly: true })).retire(['v1'])).rejects.toMatchObject({ code: 'ReadOnly' });
  expect(await cache.retire(['v1'])).toEqual(['v1']);
});

test('bad orders and labels are refused', async () => {
  const { cache, open } = await freshCache();
  for (const order of [Number.NaN, Infinity, '412', null, 5n, new Date()]) {
    await expect(open({ generation: 'v2', order } as never)).rejects.toThrow('order must be a finite number');
  }
  for (const labels of ['v1', [''], ['v1', null], undefined]) {
    await expect(cache.retire(labels as never)).rejects.toMatchObject({ code: 'InvalidArgument' });
  }
  expect(await labelsOf(cache)).toEqual(['v1']);
});

test('cache-admin follows the order', async () => {
  const { store, cli } = await embeddedSite();
  await (await openCache(store, { name: 'plans', generation: 'live', order: 412 })).set('k', 'of live');
  await (await openCache(store, { name: 'plans', generation: 'stray', order: 411 })).set('k', 'of stray');
  expect((await cli.run('inspect plans')).stdout).toMatch(/label +order +age.*\n +stray +411 .*\n +live +412 /);
  expect((await cli.run('get plans k')).stdout).toContain('of live');
  const { json } = await cli.run('retire plans --keep 1 --yes --json');
  expect(json).toEqual({ name: 'plans', retired: ['stray'], kept: ['live'] });
});
