import { codecs, openCache, VarveError } from 'varve';
import { describe, expect, test, vi } from 'vitest';
import { tinyTuning } from '../../../../test/support/backends.ts';
import { freshCache } from '../../../../test/support/caches.ts';
import { gate, rows, strings, useFakeTime } from '../../../../test/support/shards.ts';

const denied = new VarveError('AccessDenied', 'No.');

describe('writes', () => {
  test('are visible at once, and those made during a commit share the next', async () => {
    const { backend, cache, open, counts } = await freshCache();
    const [sent, reply] = [gate(), gate()];
    const append = backend.consensus.append;
    backend.consensus.append = (...args) => (sent.open() ?? reply.opened).then(() => append(...args));
    void cache.set('first', 0);
    await sent.opened;
    for (let index = 0; index < 100; index++) void cache.set(`k${index}`, index);
    void cache.delete('first');
    expect([cache.get('k99'), cache.has('first'), cache.size]).toEqual([99, false, 100]);
    reply.open();
    await cache.flush();
    expect(counts.appends).toBe(2);
    expect((await open()).size).toBe(100);
  });

  test('that are large but compress to little stay inline, and leave no lease behind', async () => {
    const { backend, cache, open, counts } = await freshCache();
    const value = 'plan'.repeat(250_000);
    await cache.set('a', value);
    expect([counts.appends, counts.puts]).toEqual([2, 0]);
    const { machine } = await (await backend.open()).openUntyped('plans');
    expect(machine.state.leases.size).toBe(0);
    expect((await open()).get('a')).toBe(value);
  });

  test('that stay inline need no blob store, however large they were', async () => {
    const { backend, cache, open } = await freshCache();
    await cache.set('a', 'plan'.repeat(250_000));
    const restarted = await open();
    vi.spyOn(backend.blobs, 'get').mockRejectedValue(denied);
    expect(await restarted.invalidate(['a'])).toEqual(['a']);
  });

  test('whose early lease is refused fail, and are rolled back', async () => {
    const { backend, cache, open } = await freshCache();
    vi.spyOn(backend.consensus, 'append').mockRejectedValueOnce(denied);
    await expect(cache.set('a', 'plan'.repeat(250_000))).rejects.toBe(denied);
    expect([cache.has('a'), (await open()).has('a')]).toEqual([false, false]);
  });

  test('of what is stored write nothing, but are not fooled by an out-of-date view', async () => {
    const { backend, cache, open, counts } = await freshCache();
    await cache.set('a', { n: 1 }, { dependsOn: ['x', 'y'] });
    await cache.set('a', { n: 1 }, { dependsOn: ['y', 'x'] });
    expect(counts.appends).toBe(1);
    backend.consensus.watch = () => () => {};
    const behind = await open();
    await cache.set('a', { n: 2 });
    await behind.set('a', { n: 1 }, { dependsOn: ['x', 'y'] });
    expect((await open()).get('a')).toEqual({ n: 1 });
  });

  test('that fail are rolled back, and reach onError and flush though nobody awaits them', async () => {
    const { backend, cache, errors } = await freshCache();
    await cache.setMany([
      { key: 'a', value: 1 },
      { key: 'b', value: 1 },
    ]);
    vi.spyOn(backend.consensus, 'append').mockRejectedValueOnce(denied);
    void cache.set('a', 2);
    void cache.delete('b');
    void cache.set('c', 2);
    expect(cache.getMany(['a', 'b', 'c'])).toEqual([2, undefined, 2]);
    await expect(cache.flush()).rejects.toBe(denied);
    expect([cache.getMany(['a', 'b', 'c']), errors]).toEqual([[1, 1, undefined], [denied]]);
    await cache.flush();
    void cache.set(5 as never, 1);
    await expect(cache.flush()).rejects.toThrow(/key must be a string/);
  });

  test('are flushed by close, which reports their failure', async () => {
    const { backend, cache, open } = await freshCache();
    void cache.set('a', 1);
    await cache.close();
    expect(() => cache.get('a')).toThrow(/closed/);
    await expect(cache.set('a', 2)).rejects.toMatchObject({ code: 'Closed' });
    const reopened = await open();
    expect(reopened.get('a')).toBe(1);
    vi.spyOn(backend.consensus, 'append').mockRejectedValueOnce(denied);
    void reopened.set('b', 1);
    await expect(reopened.close()).rejects.toBe(denied);
  });

  test('are refused when the backlog is full, and so is a generation that grows past the default limit', async () => {
    const { cache } = await freshCache<string>();
    const value = 'x'.repeat(60 * 2 ** 20);
    const burst = await Promise.allSettled([1, 2, 3, 4, 5].map((key) => cache.set(`${key}`, value)));
    expect(burst.map((result) => (result.status === 'rejected' ? result.reason.code : 'ok'))).toEqual([
      'ok',
      'ok',
      'ok',
      'ok',
      'LimitExceeded',
    ]);
    for (const key of [5, 6, 7, 8]) await cache.set(`${key}`, value);
    await expect(cache.set('9', value)).rejects.toMatchObject({
      code: 'LimitExceeded',
      message: expect.stringMatching(/"9" .* maxBytes/),
    });
    expect(cache.size).toBe(8);
  });

  test('of many entries are not uploaded again when they lose races, even for their own keys', async () => {
    const { backend, cache, open, counts } = await freshCache();
    const rival = await open();
    const entries = rows(5000);
    const put = backend.blobs.put;
    backend.blobs.put = (...args) => rival.set(entries[7].key, 'rival').then(() => put(...args));
    await cache.setMany(entries);
    expect(counts.puts).toBe(1);
    expect((await open()).getMany(entries.map(({ key }) => key))).toEqual(entries.map(({ value }) => value));
  });

  test('keep distinct keys apart, and refuse those that could collide', async () => {
    const { cache, open } = await freshCache();
    const keys = ['', 'a', 'a\0', 'a\xff', '\ufffd', '\ufeff', 'é', 'e\u0301', '__proto__', 'k'.repeat(4096)];
    await cache.setMany(keys.map((key, value) => ({ key, value, dependsOn: ['\ud800'] })));
    for (const key of ['\ud800', 'k'.repeat(4097)]) await expect(cache.set(key, 0)).rejects.toThrow(/A cache key/);
    const reopened = await open();
    expect(reopened.getMany(keys)).toEqual([...keys.keys()]);
    expect([await reopened.invalidate(['\ud801']), (await reopened.invalidate(['\ud800'])).length]).toEqual([
      [],
      keys.length,
    ]);
  });

  test('update fails alone when its callback throws, and keeps the options', async () => {
    const { cache } = await freshCache<number[]>();
    await cache.set('a', [1], { fingerprint: 'f', dependsOn: ['t'] });
    const failed = cache.update('a', () => JSON.parse('{'));
    expect(await cache.update('a', (list = []) => list.concat(list.push(2)))).toEqual([1, 2, 2]);
    await expect(failed).rejects.toThrow(SyntaxError);
    expect([cache.has('a', { fingerprint: 'f' }), await cache.invalidate(['t'])]).toEqual([true, ['a']]);
  });

  test('reach the watchers of every process, even after one has thrown', async () => {
    const { cache, open, errors } = await freshCache();
    const other = await open();
    const seen: unknown[] = [];
    other.watch(() => JSON.parse('{'));
    const stop = other.watch((change) => seen.push(change));
    await cache.set('a', 1);
    await cache.delete('a');
    await expect
      .poll(() => seen)
      .toEqual([
        { type: 'set', key: 'a' },
        { type: 'delete', key: 'a', cause: 'deleted' },
      ]);
    stop();
    await other.set('b', 1);
    expect([seen.length, errors[0].code]).toEqual([2, 'CallbackFailed']);
  });

  test('stay right when many overwrites make the cache repack its memory', async () => {
    const { cache } = await freshCache({}, { tuning: tinyTuning, maintenance: true });
    for (let round = 0; round < 200; round++) await cache.set(`k${round % 7}`, `value ${round}`.repeat(9));
    expect(cache.getMany(['k0', 'k6'])).toEqual(['value 196'.repeat(9), 'value 195'.repeat(9)]);
    expect((await cache.compact()).after.updates).toBe(7);
  });
});

describe('invalidation', () => {
  test('follows a chain of 100,000 that closes into a cycle, in one commit', async () => {
    const { cache, open } = await freshCache();
    const length = 100_000;
    await cache.setMany(
      Array.from({ length }, (_, index) => ({ key: `v${index}`, value: 0, dependsOn: [`v${(index + 1) % length}`] })),
    );
    await cache.set('apart', 1);
    const other = await open();
    const sizes = new Set<number>();
    other.watch(() => sizes.add(other.size));
    expect(await cache.invalidate(['v5'])).toHaveLength(length);
    await other.sync();
    expect([...sizes]).toEqual([1]);
  });

  test('covers dependents that this process has not seen yet', async () => {
    const { backend, cache, open } = await freshCache();
    backend.consensus.watch = () => () => {};
    const behind = await open();
    await cache.set('view', 1, { dependsOn: ['table'] });
    expect(await behind.invalidate(['table'])).toEqual(['view']);
  });

  test('refuses a bare string, which would be taken letter by letter', async () => {
    const { cache } = await freshCache();
    await cache.set('ab', 1);
    for (const call of [cache.invalidate('ab'), cache.reconcile('ab'), cache.set('c', 1, { dependsOn: 'ab' })]) {
      await expect(call).rejects.toThrow(/must be an array/);
    }
    expect(cache.keys()).toEqual(['ab']);
  });

  test('leaves no record behind, and neither does a reconcile', async () => {
    const { cache, counts } = await freshCache();
    for (let index = 0; index < 300; index++) await cache.invalidate([`id-${index}`]);
    expect((await cache.compact()).before).toMatchObject({ updates: 0, bytes: 0 });
    await cache.set('a', 1, { dependsOn: ['t'] });
    counts.reset();
    expect([await cache.reconcile(['a', 't']), counts.appends]).toEqual([[], 1]);
    expect((await cache.compact()).before.updates).toBe(1);
  });
});

describe('expiry and eviction', () => {
  test('an expired entry is a miss, and is retracted unasked, with the entries that declare its key', async () => {
    useFakeTime();
    const { cache, open } = await freshCache();
    await cache.set('link', 1, { ttlMs: 5000, dependsOn: ['table'] });
    await cache.set('leaf', 1, { ttlMs: 9000 });
    await cache.setMany([
      { key: 'via link', value: 1, dependsOn: ['link'] },
      { key: 'via leaf', value: 1, dependsOn: ['leaf'] },
    ]);
    await cache.close();
    const reopened = await open();
    await vi.advanceTimersByTimeAsync(5000);
    expect([reopened.get('link'), reopened.has('link'), reopened.size]).toEqual([undefined, false, 2]);
    await vi.advanceTimersByTimeAsync(6000);
    expect([(await reopened.compact()).after.updates, reopened.keys()]).toEqual([0, []]);
  });

  test('maxBytes evicts what was used least lately, and refuses what can never fit', async () => {
    const { cache, open } = await freshCache({ maxBytes: 5500 });
    for (const key of 'abcde') await cache.set(key, 'x'.repeat(1000));
    cache.get('a');
    await cache.set('f', 'x'.repeat(1000));
    expect((await open()).keys().sort()).toEqual(['a', 'd', 'e', 'f']);
    await expect(cache.set('huge', 'x'.repeat(6000))).rejects.toMatchObject({ code: 'LimitExceeded' });
    expect(cache.size).toBe(4);
  });

  test('a value that no longer decodes is a miss, reported once, and removed', async () => {
    const { cache, open, errors } = await freshCache({ codec: codecs.json });
    await cache.setMany([
      { key: 'good', value: 1 },
      { key: 'bad', value: 'old shape' },
    ]);
    const picky = await open({ codec: { ...codecs.json, decode: (bytes) => codecs.json.decode(bytes).toFixed() } });
    expect(picky.getMany(['bad', 'bad', 'good'])).toEqual([undefined, undefined, '1']);
    expect(errors).toMatchObject([{ code: 'CodecFailed', message: expect.stringContaining('"bad"') }]);
    await picky.sync();
    expect((await open()).keys()).toEqual(['good']);
  });
});

describe('generations', () => {
  test('retirePrevious takes the older ones only; they keep answering, refuse writes, and can be rolled back to', async () => {
    const { cache: old, open } = await freshCache();
    await old.setMany([
      { key: 'a', value: 'old' },
      { key: 'stale', value: 'old' },
    ]);
    const [current, next] = [await open({ generation: 'v2' }), await open({ generation: 3 })];
    await Promise.all([current.set('a', 'current'), next.set('a', 'next')]);
    expect(await current.retirePrevious()).toEqual(['v1']);
    expect((await current.compact()).after.updates).toBe(2);

    await expect(old.set('a', 'again')).rejects.toMatchObject({ code: 'GenerationRetired' });
    await expect(old.invalidate(['stale'])).rejects.toMatchObject({ code: 'GenerationRetired' });
    expect(await old.getOrCompute('b', () => 'computed')).toBe('computed');
    expect(old.getMany(['a', 'b', 'stale'])).toEqual(['old', 'computed', undefined]);

    const rollback = await open();
    expect(rollback.size).toBe(0);
    await rollback.set('a', 'rolled back');
    await expect(old.set('c', 1)).rejects.toMatchObject({ code: 'GenerationRetired' });
    await expect(old.retirePrevious()).rejects.toMatchObject({ code: 'GenerationRetired' });
    expect(await rollback.retirePrevious()).toEqual(['v2', '3']);
    expect((await open()).get('a')).toBe('rolled back');
  });

  test('an interrupted retirement is finished by the next, and sets off compaction', async () => {
    const { cache, open } = await freshCache();
    await cache.setMany(rows(20_000));
    const next = await open({ generation: 'v2' }, { maintenance: true });
    const abort = new AbortController();
    await expect(next.retirePrevious({ signal: abort.signal, onProgress: () => abort.abort() })).rejects.toMatchObject({
      code: 'Aborted',
    });
    await expect(cache.set('a', 1)).rejects.toMatchObject({ code: 'GenerationRetired' });
    expect(await next.retirePrevious()).toEqual(['v1']);
    await expect.poll(async () => (await next.compact({ dryRun: true })).before.bytes).toBe(0);
  });

  test('two processes that retire at once retract once', async () => {
    const { cache, open } = await freshCache();
    await cache.setMany(rows(5000));
    const pair = [await open({ generation: 'v2' }), await open({ generation: 'v2' })];
    await Promise.all(pair.map((each) => each.retirePrevious()));
    expect((await pair[0].compact()).after.updates).toBe(0);
  });

  test('a read-only process writes nothing, and picks up its generation when that appears', async () => {
    const { open, counts } = await freshCache();
    const replica = await open({ generation: 'v2' }, { readOnly: true });
    expect(await replica.getOrCompute('a', () => 1)).toBe(1);
    await expect(replica.set('a', 1)).rejects.toMatchObject({ code: 'ReadOnly' });
    expect(counts.appends).toBe(0);
    await (await open({ generation: 'v2' })).set('b', 2);
    await expect.poll(() => replica.keys()).toEqual(['b']);
  });

  test('the handles of a dropped cache miss, since nothing could invalidate their entries', async () => {
    const { backend, cache, open } = await freshCache();
    await cache.set('a', 'old');
    const idle = await open();
    await (await backend.open()).drop('plans');
    await expect(cache.invalidate(['other'])).rejects.toMatchObject({ code: 'ShardDropped' });
    expect([await cache.getOrCompute('a', () => 'new'), cache.size]).toEqual(['new', 0]);
    await expect.poll(() => idle.has('a')).toBe(false);
  });

  test('a write that commits just before a drop succeeds, even if its reply comes after', async () => {
    const { backend, cache, errors } = await freshCache();
    await cache.set('a', 1);
    const [committed, reply] = [gate(), gate()];
    const append = backend.consensus.append;
    vi.spyOn(backend.consensus, 'append').mockImplementationOnce(async (...args) => {
      const result = await append(...args);
      committed.open();
      return reply.opened.then(() => result);
    });
    const written = cache.set('a', 2);
    await committed.opened;
    await (await backend.open()).drop('plans');
    await expect.poll(() => cache.has('a')).toBe(false);
    reply.open();
    await written;
    expect([cache.size, errors.filter(({ code }) => code !== 'ShardDropped')]).toEqual([0, []]);
  });

  test('a retired handle that knows of a drop keeps no more results', async () => {
    const { backend, open } = await freshCache();
    const store = await backend.open();
    const old = await openCache(store, { name: 'plans', generation: 'v1' });
    await (await open({ generation: 'v2' })).retirePrevious();
    await old.sync();
    await store.drop('plans');
    expect([await old.getOrCompute('a', () => 1), old.size]).toEqual([1, 0]);
  });

  test.each(['before', 'after'])(
    'a handle that reads the last commits of a cache %s its log is removed shows none of them',
    async (when) => {
      const { backend, cache, open } = await freshCache();
      await cache.setMany(['a', 'b'].map((key) => ({ key, value: 0 })));
      vi.spyOn(backend.consensus, 'watch').mockReturnValue(() => {});
      const behind = await open();
      for (const key of ['b', 'c', 'b', 'd']) await cache.set(key, `${key}${cache.size}`);
      if (when === 'before') vi.spyOn(backend.consensus, 'remove').mockResolvedValue();
      await (await backend.open()).drop('plans');
      await expect(behind.sync()).rejects.toMatchObject({ code: 'ShardDropped' });
      expect(behind.keys()).toEqual([]);
      await new Promise(setImmediate);
      expect(behind.keys()).toEqual([]);
    },
  );

  test('another codec, another kind of shard and a missing label are refused', async () => {
    const { backend, open } = await freshCache();
    await expect(open({ codec: codecs.json })).rejects.toMatchObject({ code: 'CodecMismatch' });
    await expect(open({ generation: undefined })).rejects.toThrow(/generation must be/);
    const store = await backend.open();
    await store.openShard('orders', strings);
    await expect(openCache(store, { name: 'orders', generation: 1 })).rejects.toThrow(/is a shard, not a cache/);
    await expect(store.openShard('plans', strings)).rejects.toThrow(/is a cache, not a shard/);
  });
});

test('a set of the same value outlasts the removal of an entry that did not decode', async () => {
  useFakeTime();
  const decode = vi.fn(codecs.string.decode).mockImplementationOnce(() => JSON.parse('{'));
  const { cache, open } = await freshCache<string>({ codec: { name: 'flaky', encode: codecs.string.encode, decode } });
  await cache.set('k', 'v');
  expect(cache.get('k')).toBeUndefined();
  await cache.set('k', 'v');
  await vi.advanceTimersByTimeAsync(2000);
  expect([cache.get('k'), (await open()).get('k')]).toEqual(['v', 'v']);
});
