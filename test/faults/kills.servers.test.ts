import { expect, test } from 'vitest';
import { startChild } from '../support/children.ts';
import type { Servers } from '../support/servers.ts';
import { rows } from '../support/shards.ts';
import { ordersOnServers, smallParts } from './orders.ts';
import { keysOf, leasesLapsed, referencedBlobs } from './references.ts';

async function killPartWay({ consensus, blob }: Servers, leaseDurationMs: number, job: object) {
  const input = { location: { consensus, blob }, tuning: { ...smallParts, leaseDurationMs }, ...job };
  const { child, next, exited } = startChild(new URL('./stalling-worker.ts', import.meta.url), input);
  await next();
  child.kill('SIGKILL');
  await exited;
}

test('after a writer is killed between upload and commit, one GC leaves only what the state references', async () => {
  const orders = await ordersOnServers(1);
  await killPartWay(orders.servers, 500, { task: 'append', stallAt: 'commit', updates: rows(20, { ts: 1 }) });
  const leaked = (await keysOf(orders.servers.bucket)).length - (await referencedBlobs(orders.store)).length;
  expect(leaked).toBeGreaterThan(1);

  await leasesLapsed(orders.store, 'orders');
  expect(await orders.shard.gc()).toMatchObject({ expiredLeases: 1, leaked: { blobs: leaked } });

  await orders.expectTidyBucket();
  await orders.expectContents(orders.written);
});

test.each([
  ['upload', 3],
  ['commit', 3],
  ['deletion', 1],
])('a forced compaction killed at its %s is finished by the next, within its lease', async (stallAt, batches) => {
  const orders = await ordersOnServers(3);
  await killPartWay(orders.servers, 3_600_000, { task: 'merge', stallAt });
  expect((await keysOf(orders.servers.bucket)).length).toBeGreaterThan((await referencedBlobs(orders.store)).length);
  await orders.expectContents(orders.written);

  expect(await orders.shard.compact()).toMatchObject({ before: { batches }, after: { batches: 1, updates: 60 } });

  await orders.expectTidyBucket();
  await orders.expectContents(orders.written);
});
