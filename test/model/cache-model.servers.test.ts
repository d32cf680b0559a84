import pg from 'pg';
import { expect, onTestFinished, test } from 'vitest';
import { postgresBackend, serverBackend } from '../support/backends.ts';
import { checkCacheModel } from './cache-model.ts';
import { SOURCES } from './cache-plans.ts';
import { realStage, type Stage } from './cache-stage.ts';

test.each([
  ['Postgres and S3', serverBackend, 12],
  ['Postgres alone', postgresBackend, 6],
])('caches on %s are never stale, and keep what they should', async (_, newBackend, runs) => {
  const backend = await newBackend();
  const { url } = 'servers' in backend ? backend.servers.database : backend.database;
  const pool = new pg.Pool({ connectionString: url });
  onTestFinished(() => pool.end().then(backend.dispose));
  // Each transaction follows one that invalidates every source and is rolled back.
  const post: Stage['post'] = async (cache, ids) => {
    const client = await pool.connect();
    try {
      await client.query('BEGIN');
      await cache.invalidateOnCommit(client, SOURCES);
      await client.query('ROLLBACK; BEGIN');
      await cache.invalidateOnCommit(client, ids);
      await client.query('COMMIT');
    } finally {
      client.release();
    }
  };
  await expect(checkCacheModel(() => realStage(backend, post), runs)).resolves.toBeUndefined();
});
