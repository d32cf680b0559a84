import { VarveError } from 'varve';
import { describe, expect, test, vi } from 'vitest';
import { tinyTuning } from '../../../../test/support/backends.ts';
import { appendAt, contents, freshShard, rows, strings, useFakeTime } from '../../../../test/support/shards.ts';

describe('forced compaction', () => {
  test('cancels retractions, deletes what that frees, reports progress, and then has nothing to do', async () => {
    const { shard, parts, counts } = await freshShard({ retain: 0 });
    const updates = rows(6000);
    await appendAt(shard, 0, updates);
    await appendAt(shard, 1, updates.slice(2000), -1);
    const estimate = await shard.compact({ dryRun: true });
    const shares: number[] = [];
    const report = await shard.compact({
      onProgress: ({ doneBytes, totalBytes }) => shares.push(doneBytes / totalBytes),
    });
    expect(report).toMatchObject({
      before: { batches: 2, updates: 10_000 },
      after: { batches: 1, updates: 2000 },
      blockedBy: [],
    });
    expect(estimate).toMatchObject({ before: report.before, after: { updates: 2000 } });
    expect((await parts()).map(({ bytes }) => bytes)).toEqual([report.after.bytes]);
    expect([shares.length > 2, shares.at(-1), shares.toSorted()]).toEqual([true, 1, shares]);
    counts.reset();
    expect(await shard.compact()).toMatchObject({ after: report.after, partsWritten: 0 });
    expect(counts).toMatchObject({ puts: 0, appends: 0 });
  });

  test('names the hold in its way, and goes on with one batch once that has moved', async () => {
    const { shard } = await freshShard({ retain: 0 });
    const hold = await shard.hold('backup');
    const updates = rows(3);
    await appendAt(shard, 0, updates);
    await appendAt(shard, 1, updates, -1);
    expect(await shard.compact()).toMatchObject({
      after: { batches: 1, updates: 6 },
      blockedBy: [{ kind: 'critical', name: 'backup', since: 0 }],
    });
    await hold.compareAndDowngrade({ expectedToken: '', since: 1 });
    expect(await shard.compact()).toMatchObject({ after: { batches: 0, updates: 0 }, blockedBy: [] });
  });

  test('ends beside a writer that never stops, and fails none of its appends', async () => {
    const { backend, shard } = await freshShard({ tuning: tinyTuning, retain: 0 });
    const writer = await (await backend.open({ tuning: tinyTuning })).openShard('orders', strings);
    let upper = 0;
    for (; upper < 30; upper++) await appendAt(shard, upper, rows(20));
    let isCompacting = true;
    const compacted = shard.compact().finally(() => {
      isCompacting = false;
    });
    for (; isCompacting; upper++) await appendAt(writer, upper, rows(1)).then(() => new Promise(setImmediate));
    expect((await compacted).partsWritten).toBeGreaterThan(0);
    expect(await contents(shard, upper - 1)).toHaveLength(600 + upper - 30);
  });

  test('can be cancelled at any point, and leaves the data and the blobs as they were', async () => {
    const { shard, parts } = await freshShard({ tuning: tinyTuning });
    for (let ts = 0; ts < 5; ts++) await appendAt(shard, ts, rows(6));
    const [data, blobs] = [await contents(shard, 4), await parts()];
    for (let calls = 1; calls < 50; calls += 4) {
      const abort = new AbortController();
      let left = calls;
      await expect(
        shard.compact({ signal: abort.signal, onProgress: () => --left || abort.abort() }),
      ).rejects.toMatchObject({ code: 'Aborted' });
      expect([await contents(shard, 4), await parts()]).toEqual([data, blobs]);
    }
  });

  test('two at once both succeed', async () => {
    const { backend, shard, parts } = await freshShard({ tuning: tinyTuning, retain: 0 });
    for (let ts = 0; ts < 5; ts++) await appendAt(shard, ts, rows(20));
    const other = await (await backend.open({ tuning: tinyTuning })).openShard('orders', strings);
    const reports = await Promise.all([shard.compact(), other.compact()]);
    expect(reports.map(({ after }) => after.batches)).toEqual([1, 1]);
    expect(await parts()).toHaveLength(reports[0].after.parts);
  });
});

describe('in the background', () => {
  test('after 20,000 appends the state, the log and an append cost at most twice what they did after 2,000', async () => {
    useFakeTime();
    const { backend, shard, counts } = await freshShard({ maintenance: true });
    let upper = 0;
    // Both rise and fall with each merge and checkpoint, so the peaks of two equal stretches are compared.
    async function measureUntil(end: number) {
      for (; upper < end - 1500; upper++) await appendAt(shard, upper, rows(1, { first: upper, valueBytes: 100 }));
      const peak = { stateBytes: 0, logEntries: 0 };
      let [requests, bytes] = [0, 0];
      while (upper < end) {
        counts.reset();
        for (let n = 0; n < 25; n++, upper++) await appendAt(shard, upper, rows(1, { first: upper, valueBytes: 100 }));
        requests += counts.appends + counts.scans + counts.puts + counts.gets;
        bytes += counts.appendBytes + counts.putBytes;
        counts.reset();
        await backend.consensus.scan('orders');
        peak.stateBytes = Math.max(peak.stateBytes, counts.scanBytes);
        peak.logEntries = Math.max(peak.logEntries, await logLength());
      }
      return { ...peak, requests, bytes };
    }
    const tokens: string[] = [];
    const append = backend.consensus.append.bind(backend.consensus);
    backend.consensus.append = (name, parent, entry, writer) => {
      tokens[parent.seqno] = parent.token;
      return append(name, parent, entry, writer);
    };
    /** The log still has an entry if a scan can start after it. */
    async function logLength() {
      const { incarnation = '', seqno: head = 0 } = (await backend.consensus.scan('orders'))?.head ?? {};
      let [gone, kept] = [0, head];
      while (kept - gone > 1) {
        const seqno = (gone + kept) >> 1;
        const tail = await backend.consensus.scan('orders', { incarnation, seqno, token: tokens[seqno] });
        [gone, kept] = tail?.entries[0].checkpoint ? [seqno, kept] : [gone, seqno];
      }
      return head - gone;
    }
    const early = await measureUntil(2000);
    const late = await measureUntil(20_000);
    for (const [name, value] of Object.entries(late))
      expect(value / early[name as keyof typeof early], name).toBeLessThanOrEqual(2);
    expect((await shard.stats()).batches).toBeLessThan(64);
    expect(await contents(shard, 19_999)).toHaveLength(20_000);
  });

  test('writing, deleting everything and going idle frees the bytes', async () => {
    const { shard, parts } = await freshShard({ maintenance: true, retain: 0 });
    const updates = rows(5000);
    await appendAt(shard, 0, updates);
    await appendAt(shard, 1, updates, -1);
    expect(await parts()).toHaveLength(2);
    await expect.poll(parts).toEqual([]);
    expect(await shard.stats()).toMatchObject({ bytes: 0, upper: 2 });
  });

  test('of several processes one makes the merge, and retractions that cannot cancel are not merged for ever', async () => {
    useFakeTime();
    const { backend, shard, counts } = await freshShard({ maintenance: true, retain: 0 });
    for (const _ of [1, 2, 3]) await (await backend.open()).openShard('orders', strings);
    await appendAt(shard, 0, rows(5000), -1);
    await appendAt(shard, 1, rows(5000), -1);
    counts.reset();
    await vi.advanceTimersByTimeAsync(600_000);
    await appendAt(shard, 2, []);
    await vi.advanceTimersByTimeAsync(600_000);
    expect([counts.puts, (await shard.stats()).batches]).toEqual([1, 1]);
  });

  test('nothing happens when it is turned off', async () => {
    useFakeTime();
    const { shard, counts } = await freshShard({ retain: 0 });
    for (let ts = 0; ts < 40; ts++) await appendAt(shard, ts, [{ key: 'a', value: 'x', ts, diff: ts % 2 ? -1 : 1 }]);
    counts.reset();
    await vi.advanceTimersByTimeAsync(7_200_000);
    expect(counts).toMatchObject({ appends: 0, scans: 0 });
    expect((await shard.stats()).batches).toBe(40);
  });

  test('a failure goes to onError after bounded retries, and the work is taken up again', async () => {
    useFakeTime();
    const errors: string[] = [];
    const { backend, shard, parts } = await freshShard({
      maintenance: true,
      retain: 0,
      onError: ({ code }) => errors.push(code),
    });
    const updates = rows(5000);
    await appendAt(shard, 0, updates);
    await appendAt(shard, 1, updates, -1);
    const failing = vi.spyOn(backend.blobs, 'delete').mockRejectedValue(new VarveError('Unavailable', 'Down.'));
    await vi.advanceTimersByTimeAsync(33_000);
    expect(errors).toEqual(['Unavailable']);
    expect(failing.mock.calls.length).toBeLessThan(100);
    expect(await parts()).toHaveLength(2);
    failing.mockRestore();
    await vi.advanceTimersByTimeAsync(120_000);
    expect(await parts()).toEqual([]);
  });
});

test('with gcDelayMs, garbage is kept that long by every process', async () => {
  useFakeTime();
  const { backend, shard, parts } = await freshShard({ gcDelayMs: 3_600_000 });
  await appendAt(shard, 0, rows(5000));
  await appendAt(shard, 1, rows(5000));
  const unaware = await (await backend.open({ maintenance: false })).openShard('orders', strings);
  await unaware.compact();
  await vi.advanceTimersByTimeAsync(3_599_000);
  expect(await unaware.gc()).toMatchObject({ deleted: { blobs: 0 }, waiting: { blobs: 2 } });
  expect(await parts()).toHaveLength(3);
  await vi.advanceTimersByTimeAsync(2000);
  expect(await unaware.gc()).toMatchObject({ deleted: { blobs: 2 }, waiting: { blobs: 0 } });
});
