import type { Store } from 'varve';
import { expect } from 'vitest';
import { partsOf } from '../../packages/shard/src/state/state.ts';
import { type Bucket, sql } from '../support/servers.ts';

/** The latest state of a shard, and the store's clock. */
export async function stateOf(store: Store, name: string) {
  const opened = await store.openUntyped(name);
  await opened.close();
  return { ...opened.machine.state, incarnation: opened.machine.incarnation, nowMs: opened.machine.nowMs() };
}

/** The sorted names of the blobs that a store needs: each shard's marker, and the parts that its state links. */
export async function referencedBlobs(store: Store): Promise<string[]> {
  const names: string[] = [];
  for (const name of await store.list()) {
    const { batches, incarnation } = await stateOf(store, name);
    const files = ['shard.json', ...partsOf(batches).flatMap((part) => part.blob ?? [])];
    names.push(...files.map((file) => `${incarnation}/${file}`));
  }
  return names.sort();
}

export async function keysOf(bucket: Bucket): Promise<string[]> {
  return (await bucket.objects()).map(({ key }) => key).sort();
}

/** The sorted names in the table of `blob: 'postgres'`. */
export async function blobRows(url: string): Promise<string[]> {
  return (await sql<{ name: string }>(url, 'SELECT name FROM varve.varve_blobs ORDER BY name')).map(({ name }) => name);
}

/** Waits until every lease of a shard has lapsed, and expires none. */
export async function leasesLapsed(store: Store, name: string): Promise<void> {
  const live = async () => {
    const { leases, nowMs } = await stateOf(store, name);
    return [...leases.values()].filter(({ expiresAtMs }) => expiresAtMs + 100 > nowMs);
  };
  await expect.poll(live).toEqual([]);
}
