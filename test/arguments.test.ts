import { connect, openCache, openCatalog } from 'varve';
import { expect, test } from 'vitest';
import { appendAt, contents, freshShard, rows, strings } from './support/shards.ts';
import { collectFlat } from './support/streams.ts';

test('options that are misplaced, mistyped or of the wrong type are refused, and change nothing', async () => {
  const { store, shard, counts } = await freshShard({ onError: () => {} });
  await appendAt(shard, 0, rows(1));
  const [reader, hold] = [await shard.reader(), await shard.hold('sink')];
  const cache = await openCache(store, { name: 'plans', generation: 1 });
  const catalog = await openCatalog(store, { name: 'catalog', mode: 'leader', collections: {} });
  await cache.set('a', 1);
  counts.reset();

  const calls: Record<string, (options: never) => unknown> = {
    openShard: (options) => store.openShard('new', options),
    openCache: (options) => openCache(store, options),
    drop: (options) => store.drop('orders', options),
    compareAndAppend: (options) => shard.compareAndAppend([], options),
    finish: (options) => shard.batch().finish(options),
    snapshot: (options) => reader.snapshot(0, options).next(),
    listen: (options) => reader.listen(0, options).next(),
    subscribe: (options) => reader.subscribe(0, options).next(),
    get: (options) => reader.get('a', 0, options),
    split: (options) => reader.split(0, 2, options),
    compareAndDowngrade: (options) => hold.compareAndDowngrade(options),
    release: (options) => hold.release(options),
    set: (options) => cache.set('b', 1, options),
    update: (options) => cache.update('b', () => 1, options),
    getOrCompute: (options) => cache.getOrCompute('b', () => 1, options),
    transact: (options) => catalog.transact(() => 1, options),
  };
  for (const name of ['batch', 'reader', 'stats', 'compact', 'gc', 'finalize'] as const)
    calls[name] = (options) => shard[name](options);
  for (const name of ['sync', 'compact', 'retirePrevious'] as const)
    calls[`cache.${name}`] = (options) => cache[name](options);
  for (const name of ['sync', 'changes', 'confirmLeadership'] as const)
    calls[`catalog.${name}`] = (options) => catalog[name](options);

  const controller = new AbortController();
  const refusal = async (call: () => unknown) =>
    expect((async () => call())(), `${call}`).rejects.toMatchObject({ code: 'InvalidArgument' });
  for (const call of Object.values(calls)) {
    for (const options of [null, 5, ['t'], { ttl: 5 }, { dryRun: 'no' }, { signal: controller }, controller.signal]) {
      await refusal(() => call(options as never));
    }
  }
  await refusal(() => shard.finalize({ dryRun: true } as never));
  await refusal(() => cache.get('a', 'fingerprint' as never));
  await refusal(() => cache.keys(/a/ as never));
  await refusal(() => cache.setMany([{ key: 'b', val: 1 }] as never));
  await refusal(() => connect({ memory: true, readOnly: 'false' as never }));
  expect([counts.appends, (await contents(shard, 0)).length]).toEqual([0, 1]);
});

test('an onProgress that fails is reported, and the work goes on', async () => {
  const errors = new Set<string>();
  const { shard } = await freshShard({ onError: ({ code }) => errors.add(code) });
  for (const ts of [0, 1]) await appendAt(shard, ts, rows(1));
  expect((await shard.compact({ onProgress: () => Promise.reject(new Error('no')) })).after.batches).toBe(1);
  expect([...errors]).toEqual(['CallbackFailed']);
});

test('an option that is undefined is one that was left out', async () => {
  const unset = (...names: string[]) => Object.fromEntries(names.map((name) => [name, undefined]));
  const settings = unset('readOnly', 'maintenance', 'onError', 'timeoutMs', 'leaseDurationMs', 'gcDelayMs');
  await using store = await connect({ memory: true, ...settings });

  const shard = await store.openShard('orders', { ...strings, ...unset('retain', 'signal') });
  const [updates, builder] = [rows(2), shard.batch(unset('signal'))];
  await builder.add(updates);
  const handle = await builder.finish(unset('ttlMs'));
  await shard.appendBatches([handle], { expectedUpper: 0, newUpper: 1, ...unset('ts', 'signal') });
  const reader = await shard.reader(unset('signal'));
  expect(await collectFlat(reader.snapshot(0, { range: unset('start', 'end') }))).toEqual(updates);
  const hold = await shard.hold('sink');
  const { token } = hold;
  await hold.compareAndDowngrade({ expectedToken: token, ...unset('newToken', 'since') });
  expect([hold.token, hold.since]).toEqual([token, 0]);

  const cache = await openCache(store, { name: 'plans', generation: 1, ...unset('codec', 'maxBytes', 'onError') });
  await cache.set('a', 1, { dependsOn: ['t'], fingerprint: 'f' });
  await cache.update('a', () => 2, unset('dependsOn', 'fingerprint', 'ttlMs'));
  expect([cache.get('a', unset('fingerprint')), cache.get('a', { fingerprint: 'f' })]).toEqual([2, 2]);
  expect(await cache.invalidate(['t'])).toEqual(['a']);
  expect((await cache.compact(unset('dryRun', 'onProgress'))).after.updates).toBe(0);

  const collections = { t: unset('version', 'migrations', 'unique') };
  const catalog = await openCatalog(store, { name: 'catalog', mode: 'leader', collections, ...unset('generation') });
  await catalog.transact((transaction) => transaction.set('t', 'a', 1));
  expect(catalog.get('t', 'a')).toBe(1);
});
