import { cp } from 'node:fs/promises';
import { expect, onTestFinished, test } from 'vitest';
import { embeddedBackend } from '../support/backends.ts';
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
