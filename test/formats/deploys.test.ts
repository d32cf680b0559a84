import { fileURLToPath } from 'node:url';
import { openCache } from 'varve';
import { expect, test } from 'vitest';
import { embeddedSite } from '../cli/cache-admin.ts';

// Blue stored a, b, c and d, which depend on A, B, C and D, and closed. Green carried them over. Then A was invalidated
// for all generations, B from a transaction, and C in green alone. Last, a stray build opened with the lowest order.
test('stored orders, pending invalidations and barred keys keep their meaning', async () => {
  const { store, cli } = await embeddedSite();
  await cli.run(`import plans ${fileURLToPath(new URL('../fixtures/deploys.jsonl', import.meta.url))}`);
  const open = (generation: string) => openCache(store, { name: 'plans', generation });
  const [blue, green] = [await open('blue'), await open('green')];
  expect((await green.generations()).map(({ label }) => label)).toEqual(['stray', 'blue', 'green']);
  expect(blue.keys().sort()).toEqual(['c', 'd']);
  expect([await green.carryOver({ keep: () => true }), green.keys()]).toEqual([[], ['d']]);
});
