import { codecs, type Shard, type Store, VarveError } from 'varve';
import { describe, expect, test, vi } from 'vitest';
import { tinyTuning } from '../../../../test/support/backends.ts';
import { contents, freshBackend, freshShard, gate, rows, strings } from '../../../../test/support/shards.ts';

const untimed = (count: number, first = 0) => rows(count, { first }).map(({ ts, ...update }) => update);
const one = (key: string, diff = 1) => [{ key, value: '', diff }];
const keysAt = async (shard: Shard<string, string>, ts: number) => (await contents(shard, ts)).map(({ key }) => key);

describe('append', () => {
  test('overlapping calls share one commit and one time, and keep their order with other appends', async () => {
    const { shard, counts } = await freshShard();
    const results = await Promise.all([
      ...Array.from({ length: 100 }, (_, index) => shard.append(untimed(1, index))),
      shard.compareAndAppend([], { expectedUpper: 1, newUpper: 10 }),
      shard.append(one('last')),
    ]);
    expect(results).toEqual([...Array(100).fill({ ts: 0 }), { ok: true }, { ts: 10 }]);
    expect(counts.appends).toBe(3);
    expect([(await contents(shard, 9)).length, (await contents(shard, 10)).length]).toEqual([100, 101]);
    expect(await shard.append([])).toEqual({ ts: 11 });
  });

  test('uploads once, however often another process gets there first', async () => {
    const { backend, shard, parts } = await freshShard();
    const rival = await (await backend.open({ maintenance: false })).openShard('orders', strings);
    const put = backend.blobs.put.bind(backend.blobs);
    const puts = vi.spyOn(backend.blobs, 'put').mockImplementation(async (...args) => {
      for (const key of ['a', 'b', 'c']) await rival.append(one(key));
      return put(...args);
    });
    expect(await shard.append(untimed(3000))).toEqual({ ts: 3 });
    expect([puts.mock.calls.length, (await parts()).length]).toEqual([1, 1]);
    expect([(await contents(shard, 2)).length, (await contents(shard, 3)).length]).toEqual([3, 3003]);
  });

  test('processes that race each get a time of their own', async () => {
    const backend = freshBackend();
    const write = async (name: string) => {
      const shard = await (await backend.open({ tuning: tinyTuning })).openShard('orders', strings);
      const times = [];
      for (let count = 0; count < 10; count++) times.push((await shard.append(one(`${name}${count}`))).ts);
      return times;
    };
    const times = (await Promise.all(['a', 'b', 'c'].map(write))).flat();
    expect(times.sort((a, b) => a - b)).toEqual([...Array(30).keys()]);
  });

  test('a call that is cancelled, or whose diffs overflow, fails alone', async () => {
    const { backend, shard } = await freshShard();
    const rival = await (await backend.open()).openShard('orders', strings);
    await rival.append(one('full', Number.MAX_SAFE_INTEGER));
    const abort = new AbortController();
    const calls = [
      shard.append(one('a')),
      shard.append(one('b'), { signal: abort.signal }),
      shard.append(one('full')),
      shard.append(one('c')),
    ];
    abort.abort();
    expect(await Promise.all(calls.map((call) => call.catch(({ code }) => code)))).toEqual([
      { ts: 1 },
      'Aborted',
      'DiffOverflow',
      { ts: 2 },
    ]);
    expect(await keysAt(shard, 2)).toEqual(['a', 'c', 'full']);
  });

  test.each([
    [1, [{ ts: 0 }, { ts: 0 }], 1],
    [2, ['Aborted', 'Aborted'], 0],
  ])('when %i of two calls are cancelled during their upload, each is told the truth', async (count, told, left) => {
    const { backend, shard, parts } = await freshShard();
    const aborts = [new AbortController(), new AbortController()];
    const put = backend.blobs.put.bind(backend.blobs);
    vi.spyOn(backend.blobs, 'put').mockImplementation((...args) => {
      for (const abort of aborts.slice(0, count)) abort.abort();
      return put(...args);
    });
    const calls = aborts.map(({ signal }) => shard.append(untimed(2000), { signal }).catch(({ code }) => code));
    expect(await Promise.all(calls)).toEqual(told);
    expect([(await parts()).length, (await shard.stats()).upper]).toEqual([left, left]);
  });

  test('refuses a time of its own, a closed shard and a closed handle, and closing waits for it', async () => {
    const { store, shard } = await freshShard();
    await expect(shard.append(rows(1) as never)).rejects.toThrow('append picks the time itself');
    await shard.compareAndAppend([], { expectedUpper: 0, newUpper: Number.MAX_SAFE_INTEGER - 1 });
    const [last] = await Promise.all([shard.append(one('a')), shard.close()]);
    expect(last).toEqual({ ts: Number.MAX_SAFE_INTEGER - 1 });
    await expect(shard.append([])).rejects.toMatchObject({ code: 'Closed' });

    const again = await store.openShard('orders', strings);
    await expect(again.append([])).rejects.toMatchObject({ code: 'LimitExceeded' });
    await again.compareAndAppend([], { expectedUpper: Number.MAX_SAFE_INTEGER, newUpper: Infinity });
    await expect(again.append([])).rejects.toMatchObject({
      code: 'Closed',
      message: expect.stringMatching(/Infinity/),
    });
  });
});

describe('appendAll', () => {
  const open = (store: Store, ...names: string[]) => Promise.all(names.map((name) => store.openShard(name, strings)));
  const at = (ts: number) => ({ expectedUpper: ts, newUpper: ts + 1 });
  const uppers = (shards: Shard<string, string>[]) =>
    Promise.all(shards.map(async (each) => (await each.stats()).upper));

  test('takes updates, batches or nothing for shards with different codecs', async () => {
    const { store, shard } = await freshShard();
    const totals = await store.openShard<[number], number>('totals', { key: codecs.tuple, value: codecs.json });
    const [idle] = await open(store, 'idle');
    const builder = shard.batch();
    await builder.add(rows(5));
    const result = await store.appendAll(
      [
        { shard, batches: [await builder.finish()] },
        { shard: totals, updates: [{ key: [1], value: 5, ts: 0, diff: 1 }] },
        { shard: idle },
      ],
      at(0),
    );
    expect(result).toEqual({ ok: true });
    expect(await contents(totals, 0)).toEqual([{ key: [1], value: 5, ts: 0, diff: 1 }]);
    expect([(await contents(shard, 0)).length, await contents(idle, 0)]).toEqual([5, []]);
    // @ts-expect-error: each shard's updates have that shard's types
    const mistyped = store.appendAll([{ shard }, { shard: totals, updates: rows(1, { ts: 1 }) }], at(1));
    await expect(mistyped).rejects.toBeInstanceOf(VarveError);
  });

  test('a conflict changes nothing, gives every upper, and leaves batches for another try', async () => {
    const { backend, store, shard, parts } = await freshShard();
    const [audit] = await open(store, 'audit');
    const builder = audit.batch();
    await builder.add(rows(5));
    const batches = [await builder.finish()];
    const [rival] = await open(await backend.open(), 'audit');
    await rival.append([]);

    const appends = (ts: number) => [
      { shard, updates: rows(3000, { ts }) },
      { shard: audit, batches },
    ];
    expect(await store.appendAll(appends(0), at(0))).toEqual({ ok: false, uppers: [0, 1] });
    expect([await uppers([shard, audit]), (await parts()).length]).toEqual([[0, 1], 1]);
    await shard.compareAndAppend([], at(0));
    expect(await store.appendAll(appends(1), { ...at(1), ts: 1 })).toEqual({ ok: true });
    expect([(await contents(shard, 1)).length, (await contents(audit, 1)).length]).toEqual([3000, 5]);
  });

  test('a merge and a lease renewal on one shard do not fail it, and a lapsed batch fails all of it', async () => {
    const { backend, store, shard, parts } = await freshShard();
    const [audit] = await open(store, 'audit');
    for (const ts of [0, 1]) await store.appendAll([{ shard }, { shard: audit, updates: rows(1, { ts }) }], at(ts));
    const [other] = await open(await backend.open({ maintenance: false }), 'audit');
    await other.compact();
    await (await other.reader()).downgradeSince(1);
    expect(await store.appendAll([{ shard }, { shard: audit }], at(2))).toEqual({ ok: true });

    const builder = audit.batch();
    await builder.add(rows(1, { ts: 3 }));
    const batches = [await builder.finish()];
    await other.discardBatches(batches);
    const appending = store.appendAll(
      [
        { shard, updates: rows(3000, { ts: 3 }) },
        { shard: audit, batches },
      ],
      at(3),
    );
    await expect(appending).rejects.toMatchObject({ code: 'LeaseExpired' });
    expect([await uppers([shard, audit]), await parts()]).toEqual([[3, 3], []]);
  });

  test("takes its place among each handle's other appends, whatever the order of its shards", async () => {
    const { store, shard } = await freshShard();
    const [audit] = await open(store, 'audit');
    const results = await Promise.all([
      shard.append(untimed(3000)),
      audit.append([]),
      store.appendAll([{ shard }, { shard: audit }], at(1)),
      store.appendAll([{ shard: audit }, { shard }], at(2)),
      audit.append([]),
    ]);
    expect(results).toEqual([{ ts: 0 }, { ts: 0 }, { ok: true }, { ok: true }, { ts: 3 }]);
  });

  test('can be cancelled while it waits for one handle, which frees the others', async () => {
    const { backend, store, shard } = await freshShard();
    const [audit] = await open(store, 'audit');
    const upload = gate();
    const put = backend.blobs.put.bind(backend.blobs);
    vi.spyOn(backend.blobs, 'put').mockImplementation((...args) => upload.opened.then(() => put(...args)));
    const slow = shard.append(untimed(3000));
    const abort = new AbortController();
    const waiting = store.appendAll([{ shard }, { shard: audit }], { ...at(1), signal: abort.signal });
    const behind = audit.append([]);
    abort.abort();
    await expect(waiting).rejects.toMatchObject({ code: 'Aborted' });
    expect(await behind).toEqual({ ts: 0 });
    upload.open();
    expect(await slow).toEqual({ ts: 0 });
  });

  test('refuses what it cannot append together, and takes 64 shards', async () => {
    const { backend, store, shard } = await freshShard();
    const [twin] = await open(store, 'orders');
    const [foreign] = await open(await backend.open(), 'audit');
    const many = (await open(store, ...Array.from({ length: 64 }, (_, index) => `s${index}`))).map((shard) => ({
      shard,
    }));
    const refused: [unknown, RegExp][] = [
      [[{ shard }, { shard: twin }], /"orders" is listed twice/],
      [[{ shard }, { shard: foreign }], /another store/],
      [[{ shard }, { shard: 'audit' }], /what `await store.openShard/],
      [[{ shard, update: [] }], /cannot have "update"/],
      [[{ shard }, { ...many[0], updates: rows(1, { ts: 1 }) }], /below newUpper/],
      [[{ shard }, ...many], /at most 64 shards/],
      [{ shard }, /an array/],
    ];
    for (const [appends, message] of refused)
      await expect(store.appendAll(appends as [], at(0))).rejects.toThrow(message);
    expect(await store.appendAll(many, at(0))).toEqual({ ok: true });
    expect(await uppers([shard, many[63].shard])).toEqual([0, 1]);

    await store.drop('s1');
    await expect(store.appendAll(many, at(1))).rejects.toMatchObject({ code: 'ShardDropped' });
    await many[2].shard.close();
    await expect(store.appendAll([many[0], many[2]], at(1))).rejects.toMatchObject({ code: 'Closed' });
    expect(await many[0].shard.append([])).toEqual({ ts: 1 });
  });
});
