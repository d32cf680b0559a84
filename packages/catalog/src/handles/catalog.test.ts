import { afterEach, beforeEach, describe, expect, test } from 'vitest';
import { memoryBackend, tinyTuning } from '../../../../test/support/backends.ts';
import { openCatalog } from '../index.ts';

const collections = { items: { unique: { name: (item) => item.name } }, settings: {} };
const failure = (code, text = '') => expect.objectContaining({ code, message: expect.stringContaining(text) });

let backend: ReturnType<typeof memoryBackend>;
beforeEach(() => {
  backend = memoryBackend();
});
afterEach(() => backend.dispose());

const open = async (mode, options = {}, storeOptions = {}) =>
  openCatalog(await backend.open({ tuning: tinyTuning, maintenance: false, ...storeOptions }), {
    name: 'c',
    mode,
    collections,
    ...options,
  });
const seqno = async () => (await backend.consensus.scan('c'))?.head.seqno;

describe.each(['leader', 'savepoint'])('a transaction of a %s', (mode) => {
  const writable = async () => {
    await (await open('leader')).close();
    return open(mode);
  };

  test('spans collections, reads its own writes, and is one commit', async () => {
    const catalog = await writable();
    await catalog.transact((tx) => tx.set('items', 'old', { name: 'old' }));
    const { ts } = catalog.snapshot();
    const seen = await catalog.transact((tx) => {
      tx.insert('items', 'b', { name: 'x' });
      tx.set('items', 'a', { name: 'y' });
      tx.set('settings', 'a', null);
      const deleted = [tx.delete('items', 'old'), tx.delete('items', 'old')];
      const outside = catalog.get('items', 'a');
      return [
        deleted,
        outside,
        tx.entries('items'),
        tx.findBy('items', 'name', 'x'),
        tx.findBy('items', 'name', 'old'),
      ];
    });
    const items = Object.entries({ a: { name: 'y' }, b: { name: 'x' } });
    expect(seen).toEqual([[true, false], undefined, items, items[1], undefined]);
    expect([catalog.entries('items'), catalog.get('settings', 'a')]).toEqual([items, null]);
    expect(catalog.snapshot().ts).toBe(ts + 1);
  });

  test('writes nothing if it throws, is asynchronous, or changes nothing', async () => {
    const catalog = await writable();
    await catalog.transact((tx) => tx.set('settings', 'a', { x: 1, y: 2 }));
    const { ts } = catalog.snapshot();
    const mine = new Error('mine');
    const throwing = catalog.transact((tx) => {
      tx.set('settings', 'b', 1);
      throw mine;
    });
    await expect(throwing).rejects.toBe(mine);
    const late = catalog.transact(async (tx) => {
      tx.set('settings', 'b', 1);
      tx.set('settings', await 'c', 1);
    });
    await expect(late).rejects.toEqual(failure('InvalidArgument', 'promise'));
    await expect(catalog.transact(() => 1, { signal: AbortSignal.abort() })).rejects.toEqual(failure('Aborted'));
    await catalog.transact((tx) => tx.set('settings', 'a', { y: 2, x: 1 }));
    const escaped = await catalog.transact((tx) => tx);
    expect(() => escaped.set('settings', 'b', 1)).toThrow(failure('Closed'));
    expect(() => escaped.allocateId()).toThrow(failure('Closed'));
    expect([catalog.snapshot().ts, catalog.entries('settings').length]).toEqual([ts, 1]);
  });

  test('keeps constraints, which are checked at its end', async () => {
    const catalog = await writable();
    const name = (names) =>
      catalog.transact((tx) => {
        for (const [key, name] of Object.entries(names)) tx.set('items', key, { name });
      });
    await name({ a: 'x', b: 'y', c: null, d: null, e: undefined, f: [1, 'x'] });
    await name({ a: 'y', b: 'x' });
    await expect(name({ g: 'x' })).rejects.toEqual(failure('ConstraintViolation', '"b" and "g"'));
    await expect(name({ g: 'z', h: 'z' })).rejects.toEqual(failure('ConstraintViolation', '"name"'));
    await expect(name({ g: [1, 'x'] })).rejects.toEqual(failure('ConstraintViolation'));
    await expect(catalog.transact((tx) => tx.insert('items', 'a', {}))).rejects.toEqual(failure('ConstraintViolation'));
    await name({ a: 'w', g: 'y' });
    expect(['w', 'x', 'y', 'z', null].map((value) => catalog.findBy('items', 'name', value)?.[0])).toEqual([
      'a',
      'b',
      'g',
      undefined,
      undefined,
    ]);
  });

  test('runs after those begun before it', async () => {
    const catalog = await writable();
    const count = () =>
      catalog.transact((tx) => {
        tx.set('settings', 'n', (tx.get('settings', 'n') ?? 0) + 1);
        return tx.get('settings', 'n');
      });
    const counts = Promise.all(Array.from({ length: 20 }, count));
    await catalog.close();
    expect(await counts).toEqual(Array.from({ length: 20 }, (_, index) => index + 1));
    expect(() => catalog.get('settings', 'n')).toThrow(failure('Closed'));
    await expect(count()).rejects.toEqual(failure('Closed'));
  });
});

test('values come back as they were given, and no caller can change them', async () => {
  const catalog = await open('leader');
  const value = JSON.parse('{"__proto__":{"list":[1.5,"\\ud800",{"deep":true}]}}');
  const keys = ['', '\0', 'a/b', '__proto__', '🙂'];
  await catalog.transact((tx) => {
    for (const key of keys) tx.set('settings', key, value);
  });
  const text = JSON.stringify(value);
  Object.values(value)[0].list.push('later');
  for (const handle of [catalog, await open('readOnly')]) {
    expect(keys.map((key) => JSON.stringify(handle.get('settings', key)))).toEqual(keys.map(() => text));
    expect(() => Object.assign(Object.values(handle.get('settings', ''))[0].list[2], { deep: 1 })).toThrow(TypeError);
  }
});

test.each([
  ['CodecFailed', '"k"', (tx) => tx.set('settings', 'k', new Date())],
  ['CodecFailed', '"k"', (tx) => tx.set('settings', 'k', undefined)],
  ['InvalidArgument', 'key', (tx) => tx.set('settings', 1, 1)],
  ['InvalidArgument', 'surrogates', (tx) => tx.set('settings', '\ud800', 1)],
  ['LimitExceeded', 'key', (tx) => tx.set('settings', 'k'.repeat(5000), 1)],
  ['InvalidArgument', '"toString"', (tx) => tx.get('toString', 'k')],
  ['InvalidArgument', '"nmae"', (tx) => tx.findBy('items', 'nmae', 'k')],
  ['CallbackFailed', '"name"', (tx) => tx.set('items', 'k', null)],
  ['InvalidArgument', 'callback', undefined],
])('a bad transaction is refused with %s naming %s', async (code, text, body) => {
  await expect((await open('leader')).transact(body)).rejects.toEqual(failure(code, text));
});

test.each([
  [{ mode: undefined }, 'mode'],
  [{ generation: '7' }, 'generation'],
  [{ generaton: 7 }, '"generaton"'],
  [{ collections: ['items'] }, 'collections'],
  [{ collections: { '': {} } }, "collection's name"],
  [{ collections: { items: { version: 0 } } }, 'version'],
  [{ collections: { items: { migration: {} } } }, '"migration"'],
  [{ collections: { items: { migrations: { 2: 'replace' } } } }, 'which is 1'],
  [{ collections: { items: { version: 2, migrations: { 2: 'drop' } } } }, "'replace'"],
  [{ collections: { items: { unique: { name: 'name' } } } }, 'function'],
])('the options %j are refused before anything is created', async (options, text) => {
  await expect(open('leader', options)).rejects.toEqual(failure('InvalidArgument', text));
  expect(await backend.consensus.list()).toEqual([]);
});

test('a snapshot never changes, and the stream goes on from it', async () => {
  const leader = await open('leader');
  await leader.transact((tx) => tx.set('items', 'a', { name: 'x' }));
  const follower = await open('readOnly');
  const [snapshot, changes] = [follower.snapshot(), follower.changes()];
  await leader.transact((tx) => {
    tx.set('items', 'a', { name: 'y' });
    tx.set('settings', 's', 1);
  });
  await follower.sync();
  await leader.transact((tx) => tx.delete('items', 'a'));
  const events = [(await changes.next()).value, (await changes.next()).value];
  expect(events).toEqual([
    {
      ts: snapshot.ts + 1,
      changes: [
        { collection: 'items', key: 'a', before: { name: 'x' }, after: { name: 'y' } },
        { collection: 'settings', key: 's', before: undefined, after: 1 },
      ],
    },
    { ts: snapshot.ts + 2, changes: [{ collection: 'items', key: 'a', before: { name: 'y' }, after: undefined }] },
  ]);
  expect([snapshot.findBy('items', 'name', 'x'), snapshot.entries('settings')]).toEqual([['a', { name: 'x' }], []]);
  const last = changes.next();
  await follower.close();
  expect((await last).done).toBe(true);
});

test('a stream ends on return, on its signal, and when the catalog is dropped', async () => {
  const catalog = await open('leader', { onError: () => {} });
  const abort = new AbortController();
  const streams = [catalog.changes(), catalog.changes({ signal: abort.signal }), catalog.changes()];
  const results = Promise.all(streams.map((stream) => stream.next().catch((error) => error.code)));
  await streams[0].return();
  abort.abort();
  await (await backend.open()).drop('c');
  expect(await results).toEqual([{ done: true }, 'Aborted', 'ShardDropped']);
});

test('a consumer that is far behind gets the net effect', async () => {
  await open('leader');
  const catalog = await open('savepoint');
  const changes = catalog.changes();
  await catalog.transact((tx) => tx.set('items', 'gone', {}));
  await catalog.transact((tx) => tx.delete('items', 'gone'));
  for (let n = 1; n <= 1024; n++) await catalog.transact((tx) => tx.set('settings', 'n', n));
  await catalog.close();
  const seen = [];
  for await (const event of changes) seen.push(event.changes.map(({ key, before, after }) => [key, before, after]));
  expect(seen).toEqual([[['n', undefined, 1023]], [['n', 1023, 1024]]]);
});

test('a new leader fences the old one, which goes on following', async () => {
  const old = await open('leader', { generation: 1 });
  await old.confirmLeadership();
  const next = await open('leader', { generation: 1 });
  expect([old.epoch, next.epoch]).toEqual([1, 2]);
  await expect(old.transact((tx) => tx.set('settings', 'old', 1))).rejects.toEqual(failure('Fenced', 'epoch 2'));
  await expect(old.transact(() => {})).rejects.toEqual(failure('Fenced'));
  await expect(old.confirmLeadership()).rejects.toEqual(failure('Fenced'));
  await next.transact((tx) => tx.set('settings', 'next', 1));
  await old.sync();
  expect(old.entries('settings')).toEqual([['next', 1]]);
});

test('a lower generation can follow, but neither take over nor rehearse it', async () => {
  const leader = await open('leader', { generation: 5 });
  await expect(open('leader', { generation: 4 })).rejects.toEqual(failure('Fenced', 'generation 5'));
  await expect(open('savepoint', { generation: 4 })).rejects.toEqual(failure('Fenced'));
  expect((await open('readOnly', { generation: 4 })).epoch).toBeUndefined();
  await leader.confirmLeadership();
});

test('of leaders that open at once, each has its own epoch and one remains', async () => {
  const leaders = await Promise.all(Array.from({ length: 5 }, () => open('leader')));
  const confirmed = await Promise.allSettled(leaders.map((leader) => leader.confirmLeadership()));
  expect(leaders.map(({ epoch }) => epoch).sort()).toEqual([1, 2, 3, 4, 5]);
  expect(leaders.filter((_, index) => confirmed[index].status === 'fulfilled').map(({ epoch }) => epoch)).toEqual([5]);
});

test('the other two modes write nothing, even to a store that they could write', async () => {
  for (const mode of ['readOnly', 'savepoint']) await expect(open(mode)).rejects.toEqual(failure('NotFound'));
  await expect(open('leader', {}, { readOnly: true })).rejects.toEqual(failure('ReadOnly'));
  const leader = await open('leader');
  for (let n = 0; n < 10; n++) await leader.transact((tx) => tx.set('settings', 'a', n));
  const before = await seqno();
  for (const storeOptions of [{ maintenance: true, gcDelayMs: 5 }, { readOnly: true }]) {
    const [follower, savepoint] = [await open('readOnly', {}, storeOptions), await open('savepoint', {}, storeOptions)];
    await expect(follower.transact(() => {})).rejects.toEqual(failure('ReadOnly'));
    await expect(savepoint.confirmLeadership()).rejects.toEqual(failure('ReadOnly'));
    await savepoint.transact((tx) => tx.set('settings', 'a', 'rehearsed'));
    await Promise.all([follower.sync(), savepoint.sync()]);
    expect([follower.get('settings', 'a'), savepoint.get('settings', 'a')]).toEqual([9, 'rehearsed']);
    await Promise.all([follower.close(), savepoint.close()]);
  }
  expect(await seqno()).toBe(before);
  await leader.confirmLeadership();
});

test('a shard of another kind is refused in every mode', async () => {
  await (await backend.open()).openUntyped('c', { schema: { kind: 'cache', keyCodec: 'x', valueCodec: 'x' } });
  for (const mode of ['leader', 'readOnly', 'savepoint']) {
    await expect(open(mode)).rejects.toEqual(failure('CodecMismatch', 'is a cache'));
  }
});
