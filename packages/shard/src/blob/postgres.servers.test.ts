import { randomBytes } from 'node:crypto';
import { type Access, openPostgresAlone, type PostgresPool } from '@varve/consensus';
import pg from 'pg';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import { startPgBouncer } from '../../../../test/support/pgbouncer.ts';
import { startProxy } from '../../../../test/support/proxy.ts';
import { createDatabase, sql } from '../../../../test/support/servers.ts';
import { describeBlobStore, getWhole } from './conformance.ts';

const database = await createDatabase();
const pgBouncer = await startPgBouncer(database.url);
// Everything that a host application might have changed.
const oddPool = new pg.Pool({
  connectionString: database.url,
  max: 1,
  binary: true,
  types: { getTypeParser: () => () => 'garbled' },
  options: '-c bytea_output=escape -c search_path= -c default_transaction_isolation=serializable',
} as pg.PoolConfig).on('error', () => {});

const sources = [
  ['Postgres', database.url, 'varve'],
  ["a caller's pool of one", oddPool, `"; $$ $1 '\\ é`],
  ['PgBouncer', pgBouncer.url, 'pooled'],
] as const;
const closers: (() => Promise<void>)[] = [];
for (const [title, source, schema] of sources) {
  const [consensus, blobs] = await openPostgresAlone(source, { schema, access: 'create', attemptTimeoutMs: 30_000 });
  closers.push(() => consensus.close());
  describeBlobStore(title, blobs);
}

afterAll(async () => {
  await Promise.all(closers.map((close) => close()));
  await Promise.all([oddPool.end(), pgBouncer.stop()]);
  await database.drop();
});

const newSchema = () => `s${randomBytes(8).toString('hex')}`;

async function open(source: string | PostgresPool, schema: string, access: Access = 'create', timeoutMs = 30_000) {
  const [consensus, blobs] = await openPostgresAlone(source, { schema, access, attemptTimeoutMs: timeoutMs });
  onTestFinished(() => consensus.close());
  return { consensus, blobs };
}

async function proxied(timeoutMs?: number) {
  const schema = newSchema();
  await open(database.url, schema);
  const proxy = await startProxy(database.url);
  const opened = await open(proxy.url, schema, 'create', timeoutMs);
  onTestFinished(() => proxy.close());
  return { proxy, ...opened };
}

test('a schema without the table has no blobs, until several clients put one at once', async () => {
  const schema = newSchema();
  await open(database.url, schema);
  await sql(database.url, `DROP TABLE ${schema}.varve_blobs`);
  const clients = await Promise.all(Array.from({ length: 4 }, () => open(database.url, schema)));
  const [{ blobs }] = clients;
  await blobs.delete(['a/1']);
  expect([await blobs.get('a/1'), await blobs.list('a/')]).toEqual([undefined, []]);
  expect(await sql(database.url, `SELECT to_regclass('${schema}.varve_blobs') AS found`)).toEqual([{ found: null }]);
  await Promise.all(clients.map((client, index) => client.blobs.put(`a/${index}`, Buffer.from('a'))));
  expect(await blobs.list('a/')).toHaveLength(4);
});

test('a range costs the server and the network its own size, and not that of the blob', async () => {
  const pool = new pg.Pool({ connectionString: database.url, max: 1 }).on('error', () => {});
  onTestFinished(() => pool.end());
  const schema = newSchema();
  const { blobs } = await open(pool, schema);
  await blobs.put('a/1', Buffer.alloc(4_000_000, 'compressible'));
  const { rows } = await pool.query(`SELECT pg_column_size(bytes) AS stored FROM ${schema}.varve_blobs`);
  expect(rows).toEqual([{ stored: 4_000_000 }]);
  const proxy = await startProxy(database.url);
  const reader = await open(proxy.url, schema, 'read');
  onTestFinished(() => proxy.close());
  proxy.resetCounts();
  expect(await getWhole(reader.blobs, 'a/1', { offset: 3_000_000, length: 12 })).toEqual(Buffer.from('compressible'));
  expect(proxy.bytes.toClient).toBeLessThan(1000);
});

test('a put commits synchronously on a server that does not', async () => {
  const schema = newSchema();
  const { blobs } = await open(`${database.url}?options=-csynchronous_commit=off`, schema);
  await sql(
    database.url,
    `CREATE FUNCTION ${schema}.hook() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
      CREATE TABLE ${schema}.seen AS SELECT current_setting('synchronous_commit') AS during; RETURN NULL; END $$;
    CREATE CONSTRAINT TRIGGER hook AFTER INSERT ON ${schema}.varve_blobs INITIALLY DEFERRED
    FOR EACH ROW EXECUTE FUNCTION ${schema}.hook()`,
  );
  await blobs.put('a/1', Buffer.from('a'));
  expect(await sql(database.url, `TABLE ${schema}.seen`)).toEqual([{ during: 'on' }]);
});

test.each([2, 8])('blobs that are stuck leave half of a pool of %i to the logs, over several stores', async (max) => {
  const schema = newSchema();
  const pool = new pg.Pool({ connectionString: database.url, max }).on('error', () => {});
  const locker = new pg.Client(database.url);
  onTestFinished(async () => void (await Promise.all([locker.end(), pool.end()])));
  const stores = [await open(pool, schema), await open(pool, schema)];
  await locker.connect();
  await locker.query(`BEGIN; LOCK ${schema}.varve_blobs`);
  const puts = Array.from({ length: 20 }, (_, index) => stores[index % 2].blobs.put(`a/${index}`, Buffer.from('a')));
  const waiting = `SELECT FROM pg_locks WHERE relation = '${schema}.varve_blobs'::regclass AND NOT granted`;
  await expect.poll(() => sql(database.url, waiting)).toHaveLength(max / 2);
  const entry = { seqno: 1, token: 'ab', change: Buffer.alloc(0), checkpoint: Buffer.alloc(0) };
  expect(await stores[0].consensus.create('log', 'ab', entry)).toBe(true);
  await locker.query('COMMIT');
  await Promise.all(puts);
  expect(await stores[0].blobs.list('a/')).toHaveLength(20);
});

test('a cut or lost reply is Unavailable, and never a short blob', async () => {
  const { proxy, blobs } = await proxied();
  const bytes = randomBytes(300_000);
  void proxy.swallowReply('varve_put');
  await expect(blobs.put('a/1', Buffer.from('a'))).rejects.toMatchObject({ code: 'Unavailable' });
  await blobs.put('a/2', bytes);
  void proxy.cutReply(200_000, 'varve_get');
  await expect(blobs.get('a/2')).rejects.toMatchObject({ code: 'Unavailable' });
  expect((await getWhole(blobs, 'a/2'))?.equals(bytes)).toBe(true);
});

test('when the server falls silent, waiting requests fail with the first, and not in turn', async () => {
  const { proxy, blobs } = await proxied(1500);
  let sent = 0;
  proxy.onRequest = () => sent++;
  for (let count = 0; count < 32; count++) void proxy.stallReply(0);
  const results = await Promise.allSettled(Array.from({ length: 32 }, () => blobs.get('a/1')));
  expect(results).toMatchObject(Array(32).fill({ reason: { code: 'Unavailable' } }));
  expect(sent).toBeLessThanOrEqual(8);
});

test('the least privileges for reading and for writing', async () => {
  const role = newSchema();
  await sql(database.url, `CREATE ROLE ${role} LOGIN PASSWORD 'hunter2'`);
  onTestFinished(async () => void (await sql(database.url, `DROP OWNED BY ${role} CASCADE; DROP ROLE ${role}`)));
  const url = Object.assign(new URL(database.url), { username: role, password: 'hunter2' }).href;
  await (await open(database.url, role)).blobs.put('a/1', Buffer.from('a'));
  await sql(
    database.url,
    `GRANT USAGE ON SCHEMA ${role} TO ${role}; GRANT SELECT ON ALL TABLES IN SCHEMA ${role} TO ${role}`,
  );
  const { blobs } = await open(url, role);
  expect(await getWhole(blobs, 'a/1')).toEqual(Buffer.from('a'));
  await expect(blobs.put('a/2', Buffer.from('b'))).rejects.toMatchObject({ code: 'AccessDenied' });

  await sql(database.url, `GRANT INSERT, DELETE ON ${role}.varve_blobs TO ${role}`);
  await blobs.put('a/2', Buffer.from('b'));
  await blobs.delete(['a/1']);
  expect(await blobs.list('a/')).toEqual([{ name: 'a/2', bytes: 1 }]);

  await sql(database.url, `DROP TABLE ${role}.varve_blobs`);
  const refusal = { code: 'AccessDenied', message: expect.stringContaining('CREATE on the schema') };
  await expect(blobs.put('a/3', Buffer.from('c'))).rejects.toMatchObject(refusal);
});
