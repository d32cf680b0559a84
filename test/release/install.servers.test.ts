import { execFile } from 'node:child_process';
import { existsSync } from 'node:fs';
import { cp, mkdir, mkdtemp, readdir, readFile, rm, symlink, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { publint } from 'publint';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { createServers } from '../support/servers.ts';
import { examplesOf, ROOT, readPage } from './manual.ts';

const PNPM = ['npx', '--yes', `${/pnpm@[\d.]+/.exec(readPage('package.json'))}`];
const QUIET = ['--prefer-offline', '--no-audit', '--no-fund'];
const timeout = 400_000;
const [example] = examplesOf('README.md');
let work: string;
let commit: string;
const sources = { tarball: '', git: '' };

/** Without what `npm test` has put in the environment, as in a user's shell. */
async function run(cwd: string, [command, ...args]: string[], more = {}): Promise<string> {
  const own =
    /^npm_(package|lifecycle|command|execpath|config_(local_prefix|loglevel))|^(INIT_CWD|NODE_PATH|NODE_ENV)$/;
  const env = { ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !own.test(name))), ...more };
  const done = promisify(execFile)(command, args, { cwd, env });
  return (await done.catch((error) => Promise.reject(new Error(`${error.message}\n${error.stdout}`)))).stdout;
}

// From a copy of the working tree, so that no build here touches the dist/ that other tests are using.
beforeAll(async () => {
  work = await mkdtemp(join(tmpdir(), 'varve-install-'));
  const copy = join(work, 'varve');
  const files = (await run(ROOT, ['git', 'ls-files', '-z', '--cached', '--others', '--exclude-standard'])).split('\0');
  for (const file of files) if (file && existsSync(join(ROOT, file))) await cp(join(ROOT, file), join(copy, file));
  const identity = ['-c', 'user.name=test', '-c', 'user.email=test@localhost', '-c', 'commit.gpgsign=false'];
  for (const args of [
    ['init', '--quiet'],
    ['add', '.'],
    [...identity, 'commit', '--quiet', '-m', 'Copy'],
  ])
    await run(copy, ['git', ...args]);
  commit = (await run(copy, ['git', 'rev-parse', 'HEAD'])).trim();
  await symlink(join(ROOT, 'node_modules'), join(copy, 'node_modules'));
  await run(copy, ['npm', 'pack', '--pack-destination', work]);
  sources.tarball = join(work, `${(await readdir(work)).find((name) => name.endsWith('.tgz'))}`);
  sources.git = `git+${pathToFileURL(copy)}`;
}, timeout);
afterAll(() => rm(work, { recursive: true, force: true }), timeout);

async function install(name: string, command: string[]): Promise<string> {
  const project = join(work, name);
  await mkdir(project);
  await writeFile(join(project, 'package.json'), '{ "private": true }');
  // The line that pnpm asks for before it builds a package from git.
  await writeFile(join(project, 'pnpm-workspace.yaml'), `onlyBuiltDependencies: ['varve@${sources.git}#${commit}']\n`);
  await run(project, command);
  return project;
}

test.each([
  ['npm', 'tarball', ['npm', 'install', ...QUIET]],
  ['npm', 'git', ['npm', 'install', ...QUIET]],
  ['pnpm', 'tarball', [...PNPM, 'add', '--prefer-offline']],
  ['pnpm', 'git', [...PNPM, 'add', '--prefer-offline']],
] as const)(
  "installed by %s from %s, the README's example and cache-admin run on both stores",
  { timeout },
  async (client, source, command) => {
    const project = await install(`${client}-${source}`, [...command, sources[source]]);
    const { consensus, blob, drop } = await createServers();
    onTestFinished(drop);
    for (const [location, flags] of [
      [{ dir: '.varve' }, ['--dir', '.varve']],
      [{ consensus, blob }, ['--consensus', consensus, '--blob', blob]],
    ] as const) {
      await writeFile(join(project, 'example.mjs'), example.replace("{ dir: '.varve' }", JSON.stringify(location)));
      const start = (build: string) =>
        run(project, [process.execPath, 'example.mjs'], { BUILD_ID: build, PROMOTED: '1' });
      const outputs = [await start('a'), await start('a'), await start('b')];
      expect(outputs.map((output) => output.includes('planning'))).toEqual([true, false, true]);
      const report = JSON.parse(
        await run(project, ['npx', '--no', 'cache-admin', 'compact', 'plans', '--json', ...flags]),
      );
      expect(report.after).toMatchObject({ batches: 1, updates: 1 });
    }
    const script = "console.log(typeof require('varve').connect, typeof require('varve/keyv').KeyvVarve)";
    const required = run(project, [process.execPath, '--eval', script]);
    if ((process.features as { require_module?: boolean }).require_module)
      expect(await required).toBe('function function\n');
    else await expect(required).rejects.toThrow('ERR_REQUIRE_ESM');
  },
);

test('the types resolve in a strict project, with no other types installed and with those of pg and Keyv', {
  timeout,
}, async () => {
  const project = await install('typed', ['npm', 'install', ...QUIET, sources.tarball]);
  const strict = [
    '--noEmit',
    '--strict',
    '--exactOptionalPropertyTypes',
    '--noUncheckedIndexedAccess',
    '--target',
    'es2022',
  ];
  const tsc = (...args: string[]) => run(project, [join(ROOT, 'node_modules/.bin/tsc'), ...strict, ...args]);
  await writeFile(
    join(project, 'bare.mts'),
    "import { connect } from 'varve';\n(await connect({ memory: true })).close();\n",
  );
  expect(await tsc('--module', 'preserve', '--typeRoots', 'none', 'bare.mts')).toBe('');
  await run(project, ['npm', 'install', ...QUIET, '@types/pg@8', '@types/node@20', 'keyv@5']);
  await cp(join(ROOT, 'test/release/consumer/types.mts'), join(project, 'types.mts'));
  expect(await tsc('--module', 'nodenext', '--skipLibCheck', 'types.mts')).toBe('');
});

test('publint and attw find no problem in the tarball', async () => {
  const tarball = new Uint8Array(await readFile(sources.tarball)).buffer;
  expect((await publint({ pack: { tarball } })).messages).toEqual([]);
  const report = await run(work, [
    join(ROOT, 'test/node_modules/.bin/attw'),
    sources.tarball,
    '--profile',
    'esm-only',
    '--format',
    'ascii',
  ]);
  expect(report).toContain('varve/keyv');
});
