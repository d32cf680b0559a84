import { join } from 'node:path';
import { openCatalog } from 'varve';
import { beforeAll, expect, onTestFinished, test } from 'vitest';
import { embeddedBackend } from '../support/backends.ts';
import { releasedDist } from './release.ts';
import { type Context, cacheAdmin, startVersion } from './versions.ts';

beforeAll(() => releasedDist(), 400_000);

const failure = (code, text = '') => expect.objectContaining({ code, message: expect.stringContaining(text) });
const atVersion = (version: number) => ({
  items: { version, migrations: Object.fromEntries([2, 3].slice(0, version - 1).map((to) => [to, (n) => n * 10])) },
});

async function sideBySide() {
  const backend = await embeddedBackend();
  onTestFinished(backend.dispose);
  const old = await startVersion('released', { dir: backend.dir });
  onTestFinished(old.kill);
  const store = await backend.open({ onError() {} });
  const open = (mode, collections) => openCatalog(store, { name: 'c', mode, collections, retainMs: 3_600_000 });
  return { dir: backend.dir, store, old, open };
}

/** The last release leads with the collection `items` at that version, and sets one item. */
async function leadAndSet({ varve, store }: Context, [version, key, value]: [number, string, unknown]) {
  const migrations = Object.fromEntries([2, 3].slice(0, version - 1).map((to) => [to, (n: number) => n * 10]));
  const collections = { items: { version, migrations } };
  const catalog = await varve.openCatalog(store, { name: 'c', mode: 'leader', collections });
  await catalog.transact((tx) => tx.set('items', key, value));
  const items = catalog.entries('items');
  await catalog.close();
  return items;
}

test("history outlasts the last release's leader and compaction, and its migration is never misread", async () => {
  const { dir, store, old, open } = await sideBySide();
  const at = async (catalog, ts) => (await catalog.snapshotAt(ts)).entries('items').join(' ');
  await (await open('leader', atVersion(2))).transact((tx) => tx.set('items', 'a', 1));
  await old.run(leadAndSet, [2, 'b', 2]);
  const { stdout } = await cacheAdmin('released', { dir }, 'compact', 'c', '--json');
  expect(JSON.parse(stdout)).toMatchObject({ since: 0, after: { batches: 1 } });
  const leader = await open('leader', atVersion(2));
  await leader.transact((tx) => tx.set('items', 'a', 3));
  expect(await Promise.all([1, 2, 3].map((ts) => at(leader, ts)))).toEqual(['a,1', 'a,1', 'a,1 b,2']);

  // It migrates at time 6, and leaves no note of that.
  await leader.close();
  expect((await old.run(leadAndSet, [3, 'c', 4])).join(' ')).toBe('a,30 b,20 c,4');
  for (const mode of ['readOnly', 'leader']) {
    const catalog = await open(mode, atVersion(3));
    expect(await Promise.all([1, 5, 7].map((ts) => at(catalog, ts)))).toEqual(['a,10', 'a,30 b,20', 'a,30 b,20 c,4']);
    await expect(catalog.snapshotAt(6)).rejects.toEqual(failure('SinceAdvanced', '5 or earlier, or 7 or later'));
    expect((await catalog.changes({ after: 5 }).next()).value).toEqual({
      ts: 7,
      changes: [{ collection: 'items', key: 'c', after: 4 }],
    });
  }

  // The last release imports an export of the past, and migrates it from the version that it had then.
  const file = join(dir, 'past.jsonl');
  expect((await cacheAdmin('current', { dir }, 'export', 'c', file, '--as-of', '3')).status).toBe(0);
  await store.drop('c');
  expect((await cacheAdmin('released', { dir }, 'import', 'c', file)).status).toBe(0);
  expect((await old.run(leadAndSet, [3, 'd', 5])).join(' ')).toBe('a,10 b,20 d,5');
});

test('the last release checks no reference, and the next leader finds the one that it broke', async () => {
  const { old, open } = await sideBySide();
  const collections = { items: { indexes: { uses: (item) => item.uses }, references: { uses: 'items' } } };
  const leader = await open('leader', collections);
  await leader.transact((tx) => tx.set('items', 'view', { uses: ['view'] }));
  await old.run(leadAndSet, [1, 'view', { uses: ['table'] }]);
  await leader.sync();
  expect(leader.findAll('items', 'uses', 'table')).toEqual([['view', { uses: ['table'] }]]);
  await expect(open('leader', collections)).rejects.toEqual(failure('ConstraintViolation', '"table"'));
  await old.run(leadAndSet, [1, 'table', {}]);
  expect((await open('leader', collections)).entries('items')).toHaveLength(2);
  expect(await old.run(({ errors }) => errors)).toEqual([]);
});
