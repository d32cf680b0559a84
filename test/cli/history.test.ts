import { setTimeout } from 'node:timers/promises';
import { codecs, openCatalog } from 'varve';
import { expect, test } from 'vitest';
import { deploy, embeddedSite } from './cache-admin.ts';

test('inspect says how far back history goes, and an export as of a date undoes a bad migration', async () => {
  const { store, cli } = await embeddedSite();
  const lead = (name, collections, retainMs) => openCatalog(store, { name, mode: 'leader', collections, retainMs });
  const good = await lead('catalog', { tables: {} }, 7 * 86_400_000);
  await good.transact((tx) => tx.set('tables', 'orders', { owner: 'sales' }));
  await good.close();
  await setTimeout(5);
  const date = new Date().toISOString();
  await setTimeout(5);
  const bad = await lead('catalog', { tables: { version: 2, migrations: { 2: 'replace' } }, views: { version: 5 } });
  const lastId = await bad.transact((tx) => tx.allocateId());

  const [text, { json }, exported] = await Promise.all(
    ['inspect catalog', 'inspect catalog --json', `export catalog --as-of ${date}`].map((args) => cli.run(args)),
  );
  expect(json).toMatchObject({ retainMs: 7 * 86_400_000, historyFrom: { ts: 0 }, holds: [], blockedBy: [] });
  const from = new Date(json.historyFrom.atMs).toISOString();
  expect(text.stdout).toMatch(new RegExp(`history +kept for 7 d, and goes back .*\n +to time 0, at ${from}\n`));
  expect(await bad.timeAt(json.historyFrom.atMs)).toBeGreaterThanOrEqual(0);
  expect(exported.stderr).toContain('1 update of "catalog" as of time 1');

  expect((await cli.run('import restored', exported.stdout)).code).toBe(0);
  const restored = await lead('restored', { tables: {}, views: {} });
  expect(restored.entries('tables')).toEqual([['orders', { owner: 'sales' }]]);
  expect(await restored.transact((tx) => tx.allocateId())).toBeGreaterThan(lastId);
  await restored.transact((tx) => tx.delete('tables', 'orders'));
  expect((await restored.snapshotAt(1)).entries('tables')).toHaveLength(1);
});

test('export takes a ts of any shard, and refuses a time that is gone, yet to come or misspelt', async () => {
  const { store, cli } = await embeddedSite();
  await deploy(store, ['v1', 'v2'], { entries: 1 });
  const shard = await store.openShard('closed', { key: codecs.string, value: codecs.json });
  const updates = [0, 1].map((ts) => ({ key: `k${ts}`, value: ts, ts, diff: 1 }));
  await shard.compareAndAppend(updates, { expectedUpper: 0, newUpper: Infinity });
  const [early, ...refused] = await Promise.all(
    [
      'closed --as-of 0',
      'plans --as-of 1',
      'plans --as-of 99',
      'closed --as-of 2020-01-01',
      'plans --as-of yesterday',
    ].map((args) => cli.run(`export ${args} --json`)),
  );
  expect(early.lines).toMatchObject([{ asOf: 0, closed: false }, { key: 'k0' }, { updates: 1 }]);
  expect(refused.map(({ code, json }) => `${code} ${json.error.code}`)).toEqual([
    '1 SinceAdvanced',
    '2 InvalidArgument',
    '1 SinceAdvanced',
    '2 InvalidArgument',
  ]);
});
