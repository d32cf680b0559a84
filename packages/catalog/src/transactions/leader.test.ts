import { VarveError } from '@varve/base';
import { afterEach, beforeEach, expect, test } from 'vitest';
import { memoryBackend } from '../../../../test/support/backends.ts';
import { editRecord } from '../admin.ts';
import { openCatalog } from '../index.ts';

const failure = (code) => expect.objectContaining({ code });

let backend: ReturnType<typeof memoryBackend>;
beforeEach(() => {
  backend = memoryBackend();
});
afterEach(() => backend.dispose());

const open = async (mode = 'leader') =>
  openCatalog(await backend.open({ maintenance: false }), { name: 'c', mode, collections: { items: {} } });

/** Runs `rival` when the next append is on its way. */
function beforeNextAppend(rival) {
  const append = backend.consensus.append.bind(backend.consensus);
  backend.consensus.append = async (...request) => {
    backend.consensus.append = append;
    await rival();
    return append(...request);
  };
}

/** Holds the next append back, and makes its outcome unknowable. Returns a function that delivers it. */
function loseNextAppend() {
  const append = backend.consensus.append.bind(backend.consensus);
  let lost: Parameters<typeof append>;
  backend.consensus.append = async (...request) => {
    if (lost) backend.consensus.append = append;
    const code = lost ? 'AccessDenied' : 'OutcomeUnknown';
    lost ??= request;
    throw new VarveError(code, 'The connection broke.');
  };
  return () => append(...lost);
}

test('a commit on its way when another leader takes over is refused', async () => {
  const old = await open();
  beforeNextAppend(open);
  await expect(old.transact((tx) => tx.set('items', 'a', 1))).rejects.toEqual(failure('Fenced'));
  expect((await open('readOnly')).entries('items')).toEqual([]);
});

test('a leader that has heard nothing learns of its successor by asking', async () => {
  backend.consensus.watch = () => () => {};
  const [first, second] = [await open(), await open(), await open()];
  await expect(first.confirmLeadership()).rejects.toEqual(failure('Fenced'));
  await expect(second.transact((tx) => tx.get('items', 'a'))).rejects.toEqual(failure('Fenced'));
});

test('a transaction runs again after a repair that commits first', async () => {
  const catalog = await open();
  await catalog.transact((tx) => tx.set('items', 'n', 1));
  const opened = await (await backend.open()).openUntyped('c');
  beforeNextAppend(() => editRecord(opened, 'items', 'n', 100));
  await catalog.transact((tx) => tx.set('items', 'n', tx.get('items', 'n') + 1));
  expect((await open('readOnly')).entries('items')).toEqual([['n', 101]]);
});

test.each([true, false])('sync settles a commit of unknown outcome (arrives first: %s)', async (arrivesFirst) => {
  const catalog = await open();
  const deliver = loseNextAppend();
  await expect(catalog.transact((tx) => tx.set('items', 'a', 1))).rejects.toEqual(failure('OutcomeUnknown'));
  if (arrivesFirst) await deliver();
  await catalog.sync();
  const shown = catalog.entries('items');
  await deliver();
  expect(shown).toEqual(arrivesFirst ? [['a', 1]] : []);
  expect((await open('readOnly')).entries('items')).toEqual(shown);
});

test('a takeover of unknown outcome gives no handle, and cannot overtake the next', async () => {
  await open();
  const deliver = loseNextAppend();
  await expect(open()).rejects.toEqual(failure('OutcomeUnknown'));
  const leader = await open();
  expect(await deliver()).toBe(false);
  await leader.confirmLeadership();
});

test('no id is handed out twice, whatever becomes of its transaction or its leader', async () => {
  const ids = [];
  const take = (catalog, count, then = () => {}) =>
    catalog.transact((tx) => {
      for (let n = 0; n < count; n++) ids.push(tx.allocateId());
      tx.set('items', 'last', ids.at(-1));
      then();
    });
  for (const count of [1, 600, 2500]) {
    const catalog = await open();
    await take(catalog, count);
    await expect(take(catalog, count, () => JSON.parse('{'))).rejects.toThrow(SyntaxError);
    loseNextAppend();
    await expect(take(catalog, count)).rejects.toEqual(failure('OutcomeUnknown'));
    await take(catalog, count);
    loseNextAppend();
    await expect(take(catalog, count)).rejects.toEqual(failure('OutcomeUnknown'));
  }
  await take(await open(), 1);
  expect(ids[0]).toBe(1);
  expect(ids.filter((id, index) => id <= ids[index - 1])).toEqual([]);
});

test('a callback that swallows running out of ids is still run again', async () => {
  const catalog = await open();
  const allocated = await catalog.transact((tx) => {
    const ids = [];
    try {
      while (ids.length < 1500) ids.push(tx.allocateId());
    } catch {}
    tx.set('items', 'count', ids.length);
    return ids.length;
  });
  expect([allocated, catalog.get('items', 'count')]).toEqual([1500, 1500]);
});
