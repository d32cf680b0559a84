import { openCache } from 'varve';
import { expect, test } from 'vitest';
import { embeddedSite } from './cache-admin.ts';

/** `daily` read `orders`, which declared `t1`. */
async function fill(store, generation, options = {}) {
  const cache = await openCache(store, { name: 'plans', generation, ...options });
  const orders = () => cache.getOrCompute('orders', () => 1, { dependsOn: ['t1'] });
  await cache.getOrCompute('daily', async () => (await orders()) + 1);
  await cache.set('users', 3, { dependsOn: ['t2'] });
  await cache.flush();
  return cache;
}

test('invalidate lists what would go, and reaches one generation or all, open or not', async () => {
  const { store, cli } = await embeddedSite();
  await (await fill(store, 'blue')).close();
  const green = await fill(store, 'green');
  const keysOf = async (generation) => (await openCache(store, { name: 'plans', generation })).keys().sort();
  const [preview, typo] = await Promise.all(
    ['t1 t9 --dry-run', 't1 -g bleu --yes'].map((args) => cli.run(`invalidate plans ${args}`)),
  );
  expect(preview.stdout).toBe(
    'blue\tdaily\nblue\torders\ngreen\tdaily\ngreen\torders\n' +
      'Would invalidate "t1", "t9" in every generation of cache "plans", and remove 4 entries.\n',
  );
  expect(typo).toMatchObject({ code: 1, stderr: expect.stringContaining('Did you mean "blue"?') });

  expect((await cli.run('invalidate plans t2 -g green --yes --json')).json).toEqual({
    name: 'plans',
    ids: ['t2'],
    dryRun: false,
    removed: 1,
    generations: [{ label: 'green', keys: ['users'] }],
  });
  expect(await keysOf('green')).toEqual(['daily', 'orders']);

  const compute = async () => {
    expect((await cli.run('invalidate plans t1 --yes')).stdout).toContain('removed 4 entries');
    await green.sync();
    return 'made from the old t1';
  };
  await green.getOrCompute('under way', compute, { dependsOn: ['t1'] });
  await green.flush();
  expect((await cli.run('keys plans -g blue')).stdout).toBe('users\n');
  expect([green.keys(), await keysOf('green'), await keysOf('blue')]).toEqual([[], [], ['users']]);
  expect((await green.generations()).map(({ label }) => label)).toEqual(['blue', 'green']);
});

test('watch says when and why each entry went, and calls an overwrite no removal', async () => {
  const { store, cli } = await embeddedSite();
  await (await fill(store, 'old')).close();
  const cache = await fill(store, 'new', { maxBytes: 3000 });
  const [json, text] = [cli.start('watch plans --json'), cli.start('watch plans daily')];
  for (const { seen } of [json, text]) await expect.poll(() => seen.stderr).toContain('Watching');
  const startMs = Date.now();
  await cache.invalidate(['t1', 't2', 't9']);
  await cache.set('a', 1);
  await cache.set('a', 2, { fingerprint: 'new' });
  await cache.delete('a');
  await cache.set('brief', 1, { ttlMs: 1 });
  await expect.poll(async () => cache.compact().then(() => json.seen.stdout)).toContain('expired');
  for (const key of ['large', 'larger']) await cache.set(key, 'x'.repeat(2000));
  await cache.invalidate(['larger'], { allGenerations: true });
  await cache.retirePrevious();
  await expect.poll(() => json.seen.stdout.match(/retired"/g)).toHaveLength(3);
  await expect.poll(() => text.seen.stdout).toMatch(/^\d+\t-1\tnew\tdaily\t2\t\d{4}-\S+Z\tinvalidated\t"t1"\n$/);
  json.child.kill('SIGINT');

  const { lines, stderr } = await json.done;
  const retractions = lines.filter(({ diff }) => diff < 0);
  expect(retractions.map(({ key, cause, invalidated }) => [key, cause, invalidated].join(' ').trim())).toEqual([
    ...['daily invalidated t1', 'orders invalidated t1', 'users invalidated t2'],
    ...['a', 'a deleted', 'brief expired', 'large evicted', 'larger invalidated larger'],
    ...['daily retired', 'orders retired', 'users retired'],
  ]);
  expect(retractions[0].atMs).toBeGreaterThan(startMs - 60_000);
  expect(retractions[0].atMs).toBeLessThanOrEqual(Date.now());
  expect(stderr).toContain('Invalidated in every generation: "larger".');
});

test('get shows what an entry was made from, and keys and inspect its size, which is that of the current value', async () => {
  const { store, cli } = await embeddedSite();
  const cache = await fill(store, 'v1');
  for (const [key, length] of [
    ['shrunk', 9000],
    ['grown', 1],
    ['gone', 9000],
    ['shrunk', 500],
    ['grown', 700],
  ]) {
    await cache.set(key, 'x'.repeat(length));
  }
  await cache.delete('gone');
  const [text, json, keys, report, inspected] = await Promise.all(
    ['get plans daily', 'get plans daily --json', 'keys plans --sizes', 'inspect plans', 'inspect plans --json'].map(
      (args) => cli.run(args),
    ),
  );
  expect(text).toMatchObject({ stdout: '2\n', stderr: 'Made from "orders", "t1".\n' });
  expect([json.json.madeFrom, json.stderr]).toEqual([['orders', 't1'], '']);
  const bytesOf = (key) => cache.info(key).bytes;
  expect(keys.stdout).toBe(
    cache
      .keys()
      .sort()
      .map((key) => `${bytesOf(key)}\t${key}\n`)
      .join(''),
  );
  expect(inspected.json.largest.slice(0, 2)).toEqual(
    ['grown', 'shrunk'].map((key) => ({ generation: 'v1', key, bytes: bytesOf(key) })),
  );
  expect(report.stdout).toMatch(/Largest entries\n.*\n +7\d\d B +v1 +grown\n/);
});
