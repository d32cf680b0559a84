import { setTimeout as sleep } from 'node:timers/promises';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { serverBackend } from '../../../test/support/backends.ts';
import { BuildProcess } from './build-process.ts';

const TABLES = ['quiet', 'busy'];
// Leaves the builds some of the processor. Nothing rests on its length.
const PAUSE_MS = 80;

let backend: Awaited<ReturnType<typeof serverBackend>>;
beforeAll(async () => {
  backend = await serverBackend();
});
afterAll(async () => {
  await BuildProcess.killAll();
  await backend.dispose();
});

test('three deploys under load fail no read, lose no DDL and serve no stale plan', { timeout: 300_000 }, async () => {
  const location = { VARVE_CONSENSUS: backend.servers.consensus, VARVE_BLOB: backend.servers.blob };
  const store = await backend.open({ maintenance: false });
  let current = new BuildProcess(location, 1, '--lead');
  let promoting = Promise.resolve();

  const acknowledged = new Map();
  /** As a client would, it sends DDL that a fenced build has refused to the new one. */
  async function ddl(send) {
    for (let reply = await send(current); ; reply = await send(current)) {
      if (reply.status === 200) return reply.body;
      expect(reply).toMatchObject({ status: 421, body: { code: 'Fenced' } });
      await promoting;
    }
  }
  const create = async (definition) => acknowledged.set(definition.name, await ddl((to) => to.create(definition)));
  const drop = async (name) => acknowledged.delete((await ddl((to) => to.drop(name))).name);

  const table = (name) => ({ kind: 'table', name, columns: [{ name: 'a', type: 'integer' }] });
  /** The indexes that each table's plans must use; undefined while that is being changed. */
  const expected = { quiet: [], busy: [] };
  let serial = 0;
  async function toggleIndex(table) {
    const [existing] = expected[table];
    const name = `index_${serial++}`;
    expected[table] = undefined;
    await (existing ? drop(existing) : create({ kind: 'index', name, table, columns: ['a'] }));
    expected[table] = existing ? [] : [name];
  }
  let checkedReads = 0;
  async function read(from) {
    for (const table of TABLES) {
      const before = expected[table];
      const used = await from.indexesUsedBy(`${table}_outer`);
      if (!before || before !== expected[table]) continue;
      expect(used).toEqual(before);
      checkedReads++;
    }
  }
  for (const name of TABLES) {
    await create(table(name));
    await create({ kind: 'view', name: `${name}_inner`, query: `SELECT * FROM ${name} WHERE a = 1` });
    await create({ kind: 'view', name: `${name}_outer`, query: `SELECT * FROM ${name}_inner` });
  }

  let isOver = false;
  let reading = Promise.resolve();
  let writing = Promise.resolve();
  let rounds = 0;
  async function write() {
    await toggleIndex('busy');
    await read(current);
    if (rounds++ % 8 === 0) await create(table(`table_${serial++}`));
  }
  const repeat = async (step) => {
    for (; !isOver; await sleep(PAUSE_MS)) await step();
  };
  const client = Promise.all([repeat(() => (reading = read(current))), repeat(() => (writing = write()))]);

  async function deploy(build) {
    const [old, next] = [current, new BuildProcess(location, build)];
    // Once it has opened its generation it is carrying over plans that were made without this index.
    const { machine } = await store.openUntyped('plans');
    await expect.poll(async () => [...(await machine.sync()).meta.values()].join()).toContain(`"label":"${build}"`);
    await toggleIndex('quiet');
    expect(await next.create(table('from_standby'))).toMatchObject({ status: 421, body: { code: 'ReadOnly' } });

    promoting = next.request('POST', '/promote').then((reply) => {
      current = next;
      expect(reply.body).toMatchObject({ epoch: build, retired: [String(build - 1)], compacted: { blockedBy: [] } });
    });
    await promoting;
    await read(next);
    const fenced = { status: 421, body: { code: 'Fenced' } };
    expect(await old.warm()).toMatchObject({ mode: 'fenced', fenced: true });
    expect(await old.create(table('from_fenced'))).toMatchObject(fenced);
    expect(await old.drop('quiet_outer')).toMatchObject(fenced);
    expect(await old.request('POST', '/promote')).toMatchObject(fenced);
    await toggleIndex('quiet');
    await Promise.all([read(old), read(next), reading, writing]);
    const roundsBefore = rounds;
    expect(await old.stop('SIGTERM')).toBe(0);
    await expect.poll(() => rounds).toBeGreaterThan(roundsBefore);
  }
  const deploys = (async () => {
    for (const build of [2, 3, 4]) await deploy(build);
  })();
  await Promise.all([client, deploys.finally(() => (isOver = true))]);
  expect(checkedReads).toBeGreaterThan(rounds);

  await current.warm();
  await current.stop('SIGKILL');
  // It comes back with its first command line, which has no --lead.
  current = new BuildProcess(location, 4);
  await read(current);
  expect(await current.warm()).toMatchObject({
    mode: 'leader',
    epoch: 5,
    cached: 4,
    planned: 0,
    plannerStarted: false,
  });

  // A rollback is the old code under a higher number, and plans nothing.
  const rollback = new BuildProcess(location, 5);
  expect(await rollback.warm()).toMatchObject({ mode: 'readOnly', cached: 4, planned: 0, plannerStarted: false });
  expect((await rollback.request('POST', '/promote')).body).toMatchObject({ epoch: 6 });
  current = rollback;
  await read(current);
  const { body: objects } = await current.request('GET', '/objects');
  expect(new Map(objects.map((object) => [object.name, object]))).toEqual(acknowledged);
});
