import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import type { Store, StoreLocation } from 'varve';
import { expect } from 'vitest';
import { collect, collectFlat } from '../support/streams.ts';
import { type Call, rowsOf, verdictOn } from './history.ts';
import { leasesLapsed, referencedBlobs } from './references.ts';
import { CACHE, openPlans, openShard, openStore, SHARD, UPDATED_KEY } from './workload.ts';

/** One line for each trace that a call leaves if it is applied. */
function effectsOf(call: Call): string[] {
  if (call.kind === 'update') return [`${call.id}/ is in the updated key`];
  const place = call.kind === 'set' ? 'in the cache' : `at ${call.ts} with diff 1`;
  return rowsOf(call).map(({ key, value }) => `${key} = ${value} ${place}`);
}

/** What a store holds, as such lines. */
async function storedEffects(store: Store): Promise<string[]> {
  const shard = await openShard(store);
  const { upper } = await shard.stats();
  const reader = await shard.reader();
  const updates = (await collect(reader.listen(0, { until: upper }))).flatMap((event) => event.updates);
  const snapshot = await collectFlat(reader.snapshot(upper - 1));
  await shard.close();
  const timeless = (all: typeof updates) => all.map(({ key, value, diff }) => `${key} ${value} ${diff}`).sort();
  expect(timeless(snapshot)).toEqual(timeless(updates));

  const cache = await openPlans(store);
  const entries = cache.keys().filter((key) => key !== UPDATED_KEY);
  const effects = [
    ...updates.map(({ key, value, ts, diff }) => `${key} = ${value} at ${ts} with diff ${diff}`),
    ...entries.map((key) => `${key} = ${cache.get(key)} in the cache`),
    ...((cache.get(UPDATED_KEY) ?? []) as string[]).map((id) => `${id}/ is in the updated key`),
  ];
  await cache.close();
  return effects;
}

/** An acknowledged write is there once, a refused one is absent, any other is one or the other, and that is all. */
function violations(history: Call[], stored: string[]): string[] {
  const byCall = new Map<string, string[]>();
  for (const effect of stored) {
    const [id] = effect.split('/');
    byCall
      .set(id, byCall.get(id) ?? [])
      .get(id)
      ?.push(effect);
  }
  const found = history.flatMap((call) => {
    const [effects, wanted, verdict] = [byCall.get(call.id) ?? [], effectsOf(call), verdictOn(call)];
    byCall.delete(call.id);
    const isWhole = effects.sort().join() === wanted.join();
    const isRight = { acknowledged: isWhole, refused: effects.length === 0, unknown: isWhole || effects.length === 0 };
    return isRight[verdict] ? [] : `${JSON.stringify(call)} left ${effects.length} of ${wanted.length} effects`;
  });
  return [...found, ...[...byCall.keys()].map((id) => `nobody wrote ${id}`)];
}

/**
 * Checks a store that no process uses any more against its history, after one GC that must leave exactly the blobs
 * that the state references. `codes` are the errors that the faults can explain.
 */
export async function audit(
  location: StoreLocation,
  history: Call[],
  { listBlobs, codes }: { listBlobs: () => Promise<string[]>; codes: string[] },
): Promise<void> {
  expect(history.filter(({ outcome = 'ok' }) => !['ok', 'conflict', ...codes].includes(outcome))).toEqual([]);
  const store = await openStore({ ...location, maintenance: false, leaseDurationMs: 60_000 });
  try {
    for (const name of [SHARD, CACHE]) {
      await leasesLapsed(store, name);
      await (await store.openUntyped(name)).gc();
    }
    expect(await listBlobs()).toEqual(await referencedBlobs(store));
    expect(violations(history, await storedEffects(store))).toEqual([]);
  } finally {
    await store.close();
  }
}

/** The files of an embedded store's blobs, temporary ones included. */
export async function blobFiles(dir: string): Promise<string[]> {
  return (await readdir(join(dir, 'blobs'), { recursive: true })).filter((path) => path.includes('/')).sort();
}
