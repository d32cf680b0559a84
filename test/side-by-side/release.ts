import { execFile } from 'node:child_process';
import { existsSync } from 'node:fs';
import { mkdir, mkdtemp, rename, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';

/** `released` is the last release, which the working tree must be able to share a store with. */
const COMMITS = { released: 'd19303c', '0.1': '6e9f4d6' };
export type Release = keyof typeof COMMITS;

const ROOT = fileURLToPath(new URL('../..', import.meta.url));
const CACHE = join(ROOT, '.cache');
/** What the build needs. Tests are left out, or Vitest would find them in the cache. */
const SOURCES = ['.', ':!*.test.ts', ':!test', ':!bench', ':!examples'];

const builds: Partial<Record<Release, Promise<string>>> = {};

/** The `dist` folder of a release. The first call builds it from git's history, with its own lockfile. */
export function releasedDist(release: Release = 'released'): Promise<string> {
  builds[release] ??= build(COMMITS[release]);
  return builds[release];
}

async function build(commit: string): Promise<string> {
  const kept = join(CACHE, `varve-${commit}`);
  if (existsSync(kept)) return join(kept, 'dist');
  await mkdir(CACHE, { recursive: true });
  const draft = await mkdtemp(`${kept}-`);
  try {
    await run(ROOT, 'git', 'archive', '--output', join(draft, 'source.tar'), commit, ...SOURCES).catch((cause) => {
      throw new Error(`This clone lacks the released commit ${commit}. Run: git fetch --unshallow`, { cause });
    });
    await run(draft, 'tar', '-xf', 'source.tar');
    await run(draft, 'npm', 'run', 'setup', '--', '--prefer-offline', '--filter', 'varve');
    await run(draft, 'npm', 'run', 'build', '--', '--no-dts');
    // Another test file may have built it meanwhile. Then the first build stays.
    await rename(draft, kept).catch((error) => existsSync(kept) || Promise.reject(error));
  } finally {
    await rm(draft, { recursive: true, force: true });
  }
  return join(kept, 'dist');
}

function run(cwd: string, command: string, ...args: string[]): Promise<unknown> {
  return promisify(execFile)(command, args, { cwd });
}
