import { codecs } from 'varve';
import { expect, test } from 'vitest';
import { deploy, embeddedSite } from './cache-admin.ts';

test('export takes a ts of any shard, and refuses a time that is gone, yet to come or misspelt', async () => {
  const { store, cli } = await embeddedSite();
  await deploy(store, ['v1', 'v2'], { entries: 1 });
  const shard = await store.openShard('closed', { key: codecs.string, value: codecs.json });
  const updates = [0, 1].map((ts) => ({ key: `k${ts}`, value: ts, ts, diff: 1 }));
  await shard.compareAndAppend(updates, { expectedUpper: 0, newUpper: Infinity });
  const [early, ...refused] = await Promise.all(
    [
      'closed --as-of 0',
      'plans --as-of 1',
      'plans --as-of 99',
      'closed --as-of 2020-01-01',
      'plans --as-of yesterday',
    ].map((args) => cli.run(`export ${args} --json`)),
  );
  expect(early.lines).toMatchObject([{ asOf: 0, closed: false }, { key: 'k0' }, { updates: 1 }]);
  expect(refused.map(({ code, json }) => `${code} ${json.error.code}`)).toEqual([
    '1 SinceAdvanced',
    '2 InvalidArgument',
    '1 SinceAdvanced',
    '2 InvalidArgument',
  ]);
});
