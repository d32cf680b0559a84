import { connect, openCache, type StoreOptions } from 'varve';
import { expect, onTestFinished, test } from 'vitest';
import { serverBackend } from './support/backends.ts';
import { startPgBouncer } from './support/pgbouncer.ts';
import { startProxy } from './support/proxy.ts';
import { s3Client } from './support/servers.ts';
import { appendAt, rows, strings } from './support/shards.ts';

/** One client that reaches the servers directly, and a way to make others that go through proxies. */
async function setUp() {
  const backend = await serverBackend();
  const { consensus, bucket } = backend.servers;
  const [postgres, s3] = await Promise.all([startProxy(consensus), startProxy(`${process.env.VARVE_TEST_S3}`)]);
  onTestFinished(async () => {
    await Promise.all([postgres.close(), s3.close()]);
    await backend.dispose();
  });
  async function connectThrough(url: string, options: StoreOptions = {}) {
    const store = await connect({
      consensus: url,
      blob: { client: s3Client(s3.url), bucket: bucket.name },
      ...options,
    });
    onTestFinished(() => store.close());
    return store;
  }
  return { direct: await backend.open(), consensus, postgres, s3, connectThrough };
}

test('a listener is woken by a notification, with polling put off for an hour, also after a lost connection', async () => {
  const { direct, postgres, connectThrough } = await setUp();
  const shard = await direct.openShard('orders', strings);
  const store = await connectThrough(postgres.url);
  Object.defineProperty(store.backends.consensus, 'pollIntervalMs', { value: 3_600_000 });
  const events = (await (await store.openShard('orders', strings)).reader()).subscribe(0);
  for (let ts = 0; ts < 6; ts++) {
    const next = events.next();
    if (ts === 3) postgres.resetConnections();
    await appendAt(shard, ts, rows(1));
    expect((await next).value).toMatchObject({ updates: [{ ts }], upper: ts + 1 });
  }
});

test('a shard works through PgBouncer in transaction mode, where its listener polls', async () => {
  const { consensus, connectThrough } = await setUp();
  const bouncer = await startPgBouncer(consensus);
  onTestFinished(bouncer.stop);
  const open = async () => (await connectThrough(bouncer.url)).openShard('orders', strings);
  const [writer, follower] = [await open(), await open()];
  const events = (await follower.reader()).subscribe(0);
  for (const [ts, count] of [1, 5000, 1].entries()) {
    const next = events.next();
    await appendAt(writer, ts, rows(count));
    let heard = 0;
    for (let { value } = await next; ; { value } = await events.next()) {
      heard += value.updates.length;
      if (value.upper > ts) break;
    }
    expect(heard).toBe(count);
  }
  expect((await writer.compact()).after.batches).toBe(1);
});

test.each(['postgres', 's3'] as const)(
  'while %s is down a cache answers from memory, and afterwards catches up by itself',
  async (down) => {
    const { direct, connectThrough, ...proxies } = await setUp();
    const plans = { name: 'plans', generation: 1 };
    const other = await openCache(direct, plans);
    await other.set('known', 1);
    const errors: string[] = [];
    const store = await connectThrough(proxies.postgres.url, { onError: ({ code }) => errors.push(code) });
    const cache = await openCache(store, plans);

    await proxies[down].down();
    const { timeoutMs } = store.backends.tuning;
    Object.assign(store.backends.tuning, { timeoutMs: 300 });
    await other.setMany(rows(5000));
    expect([cache.get('known'), await cache.getOrCompute('computed', () => 2)]).toEqual([1, 2]);
    await expect(cache.sync()).rejects.toMatchObject({ code: 'Unavailable' });
    await expect.poll(() => errors).toContain('Unavailable');
    expect([cache.get('known'), cache.has('key-00000000')]).toEqual([1, false]);

    Object.assign(store.backends.tuning, { timeoutMs });
    await proxies[down].up();
    await expect.poll(() => cache.size).toBeGreaterThan(5000);
    await cache.set('after', 3);
    await other.sync();
    expect(other.get('after')).toBe(3);
  },
);
