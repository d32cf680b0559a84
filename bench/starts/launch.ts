import assert from 'node:assert';
import { type ChildProcess, execFile, fork } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { build } from 'tsdown';
import { slateDbEnvironment } from '../peers/slatedb.ts';
import { clockMs, type Outcome, type Task } from './start.ts';

/** Inside node_modules, so that the programs find the peers' packages. */
const BUILT = new URL('../node_modules/.cache/starts/', import.meta.url);

/** Makes one file of plain JavaScript for each program, so that no start pays for a TypeScript loader. */
export async function buildPrograms(programs: Iterable<string>): Promise<void> {
  for (const program of programs) {
    await build({
      config: false,
      tsconfig: false,
      dts: false,
      clean: false,
      logLevel: 'error',
      entry: fileURLToPath(new URL(`${program}.ts`, import.meta.url)),
      outDir: fileURLToPath(BUILT),
      deps: { neverBundle: [/^[@a-z]/] },
      outputOptions: { paths: { varve: new URL('../../dist/index.js', import.meta.url).href } },
    });
  }
}

/** Starts a program that has been built, with a channel for messages. */
export function forkProgram(program: string): ChildProcess {
  return fork(new URL(`${program}.mjs`, BUILT), { execArgv: [] });
}

/** Extra certificates would add the same long time to every start, and so bring all ratios closer to 1. */
function environmentOf(program: string, s3Endpoint: string): NodeJS.ProcessEnv {
  const unwanted = ['NODE_EXTRA_CA_CERTS', 'NODE_OPTIONS', ...Object.keys(slateDbEnvironment())];
  const kept = Object.entries(process.env).filter(([name]) => !unwanted.includes(name));
  const own = program === 'slatedb' ? slateDbEnvironment(s3Endpoint) : { AWS_ENDPOINT_URL_S3: s3Endpoint };
  return { ...Object.fromEntries(kept), ...own };
}

/** The milliseconds from the spawn to the first value, and to all values. Fails unless the values have `digest`. */
export async function launch(
  program: string,
  task: Task,
  s3Endpoint: string,
  digest: string,
): Promise<{ firstMs: number; allMs: number }> {
  const args = [fileURLToPath(new URL(`${program}.mjs`, BUILT)), JSON.stringify(task)];
  const env = environmentOf(program, s3Endpoint);
  const spawnedAtMs = clockMs();
  const outcome: Outcome = JSON.parse((await promisify(execFile)(process.execPath, args, { env })).stdout);
  assert.equal(outcome.digest, digest, `${program} read back other data than it wrote`);
  return { firstMs: outcome.firstAtMs - spawnedAtMs, allMs: outcome.allAtMs - spawnedAtMs };
}
