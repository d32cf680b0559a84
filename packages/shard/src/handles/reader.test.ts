import { KiB, MiB } from '@varve/base';
import { codecs } from 'varve';
import { describe, expect, test, vi } from 'vitest';
import { tinyTuning } from '../../../../test/support/backends.ts';
import { appendAt, freshShard, rows, strings, useFakeTime } from '../../../../test/support/shards.ts';
import { collect, collectFlat } from '../../../../test/support/streams.ts';

describe('snapshot', () => {
  test('waits for upper, unless it is cancelled or its reader is closed', async () => {
    const { shard } = await freshShard();
    const reader = await shard.reader();
    const abort = new AbortController();
    const waiting = collectFlat(reader.snapshot(1));
    const cancelled = collect(reader.snapshot(5, { signal: abort.signal }));
    const orphaned = collect(reader.listen(5));
    await appendAt(shard, 0, rows(1));
    await appendAt(shard, 1, rows(2));
    expect(await waiting).toHaveLength(3);
    abort.abort();
    await expect(cancelled).rejects.toMatchObject({ code: 'Aborted' });
    await Promise.all([expect(orphaned).rejects.toMatchObject({ code: 'Closed' }), reader.close()]);
  });

  test('refuses a time before since, naming both', async () => {
    const { shard } = await freshShard();
    await shard.compareAndAppend([], { expectedUpper: 0, newUpper: 10 });
    const reader = await shard.reader();
    await reader.downgradeSince(7);
    await expect(collect(reader.snapshot(3))).rejects.toMatchObject({
      code: 'SinceAdvanced',
      message: expect.stringMatching(/as of 3, because since is 7/),
    });
  });

  test('finishes with the right data when its parts are replaced under it, even after a downgrade', async () => {
    const { shard, parts } = await freshShard({ tuning: tinyTuning });
    const updates = rows(200);
    await appendAt(shard, 0, updates);
    await appendAt(shard, 1, updates, -1);
    const reader = await shard.reader();
    const snapshot = reader.snapshot(0);
    const { value: begun } = await snapshot.next();
    const old = await parts();
    await reader.downgradeSince(1);
    await shard.compact();
    expect((await parts()).filter(({ name }) => old.some((part) => part.name === name))).toEqual([]);
    expect([...begun, ...(await collectFlat(snapshot))]).toEqual(updates);
  });

  test('fetches only as far ahead as a slow consumer allows', async () => {
    const { shard, counts } = await freshShard({ tuning: { partTargetBytes: 200 * KiB, readAheadBytes: MiB } });
    await appendAt(shard, 0, rows(10_000, { valueBytes: 1000 }));
    const snapshot = (await shard.reader()).snapshot(0);
    await snapshot.next();
    await new Promise(setImmediate);
    // The two blocks that the merge has taken, and no more than the limit beyond it.
    expect(counts.getBytes).toBeLessThanOrEqual(2 * 256 * KiB + MiB);
    await collect(snapshot);
    expect(counts.getBytes).toBeGreaterThan(9 * MiB);
  });

  test('fetches only the blocks of a range, and no large value for the keys alone', async () => {
    const { shard, counts } = await freshShard();
    const updates = rows(300, { valueBytes: 100_000 });
    await appendAt(shard, 0, updates);
    const reader = await shard.reader();
    counts.reset();
    expect(await collectFlat(reader.snapshot(0, { range: { prefix: 'key-0000015' } }))).toEqual(
      updates.slice(150, 160),
    );
    expect(counts.getBytes).toBeLessThan(1.1e6);
    counts.reset();
    expect(await collectFlat(reader.keys(0))).toEqual(updates.map(({ key }) => ({ key, diff: 1 })));
    expect(counts.getBytes).toBeLessThan(50_000);
  });

  test('reads composite keys by prefix', async () => {
    const { store } = await freshShard();
    const shard = await store.openShard('pairs', { key: codecs.tuple, value: codecs.json });
    const keys = [
      ['a', -1],
      ['a', 2],
      ['a', 10],
      ['ab', 1],
    ];
    await appendAt(
      shard,
      0,
      keys.toReversed().map((key) => ({ key, value: { n: 1 }, ts: 0, diff: 1 })),
    );
    const reader = await shard.reader();
    expect((await collectFlat(reader.keys(0, { range: { prefix: ['a'] } }))).map(({ key }) => key)).toEqual(
      keys.slice(0, 3),
    );
    await expect(collect(reader.keys(0, { range: { from: ['a'] } as never }))).rejects.toThrow(
      /A range must be.*"from"/,
    );
  });

  test.each([
    [100, 40],
    [3000, 40],
    [40_000, 1000],
  ])('%i updates of %i bytes split into ranges of similar size', async (count, valueBytes) => {
    const { shard } = await freshShard();
    await appendAt(shard, 0, rows(count, { valueBytes }));
    const reader = await shard.reader();
    for (const range of await reader.split(0, 4)) {
      expect(Math.abs((await collectFlat(reader.keys(0, { range }))).length / (count / 4) - 1)).toBeLessThan(0.15);
    }
  });
});

describe('listen', () => {
  test('cuts a large merged batch at whole timestamps', async () => {
    const { shard } = await freshShard({ tuning: { listenEventBytes: 20_000, blockTargetBytes: 2000 } });
    const reader = await shard.reader();
    for (let ts = 0; ts < 12; ts++) await appendAt(shard, ts, rows(50));
    await shard.compact();
    const events = await collect(reader.listen(1, { until: 11 }));
    expect(events.length).toBeGreaterThan(2);
    expect(events.map(({ updates }) => updates.length / 50)).toEqual(
      events.map(({ upper }, index) => upper - (events[index - 1]?.upper ?? 2)),
    );
    expect(events.at(-1)?.upper).toBe(11);
  });

  test('ends when the shard is closed, and fails when it is dropped', async () => {
    const { backend, shard } = await freshShard();
    const reader = await shard.reader();
    const heard = collect(reader.subscribe(0));
    await shard.compareAndAppend(rows(1, { ts: 3 }), { expectedUpper: 0, newUpper: Infinity });
    expect((await heard).map(({ updates, upper }) => [updates.length, upper])).toEqual([
      [0, 1],
      [1, Infinity],
    ]);

    const store = await backend.open();
    const waiting = collect((await (await store.openShard('other', strings)).reader()).listen(0));
    await Promise.all([
      expect(waiting).rejects.toMatchObject({ code: 'ShardDropped' }),
      (await backend.open()).drop('other'),
    ]);
  });
});

describe('holds', () => {
  test('a reader that follows a shard to its close gives up all that it holds', async () => {
    const { shard } = await freshShard();
    const reader = await shard.reader();
    await shard.compareAndAppend([], { expectedUpper: 0, newUpper: 1 });
    await shard.compareAndAppend(rows(1, { ts: 3 }), { expectedUpper: 1, newUpper: Infinity });
    for await (const { upper } of reader.listen(0)) await reader.downgradeSince(upper - 1);
    expect(reader.since).toBe(Infinity);
    expect(await shard.stats()).toMatchObject({ since: 3, holds: [{ kind: 'reader', since: Infinity }] });
    await expect(reader.get('a', 3)).rejects.toMatchObject({ code: 'SinceAdvanced' });
    await shard.finalize();
    await reader.close();
  });

  test('a hold at Infinity stays there for every process, keeps its token, and holds nothing', async () => {
    const { backend, shard } = await freshShard();
    await shard.compareAndAppend([], { expectedUpper: 0, newUpper: 10 });
    const [spent, last] = [await shard.hold('spent'), await shard.hold('last')];
    await spent.compareAndDowngrade({ expectedToken: '', newToken: 'done', since: Infinity });
    await last.compareAndDowngrade({ expectedToken: '', since: 4 });
    await shard.gc();

    const other = await (await backend.open()).openShard('orders', strings);
    const again = await other.hold('spent');
    await again.compareAndDowngrade({ expectedToken: 'done', since: 5 });
    expect([spent.since, again.since, (await other.stats()).since]).toEqual([Infinity, Infinity, 4]);
    await last.compareAndDowngrade({ expectedToken: '', since: Number.MAX_SAFE_INTEGER });
    expect([last.since, (await other.stats()).since]).toEqual([Number.MAX_SAFE_INTEGER, 9]);
    await expect(other.finalize()).rejects.toThrow('is held by "last".');
    await last.compareAndDowngrade({ expectedToken: '', since: Infinity });
    await other.finalize();
    expect(await shard.stats()).toMatchObject({ since: Infinity, holds: [] });
  });

  test('a lease renews itself; once it cannot, others expire it, and the reader is told', async () => {
    useFakeTime();
    const { backend, store, shard } = await freshShard({ retain: 0, onError: () => {} });
    await appendAt(shard, 0, rows(1));
    const reader = await shard.reader();
    const other = await (await backend.open()).openShard('orders', strings);
    await appendAt(other, 1, rows(1));
    await vi.advanceTimersByTimeAsync(600_000);
    expect(await other.stats()).toMatchObject({ since: 0, holds: [{ kind: 'reader', since: 0 }] });

    // The reader's process stalls: its next renewal is set for a time that never comes.
    const { host } = store.backends;
    const { setTimer } = host;
    const stall = vi
      .spyOn(host, 'setTimer')
      .mockImplementation((ms, ...rest) => setTimer(ms === 20_000 ? 1e9 : ms, ...rest));
    await vi.advanceTimersByTimeAsync(200_000);
    stall.mockRestore();
    expect(await other.stats()).toMatchObject({ since: 1, holds: [] });
    await expect(collect(reader.snapshot(0))).rejects.toMatchObject({ code: 'LeaseExpired' });
    await expect(reader.downgradeSince(1)).rejects.toMatchObject({ code: 'LeaseExpired' });
  });

  test('a critical hold survives restarts and time, and a newer epoch fences an older', async () => {
    useFakeTime();
    const { backend, store, shard } = await freshShard({ retain: 0 });
    await (await shard.hold('__proto__')).compareAndDowngrade({ expectedToken: '', newToken: 'epoch 1' });
    await shard.compareAndAppend([], { expectedUpper: 0, newUpper: 10 });
    await store.close();
    await vi.advanceTimersByTimeAsync(1e10);
    const reopened = await (await backend.open()).openShard('orders', strings);
    await reopened.compact();
    const [older, newer] = [await reopened.hold('__proto__'), await reopened.hold('__proto__')];
    expect(await newer.compareAndDowngrade({ expectedToken: newer.token, newToken: 'epoch 2', since: 4 })).toEqual({
      ok: true,
    });
    expect(await older.compareAndDowngrade({ expectedToken: 'epoch 1', since: 9 })).toEqual({
      ok: false,
      token: 'epoch 2',
    });
    expect(await older.release({ expectedToken: 'epoch 1' })).toEqual({ ok: false, token: 'epoch 2' });
    expect((await reopened.stats()).since).toBe(4);
    await newer.release({ expectedToken: 'epoch 2' });
    expect((await reopened.stats()).since).toBe(9);
  });
});
