// Compiled, never run: each library's transaction is accepted, and its root object is not.
import type { NodePgDatabase } from 'drizzle-orm/node-postgres';
import type { PostgresJsDatabase } from 'drizzle-orm/postgres-js';
import type { Knex } from 'knex';
import type { Kysely } from 'kysely';
import type pg from 'pg';
import type postgres from 'postgres';
import type postgres3 from 'postgres3';
import { connect, openCache, type SqlTransaction } from 'varve';
import { Prisma, type PrismaClient } from './prisma/client.ts';

const cache = await openCache(await connect({ memory: true }), {
  name: 'c',
  generation: 1,
  types: [
    {
      name: 'decimal',
      is: Prisma.Decimal.isDecimal,
      encode: (decimal) => decimal.toJSON(),
      decode: (text: string) => new Prisma.Decimal(text),
    },
  ],
});
const ids = ['orders'];

declare const drizzleOnPg: NodePgDatabase;
await drizzleOnPg.transaction((tx) => cache.invalidateOnCommit(tx, ids));
// @ts-expect-error: it is in no transaction
await cache.invalidateOnCommit(drizzleOnPg, ids);

declare const drizzleOnPostgresJs: PostgresJsDatabase;
await drizzleOnPostgresJs.transaction((tx) => cache.invalidateOnCommit(tx, ids));

declare const kysely: Kysely<{ orders: { id: string } }>;
await kysely.transaction().execute((tx) => cache.invalidateOnCommit(tx, ids));
await cache.invalidateOnCommit(await kysely.startTransaction().execute(), ids);
// @ts-expect-error: it is in no transaction
await cache.invalidateOnCommit(kysely, ids);

declare const prisma: PrismaClient;
await prisma.$transaction((tx) => cache.invalidateOnCommit(tx, ids));
await prisma.$extends({}).$transaction((tx) => cache.invalidateOnCommit(tx, ids));
export const passedOn = (tx: Prisma.TransactionClient): SqlTransaction => tx;
// @ts-expect-error: it is in no transaction
await cache.invalidateOnCommit(prisma, ids);

declare const knex: Knex;
await knex.transaction((tx) => cache.invalidateOnCommit(tx, ids));
// @ts-expect-error: it is in no transaction
await cache.invalidateOnCommit(knex, ids);

declare const sql: postgres.Sql;
await sql.begin((tx) => cache.invalidateOnCommit(tx, ids));
await cache.invalidateOnCommit(await sql.reserve(), ids);
// @ts-expect-error: it is in no transaction
await cache.invalidateOnCommit(sql, ids);

declare const sql3: postgres3.Sql;
await sql3.begin((tx) => cache.invalidateOnCommit(tx, ids));

declare const pool: pg.Pool;
await cache.invalidateOnCommit(await pool.connect(), ids);
await cache.invalidateOnCommit(pool, ids);
