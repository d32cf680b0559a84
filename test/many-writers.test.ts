import { VarveError } from '@varve/base';
import { LOCK_MS } from '@varve/consensus';
import { type Cache, openCache, openCatalog, type Store } from 'varve';
import { describe, expect, test, vi } from 'vitest';
import { rewriteKey } from '../packages/shard/src/admin/rewrite-key.ts';
import { singleKey } from '../packages/shard/src/part/key-range.ts';
import type { OpenOptions } from './support/backends.ts';
import { appendAt, contents, freshBackend, rows, strings, useFakeTime } from './support/shards.ts';

const plans = { name: 'plans', generation: 1 };
const range = (count: number) => Array.from({ length: count }, (_, index) => index);

/** Stores in memory, each of which stands for a process. */
function setUp(options: OpenOptions = {}) {
  const backend = freshBackend();
  const connect = () => backend.open({ maintenance: false, ...options });
  const open = async () => openCache<unknown>(await connect(), plans);
  return { backend, connect, open };
}

/** Gives a store a consensus object of its own, so that its calls can be told from other stores'. */
function ownConsensus(store: Store) {
  const shared = store.backends.consensus;
  const { append, lock, scan } = shared;
  const own = { append: append.bind(shared), lock: lock.bind(shared), scan: scan.bind(shared) };
  const consensus = new Proxy(shared, { get: (_, name) => own[name] ?? shared[name]?.bind?.(shared) ?? shared[name] });
  Object.assign(store.backends, { consensus });
  return own;
}

/** Has `rival` commit before each append and each lock of this store, as happens to a slow writer beside a busy one. */
function outrun(store: Store, rival: () => Promise<unknown>) {
  const own = ownConsensus(store);
  const { append, lock } = own;
  const seen = { locks: 0, isLocked: false };
  own.append = (...request) => rival().then(() => append(...request));
  own.lock = async (logs) => {
    await rival();
    const held = await lock(logs);
    if (!held) return held;
    seen.locks++;
    seen.isLocked = true;
    const release = () => {
      seen.isLocked = false;
      held.release();
    };
    return { ...held, release, append: (appends) => held.append(appends).finally(release) };
  };
  return seen;
}

function setter(cache: Cache<unknown>, value: () => unknown = () => 0) {
  let count = 0;
  return () => cache.set(`rival-${count++}`, value());
}

test('rivals for one key lose no update, and none waits for a timer', async () => {
  useFakeTime();
  const { backend, open } = setUp();
  const locks = vi.spyOn(backend.consensus, 'lock');
  const caches = await Promise.all(range(6).map(open));
  const count = async (cache: Cache<unknown>) => {
    for (const _ of range(20)) await cache.update('count', (value) => Number(value ?? 0) + 1);
  };
  await Promise.all(caches.map(count));
  expect((await open()).get('count')).toBe(120);
  expect(locks).toHaveBeenCalled();
});

test('a writer without rivals makes one call for each commit, also after it has had some', async () => {
  const { backend, connect, open } = setUp();
  const [store, rival] = [await connect(), await open()];
  const cache = await openCache(store, plans);
  const { consensus } = store.backends;
  outrun(store, setter(rival));
  await cache.set('raced', 0);
  await rival.close();
  Object.assign(store.backends, { consensus });
  await cache.set('finds no rival', 0);
  const calls = (['append', 'lock', 'scan'] as const).map((method) => vi.spyOn(backend.consensus, method));
  for (const key of range(5)) await cache.set(`${key}`, 0);
  expect(calls.map(({ mock }) => mock.calls.length)).toEqual([5, 0, 0]);
});

test('a writer whose lock keeps lapsing with no rival in sight goes back to the single statement', async () => {
  const { connect, open } = setUp();
  const [store, rival] = [await connect(), await open()];
  const cache = await openCache(store, plans);
  const own = ownConsensus(store);
  const { append, lock } = own;
  let races = 0;
  own.append = async (...request) => {
    if (races++ < 2) await rival.set('rival', races);
    return append(...request);
  };
  own.lock = async (logs) => {
    const lapsed = await lock(logs);
    lapsed?.release();
    return lapsed;
  };
  await cache.set('slow to send', 1);
  expect([races, (await open()).get('slow to send')]).toEqual([3, 1]);
});

describe('a writer that always loses the race', () => {
  test('uploads a large write once, and links it with a correction under the lock', async () => {
    const { backend, connect, open } = setUp();
    const [store, rival] = [await connect(), await open()];
    const cache = await openCache(store, plans);
    const many = rows(3000);
    let overwritten = 0;
    const seen = outrun(store, () => rival.set(many[overwritten++].key, 'rival'));
    const puts = vi.spyOn(backend.blobs, 'put');
    await cache.setMany(many.map(({ key, value }) => ({ key, value })));
    expect([puts.mock.calls.length, seen.locks > 0]).toEqual([1, true]);
    expect((await open()).getMany(many.map(({ key }) => key))).toEqual(many.map(({ value }) => value));
  });

  test('clears a large cache while the rival adds, overwrites and deletes', async () => {
    const { connect, open } = setUp({ tuning: { inlineBatchBytes: 2000 } });
    const [store, rival] = [await connect(), await open()];
    const many = rows(600);
    await rival.setMany(many.map(({ key, value }) => ({ key, value })));
    await rival.set('kept', 1);
    const cache = await openCache(store, plans);
    let round = 0;
    const seen = outrun(store, () => {
      round++;
      const deleted = many.slice(round * 10, round * 10 + 7).map(({ key }) => rival.delete(key));
      return Promise.all([...deleted, rival.set(many[300 + round].key, 0), rival.set(`key-new-${round}`, 0)]);
    });
    await cache.clear('key-');
    expect([(await open()).keys(), seen.locks > 0]).toEqual([['kept'], true]);
  });

  test('neither uploads nor downloads while it has the lock', async () => {
    const { connect, open } = setUp({ tuning: { inlineBatchBytes: 400 } });
    const [store, rival] = [await connect(), await open()];
    const cache = await openCache(store, plans);
    const large = () => rows(1, { valueBytes: 2000 })[0].value;
    let count = 0;
    const seen = outrun(
      store,
      setter(rival, () => (count++ % 4 === 3 ? large() : 0)),
    );
    const requests = new Set<string>();
    const { blobs } = store.backends;
    const noting = (method: 'get' | 'put') => (name: string, more: never) => {
      requests.add(`${method} ${seen.isLocked ? 'under' : 'outside'} the lock`);
      return blobs[method](name, more);
    };
    Object.assign(store.backends, { blobs: { get: noting('get'), put: noting('put'), close: async () => {} } });
    for (const key of range(8)) await cache.set(`${key}`, key % 2 ? large() : 0);
    expect([...requests].sort()).toEqual(['get outside the lock', 'put outside the lock']);
    expect(seen.locks).toBeGreaterThan(8);
  });

  test.each([
    [LOCK_MS - 100, 'slow', 'done'],
    [LOCK_MS + 100, 'slow', 'Unavailable'],
    [LOCK_MS * 5, 'other', 'done'],
  ])('with an update that takes %i ms, beside a rival for the key %s, ends as %s', async (planMs, key, fate) => {
    useFakeTime();
    const { connect, open } = setUp({ onError() {} });
    const [store, rival] = [await connect(), await open()];
    const cache = await openCache(store, plans);
    let count = 0;
    outrun(store, () => rival.set(key, count++));
    const slowly = () => {
      vi.advanceTimersByTime(planMs);
      return 'done';
    };
    expect(await cache.update('slow', slowly).catch((error) => error.code)).toBe(fate);
    expect((await open()).get('slow') === 'done').toBe(fate === 'done');
  });

  test('takes over a catalog from its busy leader', async () => {
    const { connect } = setUp();
    const options = { name: 'catalog', mode: 'leader', collections: { items: {} } } as const;
    const [store, old] = [await connect(), await openCatalog(await connect(), options)];
    let written = 0;
    outrun(store, () => old.transact((tx) => tx.set('items', `${written++}`, 0)));
    const catalog = await openCatalog(store, options);
    expect(catalog.get('items', `${written - 1}`)).toBe(0);
    await expect(old.transact((tx) => tx.set('items', 'late', 0))).rejects.toMatchObject({ code: 'Fenced' });
  });

  test("rewrites one key for an operator, and reads it again only if a rival's commit had that key", async () => {
    const { connect } = setUp();
    const [store, rival] = [await connect(), await (await connect()).openShard('orders', strings)];
    const update = (key: string) => ({ key, value: 'v', ts: 0, diff: 1 });
    let ts = 0;
    await appendAt(rival, ts++, [update('m')]);
    const shard = await store.openUntyped('orders');
    outrun(store, () => appendAt(rival, ts++, ts === 2 ? [update('m')] : [update('a'), update('z')]));
    const removed = await rewriteKey(shard, { range: singleKey(Buffer.from('m')), check() {} });
    expect(removed).toMatchObject([{ diff: 2 }]);
    expect((await contents(rival, ts)).map(({ key }) => key)).toEqual(['a', 'z']);
  });
});

test('a write that joins a commit with nothing to do is judged on a read begun after it', async () => {
  const { backend, connect, open } = setUp();
  vi.spyOn(backend.consensus, 'watch').mockReturnValue(() => {});
  const [store, other] = [await connect(), await open()];
  const cache = await openCache(store, plans);
  await cache.set('same', 1);
  await cache.set('late', 1);
  const own = ownConsensus(store);
  const { scan } = own;
  let late: Promise<void> | undefined;
  own.scan = async (...request) => {
    own.scan = scan;
    const tail = await scan(...request);
    await other.set('late', 2);
    late = cache.set('late', 1);
    return tail;
  };
  await cache.set('same', 1);
  await late;
  expect([late instanceof Promise, (await open()).get('late')]).toEqual([true, 1]);
});

test('a follower reads a busy log every 100 ms, and a lone commit at once', async () => {
  useFakeTime();
  const { backend, connect, open } = setUp();
  Object.assign(backend.consensus, { scanGapMs: 100 });
  const [store, writer] = [await connect(), await open()];
  const follower = await openCache(store, plans);
  const scans = vi.spyOn(ownConsensus(store), 'scan');
  for (const key of range(400)) {
    if (key === 100) scans.mockClear();
    await writer.set(`${key}`, 0);
    await vi.advanceTimersByTimeAsync(5);
  }
  expect(scans.mock.calls.length).toBeLessThanOrEqual(16);
  await vi.advanceTimersByTimeAsync(125);
  expect(follower.size).toBe(400);
  await vi.advanceTimersByTimeAsync(1000);
  for (const key of ['lone', 'another']) {
    await writer.set(key, 0);
    await vi.advanceTimersByTimeAsync(0);
    expect(follower.has(key)).toBe(true);
  }
});

test('on a busy log, small writes stay inline while merges are behind, up to a wider limit', async () => {
  useFakeTime();
  const { backend, open } = setUp({ tuning: { inlineStateBytes: 10_000 } });
  const caches = [await open(), await open()];
  const puts = vi.spyOn(backend.blobs, 'put');
  const write = async (count: number) => {
    for (const index of range(count))
      await caches[index % 2].set(crypto.randomUUID(), rows(1, { valueBytes: 200 })[0].value);
  };
  await write(80);
  expect(puts).not.toHaveBeenCalled();
  await write(80);
  expect(puts).toHaveBeenCalled();
});

test('idle caches share one poll, which finds a commit and a drop whose hints were lost', async () => {
  useFakeTime();
  const { backend, connect } = setUp({ maintenance: true, leaseDurationMs: 4000 });
  vi.spyOn(backend.consensus, 'watch').mockReturnValue(() => {});
  const [store, other] = [await connect(), await connect()];
  const errors: string[] = [];
  const onError = ({ code }: VarveError) => void errors.push(code);
  const caches = await Promise.all(range(30).map((n) => openCache(store, { name: `${n}`, generation: 1, onError })));
  const [polls, scans] = [vi.spyOn(backend.consensus, 'poll'), vi.spyOn(ownConsensus(store), 'scan')];
  const { pollIntervalMs } = backend.consensus;
  await vi.advanceTimersByTimeAsync(5 * pollIntervalMs);
  expect([polls.mock.calls.length, scans.mock.calls.length]).toEqual([5, 0]);
  await (await openCache(other, { name: '7', generation: 1 })).set('new', 1);
  await other.drop('8');
  await vi.advanceTimersByTimeAsync(pollIntervalMs);
  expect([caches[7].get('new'), errors, scans.mock.calls.length]).toEqual([1, ['ShardDropped'], 2]);
});

test('of many writers one does the merging, and another takes over when it has gone', async () => {
  useFakeTime();
  const { connect } = setUp({ maintenance: true, tuning: { mergeFanIn: 3 } });
  const stores = await Promise.all(range(5).map(connect));
  const caches = await Promise.all(stores.map((store) => openCache(store, plans)));
  const begun: number[] = [];
  for (const [index, { backends }] of stores.entries()) {
    vi.spyOn(backends.telemetry, 'measure').mockImplementation((operation, _, work) => {
      if (operation === 'merge') begun.push(index);
      return work();
    });
  }
  const write = async (writers: Cache<unknown>[], rounds: number) => {
    begun.length = 0;
    for (const _ of range(rounds)) {
      await Promise.all(writers.map((cache) => cache.set(crypto.randomUUID(), 0)));
      await vi.advanceTimersByTimeAsync(300);
    }
    return [...new Set(begun)];
  };
  await write(caches, 12);
  const mergers = await write(caches, 15);
  expect(mergers).toHaveLength(1);
  await caches[mergers[0]].close();
  expect(await write(caches.toSpliced(mergers[0], 1), 30)).not.toEqual([]);
});

describe('in an outage, close() takes about one timeout however many calls are queued', () => {
  const down = new VarveError('Unavailable', 'Down.');
  const queues: Record<string, (store: Store, bytes: number) => Promise<(index: number) => Promise<unknown>>> = {
    async transactions(store, valueBytes) {
      const catalog = await openCatalog(store, { name: 'catalog', mode: 'leader', collections: { items: {} } });
      return (index) => catalog.transact((tx) => tx.set('items', `${index}`, rows(1, { valueBytes })[0].value));
    },
    async appends(store, valueBytes) {
      const shard = await store.openShard('orders', strings);
      await Promise.all(range(5).map(() => shard.reader()));
      return () => shard.compareAndAppend(rows(1, { valueBytes }), { expectedUpper: 0, newUpper: 1 });
    },
    async sets(store, valueBytes) {
      const cache = await openCache(store, plans);
      return (index) => cache.set(`${index}`, rows(1, { valueBytes })[0].value);
    },
  };
  const outages = ['refused', 'unanswered', 'not uploaded'] as const;

  test.each(Object.keys(queues).flatMap((queue) => outages.map((outage) => [queue, outage])))(
    '%s that are %s',
    async (queue, outage) => {
      useFakeTime();
      const { backend, connect } = setUp({ timeoutMs: 3000, onError() {}, tuning: { inlineBatchBytes: 400 } });
      const store = await connect();
      const call = await queues[queue](store, outage === 'not uploaded' ? 800 : 8);
      const fail = () =>
        new Promise<never>((_, reject) => setTimeout(reject, outage === 'unanswered' ? 1000 : 1, down));
      if (outage === 'not uploaded') vi.spyOn(backend.blobs, 'put').mockImplementation(fail);
      else for (const method of ['append', 'scan', 'poll'] as const) backend.consensus[method] = fail;
      const fates: Promise<unknown>[] = [];
      for (const index of range(20)) {
        fates.push(call(index).catch((error) => error.code));
        await vi.advanceTimersByTimeAsync(10);
      }
      const startMs = performance.now();
      let tookMs = 0;
      const finish = () => {
        tookMs = performance.now() - startMs;
      };
      store.close().then(finish, finish);
      while (tookMs === 0) await vi.advanceTimersByTimeAsync(50);
      expect(await Promise.all(fates)).toEqual(Array(20).fill('Unavailable'));
      expect(tookMs).toBeGreaterThan(2700);
      expect(tookMs).toBeLessThan(outage === 'unanswered' ? 5100 : 3300);
    },
  );
});
