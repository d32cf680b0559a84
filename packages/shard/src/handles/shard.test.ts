import { codecs, connect, VarveError } from 'varve';
import { describe, expect, test, vi } from 'vitest';
import { tinyTuning } from '../../../../test/support/backends.ts';
import { appendAt, contents, freshShard, gate, rows, strings, useFakeTime } from '../../../../test/support/shards.ts';

const MAX = Number.MAX_SAFE_INTEGER;
const one = { key: 'a', value: 'x', ts: 0, diff: 1 };
const first = { expectedUpper: 0, newUpper: 1 };

describe('compareAndAppend', () => {
  test('a small append is one request, and an empty one moves upper', async () => {
    const { shard, counts } = await freshShard();
    await shard.compareAndAppend([one], first);
    await shard.compareAndAppend([], { expectedUpper: 1, newUpper: 9 });
    expect(counts).toMatchObject({ appends: 2, scans: 0, puts: 0, gets: 0 });
    expect(await shard.stats()).toMatchObject({ upper: 9, since: 0, batches: 1, updates: 1, holds: [] });
  });

  test.each([
    [
      'a time below the bounds',
      [one],
      { expectedUpper: 1, newUpper: 2 },
      'InvalidArgument',
      /at least expectedUpper \(1\)/,
    ],
    ['a time above the bounds', [{ ...one, ts: 1 }], first, 'InvalidArgument', /below newUpper \(1\), but is 1/],
    ['bounds that go back', [], { expectedUpper: 2, newUpper: 1 }, 'InvalidArgument', /newUpper must be at least/],
    ['a fractional bound', [], { expectedUpper: 0, newUpper: 1.5 }, 'InvalidArgument', /newUpper .* 1\.5/],
    ['no bounds', [], undefined, 'InvalidArgument', /options must be an object/],
    ['a fractional time', [{ ...one, ts: 0.5 }], first, 'InvalidArgument', /ts .* 0\.5/],
    ['NaN', [{ ...one, diff: Number.NaN }], first, 'InvalidArgument', /diff .* NaN/],
    ['an unsafe integer', [{ ...one, diff: 2 ** 53 }], first, 'InvalidArgument', /safe integer/],
    ['a sum that overflows', [{ ...one, diff: MAX }, one], first, 'DiffOverflow', /add up/],
    ['a long key', [{ ...one, key: 'k'.repeat(4097) }], first, 'LimitExceeded', /4097 bytes, and the limit is 4096/],
    ['a large value', [{ ...one, value: 'v'.repeat(2 ** 26 + 1) }], first, 'LimitExceeded', /key "a"/],
    ['a value of the wrong type', [{ ...one, value: 5 }], first, 'CodecFailed', /key "a" .* must be a string/],
    ['one update for a list', one, first, 'InvalidArgument', /array/],
  ])('refuses %s, and writes nothing', async (_, updates, options, code, message) => {
    const { shard, counts } = await freshShard();
    const error = await shard.compareAndAppend(updates as never, options as never).catch((error) => error);
    expect(error).toBeInstanceOf(VarveError);
    expect(error).toMatchObject({ code, message: expect.stringMatching(message) });
    expect(counts).toMatchObject({ appends: 0, puts: 0 });
  });

  test('takes a key, a value and a time at their limits', async () => {
    const { shard } = await freshShard();
    const update = { key: 'k'.repeat(4096), value: 'v'.repeat(2 ** 26), ts: MAX, diff: -MAX };
    await shard.compareAndAppend([update], { expectedUpper: 0, newUpper: Infinity });
    const [{ key, value, ...numbers }] = await contents(shard, MAX);
    expect([key === update.key, value === update.value, numbers]).toEqual([true, true, { ts: MAX, diff: -MAX }]);
  });

  test('refuses a diff that would overflow with what is stored, and no other', async () => {
    const { shard } = await freshShard({ retain: 0 });
    await appendAt(shard, 0, [{ ...one, diff: MAX }]);
    await expect(appendAt(shard, 1, [one])).rejects.toMatchObject({ code: 'DiffOverflow' });
    await appendAt(shard, 1, [
      { ...one, diff: -1 },
      { ...one, value: 'y', diff: MAX },
    ]);
    await shard.compact();
    await appendAt(shard, 2, [one]);
    expect((await contents(shard, 2)).map(({ diff }) => diff)).toEqual([MAX, MAX]);
  });

  test('overlapping calls on one handle take effect in order, and of rivals one wins', async () => {
    const { shard, parts } = await freshShard({ tuning: tinyTuning });
    await Promise.all(Array.from({ length: 20 }, (_, ts) => appendAt(shard, ts, rows(ts % 2 ? 1 : 9))));
    const rivals = await Promise.all(
      [1, 2, 3].map(() => shard.compareAndAppend(rows(9, { ts: 20 }), { expectedUpper: 20, newUpper: 21 })),
    );
    expect(rivals).toEqual([{ ok: true }, { ok: false, upper: 21 }, { ok: false, upper: 21 }]);
    expect(await contents(shard, 20)).toHaveLength(109);
    expect((await shard.gc()).leaked.blobs).toBe(0);
    expect((await parts()).length).toBeGreaterThan(10);
  });

  test('a writer that loses after uploading leaves no blob', async () => {
    const { backend, shard, parts } = await freshShard();
    const rival = await (await backend.open()).openShard('orders', strings);
    await appendAt(rival, 0, [one]);
    expect(await shard.compareAndAppend(rows(5000), first)).toEqual({ ok: false, upper: 1 });
    expect(await parts()).toEqual([]);
  });

  test("changing the caller's bytes changes nothing that is stored", async () => {
    const { store } = await freshShard();
    const identity = { name: 'identity', encode: (bytes: Uint8Array) => bytes, decode: (bytes: Uint8Array) => bytes };
    const shard = await store.openShard('raw', { key: codecs.bytes, value: identity });
    const bytes = Uint8Array.of(1, 2);
    const appended = shard.compareAndAppend([{ key: bytes, value: bytes, ts: 0, diff: 1 }], first);
    bytes.fill(9);
    await appended;
    for (const { key, value } of await contents(shard, 0)) for (const each of [key, value]) each.fill(8);
    expect((await contents(shard, 0)).map(({ key, value }) => [...key, ...value])).toEqual([[1, 2, 1, 2]]);
  });
});

describe('batches', () => {
  test('a builder spills sorted runs, and holds its caller back while uploads are slow', async () => {
    const { backend, shard } = await freshShard({ tuning: { spillBytes: 30_000 } });
    const uploads = gate();
    const put = backend.blobs.put.bind(backend.blobs);
    backend.blobs.put = (...args) => uploads.opened.then(() => put(...args));
    const updates = rows(2000);
    const builder = shard.batch();
    let added = 0;
    const adding = (async () => {
      for (const update of updates.toReversed()) await builder.add([update]).then(() => added++);
    })();
    await expect.poll(() => added).toBeGreaterThan(150);
    await new Promise(setImmediate);
    expect(added).toBeLessThan(250);
    uploads.open();
    await adding;
    await shard.appendBatches([await builder.finish()], first);
    expect((await shard.stats()).parts).toBeGreaterThan(15);
    expect(await contents(shard, 0)).toEqual(updates);
  });

  test('a handle outlives its builder, is retried without an upload, and is appended once', async () => {
    const { backend, shard, counts } = await freshShard();
    const worker = await backend.open();
    const builder = (await worker.openShard('orders', strings)).batch();
    await builder.add([one]);
    const handle = JSON.parse(JSON.stringify(await builder.finish()));
    await worker.close();
    await shard.gc();
    await appendAt(shard, 0, []);
    counts.reset();
    expect(await shard.appendBatches([handle], first)).toEqual({ ok: false, upper: 1 });
    await expect(shard.appendBatches([handle], { expectedUpper: 1, newUpper: 2 })).rejects.toThrow(
      /ts must be at least/,
    );
    await expect(shard.appendBatches([handle, handle], { expectedUpper: 1, newUpper: 2, ts: 1 })).rejects.toThrow(
      /twice/,
    );
    expect(await shard.appendBatches([handle], { expectedUpper: 1, newUpper: 2, ts: 1 })).toEqual({ ok: true });
    expect(counts.puts).toBe(0);
    await expect(shard.appendBatches([handle], { expectedUpper: 2, newUpper: 3, ts: 2 })).rejects.toMatchObject({
      code: 'LeaseExpired',
    });
    await shard.discardBatches([handle]);
    expect([await contents(shard, 0), await contents(shard, 1)]).toEqual([[], [{ ...one, ts: 1 }]]);
  });

  test('a handle that is changed, or of another shard, is refused', async () => {
    const { store, shard } = await freshShard();
    const builder = (await store.openShard('other', strings)).batch();
    await builder.add([one]);
    const handle = await builder.finish();
    await expect(shard.appendBatches([handle], first)).rejects.toThrow(/another shard/);
    await expect(shard.appendBatches([handle.slice(0, -3)], first)).rejects.toThrow(/unchanged result/);
    await expect(builder.add([one])).rejects.toMatchObject({ code: 'Closed' });
  });

  test('a batch that is never appended is collected after its time to live', async () => {
    useFakeTime();
    const { shard, parts } = await freshShard();
    const builder = shard.batch();
    await builder.add([one]);
    await builder.finish({ ttlMs: 200_000 });
    await vi.advanceTimersByTimeAsync(199_000);
    expect((await shard.gc()).deleted.blobs).toBe(0);
    await vi.advanceTimersByTimeAsync(2000);
    expect(await shard.gc({ dryRun: true })).toMatchObject({
      expiredLeases: 1,
      leaked: { blobs: 1 },
      deleted: { blobs: 1 },
    });
    expect(await parts()).toHaveLength(1);
    expect(await shard.gc()).toMatchObject({ expiredLeases: 1, leaked: { blobs: 1 }, deleted: { blobs: 1 } });
    expect(await parts()).toEqual([]);
  });
});

describe('opening and ending', () => {
  test('other codecs are refused, naming both', async () => {
    const { store } = await freshShard();
    await expect(store.openShard('orders', { key: codecs.string, value: codecs.json })).rejects.toMatchObject({
      code: 'CodecMismatch',
      message: expect.stringMatching(/"string", not "string" and "json"/),
    });
  });

  test.each(['', 'a\0b', '\ud800', 'n'.repeat(257), undefined])('the name %j is refused', async (name) => {
    const { store } = await freshShard();
    await expect(store.openShard(name as string, strings)).rejects.toThrow(/A shard's name/);
    expect(await store.list()).toEqual(['orders']);
  });

  test('processes that create one shard at once get the same one', async () => {
    const { backend } = await freshShard();
    const shards = await Promise.all([1, 2, 3].map(async () => (await backend.open()).openShard('new', strings)));
    await appendAt(shards[0], 0, rows(5000));
    expect(await contents(shards[2], 0)).toHaveLength(5000);
    expect((await backend.blobs.list('')).filter(({ name }) => name.endsWith('.json'))).toHaveLength(2);
  });

  test('a read-only store reads, and neither writes nor creates', async () => {
    const { backend, shard, counts } = await freshShard();
    await appendAt(shard, 0, [one]);
    counts.reset();
    const store = await backend.open({ readOnly: true });
    const copy = await store.openShard('orders', { ...strings, retain: 5 });
    expect(await contents(copy, 0)).toEqual([one]);
    for (const call of [
      () => appendAt(copy, 1, []),
      () => copy.compact(),
      () => copy.hold('h'),
      () => store.drop('orders'),
    ]) {
      await expect(call()).rejects.toMatchObject({ code: 'ReadOnly' });
    }
    await expect(store.openShard('typo', strings)).rejects.toMatchObject({ code: 'NotFound' });
    expect(counts).toMatchObject({ appends: 0, puts: 0 });
  });

  test('finalize leaves a small tombstone, and drop leaves nothing', async () => {
    const { backend, store, shard, parts } = await freshShard();
    await appendAt(shard, 0, rows(5000));
    await appendAt(shard, 1, rows(500));
    await shard.finalize();
    expect(await parts()).toEqual([]);
    const { entries } = (await backend.consensus.scan('orders')) ?? { entries: [] };
    expect(entries.map(({ checkpoint }) => Number(checkpoint?.length) < 500)).toEqual([true]);
    const reopened = await store.openShard('orders', strings);
    expect(await reopened.compareAndAppend([], { expectedUpper: 2, newUpper: 3 })).toEqual({
      ok: false,
      upper: Infinity,
    });
    await expect(reopened.reader()).rejects.toThrow(/finalized/);
    expect([await store.drop('orders'), await store.drop('orders')]).toEqual([true, false]);
    expect([await backend.blobs.list(''), await store.list()]).toEqual([[], []]);
    await expect(shard.stats()).rejects.toMatchObject({ code: 'ShardDropped' });
  });

  test('finalize resolves once it has applied, even if the handle is closed before the data is freed', async () => {
    const errors: string[] = [];
    const { shard } = await freshShard({ onError: ({ code }) => errors.push(code) });
    await Promise.all([shard.finalize(), shard.close()]);
    expect(errors).toEqual(['Closed']);
  });

  test('blobs that are uploaded after a drop are deleted by their writer', async () => {
    const { backend, shard } = await freshShard({ tuning: tinyTuning });
    const builder = shard.batch();
    await builder.add(rows(20));
    await (await backend.open()).drop('orders');
    await builder.add(rows(20));
    await expect(builder.finish()).rejects.toMatchObject({ code: 'ShardDropped' });
    expect(await backend.blobs.list('')).toEqual([]);
  });

  test.each(['compact', 'gc'] as const)(
    '%s takes a drop that it has not heard of for one, and not for the wrong bucket',
    async (call) => {
      const { backend } = await freshShard();
      const unaware = await (await backend.open({ maintenance: false })).openShard('orders', strings);
      await (await backend.open()).drop('orders');
      await expect(unaware[call]()).rejects.toMatchObject({ code: 'ShardDropped' });
    },
  );

  test('drop with the wrong blob store is refused unless it is forced', async () => {
    const { backend, store, shard } = await freshShard();
    await appendAt(shard, 0, rows(5000));
    await backend.blobs.delete((await backend.blobs.list('')).map(({ name }) => name));
    await expect(store.drop('orders')).rejects.toMatchObject({ code: 'StoreMismatch' });
    expect([await store.list(), await store.drop('orders', { force: true })]).toEqual([['orders'], true]);
  });

  test('closing waits for an append, and then refuses calls', async () => {
    const { backend, store, shard } = await freshShard();
    const appended = appendAt(shard, 0, rows(5000));
    await store[Symbol.asyncDispose]();
    await appended;
    await expect(shard.stats()).rejects.toMatchObject({ code: 'Closed' });
    await expect(store.list()).rejects.toMatchObject({ code: 'Closed' });
    expect(await contents(await (await backend.open()).openShard('orders', strings), 0)).toHaveLength(5000);
  });

  test.each([
    [{}, /none of them/],
    [{ consensus: 'postgres://user:secret@127.0.0.1/db' }, /was given consensus\./],
    [{ memory: true, dir: 'x' }, /dir, memory/],
    [{ memory: true, readonly: true }, /cannot have "readonly"/],
    [{ memory: true, timeoutMs: 0 }, /timeoutMs/],
    ['postgres://user:secret@127.0.0.1/db', /^connect needs(?!.*secret)/],
  ])('connect refuses %j', async (options, message) => {
    await expect(connect(options as never)).rejects.toMatchObject({
      code: 'InvalidArgument',
      message: expect.stringMatching(message),
    });
  });
});
