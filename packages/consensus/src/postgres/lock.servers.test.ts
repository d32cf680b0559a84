import { randomBytes } from 'node:crypto';
import type { Socket } from 'node:net';
import pg from 'pg';
import { afterAll, expect, onTestFinished, test, vi } from 'vitest';
import { startProxy } from '../../../../test/support/proxy.ts';
import { createDatabase, sql } from '../../../../test/support/servers.ts';
import { TestLog } from '../contract/conformance.ts';
import { openPostgresConsensus } from './consensus.ts';
import type { PostgresPool } from './pool.ts';

const database = await createDatabase();
afterAll(() => database.drop());

async function open(source: string | PostgresPool = database.url, schema = 'varve') {
  const consensus = await openPostgresConsensus(source, { schema, access: 'create', attemptTimeoutMs: 60_000 });
  onTestFinished(() => consensus.close());
  return consensus;
}

function newPool(options?: string): pg.Pool {
  const pool = new pg.Pool({ connectionString: database.url, max: 1, options });
  onTestFinished(() => pool.on('error', () => {}).end());
  return pool;
}

const waiting = async () => {
  const text = "SELECT FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'";
  return (await sql(database.url, text)).length;
};

test('the server ends the lock of a process that stops in the middle of sending, or of reading', async () => {
  const rival = await open();

  async function whileSending(keepsStatements: boolean) {
    const pool = newPool();
    let socket: Socket;
    pool.on('connect', (client) => {
      socket = (client as pg.Client).connection.stream as Socket;
      // A process id that is not the server's is the sign of a pooler.
      if (!keepsStatements) Object.assign(client, { processID: -1 });
    });
    const [log, stopped] = [await TestLog.create(rival), await open(pool)];
    const lock = await TestLog.lock(stopped, log);
    const write = socket.write.bind(socket);
    let leftBytes = 50_000;
    socket.write = (message: Buffer) => {
      const sent = message.subarray(0, leftBytes);
      leftBytes -= sent.length;
      return write(sent);
    };
    const entry = { ...log.next(), change: randomBytes(100_000) };
    const appending = lock.append([{ name: log.name, parent: log.head, entry }]).catch(() => false);
    expect([await log.append(rival), await appending]).toEqual([true, false]);
  }

  async function whileReading() {
    const proxy = await startProxy(database.url);
    onTestFinished(() => proxy.close());
    const [log, stopped] = [await TestLog.create(rival), await open(proxy.url)];
    await log.append(rival, { ...log.next(), change: randomBytes(2 ** 20) });
    proxy.resetCounts();
    const nextPage = proxy.holdRequest((chunk) => chunk.includes('varve_page') && !chunk.includes('BEGIN'));
    const locking = stopped.lock([{ name: log.name, after: log.at(1) }]).catch(() => undefined);
    await Promise.race([nextPage, locking]);
    // The reply so far fits in the sockets' default buffers, so the server is not stuck sending it.
    expect(proxy.bytes.toClient).toBeLessThan((64 + 16) * 1024);
    expect(await log.append(rival)).toBe(true);
    proxy.resetConnections();
    expect(await locking).toBeUndefined();
  }

  await Promise.all([whileSending(true), whileSending(false), whileReading()]);
});

test.each([
  { known: [1], seqnos: [2, 3], mostBytes: 3e6 },
  { known: [1, 1, 2], seqnos: [3], mostBytes: 2e6 },
  { known: [1, 3], seqnos: [], mostBytes: 2e5 },
])('the lock does not read what its caller has scanned meanwhile: %j', async ({ known, seqnos, mostBytes }) => {
  const rival = await open();
  const proxy = await startProxy(database.url);
  onTestFinished(() => proxy.close());
  const [log, behind] = [await TestLog.create(rival), await open(proxy.url)];
  for (let count = 0; count < 2; count++) await log.append(rival, { ...log.next(), change: randomBytes(1e6) });
  proxy.resetCounts();
  let asked = 0;
  const catchUp = () => known[Math.min(asked++, known.length - 1)];
  const lock = await behind.lock([{ name: log.name, after: log.at(1), catchUp }]);
  expect(lock?.tails[0].entries.map(({ seqno }) => seqno)).toEqual(seqnos);
  expect(proxy.bytes.toClient).toBeLessThan(mostBytes);
  expect(await lock?.append([{ name: log.name, parent: log.head, entry: log.next() }])).toBe(true);
});

test('a process has one place in the queue, so that it holds the others up only once if it stops', async () => {
  const [holder, other] = [await open(), await open()];
  const log = await TestLog.create(holder);
  const blocker = new pg.Client(database.url);
  await blocker.connect();
  onTestFinished(() => blocker.end());
  await blocker.query('BEGIN');
  await blocker.query('SELECT FROM varve.varve_heads WHERE name = $1 FOR UPDATE', [log.name]);
  const locks = [other, other, other, holder].map(async (each) => (await TestLog.lock(each, log)).release());
  await expect.poll(waiting).toBeGreaterThan(1);
  await other.list();
  expect(await waiting()).toBe(2);
  await blocker.query('COMMIT');
  await Promise.all(locks);
});

test.each(['serializable', 'repeatable\\ read'])(
  'on a pool of one that defaults to %s, a lock sees what it waited for and leaves the session as it was',
  async (level) => {
    const pool = newPool(`-c default_transaction_isolation=${level}`);
    const [first, second] = [await open(), await open(pool)];
    const log = await TestLog.create(first);
    const held = await TestLog.lock(first, log);
    const locking = TestLog.lock(second, log);
    await expect.poll(waiting).toBe(1);
    const entry = log.next();
    expect(await held.append([{ name: log.name, parent: log.head, entry }])).toBe(true);
    log.entries.push(entry);
    const lock = await locking;
    expect(lock.tails[0].entries).toEqual([entry]);
    expect(await lock.append([{ name: log.name, parent: log.head, entry: log.next() }])).toBe(true);
    const { rows } = await pool.query(`SELECT current_setting('idle_in_transaction_session_timeout') AS timeout,
      (SELECT count(*)::int FROM pg_locks WHERE locktype = 'advisory' AND pid = pg_backend_pid()) AS locks`);
    expect(rows).toEqual([{ timeout: '0', locks: 0 }]);
  },
);

test.each(['on', 'off'])('names stay text under the lock, with standard_conforming_strings %s', async (setting) => {
  const consensus = await open(newPool(`-c standard_conforming_strings=${setting}`), `$1'"; \\ ${setting}`);
  for (const name of [`'); DROP TABLE varve_heads; --`, "\\'", 'NULL', '$1 $$ $&', 'a\n', 'é😀']) {
    const log = await TestLog.create(consensus, name, `'${name}`);
    expect(await log.appendLocked(consensus, { ...log.next(), token: name })).toBe(true);
    expect((await consensus.scan(name))?.entries).toEqual(log.entries);
  }
});

test("a lock survives discarded statements, and never commits a transaction left in the caller's pool", async () => {
  const pool = newPool();
  const consensus = await open(pool);
  const log = await TestLog.create(consensus);
  await log.appendLocked(consensus);
  await pool.query('DEALLOCATE ALL');
  await expect(log.appendLocked(consensus)).rejects.toMatchObject({ code: 'Unavailable' });
  expect(await log.appendLocked(consensus)).toBe(true);

  const other = await open(newPool());
  const leaky = newPool();
  const borrower = await open(leaky);
  await leaky.query('BEGIN; CREATE TABLE unfinished ()');
  await expect(log.appendLocked(borrower)).rejects.toMatchObject({ code: 'Unavailable' });
  expect(await log.appendLocked(other)).toBe(true);
  expect(await sql(database.url, "SELECT to_regclass('unfinished') AS name")).toEqual([{ name: null }]);
});

test("the release's turn keeps appends and locks out until it lapses, unless it ends hours from now", async () => {
  const consensus = await open();
  const log = await TestLog.create(consensus);
  const turn = 'UPDATE varve.varve_heads SET turn_writer = $1, turn_until = now() + $2 WHERE name = $3';
  const attemptsDuring = async (length: string) => {
    await sql(database.url, turn, ['released', length, log.name]);
    const lock = await consensus.lock([{ name: log.name, after: log.head }]);
    lock?.release();
    return [lock !== undefined, await log.append(consensus)];
  };
  expect(await attemptsDuring('59 seconds')).toEqual([false, false]);
  expect(await attemptsDuring('-1 second')).toEqual([true, true]);
  expect(await attemptsDuring('2 hours')).toEqual([true, true]);
});

test.each([
  ['an ordinary pool', {}],
  ["a pool in pg's pipeline mode", { pipeline: true }],
])('on %s, no statement has an entry in its text, or anything that pins a session on RDS Proxy', async (_, options) => {
  const pool = new pg.Pool({ connectionString: database.url, options: '-c synchronous_commit=on', ...options });
  onTestFinished(() => pool.end());
  const consensus = await open(pool);
  const query = vi.spyOn(pg.Client.prototype, 'query');
  onTestFinished(() => query.mockRestore());
  const logs = await Promise.all(Array.from({ length: 64 }, () => TestLog.create(consensus)));
  const secret = Buffer.from('a secret value, twelve');
  const appendsTo = (some: TestLog[]) =>
    some.map((log) => ({ name: log.name, parent: log.head, entry: { ...log.next(secret), change: secret } }));
  for (const some of [logs.splice(0, 1), logs.splice(0, 60)]) {
    expect(await (await TestLog.lock(consensus, ...some)).append(appendsTo(some))).toBe(true);
  }
  for (const some of [logs.splice(0, 1), logs]) expect(await consensus.appendAll(appendsTo(some))).toBe(true);
  const texts = query.mock.calls.map(([{ text }]) => text as string);
  const unwanted = [...(['utf8', 'base64', 'hex'] as const).map((as) => secret.toString(as)), 'set_config', 'PREPARE'];
  expect(texts.some((text) => text.includes('COMMIT'))).toBe(true);
  expect(texts.filter((text) => text.length > 16_000 || unwanted.some((word) => text.includes(word)))).toEqual([]);
});

test('a write waits for the disk even if its session stops doing so after the store has opened', async () => {
  const pool = newPool('-c synchronous_commit=on');
  const [single, locking] = [await open(pool, 'late'), await open(pool, 'late')];
  const log = await TestLog.create(single);
  await pool.query(`CREATE TABLE late.seen (setting text);
    CREATE FUNCTION late.note() RETURNS trigger LANGUAGE plpgsql
      AS 'BEGIN INSERT INTO late.seen VALUES (current_setting(''synchronous_commit'')); RETURN NULL; END';
    CREATE CONSTRAINT TRIGGER note AFTER INSERT ON late.varve_entries INITIALLY DEFERRED
      FOR EACH ROW EXECUTE FUNCTION late.note();
    SET synchronous_commit = off`);
  expect(await log.append(single)).toBe(true);
  await expect(log.appendLocked(locking)).rejects.toMatchObject({ code: 'Unavailable' });
  await pool.query('SET synchronous_commit = off');
  expect(await log.appendLocked(locking)).toBe(true);
  expect((await pool.query('SELECT setting FROM late.seen')).rows).toEqual(Array(2).fill({ setting: 'on' }));
});
