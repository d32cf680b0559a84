import { execFile } from 'node:child_process';
import { existsSync } from 'node:fs';
import { cp, mkdir, mkdtemp, readdir, readFile, rm, symlink, writeFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { build } from 'esbuild';
import { publint } from 'publint';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { generatePrisma } from '../orms/prisma.ts';
import { createServers, type Servers } from '../support/servers.ts';
import { examplesOf, ROOT, readPage } from './manual.ts';

const PNPM = ['npx', '--yes', `${/pnpm@[\d.]+/.exec(readPage('package.json'))}`];
const QUIET = ['--prefer-offline', '--no-audit', '--no-fund'];
const timeout = 400_000;
const [example] = examplesOf('README.md');
let work: string;
let commit: string;
const sources = { tarball: '', git: '' };

/** Without what `npm test` has put in the environment, as in a user's shell. */
function execute(cwd: string, [command, ...args]: string[], more = {}) {
  const own =
    /^npm_(package|lifecycle|command|execpath|config_(local_prefix|loglevel))|^(INIT_CWD|NODE_PATH|NODE_ENV)$/;
  const env = { ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !own.test(name))), ...more };
  const done = promisify(execFile)(command, args, { cwd, env });
  return done.catch((error) => Promise.reject(new Error(`${error.message}\n${error.stdout}`)));
}

const run = async (cwd: string, command: string[], more = {}) => (await execute(cwd, command, more)).stdout;

// From a copy of the working tree, so that no build here touches the dist/ that other tests are using.
beforeAll(async () => {
  work = await mkdtemp(join(tmpdir(), 'varve-install-'));
  const copy = join(work, 'varve');
  const files = (await run(ROOT, ['git', 'ls-files', '-z', '--cached', '--others', '--exclude-standard'])).split('\0');
  for (const file of files) if (file && existsSync(join(ROOT, file))) await cp(join(ROOT, file), join(copy, file));
  // An install from git must not fetch the tests' packages. If it installs that part of the workspace, it fails.
  const failing = { ...JSON.parse(readPage('test/package.json')), scripts: { install: 'exit 1' } };
  await writeFile(join(copy, 'test/package.json'), JSON.stringify(failing));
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

async function install(client: 'npm' | 'pnpm', source: keyof typeof sources) {
  const project = join(work, `${client}-${source}`);
  await mkdir(project);
  await writeFile(join(project, 'package.json'), '{ "private": true }');
  // The line that pnpm asks for before it builds a package from git.
  await writeFile(join(project, 'pnpm-workspace.yaml'), `onlyBuiltDependencies: ['varve@${sources.git}#${commit}']\n`);
  const command = client === 'npm' ? ['npm', 'install', ...QUIET] : [...PNPM, 'add', '--prefer-offline'];
  const { stdout, stderr } = await execute(project, [...command, sources[source]]);
  return { project, output: stdout + stderr };
}

let fromTarball: ReturnType<typeof install>;
/** The install by npm from the tarball, which most tests share. */
function usualInstall() {
  fromTarball ??= install('npm', 'tarball');
  return fromTarball;
}

/** Runs the README's example as these builds in turn, then cache-admin. Resolves to whether each build had to plan. */
async function deploy(project: string, location: Record<string, string>, builds: string[]) {
  await writeFile(join(project, 'example.mjs'), example.replace("{ dir: '.varve' }", JSON.stringify(location)));
  const planned: boolean[] = [];
  for (const BUILD_NUMBER of builds)
    planned.push((await run(project, [process.execPath, 'example.mjs'], { BUILD_NUMBER })).includes('planning'));
  const flags = Object.entries(location).flatMap(([name, value]) => [`--${name}`, value]);
  const report = await run(project, [
    join(project, 'node_modules/.bin/cache-admin'),
    'compact',
    'plans',
    '--json',
    ...flags,
  ]);
  expect(JSON.parse(report).after).toMatchObject({ batches: 1, updates: 1 });
  return planned;
}

test.each(['npm', 'pnpm'] as const)(
  "installed by %s from the tarball, with no script to approve, the README's example and cache-admin run on both stores",
  { timeout },
  async (client) => {
    const { project, output } = await (client === 'npm' ? usualInstall() : install(client, 'tarball'));
    expect(output).not.toMatch(/(install|build) scripts/i);
    const { consensus, blob, drop } = await createServers();
    onTestFinished(drop);
    // The older build starts after the newer one, and must not retire it. That does not depend on the client.
    const [builds, planned] =
      client === 'npm'
        ? [
            ['2', '1', '2'],
            [true, true, false],
          ]
        : [['1'], [true]];
    for (const location of [{ dir: '.varve' }, { consensus, blob }])
      expect(await deploy(project, location, builds)).toEqual(planned);
    const script = "console.log(typeof require('varve').connect, typeof require('varve/keyv').KeyvVarve)";
    expect(await run(project, [process.execPath, '--eval', script])).toBe('function function\n');
  },
);

test.each(['npm', 'pnpm'] as const)(
  "installed by %s from git, it has the tarball's files, and runs",
  { timeout },
  async (client) => {
    const [{ project }, usual] = [await install(client, 'git'), await usualInstall()];
    // A chunk's name ends in a hash, which changes with the versions of the tools that an install has chosen.
    const filesIn = async (folder: string) =>
      (await readdir(join(folder, 'node_modules/varve/dist'))).map((name) => name.replace(/-[\w-]{8}\./, '.')).sort();
    expect(await filesIn(project)).toEqual(await filesIn(usual.project));
    expect(await deploy(project, { dir: '.varve' }, ['1'])).toEqual([true]);
  },
);

describe("in a user's toolchain", { timeout }, () => {
  const STRICT = '--noEmit --strict --exactOptionalPropertyTypes --noUncheckedIndexedAccess --target es2022'.split(' ');
  let project: string;
  let servers: Servers;
  let env: Record<string, string>;
  const node = (cwd: string, ...args: string[]) => run(cwd, [process.execPath, ...args], env);
  const tsc = (...args: string[]) => run(project, [join(ROOT, 'node_modules/.bin/tsc'), ...STRICT, ...args]);

  beforeAll(async () => {
    [{ project }, servers] = await Promise.all([usualInstall(), createServers()]);
    env = { VARVE_CONSENSUS: servers.consensus, VARVE_BLOB: servers.blob };
    await cp(join(ROOT, 'test/release/consumer'), project, { recursive: true });
    // In a folder of their own, so that the rest of the project has to do without them.
    await mkdir(join(project, 'with-peers/node_modules'));
    for (const [name, from] of [
      ['keyv', 'packages/cache'],
      ['keyv6', 'packages/cache'],
      ['@types', '.'],
      ...['@prisma', 'drizzle-orm', 'knex', 'kysely', 'postgres', 'postgres3'].map((orm) => [orm, 'test']),
    ]) {
      await symlink(join(ROOT, from, 'node_modules', name), join(project, 'with-peers/node_modules', name));
    }
    await generatePrisma(join(project, 'with-peers'));
  }, timeout);
  afterAll(() => servers.drop());

  const WITH_TYPES = '--typeRoots with-peers/node_modules/@types --types node --skipLibCheck';
  test.each([
    ['a bundler, with no other types installed', '--module preserve --typeRoots none bare.mts'],
    ['node10', `--module commonjs --moduleResolution node10 ${WITH_TYPES} with-peers/common.cts`],
    [
      'node16, in both formats and with pg, both Keyvs and the ORMs',
      `--module node16 --allowImportingTsExtensions ${WITH_TYPES} with-peers/types.mts with-peers/orms.mts`,
    ],
  ])('the types resolve in a strict project for %s', async (_, args) => {
    expect(await tsc(...args.split(' '))).toBe('');
  });

  test('a store from CommonJS works with the ES module and the reverse, as do their errors', async () => {
    expect(await node(project, 'two-copies.mjs')).toBe('import ok\nrequire ok\n');
  });

  test('Keyv 5 and 6 set, get and clear', async () => {
    expect(JSON.parse(await node(project, 'with-peers/keyv.mjs'))).toEqual({ keyv: [1, null, 2], keyv6: [1, null, 2] });
  });

  test('Jest, with no configuration, uses all three stores', async () => {
    const jest = createRequire(import.meta.url).resolve('jest/bin/jest');
    const report = JSON.parse(await node(project, jest, '--json', '--cacheDirectory', join(work, 'jest')));
    expect(report).toMatchObject({ success: true, numPassedTests: 3 });
  });

  test.each([
    ['esm', 'service.mjs'],
    ['cjs', 'service.cjs'],
  ] as const)(
    'an esbuild bundle in %s runs with no node_modules, and explains the embedded store',
    async (format, file) => {
      const alone = join(work, `bundle-${format}`);
      const entryPoints = [join(project, 'service.mjs')];
      const { warnings } = await build({
        entryPoints,
        bundle: true,
        platform: 'node',
        format,
        outfile: join(alone, file),
      });
      const start = async (cwd: string) => JSON.parse(await node(cwd, file, format));
      const embedded = expect.stringMatching(/^Misconfigured: .*--external:varve/);
      expect([warnings, await start(alone), await start(alone)]).toEqual([
        [],
        { computed: true, bytes: 400_000, embedded },
        { computed: false, bytes: 400_000, embedded },
      ]);

      const beside = join(project, `external-${format}`);
      await build({
        entryPoints,
        bundle: true,
        platform: 'node',
        format,
        outfile: join(beside, file),
        external: ['varve'],
      });
      expect(await start(beside)).toEqual({ computed: false, bytes: 400_000, embedded: 'opened' });
    },
  );
});

test('publint and attw find no problem in the tarball', async () => {
  const tarball = new Uint8Array(await readFile(sources.tarball)).buffer;
  expect((await publint({ pack: { tarball } })).messages).toEqual([]);
  const report = await run(work, [join(ROOT, 'test/node_modules/.bin/attw'), sources.tarball, '--format', 'ascii']);
  expect(report).toContain('varve/keyv');
});
