import { execFile } from 'node:child_process';
import { cp } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { promisify } from 'node:util';

// The CLI loads its Studio and its local server at once, and pnpm-workspace.yaml leaves those out.
const CLI = `
  const Module = require('node:module');
  const load = Module._load;
  Module._load = (name, ...rest) => (/^@prisma\\/(studio-core|dev)\\//.test(name) ? {} : load(name, ...rest));
  require(process.argv[1]);`;

/** Generates Prisma's client as `prisma/client.ts` in a folder from which `@prisma/client` can be imported. */
export async function generatePrisma(folder: string): Promise<string> {
  await cp(new URL('schema.prisma', import.meta.url), join(folder, 'schema.prisma'));
  const entry = createRequire(import.meta.url).resolve('prisma/build/index.js');
  // Otherwise the CLI reports its use, and downloads an engine that generating does not need.
  const env = { ...process.env, CHECKPOINT_DISABLE: '1', PRISMA_SCHEMA_ENGINE_BINARY: process.execPath };
  await promisify(execFile)(process.execPath, ['--eval', CLI, entry, 'generate'], { cwd: folder, env });
  return join(folder, 'prisma/client.ts');
}
