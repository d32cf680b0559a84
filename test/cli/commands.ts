import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { type CatalogOptions, codecs, openCache, openCatalog } from 'varve';
import { expect, test } from 'vitest';
import { deploy, embeddedSite, heldOrders, leadCatalog, planOf, type Site, scratchFolder } from './cache-admin.ts';

/** The commands that list, write and delete blobs, which each blob store does in its own way. */
export function testBlobCommands(newSite: () => Promise<Site>): void {
  test('inspect finds the waste, and following its advice removes it', async () => {
    const { store, cli, parts } = await newSite();
    await deploy(store, ['v1', 'v2', 'v3', 'v4']);
    const { json: seen } = await cli.run('inspect plans --json');
    expect(seen).toMatchObject({ kind: 'cache', updates: 400, reclaimableBytes: 0 });
    expect(seen.blobs.linked.blobs).toBe((await parts()).length);
    expect(seen.generations.map(({ label, entries }) => `${label}:${entries}`).join()).toBe(
      'v1:100,v2:100,v3:100,v4:100',
    );
    expect(seen.advice.map(({ command }) => command)).toEqual(['cache-admin retire plans --keep 2']);

    const retired = await cli.run('retire plans --keep 1 --yes --json');
    expect(retired.json).toEqual({ name: 'plans', retired: ['v1', 'v2', 'v3'], kept: ['v4'] });
    const before = await parts();
    const preview = await cli.run('compact plans --dry-run --json');
    expect(preview.json.after.updates).toBeCloseTo(100, -1);
    expect(await parts()).toEqual(before);

    const { code, json, stderr } = await cli.run('compact plans --json');
    expect(code).toBe(0);
    expect(json).toMatchObject({ before: { updates: 700 }, after: { batches: 1, updates: 100 }, blockedBy: [] });
    expect(stderr).toMatch(/^(Compacting: \d+% of [^\r\n]+\n)*$/);
    expect((await parts()).filter((part) => before.includes(part))).toEqual([]);
    const cache = await openCache(store, { name: 'plans', generation: 'v4' });
    expect([cache.size, cache.get('u7')]).toEqual([100, planOf('v4', 7)]);
  });

  test('gc deletes what a dead upload left and spares a live one, and verify calls neither damage', async () => {
    const { store, cli, parts } = await newSite();
    const shard = await store.openShard('events', { key: codecs.string, value: codecs.json });
    const upload = async (ttlMs: number) => {
      const batch = shard.batch();
      await batch.add([{ key: 'k', value: planOf('v1', ttlMs), ts: 0, diff: 1 }]);
      return batch.finish({ ttlMs });
    };
    const live = await upload(600_000);
    await upload(1);
    const verified = await cli.run('verify events --json');
    expect([verified.code, verified.json.ok, verified.json.leaked.blobs]).toEqual([0, true, 1]);
    expect((await cli.run('gc events --dry-run')).stdout).toContain('Would delete 1 blob');
    expect(await parts()).toHaveLength(2);
    expect((await cli.run('gc events --json')).json).toMatchObject({ deleted: { blobs: 1 }, expiredLeases: 1 });
    expect(await parts()).toHaveLength(1);
    expect(await shard.appendBatches([live], { expectedUpper: 0, newUpper: 1 })).toEqual({ ok: true });
  });

  test('plain lines become a generation, which list shows and drop removes', async () => {
    const { store, cli, parts } = await newSite();
    const lines = Array.from({ length: 500 }, (_, n) => JSON.stringify({ key: `u${n}`, value: planOf('v1', n) }));
    expect((await cli.run('import plans -g v1 --json', lines.join('\n'))).json).toMatchObject({ added: 500 });
    const cache = await openCache(store, { name: 'plans', generation: 'v1' });
    expect(cache.get('u499')).toEqual(planOf('v1', 499));
    expect((await cli.run('list --json')).json).toMatchObject([
      { name: 'plans', kind: 'cache', updates: 500, since: 0, upper: 1 },
    ]);
    expect(await parts()).not.toEqual([]);
    await cache.close();
    expect((await cli.run('drop plans --yes')).code).toBe(0);
    expect([await store.list(), await parts()]).toEqual([[], []]);
  });
}

/** The other commands. They work on any blob store alike, so they run on one. */
export function testLogCommands(newSite: () => Promise<Site>): void {
  test('compact names the hold in its way, and finishes after release', async () => {
    const { store, cli } = await newSite();
    await heldOrders(store);
    await deploy(store, ['v1'], { entries: 3 });
    const blocked = await cli.run('compact --all');
    expect(blocked.code).toBe(3);
    expect(blocked.stdout).toMatch(/hold "report".*cache-admin release orders report\n.*plans/s);
    expect((await cli.run('release orders report --yes --json')).json).toMatchObject({ since: 2 });
    const { code, json } = await cli.run('compact orders --json');
    expect([code, json.after.updates]).toEqual([0, 2]);
  });

  test('get, keys, watch, delete and trace show and change one entry', async () => {
    const { store, cli } = await newSite();
    await deploy(store, ['v1', 'v2'], { entries: 12 });
    const [newest, keys] = await Promise.all([cli.run('get plans u1'), cli.run('keys plans -g v1 --prefix u1')]);
    expect(newest.json).toEqual(planOf('v2', 1));
    expect(keys.stdout).toBe('u10\nu11\nu1\n');

    const watch = cli.start('watch plans --json');
    await expect.poll(() => watch.seen.stderr).toContain('Watching');
    const cache = await openCache(store, { name: 'plans', generation: 'v2' });
    await cache.set('new', 1, { dependsOn: ['t1'] });
    await cache.set('new', 2);
    expect((await cli.run('delete plans new -g v2 --yes --json')).json).toMatchObject({ removed: 1 });
    await cache.sync();
    expect([cache.get('new'), cache.size]).toEqual([undefined, 12]);
    await expect.poll(() => watch.seen.stdout.split('\n')).toHaveLength(5);
    watch.child.kill('SIGINT');
    const { code, lines } = await watch.done;
    expect(code).toBe(0);
    expect(lines[0]).toEqual({ generation: 'v2', key: 'new', value: 1, dependsOn: ['t1'], ts: 4, diff: 1 });
    expect(lines.map(({ ts, value, diff }) => `${ts}:${value}:${diff}`)).toEqual([
      '4:1:1',
      '5:2:1',
      '5:1:-1',
      '6:2:-1',
    ]);
    const traced = await cli.run('trace plans new');
    expect(traced.stdout).toBe('5\t+1\tv2\tnew\t2\n6\t-1\tv2\tnew\t2\n4\t+1\tv2\tnew\t1\n5\t-1\tv2\tnew\t1\n');
  });

  test('edit and delete repair a catalog under its leader', async () => {
    const { store, cli } = await newSite();
    const catalog = await leadCatalog(store);
    const edited = await cli.run('edit catalog orders {"owner":"billing"} -c tables --yes --json');
    expect(edited.json.previous).toEqual([{ owner: 'sales' }]);
    expect((await cli.run('delete catalog daily -c views --yes')).stdout).toContain('It was {"on":"orders"}');
    await catalog.transact((tx) => tx.set('views', 'weekly', {}));
    expect([catalog.get('tables', 'orders'), catalog.get('views', 'daily')]).toEqual([{ owner: 'billing' }, undefined]);
    const { lines } = await cli.run('trace catalog --consolidated --json');
    expect(lines.map(({ collection, key }) => `${collection}/${key}`)).toEqual([
      'tables/orders',
      'tables/users',
      'views/weekly',
    ]);
  });

  test('export and import move a cache and a catalog to and from an embedded store', async () => {
    const [here, there] = [await newSite(), await embeddedSite()];
    await deploy(here.store, ['v1', 'v2', 'v3'], { retire: true });
    await deploy(here.store, ['v4']);
    const file = join(await scratchFolder(), 'plans.jsonl');
    expect((await here.cli.run(`export plans ${file} --json`)).json).toMatchObject({ updates: 200 });
    expect((await there.cli.run(`import moved ${file} --json`)).json).toMatchObject({ kind: 'cache', updates: 200 });
    const cache = await openCache(there.store, { name: 'moved', generation: 'v3' });
    expect([cache.size, cache.get('u99')]).toEqual([100, planOf('v3', 99)]);
    const updatesIn = (text: string) => text.split('\n').slice(1, -2);
    expect(updatesIn((await there.cli.run('export moved')).stdout)).toEqual(updatesIn(await readFile(file, 'utf8')));

    const { epoch = 0 } = await leadCatalog(there.store);
    expect((await here.cli.run('import catalog', (await there.cli.run('export catalog')).stdout)).code).toBe(0);
    const catalog = await openCatalog(here.store, { name: 'catalog', mode: 'leader', collections: { tables: {} } });
    expect([catalog.epoch, catalog.get('tables', 'users')]).toEqual([epoch + 1, { owner: 'accounts' }]);
  });

  test('inspect says how far back history goes, and an export as of a date undoes a bad migration', async () => {
    const { store, cli } = await newSite();
    const lead = (
      name: string,
      collections: CatalogOptions<Record<string, unknown>>['collections'],
      retainMs?: number,
    ) => openCatalog(store, { name, mode: 'leader', collections, retainMs });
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
}
