import { codecs } from '@varve/shard';
import { afterEach, beforeEach, expect, test } from 'vitest';
import { memoryBackend, tinyTuning } from '../../../../test/support/backends.ts';
import { consolidate } from '../../../shard/src/part/consolidate.ts';
import { retimed } from '../../../shard/src/part/part.ts';
import { append } from '../../../shard/src/state/batch-commands.ts';
import { Upload } from '../../../shard/src/write/upload.ts';
import { deleteRecord, describeCatalog, editRecord, parseCatalogKey, traceCatalog } from '../admin.ts';
import { openCatalog } from '../index.ts';

const failure = (code, text = '') => expect.objectContaining({ code, message: expect.stringContaining(text) });
const collections = { item: { version: 2, unique: { self: (value) => value } }, items: {} };

let backend: ReturnType<typeof memoryBackend>;
let leader: Awaited<ReturnType<typeof open>>;
let opened: Awaited<ReturnType<typeof openUntyped>>;
const connect = (options = {}) => backend.open({ tuning: tinyTuning, maintenance: false, onError() {}, ...options });
const open = async (mode) => openCatalog(await connect(), { name: 'c', mode, generation: 7, collections });
const openUntyped = async (options) => (await connect(options)).openUntyped('c');

async function trace(options, from = opened) {
  const lines = [];
  for await (const { collection, key, value, ts, diff } of traceCatalog(from, options)) {
    lines.push([`${collection}/${key}`, value, ts, diff]);
  }
  return lines;
}

/** Appends to collection `items` what no catalog would. */
async function damage(rows) {
  const { upper } = await opened.machine.sync();
  const upload = new Upload(opened);
  const updates = rows.map(([key, value, diff]) => {
    return { key: Buffer.from(codecs.tuple.encode(['items', key])), value: Buffer.from(value), ts: 0, diff };
  });
  const runs = retimed(await upload.writeUpdates(consolidate(updates), { inline: true }), upper);
  await opened.machine.commit((state) =>
    append(state, { expectedUpper: upper, newUpper: upper + 1, runs, leases: upload.leases }),
  );
  upload.finish();
}

beforeEach(async () => {
  backend = memoryBackend();
  leader = await open('leader');
  await leader.transact((tx) => {
    tx.set('item', 'a', 1);
    tx.set('item', 'ab', 2);
    tx.set('items', 'a', 3);
  });
  await leader.transact((tx) => tx.set('item', 'a', 4));
  opened = await openUntyped();
});
afterEach(() => backend.dispose());

test('a read-only store can be described and traced', async () => {
  const reading = await openUntyped({ readOnly: true });
  expect(describeCatalog(reading.machine.state.meta)).toEqual({
    epoch: 1,
    generation: 7,
    collections: [
      { name: 'item', version: 2 },
      { name: 'items', version: 1 },
    ],
  });
  expect(await trace({ consolidated: true }, reading)).toEqual([
    ['item/a', 4, 2, 1],
    ['item/ab', 2, 2, 1],
    ['items/a', 3, 2, 1],
  ]);
  expect(await trace({ consolidated: false, collection: 'item' }, reading)).toEqual([
    ['item/a', 1, 1, 1],
    ['item/a', 1, 2, -1],
    ['item/a', 4, 2, 1],
    ['item/ab', 2, 1, 1],
  ]);
  await expect(deleteRecord(reading, 'item', 'a')).rejects.toEqual(failure('ReadOnly'));
});

test('a trace is of one time, though compaction deletes the parts under it', async () => {
  await leader.transact((tx) =>
    tx.set(
      'items',
      'a',
      Array.from({ length: 200 }, (_, n) => n),
    ),
  );
  const get = backend.blobs.get.bind(backend.blobs);
  let replaced: Promise<unknown> | undefined;
  backend.blobs.get = async (...request) => {
    backend.blobs.get = get;
    replaced = leader.transact((tx) => tx.set('items', 'a', 5)).then(async () => (await openUntyped()).compact());
    await replaced;
    return get(...request);
  };
  expect(await trace({ consolidated: true, collection: 'items' })).toEqual([['items/a', 5, 4, 1]]);
});

test('the leader sees an edit and a delete, and goes on leading', async () => {
  expect(await editRecord(opened, 'item', 'a', 2)).toMatchObject([{ value: 4, diff: 1 }]);
  expect(await editRecord(opened, 'items', 'new', { b: 1, a: 2 })).toEqual([]);
  expect(await deleteRecord(opened, 'items', 'a')).toMatchObject([{ value: 3 }]);
  const { upper } = opened.machine.state;
  expect(await deleteRecord(opened, 'items', 'a')).toEqual([]);
  await editRecord(opened, 'items', 'new', { a: 2, b: 1 });
  expect(opened.machine.state.upper).toBe(upper);

  await leader.sync();
  expect(leader.entries('items')).toEqual([['new', { a: 2, b: 1 }]]);
  await expect(open('leader')).rejects.toEqual(failure('ConstraintViolation', '"a" and "ab"'));
  await leader.transact((tx) => tx.delete('item', 'a'));
  expect(leader.findBy('item', 'self', 2)).toEqual(['ab', 2]);
});

test('an edit that loses a race retracts what the winner wrote', async () => {
  const append = backend.consensus.append.bind(backend.consensus);
  backend.consensus.append = async (...request) => {
    backend.consensus.append = append;
    await leader.transact((tx) => tx.set('items', 'a', 'winner'));
    return append(...request);
  };
  const long = Array.from({ length: 200 }, (_, n) => n);
  expect(await editRecord(opened, 'items', 'a', long)).toMatchObject([{ value: 'winner' }]);
  expect((await open('readOnly')).entries('items')).toEqual([['a', long]]);
});

test('records with several values, a negative count or no JSON are repaired one at a time', async () => {
  await leader.close();
  await damage([
    ['a', '5', 2],
    ['b', '6', -1],
    ['c', '{', 1],
  ]);
  await expect(open('leader')).rejects.toEqual(failure('Corrupt', '"items/a"'));
  expect((await trace({ consolidated: true, collection: 'items' })).map(([, value, , diff]) => [value, diff])).toEqual([
    [3, 1],
    [5, 2],
    [6, -1],
    [undefined, 1],
  ]);
  await editRecord(opened, 'items', 'a', 5);
  await deleteRecord(opened, 'items', 'b');
  await expect(open('leader')).rejects.toEqual(failure('CodecFailed', 'record "c"'));
  await deleteRecord(opened, 'items', 'c');
  expect((await open('leader')).entries('items')).toEqual([['a', 5]]);
});

test('mistakes are refused', async () => {
  await expect(editRecord(opened, 'itmes', 'a', 1)).rejects.toEqual(failure('NotFound', '"item", "items"'));
  await expect(trace({ consolidated: true, collection: 'itmes' })).rejects.toEqual(failure('NotFound'));
  await expect(editRecord(opened, 'items', 'a', undefined)).rejects.toEqual(failure('CodecFailed'));
  expect(() => parseCatalogKey(Buffer.from('plain'))).toThrow(failure('Corrupt'));
  const store = await connect();
  await store.openShard('s', { key: codecs.tuple, value: codecs.json });
  await expect(deleteRecord(await store.openUntyped('s'), 'items', 'a')).rejects.toEqual(failure('CodecMismatch'));
});
