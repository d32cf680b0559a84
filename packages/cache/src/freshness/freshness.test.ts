import { AsyncLocalStorage } from 'node:async_hooks';
import { type Cache, codecs, openCatalog, VarveError } from 'varve';
import { describe, expect, test, vi } from 'vitest';
import { tinyTuning } from '../../../../test/support/backends.ts';
import { freshCache } from '../../../../test/support/caches.ts';
import { gate } from '../../../../test/support/shards.ts';

describe('a computation under way', () => {
  test('does not overwrite an update that was pending when it began', async () => {
    const { cache, open } = await freshCache();
    const updated = cache.update('k', () => 'updated');
    expect(await cache.getOrCompute('k', () => updated.then(() => 'computed'))).toBe('computed');
    await cache.flush();
    expect((await open()).get('k')).toBe('updated');
  });

  test('is not shared with a later caller if a computation inside it has gone stale', async () => {
    const { cache } = await freshCache();
    const slow = gate();
    let table = 'old';
    const read = (value: string) => slow.opened.then(() => value);
    const inner = () => cache.getOrCompute('inner', () => read(table), { dependsOn: ['table'] });
    const outer = () => cache.getOrCompute('outer', inner, { dependsOn: ['inner'] });
    const early = outer();
    table = 'new';
    await cache.invalidate(['table']);
    const late = outer();
    slow.open();
    expect([await early, await late]).toEqual(['old', 'new']);
  });

  test.each(['this', 'another'])('is reached by a reconcile in %s process that finds no entry', async (by) => {
    const { cache, open } = await freshCache();
    const slow = gate();
    const results = ['table', 'kept'].map((id) =>
      cache.getOrCompute(`on ${id}`, () => slow.opened, { dependsOn: [id] }),
    );
    await (by === 'this' ? cache : await open()).reconcile(['on table', 'on kept', 'kept']);
    slow.open();
    await Promise.all(results);
    await cache.flush();
    expect((await open()).keys()).toEqual(['on kept']);
  });

  test('is stored if it began after the call of an invalidation that is still pending', async () => {
    const { cache, open } = await freshCache();
    const invalidated = cache.invalidate(['table']);
    await cache.getOrCompute('view', () => invalidated.then(() => 'new'), { dependsOn: ['table'] });
    await cache.flush();
    expect((await open()).get('view')).toBe('new');
  });
});

describe('an invalidation reaches what was made from a link that', () => {
  const link = { dependsOn: ['table'] };
  const ways: [string, (cache: Cache<unknown>) => Promise<unknown>][] = [
    ['cannot be encoded', (cache) => cache.getOrCompute('inner', () => () => {}, link)],
    ['is too large', (cache) => cache.getOrCompute('inner', () => 'x'.repeat(9000), link)],
    ['was skipped', (cache) => cache.getOrCompute('inner', ({ skipStore }) => skipStore(), link)],
    ['was set, and refused', async (cache) => void cache.set('inner', 'x'.repeat(9000), link)],
    [
      'was evicted',
      async (cache) => {
        await cache.set('inner', 'x'.repeat(2000), link);
        await cache.set('filler', 'x'.repeat(4000));
      },
    ],
  ];
  const uses: [string, (cache: Cache<unknown>, use: () => Promise<unknown>) => Promise<unknown>][] = [
    [
      'in a computation',
      (cache, use) => cache.getOrCompute('outer', () => use().then(() => 1), { dependsOn: ['inner'] }),
    ],
    [
      'before a computation',
      (cache, use) => use().then(() => cache.getOrCompute('outer', () => 1, { dependsOn: ['inner'] })),
    ],
    ['before a set', (cache, use) => use().then(() => cache.set('outer', 1, { dependsOn: ['inner'] }))],
  ];
  for (const [when, derive] of uses) {
    test.each(ways)(`%s, ${when}`, async (_, lose) => {
      const { cache, open } = await freshCache({ maxBytes: 5000 });
      await derive(cache, () => lose(cache));
      await cache.sync();
      if (when === 'before a set') expect(cache.has('outer')).toBe(true);
      await (await open()).invalidate(['table']);
      await cache.sync();
      expect(cache.has('outer')).toBe(false);
    });
  }

  test('was computed again with other dependencies', async () => {
    const { cache } = await freshCache();
    await cache.setMany([
      { key: 'inner', value: 1, ...link },
      { key: 'outer', value: 1, dependsOn: ['inner'] },
    ]);
    await cache.getOrCompute('inner', () => 2, { fingerprint: 'wider', dependsOn: ['table', 'other'] });
    await cache.flush();
    expect(cache.keys().sort()).toEqual(['inner', 'outer']);
    await cache.getOrCompute('inner', () => 3, { fingerprint: 'narrower', dependsOn: ['other'] });
    await cache.invalidate(['table']);
    expect(cache.keys()).toEqual(['inner']);
  });

  test('was stored first by another process, which costs the outer result nothing', async () => {
    const { cache, open } = await freshCache();
    const other = await open();
    const inner = async () => {
      await other.set('inner', 1, link);
      await cache.sync();
    };
    await cache.getOrCompute('outer', () => cache.getOrCompute('inner', inner, link), { dependsOn: ['inner'] });
    await cache.flush();
    expect(await other.invalidate(['table'])).toEqual(['inner', 'outer']);
  });

  test('was overwritten while it waited for its commit, and the outer result is stored all the same', async () => {
    const { cache, backend, open } = await freshCache();
    const other = await open();
    const { consensus } = backend;
    const append = consensus.append.bind(consensus);
    const computed = gate();
    vi.spyOn(consensus, 'append').mockImplementationOnce(async (...request) => {
      await computed.opened;
      await other.set('inner', 1);
      return append(...request);
    });
    await cache.getOrCompute('outer', () => cache.getOrCompute('inner', () => 0, link), { dependsOn: ['inner'] });
    computed.open();
    await cache.flush();
    expect(await other.invalidate(['table'])).toEqual(['outer']);
  });
});

describe('a retired handle', () => {
  test('that has missed log entries empties itself, and goes on caching', async () => {
    const { backend, cache, open } = await freshCache({}, { tuning: tinyTuning });
    await cache.set('plan', 'old', { dependsOn: ['table'] });
    vi.spyOn(backend.consensus, 'watch').mockReturnValueOnce(() => {});
    const laggard = await open();
    await cache.invalidate(['table']);
    const next = await open({ generation: 'v2' });
    for (let index = 0; index < 9; index++) await next.set('noise', index);
    await next.retirePrevious();
    await next.compact();
    await laggard.sync();
    expect([await laggard.getOrCompute('plan', () => 'new'), laggard.get('plan')]).toEqual(['new', 'new']);
  });

  test('evicts within maxBytes, and hears of a drop', async () => {
    const { backend, cache, open } = await freshCache({ maxBytes: 2500 });
    await (await open({ generation: 'v2' })).retirePrevious();
    await cache.sync();
    for (const key of 'abc') await cache.getOrCompute(key, () => 'x'.repeat(1000));
    await cache.flush();
    expect(cache.keys()).toEqual(['b', 'c']);
    await (await backend.open()).drop('plans');
    await expect.poll(() => cache.size).toBe(0);
  });
});

describe('callers who share a computation', () => {
  test.each([
    ['cannot be frozen', undefined, () => ({ at: new Date(0), seen: [] })],
    ['cannot be encoded', undefined, () => ({ run() {}, seen: [] })],
    ['has a codec of its own', codecs.json, () => ({ seen: [] })],
  ])('do not share a result that %s', async (_, codec, make) => {
    const { cache } = await freshCache<{ seen: number[] }>({ codec });
    const results = await Promise.all([1, 2, 3].map(() => cache.getOrCompute('k', async () => make())));
    for (const [index, { seen }] of results.entries()) seen.push(index);
    expect(results.map(({ seen }) => seen)).toEqual([[0], [1], [2]]);
  });
});

test('every callback runs in the async context of the call that gave it', async () => {
  const { backend, open } = await freshCache();
  const request = new AsyncLocalStorage<string>();
  const seen: string[] = [];
  const note = (what: string) => () => seen.push(`${what} in ${request.getStore()}`);
  const cache = await request.run('open', () => open({ onError: note('onError') }));
  request.run('watch', () => cache.watch(note('listener')));
  await Promise.all(['a', 'b'].map((tenant) => request.run(tenant, () => cache.update('k', note(`update ${tenant}`)))));
  vi.spyOn(backend.consensus, 'append').mockRejectedValueOnce(new VarveError('AccessDenied', 'No.'));
  await request.run('other', () => cache.set('k', 1).catch(() => {}));
  const store = await backend.open();
  const collections = { rows: { unique: { only: note('constraint') } } };
  const catalog = await request.run('open', () => openCatalog(store, { name: 'c', mode: 'leader', collections }));
  await Promise.all(
    ['a', 'b'].map((tenant) =>
      request.run(tenant, () => catalog.transact((tx) => tx.set('rows', 'k', note(`transact ${tenant}`)()))),
    ),
  );
  expect([...new Set(seen)].sort()).toEqual([
    'constraint in open',
    'listener in watch',
    'onError in open',
    'transact a in a',
    'transact b in b',
    'update a in a',
    'update b in b',
  ]);
});
