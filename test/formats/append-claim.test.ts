import { cp, readdir } from 'node:fs/promises';
import { expect, onTestFinished, test } from 'vitest';
import { embeddedBackend } from '../support/backends.ts';
import { strings } from '../support/shards.ts';
import { Accounts } from '../support/transfers.ts';

// In the fixture one caller of `appendAll` won three races. The loser claimed the next append, and never made it.
test('a claim on the next append is a lease, which lapses and is cleared like any other', async () => {
  const backend = await embeddedBackend();
  onTestFinished(backend.dispose);
  await cp(new URL('../fixtures/append-claim', import.meta.url), backend.dir, { recursive: true });
  const store = await backend.open({ maintenance: false });
  const shard = await store.openUntyped('account-a');
  expect([...shard.machine.state.leases.values()]).toMatchObject([{ job: 'append at 3' }]);
  const accounts = await Accounts.open(store, 'account');
  expect([await accounts.transferNext('d', 1), await accounts.audit()]).toEqual([3, ['a', 'b', 'c', 'd']]);
  expect(await shard.gc()).toMatchObject({ expiredLeases: 1 });
});

// In the fixture a `replace` had uploaded its rows and claimed the next append, and never committed.
test("a replace's claim, and its lease with both a since and blobs, lapse and are cleared", async () => {
  const backend = await embeddedBackend();
  onTestFinished(backend.dispose);
  await cp(new URL('../fixtures/replace-claim', import.meta.url), backend.dir, { recursive: true });
  const store = await backend.open({ maintenance: false });
  const { leases } = (await store.openUntyped('orders')).machine.state;
  expect([...leases.values()]).toMatchObject([{ since: 0 }, { job: 'replace at 1' }]);
  const shard = await store.openShard('orders', strings);
  expect(await shard.replace([{ key: 'tea', value: 'black' }])).toEqual({ ts: 1, added: 1, retracted: 1 });
  expect(await shard.gc()).toMatchObject({ expiredLeases: 2 });
  expect((await readdir(backend.dir, { recursive: true })).filter((name) => name.endsWith('.part'))).toEqual([]);
});
