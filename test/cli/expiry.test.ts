import { expect, test } from 'vitest';
import { rows } from '../support/shards.ts';
import { embeddedSite } from './cache-admin.ts';

/** Imports the entries, since a handle would remove those that have expired before it closed. */
async function withEntries(entries: object[]) {
  const { cli } = await embeddedSite();
  expect((await cli.run('import plans -g 1', entries.map((entry) => JSON.stringify(entry)).join('\n'))).code).toBe(0);
  return cli;
}

test('inspect counts expired entries as reclaimable, and compact frees them', async () => {
  const cli = await withEntries(rows(800).map(({ key, value }, n) => ({ key, value, ttlMs: n < 400 ? 3_600_000 : 1 })));
  const { json } = await cli.run('inspect plans --json');
  expect(json.generations).toMatchObject([{ entries: 400, expired: { entries: 400 } }]);
  expect(json.reclaimableBytes / json.bytes).toBeCloseTo(0.5, 1);
  expect(json.advice).toMatchObject([{ command: 'cache-admin compact plans' }]);
  expect((await cli.run('compact plans --json')).json).toMatchObject({
    before: { updates: 800 },
    after: { updates: 400 },
  });
});

test('get and keys leave out an expired entry, which trace still shows', async () => {
  const cli = await withEntries([
    { key: 'live', value: 1, ttlMs: 3_600_000 },
    { key: 'expired', value: 1, ttlMs: 1 },
  ]);
  const [keys, get, trace] = await Promise.all(
    ['keys plans', 'get plans expired', 'trace plans expired --json'].map((command) => cli.run(command)),
  );
  expect([keys.stdout, get.code, trace.lines.length]).toEqual(['live\n', 1, 1]);
});
