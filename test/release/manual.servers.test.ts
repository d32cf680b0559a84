import { execFile } from 'node:child_process';
import { existsSync } from 'node:fs';
import { mkdir, mkdtemp, rm, symlink, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { createServers, type Servers } from '../support/servers.ts';
import { examplesOf, PAGES, ROOT, readPage } from './manual.ts';

const run = promisify(execFile);
const examples = PAGES.flatMap((page) =>
  examplesOf(page).map((code, index) => ({ name: `${page.replaceAll('/', '-')}-${index + 1}`, code })),
);
let folder: string;
let servers: Servers;

// The examples are compiled and run against the built package, as a user's program would be.
beforeAll(async () => {
  [folder, servers] = await Promise.all([mkdtemp(join(tmpdir(), 'varve-manual-')), createServers()]);
  await mkdir(join(folder, 'node_modules'));
  await symlink(ROOT, join(folder, 'node_modules/varve'));
  for (const name of ['cache-manager', 'keyv'])
    await symlink(join(ROOT, 'packages/cache/node_modules', name), join(folder, 'node_modules', name));
  for (const name of ['@prisma', 'drizzle-orm', 'postgres'])
    await symlink(join(ROOT, 'test/node_modules', name), join(folder, 'node_modules', name));
  for (const name of ['@aws-sdk', '@types', 'pg'])
    await symlink(join(ROOT, 'node_modules', name), join(folder, 'node_modules', name));
  for (const { name, code } of examples) await writeFile(join(folder, `${name}.mts`), code);
  const flags = ['--strict', '--target', 'es2022', '--module', 'nodenext', '--types', 'node', '--skipLibCheck'];
  const files = examples.map(({ name }) => `${name}.mts`);
  await run(join(ROOT, 'node_modules/.bin/tsc'), [...flags, ...files], { cwd: folder }).catch((error) =>
    Promise.reject(new Error(error.stdout)),
  );
});
afterAll(() => Promise.all([rm(folder, { recursive: true }), servers.drop()]));

test.each(examples)('the example $name runs', async ({ name }) => {
  const env = {
    ...process.env,
    VARVE_CONSENSUS: servers.consensus,
    VARVE_BLOB: servers.blob,
    BUCKET: servers.bucket.name,
  };
  expect((await run(process.execPath, [`${name}.mjs`], { cwd: folder, env })).stderr).toBe('');
});

test.each(PAGES)('the links in %s lead somewhere', (page) => {
  const broken = Array.from(readPage(page).matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g)).filter(
    ([, path, anchor]) => {
      const target = path ? join(dirname(page), path) : page;
      if (!existsSync(join(ROOT, target))) return true;
      const headings = anchor && readPage(target).match(/(?<=^#+ ).*/gm);
      return (
        headings &&
        !headings.some(
          (text) =>
            text
              .toLowerCase()
              .replace(/[^\w -]/g, '')
              .replaceAll(' ', '-') === anchor,
        )
      );
    },
  );
  expect(broken.map(([link]) => link)).toEqual([]);
});

test('every error code has its remedy in the manual', () => {
  const codes = readPage('packages/base/src/errors/error.ts').match(/(?<=\| ')\w+/g);
  expect(
    readPage('docs/errors.md')
      .match(/(?<=^\| `)[A-Z][a-z]\w+(?=` \|)/gm)
      ?.sort(),
  ).toEqual(codes?.sort());
});
