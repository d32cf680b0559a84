import { openCache } from 'varve';
import { expect, test } from 'vitest';
import { rows } from '../support/shards.ts';
import { embeddedSite } from './cache-admin.ts';

test('inspect counts expired entries as reclaimable, and compact frees them', async () => {
  const { store, cli } = await embeddedSite();
  const cache = await openCache(store, { name: 'plans', generation: 1 });
  const ttlMs = 3_600_000;
  await cache.setMany(rows(400).map(({ key, value }) => ({ key, value, ttlMs })));
  // These are still pending when the handle closes, so its own sweep cannot take them.
  void cache.setMany(rows(400, { first: 400 }).map(({ key, value }) => ({ key, value, ttlMs: 1 })));
  await cache.close();

  const { json } = await cli.run('inspect plans --json');
  expect(json.generations).toMatchObject([{ entries: 400, expired: { entries: 400 } }]);
  expect(json.reclaimableBytes / json.bytes).toBeCloseTo(0.5, 1);
  expect(json.advice).toMatchObject([{ command: 'cache-admin compact plans' }]);
  expect((await cli.run('compact plans --json')).json).toMatchObject({
    before: { updates: 800 },
    after: { updates: 400 },
  });
});

test('get and keys leave out an expired entry, which trace still shows', async () => {
  const { store, cli } = await embeddedSite();
  const cache = await openCache(store, { name: 'plans', generation: 1 });
  void cache.set('live', 1, { ttlMs: 3_600_000 });
  void cache.set('expired', 1, { ttlMs: 1 });
  await cache.close();
  const [keys, get, trace] = await Promise.all(
    ['keys plans', 'get plans expired', 'trace plans expired --json'].map((command) => cli.run(command)),
  );
  expect([keys.stdout, get.code, trace.lines.length]).toEqual(['live\n', 1, 1]);
});
