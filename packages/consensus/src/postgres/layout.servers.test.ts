import { execFile } from 'node:child_process';
import { inspect, promisify } from 'node:util';
import pg from 'pg';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import { startPgBouncer } from '../../../../test/support/pgbouncer.ts';
import { startProxy } from '../../../../test/support/proxy.ts';
import { createDatabase, sql } from '../../../../test/support/servers.ts';
import { randomId, TestLog } from '../contract/conformance.ts';
import type { Access } from '../contract/consensus.ts';
import { openPostgresConsensus } from './consensus.ts';
import type { PostgresPool } from './pool.ts';

const database = await createDatabase();
afterAll(() => database.drop());

async function open(source: string | PostgresPool, schema: string, access: Access = 'create', timeoutMs = 30_000) {
  const consensus = await openPostgresConsensus(source, { schema, access, attemptTimeoutMs: timeoutMs });
  onTestFinished(() => consensus.close());
  return consensus;
}

function changed(url: string, parts: Partial<URL>): string {
  return Object.assign(new URL(url), parts).href;
}

async function createRole() {
  const role = `role_${randomId()}`;
  await sql(database.url, `CREATE ROLE ${role} LOGIN PASSWORD 'hunter2'`);
  onTestFinished(async () => void (await sql(database.url, `DROP OWNED BY ${role} CASCADE; DROP ROLE ${role}`)));
  return { role, url: changed(database.url, { username: role, password: 'hunter2' }) };
}

async function expectRefusal(opening: Promise<unknown>, code: string): Promise<void> {
  const error = await opening.catch((thrown) => thrown);
  expect(error).toMatchObject({ name: 'VarveError', code, message: expect.stringMatching(/^.+[;:] .+$/) });
  expect(inspect(error, { depth: null, showHidden: true })).not.toContain('hunter2');
}

test('ten clients can create the tables at once', async () => {
  const schema = randomId();
  const all = await Promise.all(Array.from({ length: 10 }, () => open(database.url, schema)));
  const log = await TestLog.create(all[0]);
  expect(await all[9].list()).toEqual([log.name]);
  expect(await sql(database.url, `TABLE "${schema}".varve_layout`)).toEqual([{ version: 1 }]);
  const storage = `SELECT attstorage FROM pg_attribute WHERE attrelid = $1::regclass AND atttypid = 'bytea'::regtype`;
  expect(await sql(database.url, storage, [`"${schema}".varve_entries`])).toEqual(Array(2).fill({ attstorage: 'e' }));
});

test('opening existing tables is one query', async () => {
  await open(database.url, 'varve');
  const proxy = await startProxy(database.url);
  onTestFinished(() => proxy.close());
  const queries: string[] = [];
  proxy.onRequest = (chunk) => /^[QPB]/.test(String(chunk)) && queries.push(String(chunk));
  await open(proxy.url, 'varve');
  expect(queries).toEqual([expect.stringContaining('varve_layout')]);
});

test.each(['read', 'write'] as const)('%s access creates nothing', async (access) => {
  await expectRefusal(open(database.url, 'absent', access), 'NotFound');
  expect(await sql(database.url, "SELECT FROM pg_namespace WHERE nspname = 'absent'")).toEqual([]);
});

test('refuses a newer layout, and a table of the same name', async () => {
  await open(database.url, 'newer');
  await sql(database.url, 'UPDATE newer.varve_layout SET version = 2; CREATE SCHEMA taken CREATE TABLE varve_heads ()');
  await expectRefusal(open(database.url, 'newer'), 'FormatTooNew');
  await expectRefusal(open(database.url, 'taken'), 'Misconfigured');
});

test('a role that cannot create a schema can use one that it owns', async () => {
  const { role, url } = await createRole();
  await expectRefusal(open(url, role), 'AccessDenied');
  await sql(database.url, `CREATE SCHEMA AUTHORIZATION ${role}`);
  await TestLog.create(await open(url, role));
});

test('the least privileges for reading and for writing', async () => {
  const { role, url } = await createRole();
  const log = await TestLog.create(await open(database.url, role));
  await expectRefusal(open(url, role, 'read'), 'AccessDenied');
  await sql(database.url, `GRANT USAGE ON SCHEMA ${role} TO ${role}`);
  await sql(database.url, `GRANT SELECT ON ALL TABLES IN SCHEMA ${role} TO ${role}`);
  const [reader, writer] = [await open(url, role, 'read'), await open(url, role)];
  expect((await reader.scan(log.name))?.head).toEqual(log.head);
  await expect(log.append(reader)).rejects.toMatchObject({ code: 'ReadOnly' });
  await expectRefusal(log.append(writer), 'AccessDenied');

  await sql(database.url, `GRANT INSERT, UPDATE, DELETE ON ${role}.varve_heads TO ${role}`);
  await sql(database.url, `GRANT INSERT, DELETE ON ${role}.varve_entries TO ${role}`);
  await TestLog.create(writer);
  expect(await log.appendLocked(writer)).toBe(true);
  expect(await log.append(writer)).toBe(true);
  await writer.truncate(log.name, log.incarnation, 2);
  await writer.remove(log.name, log.incarnation);
});

test('a wrong password or database is named as such, also through PgBouncer', async () => {
  const pgBouncer = await startPgBouncer(database.url);
  onTestFinished(() => pgBouncer.stop());
  await expectRefusal(open(changed(database.url, { password: 'hunter2' }), 'varve'), 'AccessDenied');
  await expectRefusal(open(changed(pgBouncer.url, { password: 'hunter2' }), 'varve'), 'AccessDenied');
  await expectRefusal(open(changed(database.url, { pathname: '/absent' }), 'varve'), 'Misconfigured');
  await expectRefusal(open(`${pgBouncer.url}?statement_timeout=5`, 'varve'), 'Misconfigured');
});

test('a server that is silent or down is Unavailable', async () => {
  const proxy = await startProxy(changed(database.url, { password: 'hunter2' }));
  void proxy.stallReply(0);
  await expectRefusal(open(proxy.url, 'varve', 'create', 100), 'Unavailable');
  await proxy.down();
  await expectRefusal(open(proxy.url, 'varve'), 'Unavailable');
});

test.each([
  'mysql://me:hunter2@127.0.0.1:1/db',
  'host=127.0.0.1 password=hunter2',
  'postgres://me:hunter2@127.0.0.1:99999/db',
  'postgres://me:hunter2@127.0.0.1/db?port=x',
  'postgres://localhost:1/hunter2@127.0.0.1/db',
  'postgres://localhost:1/hunter2=@127.0.0.1/db',
  'postgres://localhost:1#a=hunter2@127.0.0.1/db',
])('%s is refused without its password', async (url) => {
  await expectRefusal(open(url, 'varve'), 'InvalidArgument');
});

test.each(['', 'é'.repeat(32), 'a\0b', 'pg_temp', '\ud800'])('%j is no schema', async (schema) => {
  await expectRefusal(open(database.url, schema), 'InvalidArgument');
});

test("a caller's pool is left open and as it was", async () => {
  const pool = new pg.Pool({ connectionString: database.url, max: 1 });
  const stores = await Promise.all(Array.from({ length: 12 }, () => open(pool, 'varve')));
  expect(pool.listenerCount('error')).toBe(1);
  await Promise.all(stores.map((store) => store.close()));
  expect(pool.listenerCount('error')).toBe(0);
  expect((await pool.query('SELECT 1 AS one')).rows).toEqual([{ one: 1 }]);
  await pool.on('error', () => {}).end();
  await expect(stores[0].list()).rejects.toMatchObject({ code: 'Closed' });
});

test('neither an open store nor a failed login keeps the process alive', async () => {
  const script = `
    import { openPostgresConsensus } from ${JSON.stringify(new URL('consensus.ts', import.meta.url).href)};
    const options = { access: 'create', attemptTimeoutMs: 600000 };
    await openPostgresConsensus(process.argv[2], options).catch((error) => console.log(error.code));
    const consensus = await openPostgresConsensus(process.argv[1], options);
    const alive = setInterval(() => {}, 1000);
    await new Promise((listening) => consensus.watch('ab', listening));
    clearInterval(alive);
    console.log(consensus.pollIntervalMs);`;
  const urls = [database.url, changed(database.url, { password: '' })];
  const { stdout } = await promisify(execFile)(
    process.execPath,
    ['--import=tsx', '--input-type=module', '--eval', script, ...urls],
    { timeout: 45_000, env: { ...process.env, PGPASSFILE: '/dev/null', FORCE_COLOR: '0' } },
  );
  expect(stdout).toBe('AccessDenied\n500\n');
});
