import pg from 'pg';
import { type Cache, connect, openCache, type StoreLocation, type StoreOptions } from 'varve';
import { afterAll, expect, onTestFinished, test, vi } from 'vitest';
import { embeddedBackend } from './support/backends.ts';
import { startPgBouncer } from './support/pgbouncer.ts';
import { type FaultProxy, startProxy } from './support/proxy.ts';
import { createServers } from './support/servers.ts';

const { consensus, blob, drop } = await createServers();
afterAll(drop);

const increment = (cache: Cache<number>) => cache.update('count', (count = 0) => count + 1);

async function open(name: string, location: StoreLocation & StoreOptions = { consensus, blob }) {
  const store = await connect(location);
  onTestFinished(() => store.close());
  return { store, cache: await openCache<number>(store, { name, generation: 1 }) };
}

const places: Record<string, () => Promise<() => StoreLocation>> = {
  async 'through PgBouncer'() {
    const bouncer = await startPgBouncer(consensus);
    onTestFinished(bouncer.stop);
    return () => ({ consensus: bouncer.url, blob });
  },
  async 'on serializable pools of one'() {
    return () => {
      const options = '-c default_transaction_isolation=serializable';
      const pool = new pg.Pool({ connectionString: consensus, max: 1, options });
      onTestFinished(() => pool.on('error', () => {}).end());
      return { consensus: pool, blob };
    };
  },
  async 'on one folder'() {
    const { dir, dispose } = await embeddedBackend();
    onTestFinished(dispose);
    return () => ({ dir });
  },
};

test.each(Object.keys(places))('rivals %s take the lock, and lose no update', async (place) => {
  const locate = await places[place]();
  const writers: Awaited<ReturnType<typeof open>>[] = [];
  while (writers.length < 6) writers.push(await open(place, locate()));
  const locks = writers.map(({ store }) => vi.spyOn(store.backends.consensus, 'lock'));
  const counts = await Promise.all(
    writers.map(async ({ cache }) => {
      const seen: number[] = [];
      while (seen.length < 15) seen.push(await increment(cache));
      return seen;
    }),
  );
  expect(counts.flat().sort((a, b) => a - b)).toEqual(Array.from({ length: 90 }, (_, index) => index + 1));
  expect(locks.some(({ mock }) => mock.calls.length > 0)).toBe(true);
});

const [LOCK, COMMIT] = ['BEGIN ISOLATION', /\bCOMMIT\b/];

/** Each resolves once it has struck. A request that was held arrives after its client has given up on it. */
const faults: Record<string, (proxy: FaultProxy) => Promise<unknown>> = {
  'the reply to its lock is lost': (proxy) => proxy.swallowReply(LOCK),
  'the reply to its lock never comes': (proxy) => proxy.stallReply(0, LOCK),
  'its lock arrives after the timeout': (proxy) => deliverAfterTimeout(proxy, LOCK),
  'the reply to its commit is lost': (proxy) => proxy.swallowReply(COMMIT),
  'the reply to its commit never comes': (proxy) => proxy.stallReply(0, COMMIT),
  'its commit arrives after the timeout': (proxy) => deliverAfterTimeout(proxy, COMMIT),
  'its commit never arrives': (proxy) => proxy.holdRequest(COMMIT),
};

async function deliverAfterTimeout(proxy: FaultProxy, request: string | RegExp) {
  const deliver = await proxy.holdRequest(request);
  const deliverRetry = await proxy.holdRequest(/BEGIN ISOLATION/);
  deliver();
  deliverRetry();
}

test('a write under the lock is applied exactly once, whatever happens to each step', async () => {
  const run = async (fault: string) => {
    const proxy = await startProxy(consensus);
    onTestFinished(() => proxy.close());
    const { cache: rival } = await open(fault);
    const impatient = { consensus: proxy.url, blob, timeoutMs: 3000, maintenance: false, onError() {} };
    const { store, cache } = await vi.waitFor(() => open(fault, impatient), { timeout: 60_000 });
    // One attempt keeps its short timeout, and the call as a whole gets time enough for a loaded machine.
    Object.assign(store.backends.tuning, { timeoutMs: 60_000 });
    const append = store.backends.consensus.append.bind(store.backends.consensus);
    let rivals = 0;
    vi.spyOn(store.backends.consensus, 'append').mockImplementation(async (...request) => {
      rivals++;
      await increment(rival);
      return append(...request);
    });
    const [count] = await Promise.all([increment(cache), faults[fault](proxy)]);
    await rival.sync();
    expect([fault, count, rival.get('count')]).toEqual([fault, rivals + 1, rivals + 1]);
    await store.close();
  };
  await Promise.all(Object.keys(faults).map(run));
});
