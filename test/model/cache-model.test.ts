import { expect, test } from 'vitest';
import { embeddedBackend } from '../support/backends.ts';
import { checkCacheModel } from './cache-model.ts';
import { realStage, virtualStage } from './cache-stage.ts';

const runs = Number(process.env.VARVE_CACHE_RUNS ?? 600);

test('caches in memory are never stale, and keep what they should', { timeout: 120_000 + runs * 100 }, async () => {
  await expect(checkCacheModel(virtualStage, runs)).resolves.toBeUndefined();
  if (process.env.VARVE_CACHE_RUNS) console.log(`the cache's model: ${runs} runs`);
});

test('so are embedded caches', async () => {
  const backend = await embeddedBackend();
  await expect(checkCacheModel(() => realStage(backend), 15).finally(backend.dispose)).resolves.toBeUndefined();
});
