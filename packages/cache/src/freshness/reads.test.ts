import { type Cache, openCache } from 'varve';
import { describe, expect, test, vi } from 'vitest';
import { freshCache } from '../../../../test/support/caches.ts';
import { gate, useFakeTime } from '../../../../test/support/shards.ts';

type Any = Cache<unknown>;
const onTable = { dependsOn: ['table'] };
const never = () => new Promise(() => {});
const caught = (promise: Promise<unknown>) => promise.catch(() => 'failed');

describe('a result is made from a key that its callback', () => {
  const stored = (read: (cache: Any) => unknown) => async (cache: Any) => {
    await cache.untracked(() => cache.set('inner', 1, onTable));
    return read(cache);
  };
  const ways: [string, (cache: Any) => Promise<unknown>][] = [
    ['got', stored((cache) => cache.get('inner'))],
    ['got among many', stored((cache) => cache.getMany(['inner']))],
    ['asked for with has', stored((cache) => cache.has('inner'))],
    ['asked about with info', stored((cache) => cache.info('inner')?.bytes)],
    ['listed', stored((cache) => cache.keys('inn'))],
    ['updated', (cache) => cache.update('inner', () => 1, onTable)],
    ['missed and then set', async (cache) => cache.get('inner') ?? cache.set('inner', 1, onTable)],
    [
      'missed, set and deleted',
      async (cache) => cache.get('inner') ?? cache.set('inner', 1, onTable).then(() => cache.delete('inner')),
    ],
    ['computed', (cache) => cache.getOrCompute('inner', () => 1, onTable)],
    ['computed without storing', (cache) => cache.getOrCompute('inner', ({ skipStore }) => skipStore(), onTable)],
    ['saw throw', (cache) => caught(cache.getOrCompute('inner', () => JSON.parse('{'), onTable))],
    ['saw time out', (cache) => caught(cache.getOrCompute('inner', never, { ...onTable, timeoutMs: 1 }))],
    ['stopped waiting for', async (cache) => void cache.getOrCompute('inner', never, onTable)],
    [
      'joined',
      (cache) => {
        void cache.untracked(() => cache.getOrCompute('inner', () => Promise.resolve(1), onTable));
        return cache.getOrCompute('inner', () => 'not called');
      },
    ],
  ];
  for (const through of ['the same', 'another']) {
    test.each(ways)(`%s, through ${through} handle`, async (_, read) => {
      const { cache, open } = await freshCache();
      const other = through === 'another' ? await open() : cache;
      await cache.getOrCompute('outer', () => read(other));
      await other.delete('inner');
      await cache.sync();
      const later = await open();
      expect(later.info('outer')).toMatchObject({ dependsOn: [], madeFrom: ['inner', 'table'] });
      expect(await later.invalidate(['table'])).toEqual(['outer']);
    });
  }
});

test.each<[string, (closed: Any, open: Any) => unknown]>([
  ['get through a closed handle', (closed) => closed.get('inner')],
  ['getOrCompute through a closed handle', (closed) => closed.getOrCompute('inner', () => 1)],
  ['update through a closed handle', (closed) => closed.update('inner', () => 1)],
  [
    'call that was cancelled beforehand',
    (_, open) => open.getOrCompute('inner', never, { signal: AbortSignal.abort() }),
  ],
])('a result is made from the key of a %s, whose failure its callback caught', async (_, read) => {
  const { cache, open } = await freshCache();
  const closed = await open();
  await closed.close();
  expect(await cache.getOrCompute('outer', () => caught((async () => read(closed, cache))()))).toBe('failed');
  expect(cache.info('outer')?.madeFrom).toEqual(['inner']);
});

test('what is read in untracked, or from another cache, is no dependency', async () => {
  const { cache, open } = await freshCache();
  const elsewhere = await open({ name: 'other' });
  await cache.getOrCompute('outer', async () => {
    await cache.untracked(async () => [await 0, cache.get('a'), cache.context()?.dependsOn(['b'])]);
    return [elsewhere.get('c'), await elsewhere.getOrCompute('d', () => cache.get('through d'))];
  });
  expect([cache.info('outer')?.madeFrom, elsewhere.info('d')?.madeFrom]).toEqual([['through d'], []]);
});

test('context() is that of the innermost callback, also in a lazy query, and key() names one call', async () => {
  const { cache } = await freshCache();
  // biome-ignore lint/suspicious/noThenProperty: an ORM's query runs when it is awaited
  const query = (table: string) => ({ then: (done) => done(cache.context()?.dependsOn([table]) ?? table) });
  const rows = cache.memoize('rows', (table: string) => query(table));
  const page = cache.memoize('page', async (table: string, limit = 10) => `${await rows(table)} ${limit}`);
  await Promise.all([page('orders'), page('users', 5)]);
  expect([cache.context(), cache.info(rows.key('orders'))?.dependsOn]).toEqual([undefined, ['orders']]);
  expect(await cache.invalidate([rows.key('users')])).toEqual([rows.key('users'), page.key('users', 5)]);
});

test('a result is made from every key of a getMany that failed', async () => {
  const { cache, open } = await freshCache();
  const closed = await open();
  await closed.close();
  await cache.getOrCompute('outer', () => caught((async () => closed.getMany(['a', 'b']))()));
  expect(cache.info('outer')?.madeFrom).toEqual(['a', 'b']);
});

describe('through another handle, a callback', () => {
  async function seenInInbox() {
    useFakeTime();
    const { backend, cache, open } = await freshCache();
    await cache.set('inner', 'old', onTable);
    backend.consensus.watch = () => () => {};
    const [lagging, otherDeploy] = [await open(), await open({ generation: 'v2' })];
    await lagging.sync();
    return { backend, cache, lagging, otherDeploy };
  }

  test('misses an entry whose invalidation another generation has moved out of the inbox', async () => {
    const { backend, cache, lagging, otherDeploy } = await seenInInbox();
    backend.consensus.addToInbox('plans', ['table']);
    await cache.sync();
    await otherDeploy.sync();
    await otherDeploy.set('unrelated', 1);
    await cache.sync();
    expect(lagging.get('inner')).toBe('old');
    expect(await cache.getOrCompute('outer', () => lagging.get('inner') ?? 'new')).toBe('new');
  });

  test('updates no entry that an invalidation in the inbox reaches', async () => {
    const { backend, cache, lagging } = await seenInInbox();
    backend.consensus.addToInbox('plans', ['table']);
    await cache.sync();
    expect(await cache.getOrCompute('outer', () => lagging.update('inner', (value) => `${value ?? 'new'}!`))).toBe(
      'new!',
    );
  });

  test('of a retired generation updates no such entry either', async () => {
    const { backend, cache, otherDeploy } = await seenInInbox();
    await otherDeploy.set('inner', 'old', onTable);
    await otherDeploy.retirePrevious();
    await otherDeploy.sync();
    backend.consensus.addToInbox('plans', ['table']);
    await cache.sync();
    const read = () => otherDeploy.update('inner', (value) => `${value ?? 'new'}!`);
    expect(await cache.getOrCompute('outer', read)).toBe('new!');
  });

  test("is made from the links of another generation's entry", async () => {
    const { cache, open } = await freshCache();
    const other = await open({ generation: 'v2' });
    await other.set('view', 'old', { dependsOn: ['link'] });
    await other.set('link', 'old', onTable);
    await cache.getOrCompute('outer', () => other.get('view'));
    await cache.invalidate(['table'], { allGenerations: true });
    expect(cache.has('outer')).toBe(false);
  });

  test.each(['other ids', 'another link'])(
    'does not rely on its own entry for one that has %s beneath it',
    async (what) => {
      const { cache, open } = await freshCache();
      const other = await open({ generation: 'v2' });
      const report = (handle: Any, id: string) => {
        const dependsOn = [id, ...Array.from({ length: 900 }, (_, at) => `row ${at}`)];
        return handle.getOrCompute('report', () => handle.getOrCompute('sum', () => 1, { dependsOn }));
      };
      await report(cache, 'link');
      await report(other, what === 'other ids' ? 'table' : 'link');
      await other.set('link', 1, onTable);
      await cache.getOrCompute('page', () => other.get('report'));
      await cache.invalidate(['table'], { allGenerations: true });
      expect(cache.has('page')).toBe(false);
    },
  );

  test.each(['invalidate', 'reconcile'] as const)('updates no entry that its queued %s reaches', async (how) => {
    const { backend, cache, open } = await freshCache();
    await cache.set('inner', 'old', onTable);
    const other = await open();
    const { opened, open: letGo } = gate();
    const append = backend.consensus.append.bind(backend.consensus);
    const appending = vi
      .spyOn(backend.consensus, 'append')
      .mockImplementationOnce((...all) => opened.then(() => append(...all)));
    const removing = cache[how](how === 'invalidate' ? ['table'] : ['inner', 'outer']);
    await vi.waitFor(() => expect(appending).toHaveBeenCalled());
    await cache.getOrCompute('outer', () => other.update('inner', (value) => value ?? 'new'));
    letGo();
    await removing;
    expect(cache.get('outer') ?? 'new').toBe('new');
  });

  test('of update misses an entry that its own commit removes', async () => {
    const { backend, cache: other, open } = await freshCache();
    backend.consensus.watch = () => () => {};
    const lagging = await open();
    await other.set('inner', 'old', onTable);
    void lagging.invalidate(['table']);
    await lagging.update('outer', () => other.get('inner') ?? 'new');
    expect(lagging.get('outer')).toBe('new');
  });

  test('does not wait for the claim that it holds itself', async () => {
    useFakeTime();
    const { cache, open } = await freshCache();
    const other = await open();
    const exclusive = { exclusive: true };
    const answered = vi.fn();
    void cache.getOrCompute('key', () => other.getOrCompute('key', () => 1, exclusive), exclusive).then(answered);
    await vi.advanceTimersByTimeAsync(5000);
    expect(answered).toHaveBeenCalledWith(1);
  });

  test('is made from a link that a queued delete hides', async () => {
    const { cache, open } = await freshCache();
    const other = await open({ generation: 'v2' });
    await other.set('view', 'old', { dependsOn: ['link'] });
    await other.set('link', 'old', onTable);
    await Promise.all([other.delete('link'), cache.getOrCompute('outer', () => other.get('view') ?? 'new')]);
    await cache.invalidate(['table'], { allGenerations: true });
    expect(cache.get('outer') ?? 'new').toBe('new');
  });

  test.each(['in turn', 'at once'])(
    'computes each key once although that handle lags, with calls made %s',
    async (how) => {
      const { backend, cache, open } = await freshCache();
      backend.consensus.watch = () => () => {};
      const lagging = await open();
      await cache.invalidate(['unrelated']);
      const fib = lagging.memoize('fib', async (n: number) => {
        if (n < 2) return await n;
        const [a, b] =
          how === 'in turn' ? [await fib(n - 1), await fib(n - 2)] : await Promise.all([fib(n - 1), fib(n - 2)]);
        return a + b;
      });
      expect([await cache.getOrCompute('page', () => fib(12)), lagging.stats().computations]).toEqual([144, 13]);
    },
  );

  test.each(['finished', 'under way'])('is not joined once a list past the cap, %s, is invalidated', async (state) => {
    const { cache, open } = await freshCache();
    const other = await open({ generation: 'v2' });
    const { opened, open: letGo } = gate();
    let table = 'old';
    const sum = other.memoize('sum', () => table, {
      dependsOn: () => Array.from({ length: 900 }, (_, at) => `row ${at}`),
    });
    const report = other.memoize('report', () => sum());
    const section = other.memoize('section', async () => [await report(), state === 'under way' && (await opened)][0]);
    const page = cache.memoize('page', async () => [await section(), await opened][0]);
    const first = page();
    await vi.waitFor(() => expect(other.has(report.key())).toBe(true));
    await other.flush();
    table = 'new';
    await cache.invalidate(['row 5'], { allGenerations: true });
    await other.sync();
    const later = page();
    letGo();
    expect([await first, await later]).toEqual(['old', 'new']);
  });
});

test('a result is made from a queued link that a later queued write hides', async () => {
  const { cache } = await freshCache();
  await cache.set('view', 'old', { dependsOn: ['link'] });
  void cache.set('link', 'old', onTable);
  await Promise.all([cache.set('link', 'other'), cache.getOrCompute('outer', () => cache.get('view') ?? 'new')]);
  await cache.invalidate(['table']);
  expect(cache.get('outer') ?? 'new').toBe('new');
});

test('a callback misses what a lagging handle has from before an invalidation', async () => {
  const { backend, cache, open } = await freshCache();
  await cache.setMany(['inner', 'same'].map((key) => ({ key, value: 'old', dependsOn: [`${key} table`] })));
  backend.consensus.watch = () => () => {};
  const lagging = await open();
  await cache.invalidate(['inner table']);
  const read = async () => [...lagging.getMany(['inner', 'same']), await lagging.getOrCompute('inner', () => 'new')];
  expect(await cache.getOrCompute('outer', read)).toEqual([undefined, 'old', 'new']);
});

describe('a call that begins after an invalidation', () => {
  test('does not share an error from before it', async () => {
    const { cache } = await freshCache();
    const slow = gate();
    const load =
      (row?: string) =>
      async ({ dependsOn }) => {
        await slow.opened;
        dependsOn(['table']);
        return row ?? Promise.reject(new Error('no such row'));
      };
    const [early, alsoEarly] = [1, 2].map(() => caught(cache.getOrCompute('k', load())));
    await cache.invalidate(['table']);
    const late = cache.getOrCompute('k', load('new'));
    slow.open();
    expect([await early, await alsoEarly, await late, cache.stats().computations]).toEqual([
      'failed',
      'failed',
      'new',
      2,
    ]);
  });

  test('does not store what it makes from a stale value that it declares, even beside a fresh one', async () => {
    const { cache } = await freshCache();
    const slow = gate();
    const request = async (table: string) => {
      const rows = await cache.getOrCompute('rows', () => slow.opened.then(() => table), onTable);
      return cache.getOrCompute('page', () => rows, { dependsOn: ['rows'] });
    };
    const first = request('old');
    await cache.invalidate(['table']);
    const second = request('new');
    slow.open();
    expect([await first, await second, await request('new'), cache.get('page')]).toEqual(['old', 'new', 'new', 'new']);
  });

  test('waits for no claim of a computation that is useless, and its arguments are not stored', async () => {
    const { cache, open } = await freshCache();
    const other = await open();
    const how = { ...onTable, exclusive: true };
    const began = gate();
    void cache.getOrCompute('k', () => began.open() ?? never(), how);
    await began.opened;
    await other.sync();
    const waiting = other.getOrCompute('k', () => 'old arguments', how);
    await other.invalidate(['table']);
    expect([await waiting, other.has('k'), await other.getOrCompute('k', () => 'new', how)]).toEqual([
      'old arguments',
      false,
      'new',
    ]);
  });
});

test('a callback that is given an old and a new value of one key is made from both', async () => {
  const { cache } = await freshCache();
  const { open, opened } = gate();
  const load = (value: string, ids: string[]) =>
    cache.getOrCompute('rows', ({ dependsOn }) => opened.then(() => dependsOn(ids)).then(() => value));
  const page = await cache.getOrCompute('page', async () => {
    const first = load('old', ['row']);
    await cache.invalidate(['row']);
    const second = load('new', []);
    open();
    return Promise.all([first, second]);
  });
  expect([page, cache.has('page')]).toEqual([['old', 'new'], false]);
});

test('a result that goes stale while it waits for the event loop to turn keeps what declares it from being stored', async () => {
  const { cache } = await freshCache();
  await cache.getOrCompute('first', () => 1);
  const block = () => {
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 300);
    process.nextTick(() => cache.untracked(() => cache.invalidate(['table'])));
    return 'old';
  };
  const rows = await cache.getOrCompute('rows', block, onTable);
  await cache.getOrCompute('page', () => rows, { dependsOn: ['rows'] });
  await new Promise(setImmediate);
  expect(cache.has('page')).toBe(false);
});

describe('update', () => {
  test('runs its callback again if what that read is invalidated before the commit', async () => {
    const { backend, cache: other, open } = await freshCache();
    await other.set('rate', 'old', onTable);
    backend.consensus.watch = () => () => {};
    const cache = await open();
    await other.invalidate(['table']);
    expect(await cache.update('total', () => cache.get('rate') ?? 'new')).toBe('new');
  });

  test('misses an entry that an invalidation in the same commit removes', async () => {
    const { backend, cache: other, open } = await freshCache();
    backend.consensus.watch = () => () => {};
    const cache = await open();
    await other.set('rate', 'old', onTable);
    void cache.invalidate(['table']);
    expect(await cache.update('total', () => cache.get('rate') ?? 'new')).toBe('new');
  });

  test('has a context', async () => {
    const { cache } = await freshCache();
    await cache.getOrCompute('outer', () => cache.update('k', () => cache.context()?.dependsOn(['table'])));
    expect(await cache.invalidate(['table'])).toEqual(['k', 'outer']);
  });

  test.each(['before', 'after'])('stores nothing from a declared value that went stale %s its call', async (when) => {
    const { backend, cache: other, open } = await freshCache();
    backend.consensus.watch = () => () => {};
    const cache = await open();
    const load = async () => when === 'before' && cache.invalidate(['table']);
    const rows = await cache.getOrCompute('rows', () => load().then(() => 'old'), onTable);
    await cache.flush();
    await other.invalidate(['table']);
    expect([await cache.update('page', () => rows, { dependsOn: ['rows'] }), cache.has('page')]).toEqual([
      'old',
      false,
    ]);
  });

  test('keeps what the old value was made from', async () => {
    const { cache } = await freshCache<number>();
    await cache.set('k', 1, onTable);
    await cache.update('k', (n = 0) => n + 1, { dependsOn: ['other'] });
    expect(cache.info('k')).toMatchObject({ dependsOn: ['other'], madeFrom: ['other', 'table'] });
  });
});

describe('an entry needs no link:', () => {
  test('a hot entry outlasts the eviction and the overwriting of what it read', async () => {
    const { cache } = await freshCache({ maxBytes: 20_000 });
    const hot = vi.fn(() => cache.getOrCompute('inner', () => 1, onTable));
    for (let index = 0; index < 60; index++) {
      await cache.getOrCompute('hot', hot, { dependsOn: ['inner'] });
      await cache.set(index % 25 ? `cold ${index}` : 'inner', 'x'.repeat(1000), { dependsOn: [`id ${index}`] });
    }
    expect([hot.mock.calls.length, await cache.invalidate(['table'])]).toEqual([1, ['hot']]);
  });

  test('declaring a key shortens a lifetime, and reading does not', async () => {
    useFakeTime();
    const { cache } = await freshCache();
    const inner = () => cache.getOrCompute('inner', () => 1, { ttlMs: 1000 });
    await cache.getOrCompute('declares', inner, { dependsOn: ['inner'] });
    await cache.getOrCompute('reads', inner);
    await vi.advanceTimersByTimeAsync(5000);
    expect(cache.keys()).toEqual(['reads']);
  });

  test('reconcile counts what was declared beneath it, and not what was only read', async () => {
    const { cache } = await freshCache();
    for (const table of ['kept', 'dropped']) {
      await cache.getOrCompute(`on ${table}`, () =>
        cache.getOrCompute(`rows of ${table}`, () => 1, { dependsOn: [table] }),
      );
    }
    await cache.reconcile(['on kept', 'on dropped', 'kept']);
    expect(cache.keys()).toEqual(['on kept']);
  });

  test('carryOver copies its list, without the entries that it only read', async () => {
    const { cache, open } = await freshCache();
    await cache.getOrCompute('outer', () => cache.getOrCompute('inner', () => 1, onTable), { fingerprint: 'f' });
    await cache.flush();
    const next = await open({ generation: 'v2' });
    expect([await next.carryOver(), await next.invalidate(['table'])]).toEqual([['outer'], ['outer']]);
  });

  test('setMany takes in its own entries, in any order', async () => {
    const { cache } = await freshCache();
    await cache.setMany([
      { key: 'top', value: 1, dependsOn: ['middle'] },
      { key: 'middle', value: 1, dependsOn: ['bottom'] },
      { key: 'bottom', value: 1, ...onTable },
    ]);
    await Promise.all([cache.delete('middle'), cache.delete('bottom')]);
    expect(await cache.invalidate(['table'])).toEqual(['top']);
  });
});

describe('past the cap', () => {
  async function chain(length: number) {
    const site = await freshCache<number>();
    const step = (n: number): Promise<number> =>
      site.cache.getOrCompute(`step ${n}`, async () => (n === 0 ? 0 : 1 + (await step(n - 1))), n === 0 ? onTable : {});
    await step(length - 1);
    await site.cache.flush();
    return site;
  }

  test('a chain of 5,000 is cached in little room, and an invalidation walks its links', async () => {
    const cache = await (await chain(5000)).open();
    expect([cache.size, cache.stats().bytes < 5000 * 200, cache.info('step 4999')?.madeFrom.length]).toEqual([
      5000,
      true,
      5000,
    ]);
    expect(await cache.invalidate(['table'])).toHaveLength(5000);
  });

  test.each([
    ['deleted', (cache) => cache.delete('step 500')],
    ['overwritten', (cache) => cache.set('step 500', 0)],
  ])('entries go when their link is %s', async (_, cut) => {
    const { cache } = await chain(600);
    await cut(cache);
    expect([cache.has('step 499'), cache.has('step 501'), cache.has('step 599')]).toEqual([true, false, false]);
  });

  const many = (table: string) => ({ dependsOn: [table, 'x'.repeat(5000)] });

  test('entries go when their link is computed again, and no longer relies on its own link', async () => {
    const { cache } = await freshCache();
    const middle = (fingerprint: string, options: object) =>
      cache.getOrCompute('middle', () => cache.getOrCompute('base', () => 1, { ...options, fingerprint }), {
        fingerprint,
      });
    await cache.getOrCompute('top', () => middle('1', many('table')));
    await cache.flush();
    await middle('2', { dependsOn: ['other'] });
    await cache.flush();
    expect(cache.has('top')).toBe(false);
  });

  test('a result takes in the link that an entry was made from, and not one that is about to replace it', async () => {
    const { cache } = await freshCache();
    await cache.set('page', 1, { dependsOn: ['rows'] });
    await cache.set('rows', 1, onTable);
    void cache.delete('rows');
    await cache.getOrCompute('site', () => cache.get('page'));
    await cache.flush();
    expect(await cache.invalidate(['table'])).toEqual(['site']);
  });

  test.each([
    ['clear', (cache) => cache.clear()],
    ['reconcile', (cache) => cache.reconcile([])],
  ])('after %s, an entry owes nothing to the old value of a key that it declares', async (_, empty) => {
    const { cache } = await freshCache();
    await cache.getOrCompute('middle', () => cache.getOrCompute('base', () => 1, many('table')));
    await cache.flush();
    await empty(cache);
    await cache.set('top', 1, { dependsOn: ['middle'] });
    expect(cache.info('top')?.madeFrom).toEqual(['middle']);
  });

  test('a result is not stored if it has the value of an update whose link is set in the same commit', async () => {
    const { cache } = await freshCache();
    await cache.getOrCompute('middle', () => cache.getOrCompute('base', () => 'old', many('table')));
    await cache.flush();
    const top = cache.getOrCompute('top', () => cache.update('middle', (value) => value));
    await Promise.all([top, cache.set('base', 'other')]);
    expect(cache.has('top')).toBe(false);
  });

  test('a result is not stored if a link beneath it goes while it is computed', async () => {
    const { cache } = await chain(600);
    await cache.getOrCompute('top', async () => Number(cache.get('step 599')) + Number(await cache.delete('step 500')));
    await cache.flush();
    expect(cache.has('top')).toBe(false);
  });
});

describe('a transaction of this process', () => {
  async function withTransaction() {
    const { backend, cache, open } = await freshCache();
    const { consensus } = backend;
    let [table, hasEnded] = ['old', false];
    vi.spyOn(consensus.inbox, 'add').mockResolvedValue('1');
    const ended = vi.spyOn(consensus.inbox, 'ended').mockImplementation(async (ids) => (hasEnded ? [...ids] : []));
    const ask = (key: string, handle = cache) => handle.getOrCompute(key, () => table, onTable);
    await ask('before');
    await cache.flush();
    await cache.invalidateOnCommit({ query: async () => {} }, ['table']);
    table = 'new';
    const end = (commits: boolean) => {
      if (commits) consensus.addToInbox('plans', ['table']);
      else table = 'old';
      hasEnded = true;
    };
    return { backend, cache, open, ask, end, ended };
  }

  test("makes a callback miss what its commit reaches through another generation's link", async () => {
    const { cache, open, end } = await withTransaction();
    const other = await open({ generation: 'v2' });
    await other.set('view', 'old', { dependsOn: ['link'] });
    await other.set('link', 'old', onTable);
    end(true);
    expect(await cache.getOrCompute('page', () => other.get('view') ?? 'new')).toBe('new');
  });

  test('reaches an entry through a link that a queued delete hides', async () => {
    const { cache, end } = await withTransaction();
    await cache.set('view', 'old', { dependsOn: ['link'] });
    await cache.set('link', 'old', onTable);
    end(true);
    void cache.delete('link');
    expect(await cache.getOrCompute('view', () => 'new')).toBe('new');
  });

  test('does not hide a cycle, although it keeps the callbacks from being shared', async () => {
    const { cache } = await withTransaction();
    let calls = 0;
    const path = cache.memoize('path', (id: string) => {
      cache.context()?.dependsOn(['table']);
      return ++calls > 100 ? 'endless' : path(id === 'a' ? 'b' : 'a');
    });
    await expect(path('a')).rejects.toThrow(/waits for itself, in the cycle .*a.* -> .*b.* -> .*a/);
  });

  test.each([true, false])('keeps its hits, stores nothing, and shows at once (commits: %s)', async (commits) => {
    const { cache, open, ask, end } = await withTransaction();
    const other = await open();
    expect([await ask('before'), await ask('during'), cache.has('during')]).toEqual(['old', 'new', false]);
    end(commits);
    const now = commits ? 'new' : 'old';
    expect(await Promise.all([ask('before'), ask('during'), ask('before', other)])).toEqual([now, now, now]);
    await cache.flush();
    expect((await open()).getMany(['before', 'during'])).toEqual([now, now]);
  });

  test('does not let a value from before its commit be stored under a key that declares it', async () => {
    const { cache, end } = await withTransaction();
    end(true);
    const old = cache.get('before');
    expect([await cache.getOrCompute('k', () => old, { dependsOn: ['before'] }), cache.has('k')]).toEqual([
      'old',
      false,
    ]);
  });

  test('does not delay the callback of a call that it does not reach, which misses what is in doubt', async () => {
    const { cache, ask, end } = await withTransaction();
    expect(await cache.getOrCompute('outer', () => ask('before'))).toBe('old');
    end(true);
    const query = { page: 1 };
    const asked = cache.getOrCompute('page', () => [query.page, cache.get('before')]);
    query.page = 2;
    expect(await asked).toEqual([1, undefined]);
  });

  test('keeps a call after its commit from sharing an older computation that declares the id late', async () => {
    const { cache, end } = await withTransaction();
    const { open, opened } = gate();
    void cache.getOrCompute('k', ({ dependsOn }) => opened.then(() => dependsOn(['table'])).then(() => 'old'));
    end(true);
    const asked = cache.getOrCompute('k', () => 'new');
    await cache.invalidate(['unrelated']);
    await new Promise(setImmediate);
    open();
    expect(await asked).toBe('new');
  });

  test('is moved into the log, which wakes the others, by a process that closes right after the commit', async () => {
    const { backend, cache, end } = await withTransaction();
    end(true);
    await cache.close();
    expect((await backend.consensus.scan('plans'))?.invalidations).toBeUndefined();
  });

  test('is not ignored by update', async () => {
    const { cache, end } = await withTransaction();
    end(true);
    const updates = [
      cache.update('k', () => cache.get('before') ?? 'new'),
      cache.update('before', (old) => old ?? 'new'),
    ];
    expect(await Promise.all(updates)).toEqual(['new', 'new']);
  });

  test('outlasts the handle that it was made with', async () => {
    const { cache, open, ask, end } = await withTransaction();
    await cache.close();
    const later = await open();
    end(true);
    expect(await ask('before', later)).toBe('new');
  });

  test('is taken to be in doubt if Postgres does not say how it stands', async () => {
    useFakeTime();
    const { cache, ask, ended } = await withTransaction();
    ended.mockImplementation(() => new Promise((resolve) => setTimeout(resolve, 3000, [])));
    const asked = ask('before');
    await vi.advanceTimersByTimeAsync(1000);
    expect([await asked, cache.get('before')]).toEqual(['new', 'old']);
    ended.mockResolvedValue(['1']);
    await vi.advanceTimersByTimeAsync(5000);
  });
});

describe('a refresh', () => {
  const options = { refreshAfterMs: 100, ttlMs: 1000 };

  test.each([false, true])(
    'that hangs does not block its key once the entry expires (exclusive: %s)',
    async (exclusive) => {
      useFakeTime();
      const { cache, open } = await freshCache();
      const asking = exclusive ? await open() : cache;
      await cache.getOrCompute('k', () => 'old', options);
      await vi.advanceTimersByTimeAsync(200);
      const signals: AbortSignal[] = [];
      await cache.getOrCompute('k', ({ signal }) => signals.push(signal) && never(), { ...options, exclusive });
      await vi.advanceTimersByTimeAsync(1000);
      const answer = asking.getOrCompute('k', () => 'new', { ...options, exclusive, timeoutMs: 1500 });
      await vi.advanceTimersByTimeAsync(1500);
      await cache.sync();
      expect([await answer, signals[0].aborted]).toEqual(['new', true]);
    },
  );

  test('that hangs is followed by another, even if the entry never expires', async () => {
    useFakeTime();
    const { cache } = await freshCache();
    for (const compute of [() => 'old', never, () => 'new']) {
      await cache.getOrCompute('k', compute, { refreshAfterMs: 100 });
      await vi.advanceTimersByTimeAsync(11_000);
    }
    expect(cache.get('k')).toBe('new');
  });

  test.each([0, -5])('with a lifetime of %s removes the old entry, and a miss with it is answered', async (ttlMs) => {
    useFakeTime();
    const { cache, open, errors } = await freshCache();
    const brief = () => cache.getOrCompute('k', ({ setTtl }) => setTtl(ttlMs) ?? 'brief', options);
    await cache.getOrCompute('k', () => 'old', options);
    await vi.advanceTimersByTimeAsync(200);
    expect(await brief()).toBe('old');
    await vi.advanceTimersByTimeAsync(1);
    await cache.sync();
    expect([await brief(), cache.size, (await open()).size, errors]).toEqual(['brief', 0, 0, []]);
  });
});

describe('a watcher', () => {
  function watch(cache: Any) {
    const seen: string[] = [];
    cache.watch(({ type, key, cause }) => type === 'delete' && seen.push(`${key} ${cause}`));
    return seen;
  }

  test('hears why each entry went, once, in any process', async () => {
    useFakeTime();
    const { cache, open } = await freshCache({ maxBytes: 3000 });
    await cache.set('a', 'x'.repeat(1500));
    await cache.setMany(
      [...'bcde'].map((key) => ({ key, value: 0, dependsOn: [`${key}!`], ttlMs: key === 'e' ? 10 : 1e9 })),
    );
    const handles = [cache, await open(), await open({}, { readOnly: true })];
    const seen = handles.map(watch);
    await Promise.all([cache.delete('b'), cache.invalidate(['c!'])]);
    await (await open({ generation: 'v2' })).invalidate(['d!'], { allGenerations: true });
    await vi.advanceTimersByTimeAsync(5000);
    await cache.set('f', 'x'.repeat(2000));
    for (const handle of handles) await handle.sync();
    const all = ['a evicted', 'b deleted', 'c invalidated', 'd invalidated', 'e expired'];
    expect(seen.map((each) => each.sort())).toEqual([all, all, all]);
  });

  test('hears of expiry, a pending invalidation and a drop where nobody writes', async () => {
    useFakeTime();
    const { backend, cache } = await freshCache();
    await cache.setMany([
      { key: 'a', value: 0, ttlMs: 10 },
      { key: 'b', value: 0, ...onTable },
      { key: 'c', value: 0 },
    ]);
    await cache.close();
    const seen = watch(await openCache(await backend.open({ readOnly: true }), { name: 'plans', generation: 'v1' }));
    await vi.advanceTimersByTimeAsync(20);
    backend.consensus.addToInbox('plans', ['table']);
    await vi.advanceTimersByTimeAsync(2000);
    await (await backend.open()).drop('plans');
    await vi.advanceTimersByTimeAsync(2000);
    expect(seen).toEqual(['a expired', 'b invalidated', 'c unknown']);
  });
});
