import { randomBytes } from 'node:crypto';
import pg from 'pg';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import { startProxy } from '../../../../test/support/proxy.ts';
import { createDatabase, sql, startPostgres } from '../../../../test/support/servers.ts';
import { randomId, TestLog } from '../contract/conformance.ts';
import { openPostgresConsensus } from './consensus.ts';
import type { PostgresPool } from './pool.ts';

const database = await createDatabase();
afterAll(() => database.drop());

async function open(source: string | PostgresPool, schema: string, attemptTimeoutMs = 30_000) {
  const consensus = await openPostgresConsensus(source, { schema, access: 'create', attemptTimeoutMs });
  onTestFinished(() => consensus.close());
  return consensus;
}

/** A log in a new schema, with one client that reaches it directly and one that goes through a proxy. */
async function setUp({ query = '', attemptTimeoutMs = 30_000 } = {}) {
  const schema = `s${randomId()}`;
  const proxy = await startProxy(database.url);
  onTestFinished(() => proxy.close());
  const direct = await open(database.url, schema);
  const log = await TestLog.create(direct);
  return { schema, proxy, direct, log, consensus: await open(proxy.url + query, schema, attemptTimeoutMs) };
}

function newPool(config: pg.PoolConfig = {}): pg.Pool {
  const pool = new pg.Pool({ connectionString: database.url, max: 1, ...config });
  onTestFinished(() => pool.on('error', () => {}).end());
  return pool;
}

/** Runs `text` in a transaction, and resolves to a function that commits it. */
async function uncommitted(text: string): Promise<() => Promise<unknown>> {
  const client = new pg.Client(database.url).on('error', () => {});
  await client.connect();
  onTestFinished(() => client.end());
  await client.query(`BEGIN; ${text}`);
  return () => client.query('COMMIT');
}

const BLOCKED = "FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'";
const untilBlocked = () => expect.poll(() => sql(database.url, `SELECT ${BLOCKED}`)).toHaveLength(1);

/** Runs `body` when an append commits. */
function atCommit(schema: string, body: string): Promise<unknown> {
  return sql(
    database.url,
    `CREATE OR REPLACE FUNCTION ${schema}.hook() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN ${body}; RETURN NULL; END $$;
    CREATE CONSTRAINT TRIGGER hook AFTER INSERT ON ${schema}.varve_entries INITIALLY DEFERRED
    FOR EACH ROW EXECUTE FUNCTION ${schema}.hook()`,
  );
}

test('a lost reply is OutcomeUnknown for an append or a create, and Unavailable otherwise', async () => {
  const { proxy, consensus, direct, log } = await setUp();
  const entry = log.next();
  void proxy.swallowReply('varve_append');
  await expect(log.append(consensus, entry)).rejects.toMatchObject({ code: 'OutcomeUnknown' });
  expect(await log.append(consensus, entry)).toBe(false);
  expect((await direct.scan(log.name))?.head.token).toBe(entry.token);
  void proxy.swallowReply('INSERT');
  await expect(TestLog.create(consensus)).rejects.toMatchObject({ code: 'OutcomeUnknown' });
  void proxy.cutReply(50, 'varve_scan');
  await expect(consensus.scan(log.name)).rejects.toMatchObject({ code: 'Unavailable' });
  void proxy.swallowReply('varve_truncate');
  await expect(consensus.truncate(log.name, log.incarnation, 1)).rejects.toMatchObject({ code: 'Unavailable' });
});

test('an append that times out is OutcomeUnknown, and can land later', async () => {
  const { proxy, consensus, direct, log } = await setUp({ attemptTimeoutMs: 2000 });
  const held = proxy.holdRequest('varve_append');
  await expect(log.append(consensus)).rejects.toMatchObject({ code: 'OutcomeUnknown' });
  expect((await direct.scan(log.name))?.head.seqno).toBe(1);
  (await held)();
  await expect.poll(async () => (await direct.scan(log.name))?.head.seqno).toBe(2);
});

test('an append that gets no connection is Unavailable, and idle connections die quietly', async () => {
  const { proxy, consensus, log } = await setUp();
  await proxy.down();
  await expect(consensus.list()).rejects.toMatchObject({ code: 'Unavailable' });
  await expect(log.append(consensus)).rejects.toMatchObject({ code: 'Unavailable' });
  await proxy.up();
  expect(await log.append(consensus)).toBe(true);
});

test("an exhausted pool of the caller's is Unavailable, and gets back the client that came too late", async () => {
  const { schema, log } = await setUp();
  const pool = newPool();
  await pool.query('SELECT');
  const consensus = await open(pool, schema, 1000);
  const taken = await pool.connect();
  await expect(log.append(consensus)).rejects.toMatchObject({ code: 'Unavailable' });
  taken.release();
  expect((await pool.query(`TABLE ${schema}.varve_entries`)).rowCount).toBe(1);
});

test.each(['pg_cancel_backend', 'pg_terminate_backend'])('%s during an append is OutcomeUnknown', async (stop) => {
  const { schema, log } = await setUp();
  const consensus = await open(newPool(), schema);
  const commit = await uncommitted(`SELECT FROM ${schema}.varve_heads FOR UPDATE`);
  const failure = log.append(consensus).catch((error) => error);
  await untilBlocked();
  await sql(database.url, `SELECT ${stop}(pid) ${BLOCKED}`);
  expect(await failure).toMatchObject({ code: 'OutcomeUnknown' });
  await commit();
  expect(await log.append(consensus)).toBe(true);
});

test.each([
  ['40001', 'Unavailable'],
  ['40003', 'OutcomeUnknown'],
  ['25P04', 'OutcomeUnknown'],
  ['08007', 'OutcomeUnknown'],
  ['XX000', 'OutcomeUnknown'],
  ['53100', 'StorageFull'],
  ['25006', 'Unavailable'],
])('SQLSTATE %s at commit is %s', async (state, code) => {
  const { schema, consensus, log } = await setUp();
  await atCommit(schema, `RAISE SQLSTATE '${state}'`);
  await expect(log.append(consensus)).rejects.toMatchObject({ code, cause: { code: state } });
});

test('under a stricter isolation level the loser of a race is not applied', async () => {
  const { schema, consensus, log } = await setUp({ query: '?options=-cdefault_transaction_isolation=serializable' });
  const commit = await uncommitted(`UPDATE ${schema}.varve_heads SET turn_writer = NULL`);
  const failure = log.append(consensus).catch((error) => error);
  await untilBlocked();
  await commit();
  expect(await failure).toMatchObject({ code: 'Unavailable', cause: { code: '40001' } });
  expect(await log.append(consensus)).toBe(true);
});

test('removing a log also removes an append that it had to wait for', async () => {
  const { schema, consensus, log } = await setUp();
  const commit = await uncommitted(`UPDATE ${schema}.varve_heads SET seqno = 2;
    INSERT INTO ${schema}.varve_entries VALUES ('${log.incarnation}', 2, 'ab', '')`);
  const removed = consensus.remove(log.name, log.incarnation);
  await untilBlocked();
  await Promise.all([commit(), removed]);
  expect(await sql(database.url, `TABLE ${schema}.varve_entries`)).toEqual([]);
});

test.each([
  ['off', 'on'],
  ['remote_apply', 'remote_apply'],
])('with synchronous_commit=%s an append commits with %s, and leaves the session alone', async (before, during) => {
  const { schema, log } = await setUp();
  const pool = newPool({ options: `-c synchronous_commit=${before}` });
  await atCommit(schema, `CREATE TABLE ${schema}.seen AS SELECT current_setting('synchronous_commit') AS during`);
  await log.append(await open(pool, schema));
  const { rows } = await pool.query(
    `SELECT during, current_setting('synchronous_commit') AS after FROM ${schema}.seen`,
  );
  expect(rows).toEqual([{ during, after: before }]);
});

test('acknowledged appends survive a crash of a server that commits asynchronously', async () => {
  const server = await startPostgres();
  onTestFinished(() => server.down());
  await sql(server.url, "ALTER SYSTEM SET wal_writer_delay = '10s'");
  await sql(server.url, 'SELECT pg_reload_conf()');
  const consensus = await open(`${server.url}?options=-csynchronous_commit=off`, 'varve');
  const log = await TestLog.create(consensus);
  for (let count = 0; count < 20; count++) await log.append(consensus);
  await server.crash();
  await server.up();
  await expect.poll(async () => (await consensus.scan(log.name))?.entries).toEqual(log.entries);
});

test("survives a host that discards prepared statements, or leaves a transaction open in its pool's client", async () => {
  const { schema, direct, log } = await setUp();
  const pool = newPool();
  const consensus = await open(pool, schema);
  await log.append(consensus);
  await pool.query('DISCARD ALL');
  expect(await log.append(consensus)).toBe(true);
  await consensus.close();

  const reopened = await open(pool, schema);
  await pool.query('BEGIN');
  await expect(log.append(reopened)).rejects.toMatchObject({ code: 'OutcomeUnknown' });
  expect((await direct.scan(log.name))?.head).toEqual(log.head);
});

test("does not use pg's global parsers", async () => {
  for (const oid of [pg.types.builtins.INT8, pg.types.builtins.BYTEA, pg.types.builtins.TEXT]) {
    const original = pg.types.getTypeParser(oid);
    pg.types.setTypeParser(oid, () => 'garbled');
    onTestFinished(() => pg.types.setTypeParser(oid, original));
  }
  const { consensus, log } = await setUp();
  expect(await consensus.scan(log.name)).toMatchObject({ head: log.head, entries: log.entries });
});

test('a scan is one request, and a follower is sent no checkpoint', async () => {
  const { proxy, consensus, direct, log } = await setUp();
  await log.append(direct, log.next(randomBytes(100_000)));
  let requests = 0;
  proxy.onRequest = () => requests++;
  proxy.resetCounts();
  expect((await consensus.scan(log.name, log.at(1)))?.entries).toHaveLength(1);
  expect(requests).toBe(1);
  expect(proxy.bytes.toClient).toBeLessThan(1000);
});
