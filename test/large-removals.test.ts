import { VarveError } from '@varve/base';
import { expect, test, vi } from 'vitest';
import { freshCache } from './support/caches.ts';

const COUNT = 150_001;

/** The rival notes how many entries are left after each commit that it sees. */
async function setUp() {
  const { backend, cache, open } = await freshCache<number>();
  const rival = await open();
  await cache.setMany(Array.from({ length: COUNT }, (_, n) => ({ key: `key-${n}`, value: n, dependsOn: ['table'] })));
  await rival.set('kept', 0);
  await cache.sync();
  const sizes = new Set<number>();
  rival.watch(() => sizes.add(rival.size));
  return { backend, cache, rival, sizes };
}

test('beside another writer, a very large invalidation goes in steps, and comes before later writes', async () => {
  const { cache, rival, sizes } = await setUp();
  const invalidated = cache.invalidate(['table']);
  expect(cache.size).toBe(1);
  await cache.set('key-7', -1, { dependsOn: ['table'] });
  expect((await invalidated).length).toBe(COUNT);
  await rival.sync();
  expect([[...sizes].slice(0, 3), rival.keys().sort()]).toEqual([
    [100_002, 50_002, 2],
    ['kept', 'key-7'],
  ]);
});

test('a clear that fails after a step does not claim to have changed nothing', async () => {
  const { backend, cache, rival } = await setUp();
  const append = backend.consensus.append.bind(backend.consensus);
  const refusing = vi.spyOn(backend.consensus, 'append').mockImplementation(async (...request) => {
    await rival.sync();
    if (rival.size <= COUNT) throw new VarveError('AccessDenied', 'no');
    return append(...request);
  });
  await expect(cache.clear('key-')).rejects.toMatchObject({ code: 'OutcomeUnknown' });
  expect(cache.size).toBe(100_002);
  refusing.mockRestore();
  expect((await cache.clear('key-')).length).toBe(100_001);
  await cache.flush().catch(() => {});
});
