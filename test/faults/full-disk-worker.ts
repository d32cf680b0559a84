// Writes to an embedded store until each kind of write has failed several times. With a ballast file, it then deletes
// that, and goes on with the same handles.
import assert from 'node:assert/strict';
import { rmSync, writeFileSync } from 'node:fs';
import { Journal } from './history.ts';
import { addToUpdatedKey, openPlans, openShard, openStore, setRows, setUp, shardWriter } from './workload.ts';

const { dir, folder, ballast } = JSON.parse(process.argv[2]);
if (ballast) writeFileSync(ballast, Buffer.alloc(1_500_000));
await setUp({ dir });
const journal = new Journal(folder, 'p0');
const onError = (error: Error) => void journal.record({ kind: 'background' }, () => Promise.reject(error));
const store = await openStore({ dir, timeoutMs: 100, leaseDurationMs: 500, onError });
const [shard, cache] = [await openShard(store), await openPlans(store)];
const append = shardWriter(shard, journal);

const writes = [
  () => append('inline', 2),
  () => append('blob', 300),
  () => append('builder', 100),
  () => setRows(cache, journal, 300),
  () => addToUpdatedKey(cache, journal),
];
const failures = writes.map(() => 0);
for (let turn = 0; failures.some((count) => count < 2); turn++) {
  assert.ok(turn < 1000, 'the disk never filled up');
  for (const [index, write] of writes.entries()) if (!['ok', 'conflict'].includes(await write())) failures[index]++;
}
await journal.record({ kind: 'compact' }, () => shard.compact());
await journal.record({ kind: 'gc' }, () => shard.gc());

if (ballast) {
  rmSync(ballast);
  // The first attempt may find a conflict with a write whose outcome was unknown.
  for (const write of writes) assert.ok((await write()) === 'ok' || (await write()) === 'ok', `${write} still fails`);
}
await store.close();
