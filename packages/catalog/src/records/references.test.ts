import { afterEach, beforeEach, describe, expect, test } from 'vitest';
import { memoryBackend, tinyTuning } from '../../../../test/support/backends.ts';
import { deleteRecord } from '../admin.ts';
import { openCatalog } from '../index.ts';

const failure = (code, text = /./) => expect.objectContaining({ code, message: expect.stringMatching(text) });
const objects = {
  indexes: { uses: (object) => object.uses, owner: (object) => object.owner, tags: (object) => object.tags },
  references: { uses: 'objects', owner: 'roles' },
};
const checked = { objects, roles: {} };
const unchecked = { objects: {}, roles: {} };

let backend: ReturnType<typeof memoryBackend>;
beforeEach(() => {
  backend = memoryBackend();
});
afterEach(() => backend.dispose());

const open = async (mode, collections = checked) =>
  openCatalog(await backend.open({ tuning: tinyTuning, maintenance: false }), { name: 'c', mode, collections });
const keysOf = (reads, index, value) => reads.findAll('objects', index, value).map(([key]) => key);
/** Sets each object, or deletes it if it is null. */
const write = (catalog, records) =>
  catalog.transact((tx) => {
    for (const [key, value] of Object.entries(records)) {
      if (value === null) tx.delete('objects', key);
      else tx.set('objects', key, value);
    }
  });

test('an index finds a record once under each of its values', async () => {
  const catalog = await open('leader');
  await write(catalog, {
    d: { tags: ['x', 'x', null, 1, ['x', 'y'], { b: 1, a: 2 }] },
    c: { tags: 'x' },
    b: { tags: [] },
    a: { tags: ['1', '', false] },
    e: {},
  });
  const values = ['x', 1, '1', '', false, ['x', 'y'], { a: 2, b: 1 }, 'y', [], null, undefined];
  for (const reads of [catalog, await open('readOnly')]) {
    expect(values.map((value) => keysOf(reads, 'tags', value).join(''))).toEqual('cd,d,a,a,a,d,d,,,,'.split(','));
  }
  expect(catalog.findAll('objects', 'tags', 'x')[0]).toEqual(['c', { tags: 'x' }]);
});

test('a transaction finds its own writes, and a snapshot none of them', async () => {
  const catalog = await open('leader');
  await write(catalog, { a: { tags: 'x' }, b: { tags: 'x' }, c: { tags: 'x' } });
  const snapshot = catalog.snapshot();
  const inside = await catalog.transact((tx) => {
    tx.delete('objects', 'a');
    tx.set('objects', 'b', { tags: 'y' });
    tx.set('objects', '', { tags: ['x', 'y'] });
    return [keysOf(tx, 'tags', 'x'), keysOf(tx, 'tags', 'y'), keysOf(catalog, 'tags', 'y')];
  });
  expect(inside).toEqual([['', 'c'], ['', 'b'], []]);
  expect([keysOf(catalog, 'tags', 'x'), keysOf(snapshot, 'tags', 'x'), keysOf(snapshot, 'tags', 'y')]).toEqual([
    ['', 'c'],
    ['a', 'b', 'c'],
    [],
  ]);
});

test('an index and a unique constraint may share a name', async () => {
  const tags = (object) => object.tags;
  const catalog = await open('leader', { objects: { unique: { tags }, indexes: { tags } } });
  await write(catalog, { a: { tags: ['x'] }, b: { tags: 'x' } });
  expect([keysOf(catalog, 'tags', 'x'), catalog.findBy('objects', 'tags', 'x')[0]]).toEqual([['a', 'b'], 'b']);
});

describe.each(['leader', 'savepoint'])('the references of a %s', (mode) => {
  let catalog: Awaited<ReturnType<typeof open>>;
  beforeEach(async () => {
    const first = await open('leader');
    await first.transact((tx) => {
      tx.set('objects', 'view', { uses: ['table'], owner: 'admin' });
      tx.set('objects', 'table', {});
      tx.set('roles', 'admin', null);
    });
    catalog = await open(mode);
  });

  test.each([
    [(tx) => tx.delete('objects', 'table'), /"uses", record "view" .* record "table" .* cannot be deleted/],
    [(tx) => tx.delete('roles', 'admin'), /record "view" of collection "objects" .* "admin" of collection "roles"/],
    [(tx) => tx.set('objects', 'new', { uses: ['table', 'gone'] }), /record "new" .* record "gone" .* does not exist/],
    [(tx) => tx.set('objects', 'new', { owner: 'table' }), /record "table" of collection "roles"/],
    [
      (tx) => [tx.set('roles', '7', 1), tx.set('objects', 'new', { owner: 7 })],
      /record "new" .* to 7, which is no string/,
    ],
    [(tx) => [tx.set('roles', 'r', 1), tx.set('objects', 'new', { owner: 'r' }), tx.delete('roles', 'r')], /"r"/],
  ])('refuse %s', async (body, text) => {
    const { ts } = catalog.snapshot();
    await expect(catalog.transact(body)).rejects.toEqual(failure('ConstraintViolation', text));
    expect(catalog.snapshot().ts).toBe(ts);
  });

  test('are checked at the end, so records may refer to themselves and to each other', async () => {
    await write(catalog, { a: { uses: ['b'] }, b: { uses: ['a'] }, self: { uses: 'self' }, table: { changed: true } });
    await expect(write(catalog, { a: null })).rejects.toEqual(failure('ConstraintViolation'));
    await write(catalog, { a: null, b: null, self: null, table: null, view: { uses: [] } });
    expect(catalog.entries('objects')).toEqual([['view', { uses: [] }]]);
  });
});

test('records from before a reference keep a leader out until they are mended, and can be read meanwhile', async () => {
  const old = await open('leader', unchecked);
  await write(old, { view: { uses: ['table'] } });
  for (const mode of ['leader', 'savepoint']) {
    await expect(open(mode)).rejects.toEqual(failure('ConstraintViolation', /"view" .* "table"/));
  }
  expect(keysOf(await open('readOnly'), 'uses', 'table')).toEqual(['view']);
  await write(old, { table: {} });
  expect((await open('leader')).epoch).toBe(2);
});

test.each([
  [
    'the records that refer',
    { ...checked, objects: { ...objects, version: 2, migrations: { 2: () => ({ owner: 'x' }) } } },
  ],
  ['the records referred to', { objects, roles: { version: 2, migrations: { 2: 'replace' } } }],
])('a migration of %s may not break a reference', async (_, collections) => {
  const old = await open('leader');
  await old.transact((tx) => [tx.set('roles', 'admin', 1), tx.set('objects', 'view', { owner: 'admin' })]);
  await expect(open('leader', collections)).rejects.toEqual(failure('MigrationFailed', /version 2 .* "view"/));
  await old.confirmLeadership();
});

test('after a repair breaks a reference, the leader writes other records, and can mend it', async () => {
  const catalog = await open('leader');
  await write(catalog, { table: {}, view: { uses: 'table' } });
  await deleteRecord(await (await backend.open()).openUntyped('c'), 'objects', 'table');
  await write(catalog, { other: {} });
  await expect(write(catalog, { view: { uses: 'table', n: 1 } })).rejects.toEqual(failure('ConstraintViolation'));
  await write(catalog, { view: null });
  expect((await open('leader')).entries('objects')).toEqual([['other', {}]]);
});

test.each([
  [{ indexes: { uses: 'uses' } }, /Index "uses" .* function/],
  [{ indexes: [] }, /indexes/],
  [{ references: { toString: 'objects' } }, /one of its indexes, but is "toString"/],
  [{ indexes: { uses: String }, references: { uses: 'object' } }, /declared collection, but is "object"/],
])('the declaration %j is refused', async (declared, text) => {
  await expect(open('leader', { objects: declared })).rejects.toEqual(failure('InvalidArgument', text));
});

test('an unknown index, and one that fails, are named', async () => {
  const catalog = await open('leader', { objects: { indexes: { at: (object) => new Date(object.at) } } });
  expect(() => catalog.findAll('objects', 'ta', 1)).toThrow(failure('InvalidArgument', /"ta"/));
  await expect(write(catalog, { a: { at: 0 } })).rejects.toEqual(failure('CallbackFailed', /Index "at" .* "a"/));
});
