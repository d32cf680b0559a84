import { expect, test } from 'vitest';
import { serverBackend } from '../support/backends.ts';
import { checkCacheModel } from './cache-model.ts';
import { realStage } from './cache-stage.ts';

test('caches on Postgres and S3 are never stale, and keep what they should', async () => {
  const backend = await serverBackend();
  await expect(checkCacheModel(() => realStage(backend), 15).finally(backend.dispose)).resolves.toBeUndefined();
});
