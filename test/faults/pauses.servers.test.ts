import { type Shard, VarveError } from 'varve';
import { describe, expect, test, vi } from 'vitest';
import { sql } from '../support/servers.ts';
import { appendAt, contents, gate, rows, strings } from '../support/shards.ts';
import { collectFlat } from '../support/streams.ts';
import { APPEND, interceptCommit, MERGE, pauseCommit } from './interference.ts';
import { ordersOnServers } from './orders.ts';
import { leasesLapsed, stateOf } from './references.ts';

const nextTime = { expectedUpper: 1, newUpper: 2 };

describe('a pause between upload and commit', () => {
  test('a writer that outlasts its lease, while GC runs, fails cleanly', async () => {
    const orders = await ordersOnServers(1);
    const writer = await orders.client({ leaseDurationMs: 300 });
    const pause = pauseCommit(writer.store, APPEND);
    const updates = rows(20, { ts: 1, first: 20 });
    const appending = writer.shard.compareAndAppend(updates, nextTime);
    await pause.reached;

    await leasesLapsed(orders.store, 'orders');
    const report = await orders.shard.gc();
    expect(report.expiredLeases).toBe(1);
    expect(report.deleted.blobs).toBeGreaterThan(1);
    pause.resume();

    await expect(appending).rejects.toMatchObject({ code: 'LeaseExpired' });
    await orders.expectContents(orders.written);
    await orders.expectTidyBucket();
    expect(await writer.shard.compareAndAppend(updates, nextTime)).toEqual({ ok: true });
    await orders.expectContents([...orders.written, ...updates]);
  });

  test('a writer whose lease still runs, while GC runs, has its data readable', async () => {
    const orders = await ordersOnServers(1);
    const writer = await orders.client({ leaseDurationMs: 3_600_000 });
    const pause = pauseCommit(writer.store, APPEND);
    const updates = rows(20, { ts: 1, first: 20 });
    const appending = writer.shard.compareAndAppend(updates, nextTime);
    await pause.reached;

    expect(await orders.shard.gc()).toMatchObject({ expiredLeases: 0, deleted: { blobs: 0 } });
    pause.resume();

    expect(await appending).toEqual({ ok: true });
    await orders.expectContents([...orders.written, ...updates]);
    await orders.expectTidyBucket();
  });

  test('a compactor that outlasts its lease, while GC runs, does not link the deleted parts', async () => {
    const orders = await ordersOnServers(3);
    const compactor = await orders.client({ leaseDurationMs: 300 });
    const pause = pauseCommit(compactor.store, MERGE);
    const compacting = compactor.shard.compact();
    await pause.reached;

    await leasesLapsed(orders.store, 'orders');
    const report = await orders.shard.gc();
    expect(report.expiredLeases).toBe(1);
    expect(report.deleted.blobs).toBeGreaterThan(1);
    pause.resume();

    expect(await compacting).toMatchObject({ before: { batches: 3 }, after: { batches: 1 } });
    await orders.expectContents(orders.written);
    await orders.expectTidyBucket();
  });
});

describe('a scan under which another process compacts and collects', () => {
  test.each(['snapshot', 'keys'] as const)('%s finishes with the right data', async (method) => {
    const orders = await ordersOnServers(3);
    // A retraction behind the scan's place, one ahead of it, and an update after its time.
    const retracted = [orders.written[0], orders.written[50]];
    await appendAt(orders.shard, 3, retracted, -1);
    await appendAt(orders.shard, 4, rows(1, { first: 60 }));
    const scanner = await orders.client();
    const gets = vi.spyOn(scanner.store.backends.blobs, 'get');
    const reader = await scanner.shard.reader();
    await reader.downgradeSince(3);
    const scan: AsyncIterableIterator<object[]> = reader[method](3);
    const first = (await scan.next()).value;

    expect(await orders.shard.compact()).toMatchObject({ since: 3, after: { batches: 1, updates: 59 } });
    await orders.expectTidyBucket();

    const kept = orders.written.filter((update) => !retracted.includes(update));
    expect([...first, ...(await collectFlat(scan))]).toEqual(
      kept.map(({ key, value }) => (method === 'keys' ? { key, diff: 1 } : { key, value, ts: 3, diff: 1 })),
    );
    expect(gets.mock.settledResults).toContainEqual({ type: 'fulfilled', value: undefined });
  });
});

describe('a stalled writer is not acknowledged falsely', () => {
  type Orders = Awaited<ReturnType<typeof ordersOnServers>>;
  const theirs = rows(1, { ts: 1, first: 100 });
  const seqnosIn = async ({ servers }: Orders) =>
    (await sql(servers.consensus, 'SELECT seqno::int FROM varve.varve_entries')).map(({ seqno }) => seqno);

  /** Each takes the seqno that the stalled writer wants, and returns the shard that now has the name. */
  const rivals: Record<string, (orders: Orders, seqno: number) => Promise<Shard<string, string>>> = {
    async append(orders, seqno) {
      await appendAt(orders.shard, 1, theirs);
      expect(await seqnosIn(orders)).toContain(seqno);
      return orders.shard;
    },
    async 'truncate the log'(orders, seqno) {
      await appendAt(orders.shard, 1, theirs);
      await orders.shard.gc();
      expect(await seqnosIn(orders)).toEqual([seqno + 1]);
      return orders.shard;
    },
    async 'drop and recreate the shard'(orders, seqno) {
      await orders.store.drop('orders');
      const shard = await orders.store.openShard('orders', strings);
      await appendAt(shard, 0, rows(1, { first: 100 }));
      while ((await stateOf(orders.store, 'orders')).seqno < seqno - 1) await shard.hold(crypto.randomUUID());
      expect(await stateOf(orders.store, 'orders')).toMatchObject({ seqno: seqno - 1, upper: 1 });
      return shard;
    },
  };

  test.each([
    ['append', 'its first attempt', { ok: false, upper: 2 }],
    ['append', 'a retry', { ok: false, upper: 2 }],
    ['truncate the log', 'its first attempt', { ok: false, upper: 2 }],
    ['truncate the log', 'a retry', { code: 'OutcomeUnknown' }],
    ['drop and recreate the shard', 'its first attempt', { code: 'ShardDropped' }],
    ['drop and recreate the shard', 'a retry', { code: 'OutcomeUnknown' }],
  ])('others %s before %s', async (rival, moment, outcome) => {
    const orders = await ordersOnServers(1, { tuning: { quietLogEntries: 0 } });
    const writer = await orders.client();
    const [stalled, resumed] = [gate(), gate()];
    const seen = interceptCommit(writer.store, APPEND, async (send, attempt) => {
      if (moment === 'a retry' && attempt === 1) throw new VarveError('OutcomeUnknown', 'The request was lost.');
      stalled.open();
      await resumed.opened;
      return send();
    });
    const appending = writer.shard.compareAndAppend(rows(1, { ts: 1, first: 200 }), nextTime);
    await stalled.opened;

    const shard = await rivals[rival](orders, seen.seqno);
    const { upper } = await shard.stats();
    const before = await contents(shard, upper - 1);
    resumed.open();

    expect(await appending.catch((error) => error)).toMatchObject(outcome);
    expect(await shard.stats()).toMatchObject({ upper });
    expect(await contents(shard, upper - 1)).toEqual(before);
    const logged = 'SELECT seqno FROM varve.varve_entries WHERE token = $1';
    expect(await sql(orders.servers.consensus, logged, [seen.token])).toEqual([]);
  });
});
