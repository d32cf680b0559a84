import { execFileSync } from 'node:child_process';
import { type Figure, sampled } from '../figures.ts';

const MODULES = {
  Varve: ['../dist/index.js'],
  'Varve with pg and the S3 SDK': ['../dist/index.js', 'pg', '@aws-sdk/client-s3'],
  pg: ['pg'],
  'Keyv on Postgres': ['keyv', '@keyv/postgres'],
  SlateDB: ['@slatedb/uniffi'],
};

/** What a new process pays before any of the other measures starts. */
export async function run(): Promise<Figure[]> {
  const results = Object.entries(MODULES).map(([name, modules]) => {
    const script = `const start = performance.now(); for (const name of ${JSON.stringify(modules)}) await import(name); console.log(performance.now() - start)`;
    const once = (): number =>
      Number(
        execFileSync(process.execPath, ['--input-type=module', '--eval', script], {
          cwd: new URL('..', import.meta.url),
        }),
      );
    return sampled(name, Array.from({ length: 7 }, once));
  });
  return [{ measure: 'Importing the modules', unit: 'ms', results, goals: [] }];
}
