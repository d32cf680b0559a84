import { randomBytes } from 'node:crypto';
import { mkdir, mkdtemp, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { PrismaPg } from '@prisma/adapter-pg';
import { drizzle as drizzleOnPg } from 'drizzle-orm/node-postgres';
import { drizzle as drizzleOnPostgresJs } from 'drizzle-orm/postgres-js';
import knex from 'knex';
import { CamelCasePlugin, Kysely, PostgresDialect } from 'kysely';
import pg from 'pg';
import postgres from 'postgres';
import postgres3 from 'postgres3';
import { connect, openCache } from 'varve';
import { afterAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { createDatabase, sql } from '../support/servers.ts';
import { generatePrisma } from './prisma.ts';

const scratch = join(import.meta.dirname, '../.cache');
await mkdir(scratch, { recursive: true });
const folder = await mkdtemp(join(scratch, 'prisma-'));
const [{ url, drop }, other, { PrismaClient }] = await Promise.all([
  createDatabase(),
  createDatabase(),
  generatePrisma(folder).then((path) => import(path)),
]);

const schema = `odd ? $1 \\? :name "'`;
const store = await connect({ consensus: url, blob: 'postgres', schema });
const { inbox } = store.backends.consensus;
const role = `role_${randomBytes(6).toString('hex')}`;
await sql(url, `CREATE ROLE ${role} LOGIN PASSWORD 'secret'`);
afterAll(async () => {
  await store.close();
  await sql(url, `DROP ROLE ${role}`);
  await Promise.all([drop(), other.drop(), rm(folder, { recursive: true })]);
});

const ODD_IDS = [
  `it's "quoted"`,
  '?',
  '??',
  '\\?',
  '$1',
  '$$ :name',
  "'); DROP TABLE t; --",
  '{a,NULL}',
  '1',
  '',
  '🙂',
];
const poolOn = (connectionString) => new pg.Pool({ connectionString });
const viaTransaction = (db, work) => db.transaction(work);

/** For each library: how to make its root object, run a transaction, and close it. */
const libraries = {
  'Drizzle on pg': [(to) => drizzleOnPg(poolOn(to)), viaTransaction, (db) => db.$client.end()],
  'Drizzle on postgres.js': [(to) => drizzleOnPostgresJs(postgres3(to)), viaTransaction, (db) => db.$client.end()],
  'Drizzle, nested': [
    (to) => drizzleOnPg(poolOn(to)),
    (db, work) => db.transaction((tx) => tx.transaction(work)),
    (db) => db.$client.end(),
  ],
  Kysely: [
    (to) => new Kysely({ dialect: new PostgresDialect({ pool: poolOn(to) }), plugins: [new CamelCasePlugin()] }),
    (db, work) => db.transaction().execute(work),
    (db) => db.destroy(),
  ],
  Prisma: [
    (connectionString) => new PrismaClient({ adapter: new PrismaPg({ connectionString }) }),
    (db, work) => db.$transaction(work, { maxWait: 60_000, timeout: 60_000 }),
    (db) => db.$disconnect(),
  ],
  'Prisma, extended': [
    (connectionString) => new PrismaClient({ adapter: new PrismaPg({ connectionString }) }).$extends({}),
    (db, work) => db.$transaction(work, { maxWait: 60_000, timeout: 60_000 }),
    (db) => db.$disconnect(),
  ],
  Knex: [(connection) => knex({ client: 'pg', connection }), viaTransaction, (db) => db.destroy()],
  'postgres.js 3': [
    (to) => postgres3(to, { transform: { column: (name) => name.toUpperCase() } }),
    (db, work) => db.begin(work),
    (db) => db.end(),
  ],
  'postgres.js 4': [(to) => postgres(to), (db, work) => db.begin(work), (db) => db.end()],
};

describe.each(Object.entries(libraries))('%s', (name, [create, transact, close]) => {
  const open = (to = url) => {
    const db = create(to);
    onTestFinished(() => close(db));
    return db;
  };
  const newCache = async () => {
    const cache = await openCache(store, { name, generation: 1 });
    onTestFinished(() => cache.close());
    return cache;
  };

  test('invalidates at the commit, and not before or after a rollback', async () => {
    const [db, cache] = [open(), await newCache()];
    await cache.setMany([...ODD_IDS, 'kept'].map((id) => ({ key: `from ${id}`, value: 1, dependsOn: [id] })));
    const size = () => cache.sync().then(() => cache.size);

    const undone = transact(db, (tx) =>
      cache.invalidateOnCommit(tx, ['kept']).then(() => Promise.reject(new Error('undo'))),
    );
    await expect(undone).rejects.toThrow('undo');
    await transact(db, async (tx) => {
      await cache.invalidateOnCommit(tx, ODD_IDS);
      expect(await size()).toBe(ODD_IDS.length + 1);
    });
    expect(await cache.getOrCompute('from ?', () => 'fresh', { dependsOn: ['?'] })).toBe('fresh');
    await cache.sync();
    expect(cache.keys().sort()).toEqual(['from ?', 'from kept']);
  });

  test("gives the transaction's id", async () => {
    const id = await transact(open(), async (tx) => {
      const given = await inbox.add(tx, 'no such cache', ['a']);
      expect(await sql(url, 'SELECT pg_xact_status($1) AS status', [given])).toEqual([{ status: 'in progress' }]);
      return given;
    });
    expect(await inbox.ended([id])).toEqual([id]);
  });

  test('its root object, another database and a role without the right are refused', async () => {
    const cache = await newCache();
    const refusal = (code, text) => ({ code, message: expect.stringContaining(text) });
    const invalidateAt = (to) => transact(open(to), (tx) => cache.invalidateOnCommit(tx, ['a']));
    await expect(cache.invalidateOnCommit(open(), ['a'])).rejects.toMatchObject(
      refusal('InvalidArgument', 'Pass the tx'),
    );
    await expect(invalidateAt(other.url)).rejects.toMatchObject(refusal('Misconfigured', 'does not reach'));
    const asRole = Object.assign(new URL(url), { username: role, password: 'secret' }).href;
    await expect(invalidateAt(asRole)).rejects.toMatchObject(refusal('AccessDenied', 'GRANT EXECUTE'));
  });
});

test('a pg.Pool still invalidates, and gets one warning', async () => {
  const warn = vi.spyOn(process, 'emitWarning').mockImplementation(() => {});
  const [pool, cache] = [poolOn(url), await openCache(store, { name: 'pool', generation: 1 })];
  onTestFinished(() => pool.end().then(() => warn.mockRestore()));
  await cache.setMany(['a', 'b', 'c'].map((key) => ({ key, value: 1 })));
  const client = await pool.connect();
  await cache.invalidateOnCommit(client, ['a']).finally(() => client.release());
  expect(warn).not.toHaveBeenCalled();
  for (const id of ['b', 'c']) await cache.invalidateOnCommit(pool, [id]);
  await cache.sync();
  expect(cache.size).toBe(0);
  expect(warn.mock.calls).toEqual([[expect.stringMatching(/pg\.Pool.*pool\.connect\(\)/), 'VarveWarning']]);
});
