import { expect, test } from 'vitest';
import { appendAt, freshShard, rows } from '../../../../test/support/shards.ts';
import { release } from './release.ts';

test('releasing the last hold frees the history that it kept, and releasing another does not', async () => {
  const { store, shard } = await freshShard();
  await Promise.all([shard.hold('sink'), shard.reader()]);
  const updates = rows(3);
  await appendAt(shard, 0, updates);
  await appendAt(shard, 1, updates, -1);
  const [first, last] = (await shard.compact()).blockedBy;
  const opened = await store.openUntyped('orders');
  expect([await release(opened, first), await release(opened, last)]).toEqual([0, 1]);
  expect((await shard.compact()).after.updates).toBe(0);
});
