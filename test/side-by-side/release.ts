import { execFile } from 'node:child_process';
import { existsSync } from 'node:fs';
import { mkdir, mkdtemp, rename, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';

/** The last release, which the working tree must be able to share a store with. */
const COMMIT = '6e9f4d6';
const ROOT = fileURLToPath(new URL('../..', import.meta.url));
const CACHE = join(ROOT, '.cache');
/** What the build needs. Tests are left out, or Vitest would find them in the cache. */
const SOURCES = ['*package.json', 'pnpm-*', 'tsconfig.json', 'tsdown.config.ts', 'src', 'packages', ':!*.test.ts'];

let building: Promise<string> | undefined;

/** The `dist` folder of the last release. The first call builds it from git's history, with its own lockfile. */
export function releasedDist(): Promise<string> {
  building ??= build();
  return building;
}

async function build(): Promise<string> {
  const kept = join(CACHE, `varve-${COMMIT}`);
  if (existsSync(kept)) return join(kept, 'dist');
  await mkdir(CACHE, { recursive: true });
  const draft = await mkdtemp(`${kept}-`);
  try {
    await run(ROOT, 'git', 'archive', '--output', join(draft, 'source.tar'), COMMIT, ...SOURCES).catch((cause) => {
      throw new Error(`This clone lacks the released commit ${COMMIT}. Run: git fetch --unshallow`, { cause });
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
