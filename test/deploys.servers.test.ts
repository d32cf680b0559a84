import { openCache } from 'varve';
import { beforeAll, expect, onTestFinished, test } from 'vitest';
import { drawPlans, explainBuiltInViews } from '../bench/plans.ts';
import { BINARY, startProgram } from './cli/cache-admin.ts';
import { serverBackend } from './support/backends.ts';
import { meter } from './support/metering.ts';

let templates: string[];
beforeAll(async () => {
  templates = await explainBuiltInViews();
});

test('twenty deploys cost no more to open than one, and after compaction no more to store', async () => {
  const backend = await serverBackend();
  onTestFinished(backend.dispose);
  const { consensus, blob, bucket } = backend.servers;
  const bucketBytes = async () => (await bucket.objects()).reduce((sum, { bytes }) => sum + bytes, 0);

  /** Returns the bytes that the generation takes. */
  async function deploy(generation: number): Promise<number> {
    const store = await backend.open({ maintenance: false });
    const counts = meter(store);
    const cache = await openCache(store, { name: 'plans', generation });
    await cache.setMany(drawPlans(templates, generation, 1000));
    const { putBytes } = counts;
    await cache.retirePrevious();
    await store.close();
    return putBytes;
  }

  /** Returns the bytes that it read, from both stores. */
  async function start(generation: number): Promise<number> {
    const store = await backend.open({ maintenance: false });
    const counts = meter(store);
    const cache = await openCache(store, { name: 'plans', generation });
    expect(counts.scans).toBe(1);
    const plans = drawPlans(templates, generation, 1000);
    expect(
      JSON.stringify(cache.getMany(plans.map(({ key }) => key))) === JSON.stringify(plans.map(({ value }) => value)),
    ).toBe(true);
    await store.close();
    return counts.getBytes + counts.scanBytes;
  }

  await deploy(1);
  const firstBytes = await bucketBytes();
  let ownBytes = 0;
  for (let generation = 2; generation <= 20; generation++) ownBytes = await deploy(generation);
  expect(await bucketBytes()).toBeGreaterThan(35 * firstBytes);
  expect(await start(20)).toBeLessThanOrEqual(1.2 * ownBytes);

  const { code, stdout } = await startProgram(
    process.execPath,
    [BINARY, 'compact', 'plans', '--json', '--consensus', consensus, '--blob', blob],
    {},
  ).done;
  expect([code, JSON.parse(stdout)]).toMatchObject([
    0,
    { before: { updates: 39_000 }, after: { batches: 1, updates: 1000 }, blockedBy: [] },
  ]);
  expect(await bucketBytes()).toBeLessThanOrEqual(1.05 * firstBytes);
  expect(await start(20)).toBeLessThanOrEqual(1.2 * ownBytes);
});

test('a generation that shares its parts with others downloads little of theirs', async () => {
  const backend = await serverBackend();
  onTestFinished(backend.dispose);
  const writer = await backend.open();
  const written = meter(writer);
  for (const generation of [1, 2, 3]) {
    const cache = await openCache(writer, { name: 'plans', generation });
    await cache.setMany(drawPlans(templates, generation, 1000));
  }
  const ownBytes = written.putBytes / 3;
  expect((await (await openCache(writer, { name: 'plans', generation: 3 })).compact()).after.parts).toBeLessThan(3);
  const store = await backend.open();
  const counts = meter(store);
  expect((await openCache(store, { name: 'plans', generation: 2 })).size).toBe(1000);
  expect(counts.gets).toBeLessThanOrEqual(4);
  expect(counts.getBytes).toBeLessThanOrEqual(1.2 * ownBytes);
});
