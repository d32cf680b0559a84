import { VarveError } from 'varve';
import { describe, expect, test, vi } from 'vitest';
import { sql } from '../support/servers.ts';
import { appendAt, rows } from '../support/shards.ts';
import { APPEND, controlDeadlines, interceptCommit, MERGE, pauseCommit } from './interference.ts';
import { ordersOnServers } from './orders.ts';
import { keysOf, leasesLapsed, referencedBlobs } from './references.ts';

describe("a compaction's reply is lost, and another compaction follows before the retry", () => {
  test.each([
    ['still has the entry', 32, { after: { batches: 1 } }],
    ['has been truncated', 0, { code: 'OutcomeUnknown' }],
  ])('no live part is deleted and no dead one linked when the log %s', async (_, quietLogEntries, outcome) => {
    const orders = await ordersOnServers(3, { tuning: { quietLogEntries } });
    const { proxy, client } = await orders.proxied();
    const compactor = await client();
    const swallowed = proxy.swallowReply(MERGE);
    const retry = pauseCommit(compactor.store, MERGE, 2);
    const compacting = compactor.shard.compact();
    await Promise.all([swallowed, retry.reached]);
    expect(await orders.shard.stats()).toMatchObject({ batches: 1 });
    const firstResult = (await referencedBlobs(orders.store)).filter((name) => name.endsWith('.part'));

    // It touches every key, so that the second compaction keeps no part.
    const later = orders.written.map((update) => ({ ...update, ts: 3 }));
    await appendAt(orders.shard, 3, later);
    await orders.shard.compact();
    const secondResult = await referencedBlobs(orders.store);
    expect(secondResult.filter((name) => firstResult.includes(name))).toEqual([]);
    retry.resume();

    expect(await compacting.catch((error) => error)).toMatchObject(outcome);
    expect(await referencedBlobs(orders.store)).toEqual(secondResult);
    await orders.expectTidyBucket();
    await orders.expectContents(later.map((update) => ({ ...update, diff: 2 })));
  });
});

describe('a commit times out, a re-read shows it absent, and then it arrives', () => {
  const updates = rows(20, { ts: 1, first: 20 });
  const nextTime = { expectedUpper: 1, newUpper: 2 };

  async function impatientWriter(leaseDurationMs: number) {
    const orders = await ordersOnServers(1);
    const { proxy, client } = await orders.proxied();
    // Attempts time out soon and deadlines are far off. Only connecting makes a single attempt.
    const options = { leaseDurationMs, timeoutMs: 1500, tuning: { timeoutMs: 60_000 } };
    const writer = await vi.waitFor(() => client(options), 30_000);
    return { orders, writer, held: proxy.holdRequest(APPEND) };
  }

  /** The writer's first attempt is still held, and no retry has reached the server. */
  async function writerThatGaveUp(leaseDurationMs: number) {
    const { orders, writer, held } = await impatientWriter(leaseDurationMs);
    const passDeadline = controlDeadlines(writer.store);
    interceptCommit(writer.store, APPEND, async (send, attempt) => {
      if (attempt === 1) return send();
      passDeadline();
      throw new VarveError('Unavailable', 'The server is out of reach.');
    });
    await expect(writer.shard.compareAndAppend(updates, nextTime)).rejects.toMatchObject({ code: 'OutcomeUnknown' });
    expect(await orders.shard.stats()).toMatchObject({ upper: 1 });
    return { orders, writer, deliver: await held };
  }

  /** Delivers the held statement, and waits until the server has run it and ended its session. */
  async function run(deliver: () => void, url: string) {
    const sessions = 'SELECT pid FROM pg_stat_activity WHERE datname = current_database() AND pid <> pg_backend_pid()';
    const pids = async () => (await sql(url, `${sessions} AND backend_type = 'client backend'`)).map(({ pid }) => pid);
    const before = await pids();
    deliver();
    await expect.poll(pids).not.toEqual(expect.arrayContaining(before));
  }

  test('a writer that is still trying acknowledges it, once', async () => {
    const { orders, writer, held } = await impatientWriter(3_600_000);
    const retry = pauseCommit(writer.store, APPEND, 2);
    const appending = writer.shard.compareAndAppend(updates, nextTime);
    const [deliver] = await Promise.all([held, retry.reached]);
    expect(await writer.shard.stats()).toMatchObject({ upper: 1 });

    deliver();
    await expect.poll(() => orders.shard.stats()).toMatchObject({ upper: 2 });
    retry.resume();

    expect(await appending).toEqual({ ok: true });
    await orders.expectContents([...orders.written, ...updates]);
    await orders.expectTidyBucket();
  });

  test('a writer that gave up has deleted nothing, so the data is readable', async () => {
    const { orders, writer, deliver } = await writerThatGaveUp(3_600_000);

    deliver();
    await expect.poll(() => orders.shard.stats()).toMatchObject({ upper: 2 });

    expect(await writer.shard.compareAndAppend(updates, nextTime)).toEqual({ ok: false, upper: 2 });
    await orders.expectContents([...orders.written, ...updates]);
    await orders.shard.gc();
    await orders.expectTidyBucket();
  });

  test('it cannot land once GC has taken its blobs', async () => {
    const { orders, deliver } = await writerThatGaveUp(600);
    const uploaded = await keysOf(orders.servers.bucket);
    await leasesLapsed(orders.store, 'orders');
    await orders.shard.gc();
    expect((await keysOf(orders.servers.bucket)).length).toBeLessThan(uploaded.length);

    await run(deliver, orders.servers.consensus);

    expect(await orders.shard.stats()).toMatchObject({ upper: 1 });
    await orders.expectContents(orders.written);
    await orders.expectTidyBucket();
  });
});
