import { expect, test } from 'vitest';
import { postgresBackend } from '../support/backends.ts';
import { checkCacheModel } from './cache-model.ts';
import { realStage } from './cache-stage.ts';
import { checkShardModel } from './shard-model.ts';

test('a shard on Postgres alone agrees with a plain sum', async () => checkShardModel(await postgresBackend(), 6));

test('caches on Postgres alone are never stale, and keep what they should', async () => {
  const backend = await postgresBackend();
  await expect(checkCacheModel(() => realStage(backend), 6).finally(backend.dispose)).resolves.toBeUndefined();
});
