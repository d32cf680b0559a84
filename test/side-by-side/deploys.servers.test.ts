import { openCache } from 'varve';
import { expect, onTestFinished, test } from 'vitest';
import { serverBackend } from '../support/backends.ts';
import { sql } from '../support/servers.ts';
import { cacheAdmin, startVersion } from './versions.ts';

test('a deploy that upgrades Varve carries over from the release, and its invalidations reach the release', async () => {
  const backend = await serverBackend();
  onTestFinished(backend.dispose);
  const location = { consensus: backend.servers.consensus, blob: backend.servers.blob };
  await using old = await startVersion('released', location);
  await old.run(async ({ varve, store, kept }) => {
    kept.cache = await varve.openCache(store, { name: 'plans', generation: 'old' });
    for (const key of ['a', 'b', 'c']) {
      await kept.cache.set(key, new Map([[key, 1n]]), { dependsOn: [key.toUpperCase()], fingerprint: 'f' });
    }
    await kept.cache.set('above a', 0, { dependsOn: ['a'] });
    const gate = new Promise((resolve) => Object.assign(kept, { finish: resolve }));
    kept.computing = kept.cache.getOrCompute('in flight', () => gate, { dependsOn: ['A'] });
  });
  const oldKeys = () => old.run(({ kept }) => kept.cache.keys().sort());

  const cache = await openCache(await backend.open(), { name: 'plans', generation: 'new', order: 7 });
  expect([(await cache.carryOver()).sort(), cache.get('c')]).toEqual([['a', 'b', 'c'], new Map([['c', 1n]])]);
  await cache.invalidate(['A'], { allGenerations: true });
  await expect.poll(oldKeys).toEqual(['b', 'c']);
  await old.run(({ kept }) => kept.finish('stale') ?? kept.computing.then(() => kept.cache.flush()));
  await sql(location.consensus, "SELECT varve.varve_invalidate('plans', '{B}')");
  await expect.poll(oldKeys).toEqual(['c']);

  // A process that invalidates and closes at once still does it for the release.
  await cache.invalidate(['C'], { allGenerations: true });
  await cache.close();
  await old.run(({ kept }) => kept.cache.sync());
  expect([await oldKeys(), await old.run(({ errors }) => errors)]).toEqual([[], []]);

  // What the release does to the cache keeps the order, and what is pending for the other generation.
  const closed = await openCache(await backend.open(), { name: 'plans', generation: 'closed', order: 5 });
  await closed.setMany(['d', 'e'].map((key) => ({ key, value: 1, dependsOn: [key.toUpperCase()] })));
  await closed.close();
  const again = await openCache(await backend.open(), { name: 'plans', generation: 'new' });
  await again.invalidate(['D'], { allGenerations: true });
  for (const command of ['retire plans --generation old --yes', 'compact plans', 'verify plans']) {
    expect(await cacheAdmin('released', location, ...command.split(' '))).toMatchObject({ status: 0 });
  }
  expect(await again.generations()).toMatchObject([{ order: 5 }, { order: 7 }]);
  expect((await openCache(await backend.open(), { name: 'plans', generation: 'closed' })).keys()).toEqual(['e']);
});
