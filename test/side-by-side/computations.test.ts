import { openCache } from 'varve';
import { beforeAll, expect, onTestFinished, test } from 'vitest';
import { embeddedBackend } from '../support/backends.ts';
import { gate, rows } from '../support/shards.ts';
import { releasedDist } from './release.ts';
import { cacheAdmin, startVersion } from './versions.ts';

beforeAll(() => releasedDist(), 400_000);

test('the release shares a generation with claims, refreshed entries, reconciles and the record of expiry', async () => {
  const backend = await embeddedBackend();
  onTestFinished(backend.dispose);
  const cache = await openCache(await backend.open(), { name: 'plans', generation: 1 });
  await using old = await startVersion('released', { dir: backend.dir });
  await old.run(async ({ varve, store, kept }) => {
    kept.cache = await varve.openCache(store, { name: 'plans', generation: 1 });
  });
  await cache.setMany(rows(3000).map(({ key, value }) => ({ key, value })));
  await cache.compact();
  await cache.reconcile(['refreshed', 'claimed', 'table']);
  await cache.getOrCompute('refreshed', () => 'new', {
    refreshAfterMs: 5000,
    ttlMs: 3_600_000.5,
    dependsOn: ['table'],
  });
  const [started, finish] = [gate(), gate<string>()];
  const claimed = cache.getOrCompute('claimed', () => started.open() ?? finish.opened, { exclusive: true });
  await started.opened;

  const seen = await old.run(async ({ kept: { cache }, errors }) => {
    await cache.sync();
    const values = [cache.get('refreshed'), await cache.getOrCompute('claimed', () => 'released')];
    return [values, await cache.invalidate(['table']), errors];
  });
  expect(seen).toEqual([['new', 'released'], ['refreshed'], []]);
  finish.open('late');
  await claimed;
  await cache.sync();
  expect(cache.getMany(['refreshed', 'claimed'])).toEqual([undefined, 'released']);
  expect(await cacheAdmin('released', { dir: backend.dir }, 'verify', 'plans')).toMatchObject({ status: 0 });
});
