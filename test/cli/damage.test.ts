import { readdir, readFile, rm, writeFile } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { catalogRange } from '@varve/catalog/admin';
import { readRange } from '@varve/shard/admin';
import Database from 'libsql';
import { openCache } from 'varve';
import { expect, test } from 'vitest';
import { appendRaw, deploy, embeddedSite, heldOrders, leadCatalog, scratchFolder } from './cache-admin.ts';

test('verify names each damaged part, inspect points to it, and export leaves the last backup alone', async () => {
  const { store, cli, parts } = await embeddedSite();
  await deploy(store, ['v1']);
  const [flipped, missing, cut] = await parts();
  const bytes = await readFile(flipped);
  bytes[bytes.length >> 1] ^= 1;
  await Promise.all([writeFile(flipped, bytes), rm(missing), writeFile(cut, 'short')]);
  const folder = await scratchFolder();
  const backup = join(folder, 'backup');
  await writeFile(backup, 'the last backup');

  const [verified, inspected, exported] = await Promise.all(
    ['verify plans --json', 'inspect plans', `export plans ${backup} --yes`].map((args) => cli.run(args)),
  );
  expect([verified.code, inspected.code, exported.code]).toEqual([1, 1, 1]);
  expect(verified.json.problems).toEqual([
    expect.stringMatching(`${basename(flipped)}.*checksum`),
    expect.stringMatching(`${basename(missing)}.*missing`),
    expect.stringMatching(`${basename(cut)}.*length`),
  ]);
  expect(inspected.stdout).toMatch(/^ +cache-admin verify plans$/m);
  expect([await readdir(folder), await readFile(backup, 'utf8')]).toEqual([['backup'], 'the last backup']);
});

test('a damaged log stops neither list nor compact --all, and can be dropped', async () => {
  const { store, cli, dir, parts } = await embeddedSite();
  await deploy(store, ['v1']);
  await heldOrders(store);
  const { incarnation } = (await store.openUntyped('plans')).machine;
  const database = new Database(join(dir, 'consensus.db'));
  database
    .prepare("UPDATE varve_entries SET change = x'00', checkpoint = x'00' WHERE incarnation = ?")
    .run([incarnation]);
  database.close();

  const [listed, verified, compacted] = await Promise.all(
    ['list', 'verify plans --json', 'compact --all --json'].map((args) => cli.run(args)),
  );
  expect([listed.code, verified.code, compacted.code]).toEqual([1, 1, 1]);
  expect(listed.stdout).toMatch(/^orders +shard +\d +6 .*\nplans +unreadable$/m);
  expect(verified.json.problems).toEqual([expect.stringMatching(/Log entry \d+ of shard "plans" is damaged/)]);
  expect(compacted.json).toMatchObject([{ name: 'orders', after: { batches: 1 } }, { error: { code: 'Corrupt' } }]);
  expect((await cli.run('drop plans --yes')).code).toBe(0);
  expect([await store.list(), await parts()]).toEqual([['orders'], []]);
});

test('verify finds cache keys without exactly one value, and delete repairs them', async () => {
  const { store, cli } = await embeddedSite();
  await deploy(store, ['v1'], { entries: 3 });
  const opened = await store.openUntyped('plans');
  const [u0, u1] = (await readRange(opened, { start: Buffer.alloc(0) })).updates;
  const withDependency = Buffer.concat([u0.key, Buffer.from('[["t1"],null,null]')]);
  await appendRaw(opened, [
    { ...u0, key: withDependency },
    { ...u1, diff: -3 },
  ]);
  await expect(openCache(store, { name: 'plans', generation: 'v1' })).rejects.toMatchObject({ code: 'Corrupt' });

  const [verified, got] = await Promise.all([cli.run('verify plans'), cli.run('get plans u0 --json')]);
  expect([verified.code, got.code, got.lines.length]).toEqual([1, 1, 2]);
  expect(verified.stdout).toMatch(/"u0" of generation "v1" has 2 values.*\n.*"u1".*count of -2/);
  const deleted = await Promise.all(['u0', 'u1'].map((key) => cli.run(`delete plans ${key} --yes --json`)));
  expect(deleted.map(({ json }) => json.removed)).toEqual([2, 1]);
  expect([...(await openCache(store, { name: 'plans', generation: 'v1' })).keys()]).toEqual(['u2']);
});

test('verify finds a catalog record with two values, and edit repairs it', async () => {
  const { store, cli } = await embeddedSite();
  await (await leadCatalog(store)).close();
  const key = catalogRange('tables', 'users').start;
  await appendRaw(await store.openUntyped('catalog'), [{ key, value: Buffer.from('{}'), diff: 1 }]);
  expect((await cli.run('verify catalog')).stdout).toContain('"users" of collection "tables" has 2 values');
  await cli.run('edit catalog users {"owner":"nobody"} -c tables --yes');
  const [verified, got, inspected] = await Promise.all(
    ['verify catalog', 'get catalog users -c tables', 'inspect catalog --json'].map((args) => cli.run(args)),
  );
  expect([verified.code, got.json]).toEqual([0, { owner: 'nobody' }]);
  expect(inspected.json.collections).toMatchObject([
    { name: 'tables', entries: 2 },
    { name: 'views', entries: 1 },
  ]);
});

test('drop needs --force when the blob store does not have the shard', async () => {
  const { store, cli, dir } = await embeddedSite();
  await deploy(store, ['v1']);
  await rm(join(dir, 'blobs'), { recursive: true });
  expect(await cli.run('drop plans --yes')).toMatchObject({ code: 1, stderr: expect.stringContaining('--force') });
  expect(await store.list()).toEqual(['plans']);
  expect([(await cli.run('drop plans --yes --force')).code, await store.list()]).toEqual([0, []]);
});
