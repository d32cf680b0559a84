import { randomBytes } from 'node:crypto';
import { readdir, stat, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { openCache } from 'varve';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { embeddedBackend } from '../../../test/support/backends.ts';
import { createObject, findObject, openObjects } from '../src/objects.ts';
import { BuildProcess } from './build-process.ts';

const columns = ['a', 'b'].map((name) => ({ name, type: 'integer' }));
const table = (name) => ({ kind: 'table', name, columns });
const view = (name, query) => ({ kind: 'view', name, query });
const index = (name, table, column) => ({ kind: 'index', name, table, columns: [column] });

let backend: Awaited<ReturnType<typeof embeddedBackend>>;
let service: BuildProcess;
const start = (build, ...flags) => new BuildProcess({ VARVE_DIR: backend.dir }, build, ...flags);

async function create(...definitions) {
  for (const definition of definitions) expect(await service.create(definition)).toMatchObject({ status: 200 });
}

/** The views whose stored plans `change` removes. */
async function invalidatedBy(change) {
  await service.warm();
  const objects = (await service.request('GET', '/objects')).body;
  const cache = await openCache(await backend.open({ readOnly: true }), { name: 'plans', generation: 2 });
  const removed = new Set();
  cache.watch(({ type, key }) => type === 'delete' && removed.add(objects.find(({ id }) => id === key).name));
  const { planned } = await service.warm();
  expect(await change()).toMatchObject({ status: 200 });
  const after = await service.warm();
  await cache.sync();
  await cache.close();
  return { removed: [...removed].sort(), planned: after.planned - planned };
}

beforeAll(async () => {
  backend = await embeddedBackend();
  service = start(2, '--lead');
  await create(table('t'), table('u'), view('by_a', 'SELECT * FROM t WHERE a = 1'));
  await create(view('above', 'SELECT b FROM by_a'), view('all_t', 'TABLE t'), view('all_u', 'TABLE u'));
});
afterAll(async () => {
  await BuildProcess.killAll();
  await backend.dispose();
});

test('a new index invalidates what reads its table, and a dropped one what used it', async () => {
  expect(await service.indexesUsedBy('above')).toEqual([]);
  const created = await invalidatedBy(() => service.create(index('i', 't', 'a')));
  expect(created).toEqual({ removed: ['above', 'all_t', 'by_a'], planned: 3 });
  expect(await service.indexesUsedBy('above')).toEqual(['i']);
  expect(await invalidatedBy(() => service.drop('i'))).toEqual({ removed: ['above', 'by_a'], planned: 2 });
  expect(await service.indexesUsedBy('above')).toEqual([]);
});

test('an object that others depend on cannot be dropped', async () => {
  await create(table('typed'), view('of_type', 'SELECT NULL::typed[] AS rows'), table('indexed'));
  await create(index('on_indexed', 'indexed', 'a'));
  for (const [name, dependent] of Object.entries({ by_a: 'above', typed: 'of_type', indexed: 'on_indexed' })) {
    expect(await service.drop(name)).toEqual({ status: 409, body: { error: expect.stringContaining(dependent) } });
  }
  for (const name of ['of_type', 'typed', 'on_indexed', 'indexed']) expect((await service.drop(name)).status).toBe(200);
  expect((await service.drop('typed')).status).toBe(404);
});

test('of two requests that race, only one can win', async () => {
  const twins = await Promise.all([service.create(table('raced')), service.create(table('raced'))]);
  expect(twins.map(({ status }) => status).sort()).toEqual([200, 409]);
  const [created, dropped] = await Promise.all([service.create(view('racer', 'TABLE raced')), service.drop('raced')]);
  expect([created, dropped].filter(({ status }) => status === 200)).toHaveLength(1);
  for (const name of ['racer', 'raced']) await service.drop(name);
});

test('names stay text', async () => {
  const name = `it's "odd"; -- $1 ?&/🙂`;
  const quoted = `"${name.replaceAll('"', '""')}"`;
  await create({ kind: 'table', name, columns: [{ name, type: 'integer' }] }, index(`${name}i`, name, name));
  await create(view(`${name}v`, `SELECT * FROM ${quoted} WHERE ${quoted} = 1`));
  expect(await service.indexesUsedBy(`${name}v`)).toEqual([`${name}i`]);
  for (const suffix of ['v', 'i', '']) expect((await service.drop(name + suffix)).status).toBe(200);
});

test('bad requests are refused, and change nothing', async () => {
  const before = await service.request('GET', '/objects');
  for (const definition of [
    undefined,
    null,
    table('x'.repeat(64)),
    { ...table('x'), columns: [] },
    { ...table('x'), columns: [{ name: 'a', type: 'integer, b text' }] },
    { ...table('x'), columns: [{ name: 'ctid', type: 'text' }] },
    view('x', 'SELECT * FROM nowhere'),
    view('x', 'SELECT 1; SELECT 2'),
    view('x', 'SELECT 1 / 0'),
    index('x', 't', 'missing'),
    index('x', 'by_a', 'a'),
  ]) {
    expect([definition, (await service.create(definition)).status]).toEqual([definition, 400]);
  }
  expect((await service.create(view('x', ' '.repeat(2 ** 20)))).status).toBe(413);
  expect((await service.create(view('t', 'SELECT 1'))).status).toBe(409);
  expect((await service.request('GET', '/plan?name=t')).status).toBe(400);
  expect((await service.request('GET', '/plan?name=x')).status).toBe(404);
  expect((await fetch(`${await service.url}/status`, { headers: { origin: 'null' } })).status).toBe(403);
  expect(await service.request('GET', '/objects')).toEqual(before);
  await expect(start(1, '--lead').url).rejects.toThrow('generation 1 cannot take over');
  expect(service.log).toBe('');
});

test('a restart plans just what changed with no process there to invalidate it', async () => {
  await service.warm();
  expect(await service.stop('SIGTERM')).toBe(0);
  const catalog = await openObjects(await backend.open(), 'leader', 2);
  await catalog.transact((tx) => {
    createObject(tx, index('unseen', 't', 'a'), [findObject(tx, 't').id]);
    tx.delete('objects', findObject(tx, 'all_t').id);
  });
  await catalog.close();
  service = start(2, '--lead');
  expect(await service.warm()).toMatchObject({ planned: 2, cached: 3 });
  expect(await service.indexesUsedBy('above')).toEqual(['unseen']);
});

test('with a damaged cache it says so, and serves without it', async () => {
  await service.stop('SIGTERM');
  const store = await backend.open();
  const cache = await openCache(store, { name: 'plans', generation: 2 });
  await cache.set('too large to be inline', randomBytes(200_000));
  await store.close();
  const blobs = join(backend.dir, 'blobs');
  for (const name of await readdir(blobs, { recursive: true })) {
    const { size } = await stat(join(blobs, name));
    if (size > 200_000) await writeFile(join(blobs, name), Buffer.alloc(size));
  }
  service = start(2, '--lead');
  expect(await service.indexesUsedBy('above')).toEqual(['unseen']);
  expect(service.log).toMatch(/starts without it.*"Corrupt"/);
  expect(await service.warm()).toMatchObject({ planned: 3 });
});
