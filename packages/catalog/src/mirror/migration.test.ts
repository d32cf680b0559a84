import { afterEach, beforeEach, expect, test } from 'vitest';
import { memoryBackend, tinyTuning } from '../../../../test/support/backends.ts';
import { openCatalog } from '../index.ts';

const failure = (code, text = '') => expect.objectContaining({ code, message: expect.stringContaining(text) });
const split = (name) => ({ parts: name.split('.') });
const v1 = { items: {}, sessions: {}, other: {} };
const v3 = {
  items: {
    version: 3,
    migrations: { 2: split, 3: (item, key) => Object.assign(item, { key }) },
    unique: { last: (item) => item.parts.at(-1) },
  },
  sessions: { version: 3, migrations: { 3: 'replace' } },
  added: { version: 4 },
};
const migrated = Object.entries({ 1: { key: '1', parts: ['a', 'b'] }, 2: { key: '2', parts: ['c'] } });

let backend: ReturnType<typeof memoryBackend>;
let errors: Error[];
let old: Awaited<ReturnType<typeof open>>;
const open = async (mode, collections) =>
  openCatalog(await backend.open({ tuning: tinyTuning }), {
    name: 'c',
    mode,
    collections,
    onError: (error) => errors.push(error),
  });

beforeEach(async () => {
  backend = memoryBackend();
  errors = [];
  old = await open('leader', v1);
  await old.transact((tx) => {
    tx.set('items', '1', 'a.b');
    tx.set('items', '2', 'c');
    tx.set('sessions', 's', 1);
    tx.set('other', 'o', 1);
  });
});
afterEach(() => backend.dispose());

test('a leader evolves and replaces in one commit, once, and leaves undeclared collections alone', async () => {
  const { ts } = old.snapshot();
  expect((await open('leader', v3)).snapshot().ts).toBe(ts + 1);
  const later = await open('leader', { items: { version: 3 }, sessions: { version: 3 }, other: {} });
  expect(['items', 'sessions', 'other'].map((name) => later.entries(name))).toEqual([migrated, [], [['o', 1]]]);
});

test('a follower shows the new shape while the old leader writes the old, and through the migration', async () => {
  const follower = await open('readOnly', v3);
  expect([follower.entries('items'), follower.entries('sessions'), follower.entries('added')]).toEqual([
    migrated,
    [],
    [],
  ]);
  const changes = follower.changes();
  await old.transact((tx) => {
    tx.set('items', '3', 'd.e');
    tx.set('sessions', 't', 1);
  });
  const third = { key: '3', parts: ['d', 'e'] };
  expect((await changes.next()).value.changes).toEqual([{ collection: 'items', key: '3', after: third }]);
  expect(follower.findBy('items', 'last', 'e')).toEqual(['3', third]);

  const leader = await open('leader', v3);
  await follower.sync();
  await leader.transact((tx) => tx.set('sessions', 'new', 2));
  expect((await changes.next()).value.changes).toEqual([{ collection: 'sessions', key: 'new', after: 2 }]);
  expect(follower.entries('items')).toEqual([...migrated, ['3', third]]);
});

test('a savepoint rehearses the upgrade, and stays as it is whatever is stored later', async () => {
  const savepoint = await open('savepoint', v3);
  await savepoint.transact((tx) => tx.set('added', String(tx.allocateId()), tx.findBy('items', 'last', 'b')[0]));
  await old.transact((tx) => tx.delete('items', '1'));
  await open('leader', { items: { version: 4, migrations: { 4: 'replace' } } });
  await savepoint.sync();
  expect([savepoint.entries('items'), savepoint.entries('added')[0][1]]).toEqual([migrated, '1']);
});

test.each([
  ['throws', { migrations: { 2: (name) => (name === 'c' ? name.missing.field : name) } }, 'record "2"'],
  ['returns nothing', { migrations: { 2: () => {} } }, 'record "1"'],
  ['is asynchronous', { migrations: { 2: async (name) => name } }, 'Promise'],
  ['is missing', {}, 'no migration to version 2'],
  ['breaks a constraint', { migrations: { 2: () => 'same' }, unique: { name: (name) => name } }, '"1" and "2"'],
])('a migration that %s changes nothing and fences nobody', async (_, items, text) => {
  const { ts } = old.snapshot();
  for (const mode of ['savepoint', 'leader']) {
    await expect(open(mode, { ...v3, items: { version: 2, ...items } })).rejects.toEqual(
      failure('MigrationFailed', text),
    );
  }
  await old.confirmLeadership();
  await old.sync();
  expect([old.snapshot().ts, errors]).toEqual([ts, []]);
});

test('a new constraint that the records break keeps a leader out', async () => {
  const collections = { items: { unique: { type: (name) => typeof name } } };
  await expect(open('leader', collections)).rejects.toEqual(failure('ConstraintViolation', '"type"'));
  await old.confirmLeadership();
});

test('older code is refused, and code that is already running keeps what it last understood', async () => {
  const follower = await open('readOnly', v1);
  const next = follower
    .changes()
    .next()
    .catch((error) => error);
  const leader = await open('leader', v3);
  const tooNew = failure('FormatTooNew', 'stored at version 3, and this code has version 1');
  for (const mode of ['leader', 'readOnly', 'savepoint']) await expect(open(mode, v1)).rejects.toEqual(tooNew);
  await leader.transact((tx) => tx.delete('items', '1'));
  for (const stuck of [follower, old]) {
    await expect(stuck.sync()).rejects.toEqual(tooNew);
    expect(() => stuck.changes()).toThrow(tooNew);
    expect([stuck.get('items', '1'), stuck.get('sessions', 's')]).toEqual(['a.b', 1]);
  }
  await expect(old.transact(() => {})).rejects.toEqual(failure('Fenced'));
  expect([await next, ...errors]).toEqual([tooNew, tooNew, tooNew]);
});

test('a follower waits out a record that it cannot migrate, and shows no part of that commit', async () => {
  const follower = await open('readOnly', v3);
  await old.transact((tx) => {
    tx.delete('items', '1');
    tx.set('items', '3', 404);
  });
  await expect(follower.sync()).rejects.toEqual(failure('MigrationFailed', 'record "3"'));
  await expect(open('readOnly', v3)).rejects.toEqual(failure('MigrationFailed'));
  expect([follower.entries('items'), errors]).toEqual([migrated, [failure('MigrationFailed')]]);
  await old.transact((tx) => tx.delete('items', '3'));
  await follower.sync();
  expect(follower.entries('items')).toEqual([migrated[1]]);
});

test('a follower notices a migration that leaves the stored bytes as they are', async () => {
  const migrations = { 2: (n) => n, 3: (n) => n + 1 };
  const follower = await open('readOnly', { other: { version: 3, migrations } });
  await open('leader', { other: { version: 3, migrations: { ...migrations, 3: (n) => n } } });
  await follower.sync();
  expect(follower.get('other', 'o')).toBe(1);
});

test('a migration takes in what the old leader commits up to the last moment', async () => {
  const append = backend.consensus.append.bind(backend.consensus);
  backend.consensus.append = async (...request) => {
    backend.consensus.append = append;
    await old.transact((tx) => {
      tx.set('items', '3', 'late');
      tx.delete('items', '2');
      tx.set('sessions', 'late', 1);
    });
    return append(...request);
  };
  await open('leader', v3);
  const stored = await open('readOnly', { items: { version: 3 }, sessions: { version: 3 } });
  expect(stored.entries('items')).toEqual([migrated[0], ['3', { key: '3', parts: ['late'] }]]);
  expect(stored.entries('sessions')).toEqual([]);
});
