import { openCache } from 'varve';
import { expect, onTestFinished, test } from 'vitest';
import { embeddedBackend, serverBackend } from '../support/backends.ts';
import { startVersion } from './versions.ts';

const stores = {
  async Postgres() {
    const backend = await serverBackend();
    return { backend, location: { consensus: backend.servers.consensus, blob: backend.servers.blob } };
  },
  async 'one folder'() {
    const backend = await embeddedBackend();
    return { backend, location: { dir: backend.dir } };
  },
};

// Each side writes without a pause until it has seen the other finish, so the test ends only if neither starves.
test.each(Object.keys(stores))('on %s, the release takes turns beside writers that lock', async (kind) => {
  const { backend, location } = await stores[kind as keyof typeof stores]();
  onTestFinished(backend.dispose);
  const open = async () => openCache<number>(await backend.open(), { name: 'counts', generation: 1 });
  const caches = [await open(), await open(), await open()];
  await using old = await startVersion('released', location);

  const released = old.run(async ({ varve, store }) => {
    const cache = await varve.openCache<number>(store, { name: 'counts', generation: 1 });
    await cache.set('begun', 1);
    let made = 0;
    while (cache.keys('done').length < 4) {
      await cache.update('count', (count = 0) => count + 1);
      if (++made === 3) await cache.set('done by the release', 1);
    }
    return made;
  });
  await expect.poll(() => caches[0].has('begun')).toBe(true);
  const current = caches.map(async (cache, index) => {
    let made = 0;
    while (cache.keys('done').length < 4) {
      await cache.update('count', (count = 0) => count + 1);
      if (++made === 30) await cache.set(`done ${index}`, 1);
    }
    return made;
  });

  const total = (await Promise.all([released, ...current])).reduce((sum, made) => sum + made);
  expect((await open()).get('count')).toBe(total);
});
