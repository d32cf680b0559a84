import type { Cache, ComputeContext } from 'varve';
import { expect, test, vi } from 'vitest';
import { tinyTuning } from '../../../../test/support/backends.ts';
import { freshCache } from '../../../../test/support/caches.ts';
import { gate } from '../../../../test/support/shards.ts';

/** A computation that declares its dependency only when it is let go. */
function slowly(cache: Cache<unknown>, key: string, value: string, dependsOn = ['table']) {
  const { open, opened } = gate();
  const result = cache.getOrCompute(key, async (context: ComputeContext) => {
    await opened;
    context.dependsOn(dependsOn);
    return value;
  });
  return { finish: () => (open() ?? result).finally(() => cache.flush()) };
}

test('concurrent callers share one computation, and its failure is not cached', async () => {
  const { cache, open } = await freshCache();
  const compute = vi.fn().mockRejectedValueOnce(new Error('planner down')).mockResolvedValue(undefined);
  const three = () => Promise.allSettled([1, 2, 3].map(() => cache.getOrCompute('a', compute)));
  expect(await three()).toMatchObject(Array(3).fill({ reason: { message: 'planner down' } }));
  expect(await three()).toMatchObject(Array(3).fill({ status: 'fulfilled' }));
  await cache.flush();
  await (await open()).getOrCompute('a', compute);
  expect(compute).toHaveBeenCalledTimes(2);
});

const upsets: [string, (cache: Cache<unknown>) => Promise<unknown>][] = [
  ['its key is invalidated', (cache) => cache.invalidate(['view'])],
  ['its dependency is invalidated', (cache) => cache.invalidate(['table'])],
  ['what its dependency rests on is invalidated', (cache) => cache.invalidate(['schema'])],
  [
    'a great many ids are invalidated',
    (cache) => cache.invalidate(['table', ...Array.from({ length: 30_000 }, (_, n) => `${n}`)]),
  ],
  ['its dependency is reconciled away', (cache) => cache.reconcile([])],
  ['its key is deleted', (cache) => cache.delete('view')],
  ['its prefix is cleared', (cache) => cache.clear('vi')],
];
for (const by of ['this', 'another']) {
  test.each(upsets)(`a result is returned but not stored if %s meanwhile, by ${by} process`, async (_, upset) => {
    const { backend, cache: first, open } = await freshCache();
    await first.set('table', 0, { dependsOn: ['schema'] });
    // Without hints it learns of the other process only when it tries to commit.
    backend.consensus.watch = () => () => {};
    const cache = await open();
    const computation = slowly(cache, 'view', 'stale');
    await upset(by === 'this' ? cache : first);
    expect(await computation.finish()).toBe('stale');
    expect([cache.has('view'), (await open()).has('view')]).toEqual([false, false]);
  });
}

test('unrelated invalidations, and those of other generations, do not stop it being stored', async () => {
  const { cache, open } = await freshCache();
  const computation = slowly(cache, 'view', 'fresh');
  await (await open()).invalidate(['other']);
  await (await open({ generation: 'v2' })).invalidate(['table']);
  await computation.finish();
  expect((await open()).get('view')).toBe('fresh');
});

test('a caller who comes after the invalidation does not get the stale result', async () => {
  const { cache } = await freshCache();
  const computation = slowly(cache, 'view', 'stale');
  await cache.invalidate(['table']);
  const later = cache.getOrCompute('view', () => 'fresh');
  expect([await computation.finish(), await later]).toEqual(['stale', 'fresh']);
});

test('what was computed from a stale result is not stored either', async () => {
  const { cache } = await freshCache();
  const [outer, inner] = [slowly(cache, 'outer', 'stale', ['inner']), slowly(cache, 'inner', 'stale')];
  await cache.invalidate(['table']);
  await inner.finish();
  await outer.finish();
  expect(cache.keys()).toEqual([]);
});

test('a computation that spans a reload is not stored', async () => {
  const { backend, open } = await freshCache({}, { tuning: tinyTuning });
  backend.consensus.watch = () => () => {};
  const [cache, other] = [await open(), await open()];
  const computation = slowly(cache, 'view', 'stale');
  await other.invalidate(['table']);
  for (let index = 0; index < 5; index++) await other.set('noise', index);
  await other.compact();
  await computation.finish();
  expect(cache.keys()).toEqual(['noise']);
});

test('a result that cannot be stored is still returned, and reported', async () => {
  const { cache, errors } = await freshCache();
  const value = { run() {} };
  expect(await cache.getOrCompute('a', () => value)).toBe(value);
  await expect(cache.flush()).rejects.toMatchObject({ code: 'CodecFailed' });
  expect([errors.length, cache.size]).toEqual([1, 0]);
});

/** A cache that hears nothing unasked, another that writes behind its back, and a way to stop its next winning commit. */
async function racing() {
  const { backend, cache: other, open } = await freshCache();
  backend.consensus.watch = () => () => {};
  const cache = await open();
  const { append } = backend.consensus;
  function holdNextCommit() {
    const [reached, released] = [gate(), gate()];
    backend.consensus.append = async (name, parent, ...rest) => {
      if ((await backend.consensus.scan(name))?.head.seqno === parent.seqno) {
        backend.consensus.append = append;
        reached.open();
        await released.opened;
      }
      return append(name, parent, ...rest);
    };
    return { reached: reached.opened, release: released.open };
  }
  const derive = () => cache.getOrCompute('derived', () => `from ${cache.get('view')}`, { dependsOn: ['view'] });
  return { cache, other, holdNextCommit, derive };
}

test('nothing is stored that was computed from an entry which an invalidation in flight was about to drop', async () => {
  const { cache, other, holdNextCommit, derive } = await racing();
  await other.set('view', 'old', { dependsOn: ['table'] });
  const commit = holdNextCommit();
  void cache.invalidate(['table']);
  await commit.reached;
  expect(await derive()).toBe('from old');
  commit.release();
  await cache.sync();
  expect(cache.keys()).toEqual([]);
});

test('a result that waits for its commit stops being shown as soon as it is known to be stale', async () => {
  const { cache, other, holdNextCommit, derive } = await racing();
  await other.invalidate(['table']);
  const commit = holdNextCommit();
  // It is queued just after the result, so the two share a commit.
  const compute = () => {
    queueMicrotask(() => queueMicrotask(() => cache.set('unrelated', 1)));
    return 'old';
  };
  await cache.getOrCompute('view', compute, { dependsOn: ['table'] });
  await commit.reached;
  const derived = await derive();
  commit.release();
  await cache.sync();
  expect([derived, cache.has('view')]).toEqual(['from undefined', false]);
});
