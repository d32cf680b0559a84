import pg from 'pg';
import { expect, onTestFinished, test } from 'vitest';
import { postgresBackend, serverBackend } from '../support/backends.ts';
import { checkCacheModel } from './cache-model.ts';
import { realStage, type Stage } from './cache-stage.ts';

test.each([
  ['Postgres and S3', serverBackend, 12],
  ['Postgres alone', postgresBackend, 6],
])('caches on %s are never stale, and keep what they should', async (_, newBackend, runs) => {
  const backend = await newBackend();
  const { url } = 'servers' in backend ? backend.servers.database : backend.database;
  const pool = new pg.Pool({ connectionString: url });
  onTestFinished(() => pool.end().then(backend.dispose));
  const begin: Stage['begin'] = async () => {
    const client = await pool.connect();
    await client.query('BEGIN');
    const invalidate = (name: string, ids: string[]) =>
      client.query('SELECT varve.varve_invalidate($1, $2)', [name, ids]);
    return { client, invalidate, end: (how) => client.query(how).finally(() => client.release()) };
  };
  await expect(checkCacheModel(() => realStage(backend, begin), runs)).resolves.toBeUndefined();
});
