import { openCache } from 'varve';
import { expect, test, vi } from 'vitest';
import { freshCache } from '../../../../test/support/caches.ts';
import { gate, useFakeTime } from '../../../../test/support/shards.ts';

/** A cache whose process has called `invalidateOnCommit` for `product`, in a transaction that is still open. */
async function inTransaction() {
  useFakeTime();
  const fresh = await freshCache<number>();
  const { consensus } = fresh.backend;
  vi.spyOn(consensus.inbox, 'add').mockResolvedValue('1');
  const ended = vi.spyOn(consensus.inbox, 'ended').mockResolvedValue([]);
  const begin = () => fresh.cache.invalidateOnCommit({ query: async () => {} }, ['product']);
  const commit = () => {
    consensus.addToInbox('plans', ['product']);
    ended.mockResolvedValue(['1']);
  };
  /** The next scan reads the log at once, and replies when the returned function is called. */
  const delayScan = () => {
    const reply = gate();
    const scan = consensus.scan.bind(consensus);
    vi.spyOn(consensus, 'scan').mockImplementationOnce(async (...args) => {
      const tail = await scan(...args);
      await reply.opened;
      return tail;
    });
    return reply.open;
  };
  return { ...fresh, begin, commit, delayScan };
}

const dependsOn = ['product'];

test('an exclusive call after the commit is not answered by an older entry that arrives while it waits', async () => {
  const { cache, open, begin, commit, delayScan } = await inTransaction();
  const other = await open();
  await begin();
  const stored = other.set('price', 100, { dependsOn });
  const reply = delayScan();
  await stored;
  await vi.advanceTimersByTimeAsync(1);
  expect(cache.get('price')).toBeUndefined();
  commit();
  const price = cache.getOrCompute('price', () => 200, { exclusive: true });
  reply();
  await vi.advanceTimersByTimeAsync(10);
  expect(await price).toBe(200);
});

test('a handle that was being opened during the commit does not answer from before it', async () => {
  const { backend, cache, begin, commit, delayScan } = await inTransaction();
  await cache.set('price', 100, { dependsOn });
  await begin();
  const store = await backend.open({ maintenance: false });
  const reply = delayScan();
  const opening = openCache<number>(store, { name: 'plans', generation: 'v1' });
  await vi.advanceTimersByTimeAsync(1);
  commit();
  await vi.advanceTimersByTimeAsync(50);
  reply();
  expect(await (await opening).getOrCompute('price', () => 200, { dependsOn })).toBe(200);
});

test("an update that had to miss an entry in doubt stores nothing, as it would lack the entry's ids", async () => {
  const { cache, begin } = await inTransaction();
  await cache.set('price', 100, { dependsOn });
  await begin();
  expect(await cache.update('price', (price = 0) => price + 1)).toBe(1);
  expect(cache.has('price')).toBe(false);
});

test('a handle that is waiting to close does not answer from before a commit', async () => {
  const { backend, cache, open, begin, commit } = await inTransaction();
  await cache.set('price', 100, { dependsOn });
  const closing = await open();
  const slow = gate();
  const append = backend.consensus.append.bind(backend.consensus);
  vi.spyOn(backend.consensus, 'append').mockImplementationOnce((...args) => slow.opened.then(() => append(...args)));
  const closed = Promise.all([closing.set('other', 1), closing.close()]);
  await vi.advanceTimersByTimeAsync(1);
  await begin();
  commit();
  const price = closing.getOrCompute('price', () => 200, { dependsOn }).catch(({ code }) => code);
  slow.open();
  await closed;
  expect([200, 'Closed']).toContain(await price);
});
