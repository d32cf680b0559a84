import { beforeAll, expect, onTestFinished, test } from 'vitest';
import { embeddedBackend } from '../support/backends.ts';
import { Accounts } from '../support/transfers.ts';
import { releasedDist } from './release.ts';
import { startVersion } from './versions.ts';

beforeAll(() => releasedDist(), 400_000);

test('each version hears when the other, having kept losing, asks for the next appendAll', async () => {
  const backend = await embeddedBackend();
  onTestFinished(backend.dispose);
  const store = await backend.open({ maintenance: false });
  const ours = await Accounts.open(store, 'account');
  await using old = await startVersion('released', { dir: backend.dir });
  const theirs = (ts: number): Promise<{ ok: boolean; ms: number }> =>
    old.run(async ({ varve, store, kept }, ts) => {
      const types = { key: varve.codecs.string, value: varve.codecs.string };
      kept.shards ??= [await store.openShard('account-a', types), await store.openShard('account-b', types)];
      const startMs = performance.now();
      const { ok } = await store.appendAll(
        kept.shards.map((shard) => ({ shard })),
        { expectedUpper: ts, newUpper: ts + 1 },
      );
      return { ok, ms: performance.now() - startMs };
    }, ts);

  // On a loaded machine a caller can be too slow to count as racing, so it goes on losing until it has claimed.
  const { machine } = await store.openUntyped('account-a');
  let ts = 0;
  for (; (await machine.sync()).leases.size === 0; ts++) {
    expect([(await theirs(ts)).ok, await ours.transfer('lost', 1), ts < 50]).toEqual([true, false, true]);
  }
  expect(await theirs(ts++)).toEqual({ ok: true, ms: expect.toSatisfy((ms) => ms >= 240) });

  for (let round = 0; round < 3; round++) {
    expect([await ours.transferNext(`won${round}`, 1), (await theirs(ts)).ok]).toEqual([ts++, false]);
  }
  const startMs = performance.now();
  await ours.transferNext('waited', 1);
  expect(performance.now() - startMs).toBeGreaterThanOrEqual(240);
  expect(await ours.audit()).toEqual(['won0', 'won1', 'won2', 'waited']);
  expect(await old.run(({ errors }) => errors)).toEqual([]);
});
