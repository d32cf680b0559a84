import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { codecs, connect, openCache } from 'varve';
import { expect, test } from 'vitest';
import { deploy, embeddedSite, heldOrders, scratchFolder } from './cache-admin.ts';

test('an export keeps its snapshot while a slow reader lets compaction delete every part', async () => {
  const { backend, cli, parts } = await embeddedSite();
  const store = await backend.open({ maintenance: false });
  const shard = await store.openShard('large', { key: codecs.string, value: codecs.bytes, retain: 0 });
  // More than a read fetches ahead, so that the export has yet to ask for the last parts.
  const values = Array.from({ length: 48 }, () => randomBytes(1 << 20));
  const updates = (ts: number, diff: number) => values.map((value, n) => ({ key: `k${n}`, value, ts, diff }));
  await shard.compareAndAppend(updates(0, 1), { expectedUpper: 0, newUpper: 1 });
  expect(await parts()).not.toEqual([]);
  const { child, done } = cli.start('export large');
  await once(child.stdout, 'data');
  child.stdout.pause();
  await shard.compareAndAppend(updates(1, -1), { expectedUpper: 1, newUpper: 2 });
  await shard.compact();
  expect(await parts()).toEqual([]);
  child.stdout.resume();
  const { code, lines } = await done;
  expect([code, lines[0].asOf, lines.at(-1).updates]).toEqual([0, 0, 48]);
});

test('an import that is cut short, interrupted or killed leaves no data, and can be run again', async () => {
  const { store, cli } = await embeddedSite();
  await deploy(store, ['v1']);
  const { stdout: whole } = await cli.run('export plans');
  const half = whole.slice(0, whole.indexOf('\n', whole.length / 2) + 1);
  expect(await cli.run('import copy', half)).toMatchObject({ code: 1, stderr: expect.stringContaining('truncated') });
  expect(await store.list()).toEqual(['plans']);

  const stopWith = async (signal: NodeJS.Signals) => {
    const { child, done } = cli.start('import copy');
    child.stdin.write(half);
    await expect.poll(() => store.list()).toContain('copy');
    child.kill(signal);
    return (await done).code;
  };
  expect([await stopWith('SIGINT'), await store.list()]).toEqual([1, ['plans']]);
  await stopWith('SIGKILL');
  expect((await store.openUntyped('copy')).machine.state).toMatchObject({ upper: 0, batches: [], meta: new Map() });
  expect((await cli.run('import copy', whole)).code).toBe(0);
  expect((await openCache(store, { name: 'copy', generation: 'v1' })).size).toBe(100);
});

test('import never overwrites, and creates no store for a file that it refuses', async () => {
  const { store, cli } = await embeddedSite();
  const shard = await heldOrders(store);
  const before = await shard.stats();
  const { stdout } = await cli.run('export orders');
  const dir = join(await scratchFolder(), 'new');
  const results = await Promise.all([
    cli.run('import orders', stdout.replace('"retain":0', '"retain":7')),
    cli.run('import orders -g v1', '{"key":"a","value":1}'),
    cli.run(`import orders --dir ${dir}`, stdout.replace('"version":1', '"version":2')),
    cli.run(`import orders --dir ${dir}`, '{"key":"a","value":1}'),
    cli.run(`import orders --dir ${dir}`, '\n'),
    cli.run(`import orders absent.jsonl --dir ${dir}`),
  ]);
  const causes = [
    /never overwrites/,
    /is a shard, not a cache/,
    /format 2.*Upgrade/,
    /give --generation/,
    /empty/,
    /no such file/,
  ];
  expect(results).toMatchObject(causes.map((cause) => ({ code: 1, stderr: expect.stringMatching(cause) })));
  expect([await shard.stats(), existsSync(dir)]).toEqual([before, false]);

  expect(
    (
      await cli.run(
        `import orders --dir ${dir}`,
        Buffer.from(`\ufeff${stdout.replaceAll('\n', '\r\n\r\n')}`, 'utf16le'),
      )
    ).code,
  ).toBe(0);
  await using created = await connect({ dir });
  const copy = await created.openShard('orders', { key: codecs.string, value: codecs.json });
  expect(await copy.stats()).toMatchObject({ since: 2, upper: 3, retain: 0, updates: 2 });
});

test('plain lines add to a live generation, all or none, and a bad one is named by its number', async () => {
  const { store, cli } = await embeddedSite();
  const cache = await openCache(store, { name: 'plans', generation: 'v1' });
  await cache.set('a', 1);
  const good = '{"key":"b","value":"é","dependsOn":["t1"]}\r\n\r\n';
  const results = await Promise.all(
    ['{"key":"a","value":2}', '{"key":"c"'].map((bad) => cli.run('import plans -g v1', good + bad)),
  );
  expect(results).toMatchObject([
    { code: 1, stderr: expect.stringMatching(/another value for "a" than line 3/) },
    { code: 1, stderr: expect.stringMatching(/Line 3 is not valid JSON/) },
  ]);
  await cache.sync();
  expect(cache.size).toBe(1);
  const { json } = await cli.run('import plans -g v1 --json', `\ufeff${good}{"key":"a","value":1}`);
  expect(json).toMatchObject({ added: 1, unchanged: 1 });
  await cache.sync();
  expect(cache.get('b')).toBe('é');
  await cache.invalidate(['t1']);
  expect([...cache.keys()]).toEqual(['a']);
});
