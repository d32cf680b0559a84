import pg from 'pg';
import { afterAll } from 'vitest';
import { startPgBouncer } from '../../../../test/support/pgbouncer.ts';
import { createDatabase } from '../../../../test/support/servers.ts';
import { describeConsensus } from '../contract/conformance.ts';
import { openPostgresConsensus } from './consensus.ts';

const database = await createDatabase();
const pgBouncer = await startPgBouncer(database.url);
const refuse = () => {
  throw new Error("the host's parser was used");
};
// Everything that a host application might have changed.
const pool = new pg.Pool({
  connectionString: database.url,
  binary: true,
  types: { getTypeParser: () => refuse },
  options: '-c bytea_output=escape -c search_path= -c standard_conforming_strings=off -c timezone=Asia/Kathmandu',
} as pg.PoolConfig).on('error', () => {});

afterAll(async () => {
  await Promise.all([pool.end(), pgBouncer.stop()]);
  await database.drop();
});

const options = { access: 'create', attemptTimeoutMs: 30_000 } as const;
describeConsensus('Postgres', () => openPostgresConsensus(database.url, options));
describeConsensus("a caller's pool", () => openPostgresConsensus(pool, { ...options, schema: `"; $$ $1 '\\ é` }));
describeConsensus('PgBouncer', () => openPostgresConsensus(pgBouncer.url, { ...options, schema: 'pooled' }));
