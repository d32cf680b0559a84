import { cp } from 'node:fs/promises';
import { expect, onTestFinished, test } from 'vitest';
import { verifyShard } from '../../packages/shard/src/admin/verify.ts';
import { embeddedBackend } from '../support/backends.ts';
import { contents, strings } from '../support/shards.ts';

// The fixture got thirty orders at time 0. One was retracted at time 1, and a merge then kept two of the three parts.
test('a stored merge that kept parts opens, and so does a hold at Infinity', async () => {
  const backend = await embeddedBackend();
  onTestFinished(backend.dispose);
  await cp(new URL('../fixtures/kept-parts', import.meta.url), backend.dir, { recursive: true });
  const store = await backend.open({ maintenance: false });
  const shard = await store.openShard('orders', strings);
  const orders = Array.from({ length: 30 }, (_, n) => ({ key: `order-${10 + n}`, value: `item-${n}`, ts: 1, diff: 1 }));
  expect(await shard.stats()).toMatchObject({ since: 1, parts: 3, holds: [{ name: 'sink', since: Infinity }] });
  expect(await shard.compact()).toMatchObject({ partsWritten: 0, deleted: { blobs: 0 } });
  expect(await contents(shard, 1)).toEqual(orders.toSpliced(15, 1));
  expect(await verifyShard(await store.openUntyped('orders'), {})).toMatchObject({ problems: [] });
});
