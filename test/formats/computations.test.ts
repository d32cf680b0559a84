import { fileURLToPath } from 'node:url';
import { openCache } from 'varve';
import { expect, onTestFinished, test, vi } from 'vitest';
import { embeddedSite } from '../cli/cache-admin.ts';

const EXPORTED_AT_MS = 1_797_727_434_687;

// The fixture was exported while "claimed" was being computed with `exclusive`. "refreshed" was computed with
// `refreshAfterMs`, and a compaction had recorded when "short-lived" expires.
test('a stored claim, time of making and record of expiry keep their meaning', async () => {
  const { store, cli } = await embeddedSite();
  await cli.run(`import plans ${fileURLToPath(new URL('../fixtures/computations.jsonl', import.meta.url))}`);
  vi.useFakeTimers({ toFake: ['Date'], now: EXPORTED_AT_MS + 60_000 });
  onTestFinished(() => void vi.useRealTimers());
  const next = await openCache(store, { name: 'plans', generation: 2 });
  expect(await next.compact()).toMatchObject({ before: { updates: 2 }, after: { updates: 1 } });
  const cache = await openCache(store, { name: 'plans', generation: 1 });
  const compute = vi.fn(() => 'new');
  // The entry is younger than this. One without a stored time would count as made in 1970.
  expect(await cache.getOrCompute('refreshed', compute, { refreshAfterMs: 120_000 })).toBe('old');
  expect(await cache.getOrCompute('claimed', compute, { exclusive: true })).toBe('new');
  await new Promise((resolve) => setTimeout(resolve));
  expect(compute).toHaveBeenCalledTimes(1);
});
