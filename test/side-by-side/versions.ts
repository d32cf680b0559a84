import { execFile, fork } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import type * as Varve from 'varve';
import { type Release, releasedDist } from './release.ts';

export type Version = Release | 'current';

/** What a function has in the process that runs it. */
export interface Context {
  readonly varve: typeof Varve;
  readonly store: Varve.Store;
  /** For handles that a later function needs. */
  // biome-ignore lint/suspicious/noExplicitAny: each test keeps handles of its own kinds
  readonly kept: Record<string, any>;
  /** What the store's `onError` has heard, as `code: message`. */
  readonly errors: string[];
}

/**
 * A real process that runs one version of Varve on one store.
 *
 * ```ts
 * await using old = await startVersion('released', { dir });
 * const open = async ({ varve, store, kept }: Context, name: string) => {
 *   kept.cache = await varve.openCache(store, { name, generation: 1 });
 * };
 * await old.run(open, 'plans');
 * expect(await old.run(({ kept }) => kept.cache.get('a'))).toBe(1);
 * ```
 */
export interface VersionProcess extends AsyncDisposable {
  readonly version: Version;
  /**
   * Runs `work` in the process. It is sent as text, so it can use only its arguments and globals. The input and the
   * result are cloned, and a failure keeps its `code`. The first call connects, and fails if `connect` does.
   */
  run<Result, Input = undefined>(
    work: (context: Context, input: Input) => Result,
    input?: Input,
  ): Promise<Awaited<Result>>;
  /** Ends the process with SIGKILL. */
  kill(): Promise<void>;
}

const TSX = ['--import', 'tsx'];
const inTree = (path: string) => fileURLToPath(new URL(`../../${path}`, import.meta.url));

/** The working tree runs from its source, so it needs no build. */
export async function startVersion(
  version: Version,
  options: Varve.StoreLocation & Varve.StoreOptions,
): Promise<VersionProcess> {
  const index = version === 'current' ? inTree('src/index.ts') : join(await releasedDist(version), 'index.js');
  const entry = pathToFileURL(index);
  const child = fork(new URL('./worker.ts', import.meta.url), [JSON.stringify({ entry, options })], {
    execArgv: TSX,
    serialization: 'advanced',
  });
  const exited = once(child, 'exit');
  const died = exited.then(([code, signal]) => Promise.reject(new Error(`${version} ended with ${code ?? signal}`)));
  await Promise.race([once(child, 'message'), died]);

  type Reply = { id: number; result?: unknown; error?: object };
  const waiting = new Map<number, (reply: Reply) => void>();
  child.on('message', (reply: Reply) => waiting.get(reply.id)?.(reply));
  const kill = async () => {
    child.kill('SIGKILL');
    await exited;
  };
  return {
    version,
    async run(work, input): Promise<never> {
      const id = waiting.size;
      const replied = new Promise<Reply>((resolve) => waiting.set(id, resolve));
      child.send({ id, source: String(work), input });
      const { result, error } = await Promise.race([replied, died]);
      if (error) throw Object.assign(new Error(), error);
      return result as never;
    },
    kill,
    [Symbol.asyncDispose]: kill,
  };
}

/** Runs that version's `cache-admin` on a store. */
export async function cacheAdmin(
  version: Version,
  location: Varve.StoreLocation,
  ...args: string[]
): Promise<{ status: number; stdout: string; stderr: string }> {
  const program =
    version === 'current'
      ? [...TSX, inTree('packages/cli/src/main.ts')]
      : [join(await releasedDist(version), 'cache-admin.js')];
  const flags = Object.entries(location).flatMap(([name, value]) => [`--${name}`, String(value)]);
  return new Promise((resolve) => {
    execFile(process.execPath, [...program, ...args, ...flags], (error, stdout, stderr) =>
      resolve({ status: error ? Number(error.code) : 0, stdout, stderr }),
    );
  });
}
