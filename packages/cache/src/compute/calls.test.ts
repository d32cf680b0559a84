import { AsyncLocalStorage } from 'node:async_hooks';
import { getEventListeners } from 'node:events';
import { describe, expect, test, vi } from 'vitest';
import { freshCache, timersThatKeepAlive } from '../../../../test/support/caches.ts';
import { gate, useFakeTime } from '../../../../test/support/shards.ts';

const aborted = { code: 'Aborted' };

/** A callback that ends only when it is told to. */
function hanging() {
  const { open: finish, opened } = gate<string>();
  const signals: AbortSignal[] = [];
  return { finish, signals, compute: ({ signal }) => signals.push(signal) && opened };
}

describe('giving up', () => {
  test('timeoutMs ends the run for all its callers, frees the key, and discards a late result', async () => {
    useFakeTime();
    const { cache } = await freshCache();
    const { compute, finish, signals } = hanging();
    const calls = Promise.allSettled([
      cache.getOrCompute('k', compute, { timeoutMs: 50 }),
      cache.getOrCompute('k', compute),
    ]);
    await vi.advanceTimersByTimeAsync(50);
    const reason = { ...aborted, message: expect.stringMatching(/"k" timed out after 50 ms/) };
    expect([await calls, signals.map((signal) => signal.aborted)]).toMatchObject([[{ reason }, { reason }], [true]]);
    finish('late');
    await cache.sync();
    expect([cache.has('k'), await cache.getOrCompute('k', () => 'next')]).toEqual([false, 'next']);
  });

  test('a signal ends its own wait, and the run only when nobody waits', async () => {
    const { cache } = await freshCache();
    const [kept, dropped] = [hanging(), hanging()];
    const [first, second] = [new AbortController(), new AbortController()];
    const gone = [
      cache.getOrCompute('kept', kept.compute, { signal: first.signal }),
      cache.getOrCompute('dropped', dropped.compute, { signal: first.signal }),
    ];
    const staying = cache.getOrCompute('kept', kept.compute);
    const last = cache.getOrCompute('dropped', dropped.compute, { signal: second.signal });
    first.abort();
    expect(await Promise.allSettled(gone)).toMatchObject([{ reason: aborted }, { reason: aborted }]);
    expect([kept.signals[0].aborted, dropped.signals[0].aborted]).toEqual([false, false]);
    second.abort();
    await expect(last).rejects.toMatchObject(aborted);
    for (const { finish } of [kept, dropped]) finish('done');
    expect([await staying, dropped.signals[0].aborted]).toEqual(['done', true]);
    await cache.flush();
    expect(cache.keys()).toEqual(['kept']);
    await expect(cache.getOrCompute('new', kept.compute, { signal: first.signal })).rejects.toMatchObject(aborted);
    expect(kept.signals).toHaveLength(1);
  });

  test('timeoutMs still ends the run after the caller who gave it has left', async () => {
    useFakeTime();
    const { cache } = await freshCache();
    const { compute, signals } = hanging();
    const leaving = new AbortController();
    const calls = Promise.allSettled([
      cache.getOrCompute('k', compute, { timeoutMs: 50, signal: leaving.signal }),
      cache.getOrCompute('k', compute),
    ]);
    leaving.abort();
    await vi.advanceTimersByTimeAsync(50);
    expect(signals[0].aborted).toBe(true);
    expect(await calls).toMatchObject([{ reason: aborted }, { reason: aborted }]);
  });

  test('a computation that hangs inside one that has timed out is not shared, but may still be stored', async () => {
    useFakeTime();
    const { cache } = await freshCache();
    const { compute, finish } = hanging();
    const outer = (inner) => cache.getOrCompute('outer', () => cache.getOrCompute('inner', inner), { timeoutMs: 50 });
    const first = outer(compute).catch((error) => error);
    await vi.advanceTimersByTimeAsync(50);
    expect(await first).toMatchObject(aborted);
    const second = outer(({ skipStore }) => skipStore() ?? 'next');
    await vi.advanceTimersByTimeAsync(50);
    expect(await second).toBe('next');
    finish('late');
    await vi.advanceTimersByTimeAsync(0);
    expect(cache.get('inner')).toBe('late');
  });

  test('calls that share a signal put one listener on it, and leave none', async () => {
    const { cache } = await freshCache();
    const { compute, finish } = hanging();
    const { signal } = new AbortController();
    const calls = Promise.all([...'abc'].map((key) => cache.getOrCompute(key, compute, { signal })));
    expect(getEventListeners(signal, 'abort')).toHaveLength(1);
    finish('done');
    await calls;
    await cache.flush();
    expect(getEventListeners(signal, 'abort')).toHaveLength(0);
  });

  test('a long chain of computations does not overflow the stack', async () => {
    const { cache } = await freshCache<number>();
    const depth = (n: number): Promise<number> =>
      cache.getOrCompute(`${n}`, async () => (n === 0 ? 0 : 1 + (await depth(n - 1))));
    expect(await depth(5000)).toBe(5000);
  });

  test('a cycle is an error that names it, however its computations began', async () => {
    const { cache } = await freshCache();
    const next = { a: 'b', b: 'c', c: 'a', self: 'self' };
    const get = (key: string) => cache.getOrCompute(key, () => new Promise(setImmediate).then(() => get(next[key])));
    const direct = () => cache.getOrCompute('direct', direct);
    await expect(direct()).rejects.toThrow('"direct" -> "direct"');
    await expect(get('self')).rejects.toThrow('"self" -> "self"');
    await expect(get('a')).rejects.toThrow('"a" -> "b" -> "c" -> "a"');
    const reason = { code: 'InvalidArgument', message: expect.stringMatching(/cycle "." -> "." -> "." -> "."\./) };
    expect(await Promise.allSettled([...'abc'].map(get))).toMatchObject(Array(3).fill({ reason }));
  });

  test('a result that caught a cycle is made from all that the cycle had declared', async () => {
    const { cache } = await freshCache();
    const next = { a: 'b', b: 'c' };
    const get = (key: string) =>
      cache.getOrCompute(key, () => (key === 'c' ? get('a').catch(() => 'cycle') : get(next[key])), {
        dependsOn: [`formula ${key}`],
      });
    expect(await get('a')).toBe('cycle');
    await cache.delete('a');
    await cache.invalidate(['formula b']);
    expect(cache.keys()).toEqual([]);
  });

  test('two computations that wait for a third are no cycle', async () => {
    const { cache } = await freshCache();
    const inputs = { top: ['left', 'right'], left: ['bottom'], right: ['bottom', 'left'], bottom: [] };
    const get = (key: string) => cache.getOrCompute(key, async () => (await Promise.all(inputs[key].map(get))).length);
    expect([await get('top'), cache.stats().computations]).toEqual([2, 4]);
  });
});

describe('refreshAfterMs', () => {
  const options = { refreshAfterMs: 1000, ttlMs: 20_000, dependsOn: ['table'] };

  test('answers at once, and computes once in the background, by an age that other processes know', async () => {
    useFakeTime();
    const { cache: first, open } = await freshCache();
    await first.getOrCompute('k', () => 'old', options);
    await first.close();
    await vi.advanceTimersByTimeAsync(999);
    const cache = await open();
    const { compute, finish, signals } = hanging();
    for (const [ms, runs] of [
      [0, 0],
      [1, 1],
      [5000, 1],
    ]) {
      await vi.advanceTimersByTimeAsync(ms);
      expect(await Promise.all([1, 2].map(() => cache.getOrCompute('k', compute, options)))).toEqual(['old', 'old']);
      await vi.advanceTimersByTimeAsync(0);
      expect(signals).toHaveLength(runs);
    }
    finish('new');
    await vi.advanceTimersByTimeAsync(0);
    await cache.flush();
    expect([(await open()).get('k'), await cache.getOrCompute('k', compute, options)]).toEqual(['new', 'new']);
  });

  test('keeps the process alive until it has begun, and runs in the async context of its call', async () => {
    useFakeTime();
    const { cache } = await freshCache();
    await cache.getOrCompute('k', () => 'old', options);
    await vi.advanceTimersByTimeAsync(1000);
    const [timers, tenant] = [timersThatKeepAlive(), new AsyncLocalStorage<string>()];
    await tenant.run('mine', () => cache.getOrCompute('k', () => tenant.getStore(), options));
    expect.soft(timers.size).toBe(1);
    await vi.advanceTimersByTimeAsync(0);
    expect([cache.get('k'), timers.size]).toEqual(['mine', 0]);
  });

  test('reports a failure, backs off, and serves the old value until it expires', async () => {
    useFakeTime();
    const { cache, errors } = await freshCache();
    await cache.getOrCompute('k', () => 'old', options);
    const startMs = Date.now();
    const seconds: number[] = [];
    const fail = () => Promise.reject(new Error(`down at ${seconds.push(Math.floor((Date.now() - startMs) / 1000))}`));
    while (Date.now() - startMs < 20_000) {
      expect(await cache.getOrCompute('k', fail, options)).toBe('old');
      await vi.advanceTimersByTimeAsync(100);
    }
    expect([seconds, errors.map(({ code }) => code)]).toEqual([[1, 2, 4, 8, 16], Array(5).fill('CallbackFailed')]);
    await expect(cache.getOrCompute('k', fail, options)).rejects.toThrow('down');
  });

  test('that hangs is not waited for by a call that misses', async () => {
    useFakeTime();
    const { cache } = await freshCache({ maxBytes: 2000 });
    await cache.getOrCompute('k', () => 'x'.repeat(1000), { refreshAfterMs: 10 });
    await vi.advanceTimersByTimeAsync(10);
    await cache.getOrCompute('k', hanging().compute, { refreshAfterMs: 10 });
    await vi.advanceTimersByTimeAsync(1);
    await cache.set('other', 'y'.repeat(1500));
    const asked = cache.getOrCompute('k', () => 'new', { timeoutMs: 100 });
    await vi.advanceTimersByTimeAsync(100);
    expect(await asked).toBe('new');
  });

  test('that hangs in an inner call is not waited for by a call with another fingerprint', async () => {
    useFakeTime();
    const { cache } = await freshCache();
    const outer = (inner, fingerprint: string) =>
      cache.getOrCompute('k', () => cache.getOrCompute('inner', inner), {
        refreshAfterMs: 10,
        timeoutMs: 100,
        fingerprint,
      });
    await outer(({ skipStore }) => skipStore(), 'a');
    await vi.advanceTimersByTimeAsync(10);
    await outer(hanging().compute, 'a');
    await vi.advanceTimersByTimeAsync(1);
    const asked = outer(() => 'new', 'b');
    await vi.advanceTimersByTimeAsync(100);
    expect(await asked).toBe('new');
  });

  test('never serves an invalidated value, nor a refresh that began before the invalidation', async () => {
    useFakeTime();
    const { cache } = await freshCache();
    await cache.getOrCompute('k', () => 'old', options);
    await vi.advanceTimersByTimeAsync(1000);
    const refresh = hanging();
    await cache.getOrCompute('k', refresh.compute, options);
    await vi.advanceTimersByTimeAsync(0);
    await cache.invalidate(['table']);
    expect([refresh.signals.length, await cache.getOrCompute('k', () => 'new', options)]).toEqual([1, 'new']);
    refresh.finish('stale');
    await cache.sync();
    expect(cache.get('k')).toBe('new');
  });
});

test('skipStore answers the callers, keeps nothing, and reports nothing', async () => {
  const { cache, errors } = await freshCache();
  const compute = vi.fn(async ({ skipStore }) => skipStore() ?? 'partial');
  expect(await Promise.all([1, 2].map(() => cache.getOrCompute('k', compute)))).toEqual(['partial', 'partial']);
  await cache.getOrCompute('unfit', ({ skipStore }) => skipStore() ?? new WeakMap());
  await cache.flush();
  expect([cache.size, compute.mock.calls.length, errors]).toEqual([0, 1, []]);
});

test('bad options are refused by name, before the callback runs', async () => {
  const { cache } = await freshCache();
  const compute = vi.fn();
  for (const bad of [{ timeoutMs: 0 }, { refreshAfterMs: -1 }, { exclusive: 1 }, { signal: 1 }, { timeout: 5 }]) {
    await expect(cache.getOrCompute('k', compute, bad as never)).rejects.toThrow(Object.keys(bad)[0]);
    expect(() => cache.memoize('f', compute, bad as never)).toThrow(Object.keys(bad)[0]);
  }
  await expect(cache.getOrCompute('k', ({ setTtl }) => setTtl(Number.NaN))).rejects.toThrow('setTtl');
  expect(compute).not.toHaveBeenCalled();
});

describe('memoize', () => {
  test('keys by the arguments, and takes dependencies and fingerprints from them', async () => {
    const { cache } = await freshCache();
    let version = 1;
    const optimize = vi.fn((table: string, settings: object) => `${table} ${Object.keys(settings).length} v${version}`);
    const plan = cache.memoize('plan', optimize, { dependsOn: (table) => [table], fingerprint: () => `${version}` });
    const calls = () => Promise.all([plan('t', { a: 1, b: 2 }), plan('t', { b: 2, a: 1 }), plan('u', {})]);
    expect([await calls(), optimize.mock.calls.length]).toEqual([['t 2 v1', 't 2 v1', 'u 0 v1'], 2]);
    expect(await cache.invalidate(['u'])).toEqual([expect.stringMatching(/^plan:/)]);
    version++;
    expect([await calls(), optimize.mock.calls.length]).toEqual([['t 2 v2', 't 2 v2', 'u 0 v2'], 4]);
  });

  const byPage = { key: ({ page }) => page };
  test.each([{}, byPage])('stores nothing that was made from arguments which changed after the call', async (by) => {
    useFakeTime();
    const { cache, errors } = await freshCache();
    const load = ({ page }: { page: number }) => `page ${page}`;
    const refreshed = cache.memoize('refreshed', load, { ...by, refreshAfterMs: 1000 });
    await refreshed({ page: 1 });
    await vi.advanceTimersByTimeAsync(1000);
    const query = { page: 1 };
    await refreshed(query);
    const claimed = cache.memoize('claimed', load, { ...by, exclusive: true })(query);
    query.page = 2;
    await expect(claimed).rejects.toThrow(/arguments of "claimed" changed/);
    await vi.advanceTimersByTimeAsync(0);
    expect([await refreshed({ page: 1 }), cache.size, errors.length]).toEqual(['page 1', 1, 1]);
  });

  test.each([{}, byPage])('answers without storing if the fingerprint has moved on since the call', async (by) => {
    useFakeTime();
    const { cache, errors } = await freshCache();
    let version = 1;
    const options = { ...by, fingerprint: () => `${version}` };
    const load = ({ page }: { page: number }) => `page ${page} of ${version}`;
    const refreshed = cache.memoize('refreshed', load, { ...options, refreshAfterMs: 1000 });
    await refreshed({ page: 1 });
    await vi.advanceTimersByTimeAsync(1000);
    await refreshed({ page: 1 });
    const claimed = cache.memoize('claimed', load, { ...options, exclusive: true })({ page: 1 });
    version = 2;
    expect(await claimed).toBe('page 1 of 2');
    await vi.advanceTimersByTimeAsync(0);
    expect([cache.getMany(cache.keys()), errors]).toEqual([['page 1 of 1'], []]);
  });

  test('calls the function within the call, also after the event loop was blocked', async () => {
    const { cache } = await freshCache();
    const load = cache.memoize(
      'load',
      ({ page }) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 150) && page,
    );
    const [query, pages] = [{ page: 0 }, [] as unknown[]];
    await load(query);
    for (query.page = 1; query.page <= 3; query.page++) pages.push(load(query));
    expect(await Promise.all(pages)).toEqual([1, 2, 3]);
  });

  test('refuses arguments that cannot be keyed, unless a key function stands in for them', async () => {
    const { cache } = await freshCache();
    const name = (user: { id: number; greet(): string }) => user.greet();
    const user = (id: number, text: string) => ({ id, greet: () => text });
    await expect(cache.memoize('name', name)(user(1, 'a'))).rejects.toMatchObject({ code: 'InvalidArgument' });
    await expect(cache.memoize('name', name, { key() {} })(user(1, 'a'))).rejects.toThrow('key function');
    const byId = cache.memoize('name', name, { key: ({ id }) => id, dependsOn: new Set(['users']).values() });
    expect([await byId(user(1, 'a')), await byId(user(1, 'b')), await byId(user(2, 'c'))]).toEqual(['a', 'a', 'c']);
    expect(await cache.invalidate(['users'])).toHaveLength(2);
  });
});

test('stats and info tell of the entries without using them', async () => {
  useFakeTime();
  const { cache } = await freshCache();
  await cache.set('a', 'xyz');
  await Promise.all(
    [1, 2].map(() => cache.getOrCompute('b', () => 1, { dependsOn: ['t'], fingerprint: 'f', ttlMs: 9 })),
  );
  cache.getMany(['a', 'b', 'c']);
  const [a, b] = [cache.info('a'), cache.info('b')];
  expect([a, b, cache.info('c')]).toEqual([
    // A generation's id, the key and its end, and a tag and the text.
    { dependsOn: [], madeFrom: [], fingerprint: undefined, expiresAtMs: undefined, bytes: 4 + 2 + 4 },
    { dependsOn: ['t'], madeFrom: ['t'], fingerprint: 'f', expiresAtMs: Date.now() + 9, bytes: expect.any(Number) },
    undefined,
  ]);
  const bytes = Number(a?.bytes) + Number(b?.bytes);
  expect(cache.stats()).toEqual({ hits: 2, misses: 3, entries: 2, bytes, computations: 1, evictions: 0 });
});
