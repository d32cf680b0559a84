import { join } from 'node:path';
import { openCache } from 'varve';
import { expect, test, vi } from 'vitest';
import { embeddedSite, scratchFolder } from '../cli/cache-admin.ts';
import { freshCache } from '../support/caches.ts';
import { gate, rows, useFakeTime } from '../support/shards.ts';

const everywhere = { allGenerations: true };
const keysOf = (cache) => cache.keys().sort();

/** `orders` reaches `view` and `report`, by a chain of this generation's own. */
async function fill(cache) {
  await cache.setMany([
    { key: 'view', value: 1, dependsOn: ['orders'] },
    { key: 'report', value: 2, dependsOn: ['view'] },
    { key: 'other', value: 3, dependsOn: ['users'] },
  ]);
  return cache;
}

async function metaLength(backend) {
  const { machine } = await (await backend.open({ readOnly: true })).openUntyped('plans');
  return JSON.stringify([...machine.state.meta]).length;
}

test('it reaches generations that are open, read-only, retired, or opened later', async () => {
  const { cache: retired, open } = await freshCache({ generation: 'retired' });
  await fill(retired);
  const own = await open({ generation: 'own' });
  await own.retirePrevious();
  await own.set('direct', 0, { dependsOn: ['orders'] });
  const elsewhere = await fill(await open({ generation: 'elsewhere' }));
  await (await fill(await open({ generation: 'closed' }))).close();
  const reader = await open({ generation: 'closed' }, { readOnly: true });

  expect(await own.invalidate(['orders'], everywhere)).toEqual(['direct']);
  for (const cache of [retired, reader, elsewhere]) {
    await cache.sync();
    expect([keysOf(cache), cache.size, cache.get('report')]).toEqual([['other'], 1, undefined]);
  }
  expect(keysOf(await open({ generation: 'closed' }, { readOnly: true }))).toEqual(['other']);
  expect(keysOf(await open({ generation: 'closed' }))).toEqual(['other']);
});

test('without the option it stays in its generation, and a bad option is refused', async () => {
  const { cache, open } = await freshCache();
  const other = await fill(await open({ generation: 'v2' }));
  await cache.invalidate(['orders'], { allGenerations: false });
  await other.sync();
  expect(other.size).toBe(3);
  for (const options of [{ allGenerations: 'yes' }, { allGeneration: true }, true]) {
    await expect(cache.invalidate(['orders'], options as never)).rejects.toMatchObject({ code: 'InvalidArgument' });
  }
  const reader = await open({}, { readOnly: true });
  await expect(reader.invalidate(['orders'], everywhere)).rejects.toMatchObject({ code: 'ReadOnly' });
});

test('a retired handle that still serves can invalidate for the live ones', async () => {
  const { cache: old, open } = await freshCache();
  await fill(old);
  const live = await fill(await open({ generation: 'v2' }));
  // It learns that it is retired only when it commits, and knows it the second time.
  await live.retirePrevious();
  expect((await old.invalidate(['orders'], everywhere)).sort()).toEqual(['report', 'view']);
  expect(await old.invalidate(['users'], everywhere)).toEqual(['other']);
  await live.sync();
  expect([old.size, live.size]).toEqual([0, 0]);
});

test.each(['live', 'retired'])('a computation under way in a %s generation is not kept', async (state) => {
  const { cache, open } = await freshCache();
  const newer = await open({ generation: 'v2' });
  if (state === 'retired') await newer.retirePrevious();
  const { open: finish, opened } = gate();
  const computing = cache.getOrCompute('late', async ({ dependsOn }) => {
    await opened;
    dependsOn(['orders']);
    return 'stale';
  });
  await newer.invalidate(['orders'], everywhere);
  await cache.sync();
  finish();
  await computing;
  await cache.flush();
  expect(await cache.getOrCompute('late', () => 'fresh')).toBe('fresh');
});

test('it is applied once: what is computed right after an open stays, even with the same bytes', async () => {
  const { cache, open } = await freshCache();
  await (await fill(await open({ generation: 'v2' }))).close();
  await cache.invalidate(['orders'], everywhere);
  const reader = await open({ generation: 'v2' }, { readOnly: true });
  const [first, second] = [await open({ generation: 'v2' }), await open({ generation: 'v2' })];
  const { open: finish, opened } = gate();
  const slow = second.getOrCompute('slow', () => opened.then(() => 4), { dependsOn: ['orders'] });
  await first.getOrCompute('view', () => 1, { dependsOn: ['orders'] });
  await first.flush();
  await second.sync();
  finish();
  await slow;
  for (const each of [second, first, reader]) {
    await each.sync();
    expect(keysOf(each)).toEqual(['other', 'slow', 'view']);
  }
});

test('a link that is deleted after a transaction has committed still passes its invalidation on', async () => {
  const { backend, cache } = await freshCache();
  await fill(cache);
  backend.consensus.addToInbox('plans', ['orders']);
  await cache.delete('view');
  await cache.sync();
  expect(keysOf(cache)).toEqual(['other']);
});

test("a set that is still queued when a transaction's invalidation is seen does not outlive it", async () => {
  const { backend, cache, open } = await freshCache();
  const [sending, resume] = [gate(), gate()];
  const append = backend.consensus.append.bind(backend.consensus);
  backend.consensus.append = async (...args) => {
    sending.open();
    await resume.opened;
    return append(...args);
  };
  void cache.set('in flight', 1, { dependsOn: ['orders'] });
  await sending.opened;
  void cache.set('queued', 1, { dependsOn: ['orders'] });
  void cache.set('other', 1);
  backend.consensus.addToInbox('plans', ['orders']);
  await expect.poll(() => keysOf(cache)).toEqual(['other']);
  resume.open();
  await cache.flush();
  expect([keysOf(cache), keysOf(await open())]).toEqual([['other'], ['other']]);
});

test("within 50 ms of its own transaction's commit, a process that is asked nothing wakes the others", async () => {
  useFakeTime();
  const { backend, cache } = await freshCache();
  const { consensus } = backend;
  await fill(cache);
  vi.spyOn(consensus.inbox, 'add').mockResolvedValue('1');
  const ended = vi.spyOn(consensus.inbox, 'ended').mockResolvedValue([]);
  await cache.invalidateOnCommit({ query: async () => {} }, ['orders']);
  await vi.advanceTimersByTimeAsync(5000);

  const append = vi.spyOn(consensus, 'append');
  consensus.addToInbox('plans', ['orders']);
  ended.mockResolvedValue(['1']);
  await vi.advanceTimersByTimeAsync(50);
  expect(keysOf(cache)).toEqual(['other']);
  expect(append.mock.calls.filter(([, , , options]) => !options?.quiet)).not.toEqual([]);
});

test('a process that dies between the ledger and the inbox leaves nothing to be applied twice', async () => {
  const { backend, cache, open } = await freshCache({}, { onError: () => {} });
  await fill(cache);
  const { inbox } = backend.consensus;
  const { clear } = inbox;
  inbox.clear = async () => {};
  backend.consensus.addToInbox('plans', ['orders']);
  await cache.sync();
  await cache.set('view', 'fresh', { dependsOn: ['orders'] });
  await cache.close();
  const inInbox = async () => (await backend.consensus.scan('plans'))?.invalidations?.length ?? 0;
  expect(await inInbox()).toBe(1);

  inbox.clear = clear;
  const next = await open();
  await next.set('more', 1);
  expect(keysOf(next)).toEqual(['more', 'other', 'view']);
  await next.close();
  expect(await inInbox()).toBe(0);
});

test('calls download nothing, and what waits for a closed generation stays small and exact', async () => {
  const { backend, cache, open, counts } = await freshCache();
  const closed = await open({ generation: 'closed' });
  await closed.setMany(rows(3000).map((row, index) => ({ ...row, dependsOn: [`table ${index}`] })));
  await closed.close();
  counts.reset();
  for (let call = 0; call < 150; call++) await cache.invalidate([`table ${call % 10}`], everywhere);
  expect([counts.gets, (await metaLength(backend)) < 4000]).toEqual([0, true]);

  const filler = 'x'.repeat(1000);
  for (let call = 10; call < 210; call++) await cache.invalidate([`table ${call}`, filler + call], everywhere);
  await expect.poll(() => metaLength(backend)).toBeLessThan(80_000);
  expect(counts.gets).toBeLessThan(30);
  expect((await open({ generation: 'closed' }, { readOnly: true })).size).toBe(2790);
});

test('more ids than can wait empty the other generations, and not its own', async () => {
  const { cache, open } = await freshCache();
  await fill(cache);
  const other = await fill(await open({ generation: 'v2' }));
  await cache.invalidate(['orders', 'x'.repeat(5 * 2 ** 20)], everywhere);
  await other.sync();
  expect([keysOf(cache), keysOf(other)]).toEqual([['other'], []]);
  await other.set('again', 1);
  expect(keysOf(await open({ generation: 'v2' }))).toEqual(['again']);
});

test('what is pending shows in inspect, travels with an export, and is applied by compact', async () => {
  const { store, cli } = await embeddedSite();
  await (await fill(await openCache(store, { name: 'plans', generation: 'closed' }))).close();
  await (await openCache(store, { name: 'plans', generation: 'own' })).invalidate(['orders', 'none'], everywhere);
  const file = join(await scratchFolder(), 'plans.jsonl');
  const [{ stdout }] = await Promise.all([cli.run('inspect plans'), cli.run(`export plans ${file}`)]);
  expect(stdout).toMatch(/pending +2 invalidated ids/);

  await Promise.all([cli.run(`import copy ${file}`), cli.run('compact plans')]);
  expect(keysOf(await openCache(store, { name: 'copy', generation: 'closed' }))).toEqual(['other']);
  expect((await cli.run('inspect plans --json')).json).toMatchObject({
    updates: 1,
    pendingInvalidations: 0,
    generations: [{ label: 'closed', entries: 1, pendingInvalidations: 0 }, { label: 'own' }],
  });
});
