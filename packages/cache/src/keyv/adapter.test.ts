import keyvTestSuite, { keyvIteratorTests } from '@keyv/test-suite';
import { createCache } from 'cache-manager';
import Keyv from 'keyv';
import Keyv6 from 'keyv6';
import { connect, openCache } from 'varve';
import { KeyvVarve } from 'varve/keyv';
import * as vitest from 'vitest';
import { freshCache } from '../../../../test/support/caches.ts';
import { gate, useFakeTime } from '../../../../test/support/shards.ts';

const { afterAll, describe, expect, test, vi } = vitest;
const store = await connect({ memory: true });
const open = () => openCache(store, { name: 'keyv', generation: 1 });
const cache = await open();
afterAll(() => store.close());

/** The suite is written for Keyv 5, whose `deleteMany` has one answer for all keys. */
class Keyv6ForSuite extends Keyv6 {
  override async deleteMany(keys: string[]) {
    return (await super.deleteMany(keys)).every(Boolean) as never;
  }
}

describe.each([
  [5, Keyv],
  [6, Keyv6ForSuite as unknown as typeof Keyv],
])("Keyv's own suite, on Keyv %i", (_, Version) => {
  keyvTestSuite(vitest, Version, () => new KeyvVarve(cache));
  keyvIteratorTests(vitest, Version, () => new KeyvVarve(cache));
});

test.each([true, false])('namespaces stay apart with useKeyPrefix %s', async (useKeyPrefix) => {
  const [short, long] = ['a', 'a:b'].map(
    (namespace) => new Keyv({ store: new KeyvVarve(cache), namespace, useKeyPrefix }),
  );
  await short.set('b:c', 1);
  await long.set('c', 2);
  expect([await short.get('b:c'), await long.get('c')]).toEqual([1, 2]);
  await short.clear();
  expect([await short.get('b:c'), await long.get('c')]).toEqual([undefined, 2]);
});

test('works under cache-manager, and across a restart', async () => {
  const manage = async () =>
    createCache({ stores: [new Keyv({ store: new KeyvVarve(await open()), namespace: 'managed' })] });
  const first = await manage();
  const compute = vi.fn(async () => ({ plan: 1 }));
  await first.wrap('wrapped', compute);
  await first.mset([
    { key: 'a', value: 1 },
    { key: 'b', value: 2, ttl: 1e7 },
    { key: 'brief', value: 3, ttl: 1 },
  ]);
  await first.del('a');
  await first.disconnect();
  const second = await manage();
  expect(await second.wrap('wrapped', compute)).toEqual({ plan: 1 });
  expect(compute).toHaveBeenCalledTimes(1);
  await expect.poll(() => second.mget(['a', 'b', 'brief'])).toEqual([undefined, 2, undefined]);
});

describe.each([
  [5, Keyv],
  [6, Keyv6 as unknown as typeof Keyv],
])('Keyv %i', (version, Version) => {
  async function fresh(options?: { awaitDurable: boolean }) {
    const opened = await freshCache();
    const keyvOf = (namespace: string) => new Version({ store: new KeyvVarve(opened.cache, options), namespace });
    return { ...opened, keyv: keyvOf('web'), other: keyvOf('web:x') };
  }

  test('lists and clears its own namespace', async () => {
    const { cache, keyv, other } = await fresh();
    await Promise.all([keyv.set('x:a', 1), other.set('a', 2)]);
    const listed = [];
    for await (const entry of keyv.iterator?.(undefined) ?? []) listed.push(entry);
    expect(listed).toEqual([['x:a', 1]]);
    await keyv.clear();
    expect([await keyv.get('x:a'), await other.get('a'), cache.size]).toEqual([undefined, 2, 1]);
  });

  test('sets many in one commit, with their lifetimes, and deletes many', async () => {
    const { backend, cache, keyv } = await fresh();
    useFakeTime();
    const append = vi.spyOn(backend.consensus, 'append');
    const entries = [
      { key: 'a', value: 1 },
      { key: 'b', value: 2, ttl: 1000 },
    ];
    expect([await keyv.setMany(entries), append.mock.calls.length]).toEqual([[true, true], 1]);
    expect(await keyv.set('c', 3, 1000)).toBe(true);
    vi.setSystemTime(Date.now() + 999);
    expect(cache.size).toBe(3);
    vi.setSystemTime(Date.now() + 2);
    expect(cache.size).toBe(1);
    expect(await keyv.deleteMany(['a', 'absent'])).toEqual(version === 5 ? false : [true, false]);
  });

  test('disconnect does not repeat a failure, nor take it from flush', async () => {
    const { cache, keyv, open } = await fresh();
    const heard: unknown[] = [];
    keyv.on('error', (error) => heard.push(error));
    await (await open({ generation: 'v2' })).retirePrevious();
    expect(await keyv.set('late', 1)).toBe(false);
    await keyv.disconnect();
    expect(heard).toMatchObject([{ code: 'GenerationRetired' }]);
    await expect(cache.flush()).rejects.toMatchObject({ code: 'GenerationRetired' });
  });

  test('with awaitDurable false, no write waits for the store, and disconnect does', async () => {
    const { backend, keyv, other, open } = await fresh({ awaitDurable: false });
    const outage = gate();
    const append = backend.consensus.append.bind(backend.consensus);
    vi.spyOn(backend.consensus, 'append').mockImplementation((...args) => outage.opened.then(() => append(...args)));

    const manager = createCache({ stores: [keyv] });
    expect(await manager.wrap('plan', async () => 7)).toBe(7);
    await other.setMany(['a', 'b'].map((key) => ({ key, value: 1 })));
    expect([await other.delete('a'), await other.delete('a')]).toEqual([true, false]);
    await other.clear();
    expect([await keyv.get('plan'), await other.get('b')]).toEqual([7, undefined]);

    const disconnected = vi.fn();
    const disconnecting = manager.disconnect().then(disconnected);
    await new Promise(setImmediate);
    expect(disconnected).not.toHaveBeenCalled();
    outage.open();
    await disconnecting;
    expect((await open()).size).toBe(1);
  });

  test('with awaitDurable false, a failed write goes to onError', async () => {
    const { keyv, open, errors } = await fresh({ awaitDurable: false });
    await (await open({ generation: 'v2' })).retirePrevious();
    expect(await keyv.set('late', 1)).toBe(true);
    await keyv.disconnect();
    expect(errors).toMatchObject([{ code: 'GenerationRetired' }]);
  });
});

test('Keyv 5 stores an entry under the key and in the form that the last release did', async () => {
  const { cache } = await freshCache();
  const keyv = new Keyv({ store: new KeyvVarve(cache), namespace: 'my web' });
  await cache.set('my%20web/my web:old', '{"value":1}');
  await keyv.setMany([{ key: 'new', value: 2 }]);
  expect([await keyv.get('old'), cache.get('my%20web/my web:new')]).toEqual([1, '{"value":2}']);
});

test.each([
  ['delete', (other) => other.delete('/k')],
  ['invalidation', (other) => other.invalidate(['/k'])],
  ['clear', (other) => other.clear('/')],
])("a set that was not awaited does not undo another process's later %s", async (_, remove) => {
  const { backend, cache, open } = await freshCache();
  const [other, slow] = [await open(), gate()];
  const { append } = backend.consensus;
  const sending = vi.spyOn(backend.consensus, 'append').mockImplementationOnce(async (...args) => {
    await slow.opened;
    return append.apply(backend.consensus, args);
  });
  await new KeyvVarve(cache, { awaitDurable: false }).set('k', 'old');
  await expect.poll(() => sending.mock.calls.length).toBe(1);
  await remove(other);
  slow.open();
  await cache.flush();
  expect([cache.size, (await open()).size]).toEqual([0, 0]);
});

test("a ttl of Infinity sets aside the cache's default", async () => {
  const { cache } = await freshCache({ ttlMs: 1000 });
  await new KeyvVarve(cache).set('a', 1, Infinity);
  expect(cache.info('/a')).toMatchObject({ expiresAtMs: undefined });
});

test("Keyv 5's setMany runs its hooks for each entry, as it did with the last release", async () => {
  const { cache } = await freshCache();
  const keyv = new Keyv({ store: new KeyvVarve(cache) });
  keyv.hooks.addHandler('preSet', (data) => {
    data.value = `sealed ${data.value}`;
  });
  await keyv.setMany([{ key: 'a', value: 1 }]);
  expect(await keyv.get('a')).toBe('sealed 1');
});

test.each([
  [[Promise.resolve(cache)], /The cache must be what `await openCache/],
  [[cache, { awaitDurable: 'no' }], /awaitDurable must be true or false/],
  [[cache, { durable: false }], /cannot have "durable"/],
])('wrong arguments are refused: %#', (args, reason) => {
  expect(() => Reflect.construct(KeyvVarve, args)).toThrow(reason);
});
