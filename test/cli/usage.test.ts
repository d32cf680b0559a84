import { existsSync } from 'node:fs';
import { readFile, symlink, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { codecs, openCache } from 'varve';
import { expect, test } from 'vitest';
import {
  BINARY,
  CacheAdmin,
  deploy,
  embeddedSite,
  heldOrders,
  leadCatalog,
  scratchFolder,
  startProgram,
} from './cache-admin.ts';

test('help loads neither the AWS SDK nor pg', async () => {
  const { stdout, stderr, code } = await new CacheAdmin({ NODE_DEBUG: 'esm' }).run('--help');
  expect(code).toBe(0);
  expect(stderr).toContain('node_modules/commander/');
  expect(stderr).not.toMatch(/node_modules\/(@aws-sdk|pg)\//);
  expect(stdout).toContain('Commands:');
});

test('wrong usage exits with 2, says what to give, and repeats no password', async () => {
  const { store, cli } = await embeddedSite();
  await deploy(store, ['v1', 'v2'], { entries: 1 });
  const cases = [
    ['list --consensu=postgres://me:sesame@127.0.0.1/db', /unknown option.*me:\*\*\*@/],
    ['list --consensus postgres://127.0.0.1/db', /Give --blob/],
    ['compact', /name or --all/],
    ['retire plans --keep -1', /whole number/],
    ['delete plans u0 --yes', /Give --generation/],
    ['invalidate plans --yes', /missing required argument/],
    ['edit plans u0 1 --yes', /is a cache, and edit is for a catalog/],
  ] as const;
  const results = await Promise.all(cases.map(([args]) => cli.run(args)));
  expect(results).toMatchObject(
    cases.map(([, cause]) => ({ code: 2, stdout: '', stderr: expect.stringMatching(cause) })),
  );
});

test('a mistyped name or folder is answered with the nearest, and creates nothing', async () => {
  const { store, cli, dir } = await embeddedSite();
  await deploy(store, ['blue'], { entries: 1 });
  await heldOrders(store);
  const parent = await scratchFolder();
  await symlink(dir, join(parent, 'varve'));
  const [shard, generation, folder] = await Promise.all(
    ['compact plnas --json', 'retire plans -g bleu --yes', `gc plans --dir ${parent}/vrave`].map((args) =>
      cli.run(args),
    ),
  );
  expect([shard.code, generation.code, folder.code]).toEqual([1, 1, 1]);
  expect(shard.json.error).toEqual({ code: 'NotFound', message: expect.stringContaining('Did you mean "plans"?') });
  expect(generation.stderr).toContain('Did you mean "blue"?');
  expect(folder.stderr).toContain(`Did you mean "${parent}/varve"?`);
  expect([await store.list(), existsSync(`${parent}/vrave`)]).toEqual([['orders', 'plans'], false]);
});

test('without a terminal, nothing is destroyed without --yes', async () => {
  const { store, cli, dir } = await embeddedSite();
  await Promise.all([deploy(store, ['v1'], { entries: 1 }), heldOrders(store), leadCatalog(store)]);
  const seqnos = async () =>
    Promise.all((await store.list()).map(async (name) => (await store.openUntyped(name)).machine.state.seqno));
  const before = await seqnos();
  const file = join(dir, 'backup');
  await writeFile(file, 'kept');
  const commands = [
    'drop plans',
    'retire plans -g v1',
    'delete plans u0',
    'invalidate plans u0',
    'release orders report',
    'edit catalog users 1 -c tables',
    `export plans ${file}`,
  ];
  const results = await Promise.all(commands.map((args) => cli.run(args, 'y\n')));
  expect(results).toMatchObject(commands.map(() => ({ code: 2, stderr: expect.stringContaining('Add --yes') })));
  expect([await seqnos(), await readFile(file, 'utf8')]).toEqual([before, 'kept']);
});

test('control characters in names, keys and values never reach the terminal', async () => {
  const { store, cli } = await embeddedSite();
  const text = 'a\u001b[2J\u009b\u202e\n';
  const cache = await openCache(store, { name: text, generation: text });
  await cache.set(text, text);
  const commands = [
    ['list'],
    ['inspect', text],
    ['keys', text],
    ['trace', text],
    ['get', text, text, '--json'],
    ['gc', 'typo'],
    ['invalidate', text, text, '--dry-run'],
  ];
  const results = await Promise.all(commands.map((args) => cli.run(args)));
  for (const { stdout, stderr } of results) {
    expect(stdout + stderr).toContain('a\\u001b[2J\\u009b\\u202e\\n');
    expect(stdout + stderr).not.toMatch(/[^\P{C}\t\n]/u);
  }
  expect(results[4].json).toMatchObject({ generation: text, key: text, value: text });
});

test('values are decoded for built-in codecs, and shown as bytes for others', async () => {
  const { store, cli } = await embeddedSite();
  const own = { ...codecs.string, name: 'own' };
  const shard = await store.openShard('mixed', { key: codecs.tuple, value: own });
  await shard.compareAndAppend([{ key: ['a', 1n], value: 'hi', ts: 0, diff: 2 }], {
    expectedUpper: 0,
    newUpper: Infinity,
  });
  await (await openCache(store, { name: 'plans', generation: 'v1', codec: own })).set('k', 'hi');
  await (await openCache(store, { name: 'plans', generation: 'v2' })).set('k', { ids: new Set([1]) });
  const results = await Promise.all(
    ['keys mixed --prefix ["a"]', 'get mixed ["a",{"$bigint":"1"}] --json', 'trace plans --consolidated'].map((args) =>
      cli.run(args),
    ),
  );
  expect(results.map(({ stdout }) => stdout)).toEqual([
    '["a",{"$bigint":"1"}]\t(count 2)\n',
    '{"key":["a",{"$bigint":"1"}],"value":{"$hex":"6869"},"diff":2}\n',
    '3\t+1\tv1\tk\t0x6869\n3\t+1\tv2\tk\t{"ids":{"$text":"Set(1) { 1 }"}}\n',
  ]);
});

test('a closed pipe ends a command quietly, and only an export counts it as failure', async () => {
  const { store, cli } = await embeddedSite();
  await heldOrders(store);
  const results = await Promise.all(
    ['trace orders', 'compact orders --dry-run', 'export orders'].map((args) => {
      const { child, done } = cli.start(args);
      child.stdout.destroy();
      return done;
    }),
  );
  expect(results.map(({ code }) => code)).toEqual([0, 3, 1]);
  expect(results.map(({ stderr }) => stderr.replace(/^Exporting.*\n/gm, ''))).toEqual(['', '', '']);
});

/** Runs a command on a pseudo-terminal, whose output all arrives as stdout. */
function onTerminal(cli: CacheAdmin, args: string, columns = 80) {
  const command = `stty cols ${columns} rows 40; exec "$NODE" "$BINARY" ${args}`;
  const scriptArgs =
    process.platform === 'darwin' ? ['-q', '/dev/null', 'sh', '-c', command] : ['-qec', command, '/dev/null'];
  return startProgram('script', scriptArgs, {
    ...cli.env,
    SHELL: '/bin/sh',
    TERM: 'xterm',
    NODE: process.execPath,
    BINARY,
  });
}

test('on a terminal, inspect fits 80 columns and obeys NO_COLOR', async () => {
  const { store, cli } = await embeddedSite();
  await deploy(store, ['v1', 'v2', 'v3', 'v4', 'v5', 'v6', 'v7', 'v8'], { entries: 20, retire: true });
  const [coloured, plain] = await Promise.all(
    [cli, cli.with({ NO_COLOR: '1' })].map((each) => onTerminal(each, 'inspect plans').done),
  );
  expect(coloured.stdout).toContain('\u001b[1m');
  expect(plain.stdout).not.toContain('\u001b');
  expect(plain.stdout).toMatch(/reclaimable +█+░+ 9\d%.*·█+.*▒.*since \^.*Advice.*cache-admin compact plans\s*$/s);
  expect(plain.stdout.split('\r\n').filter((line) => line.length > 80)).toEqual([]);
});

test('on a terminal, drop asks in lines that fit, and takes only yes for an answer', async () => {
  const { store, cli } = await embeddedSite();
  await heldOrders(store);
  const answer = async (keys: string) => {
    const { child, seen, done } = onTerminal(cli, 'drop orders', 40);
    await expect.poll(() => seen.stdout).toContain('[y/N]');
    expect(
      stripVTControlCharacters(seen.stdout)
        .split(/[\r\n]+/)
        .filter((line) => line.length > 40),
    ).toEqual([]);
    child.stdin.write(keys);
    return (await done).code;
  };
  expect(await Promise.all(['\r', '\u0003', '\u0004'].map(answer))).toEqual([1, 1, 1]);
  expect(await store.list()).toEqual(['orders']);
  expect([await answer('y\r'), await store.list()]).toEqual([0, []]);
});
