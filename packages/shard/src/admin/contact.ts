import { existsSync } from 'node:fs';
import { readdir } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import type { Environment } from '../environment.ts';
import { ShardFolder } from '../shard-folder.ts';
import { Backoff } from '../waiting.ts';
import { hasMarker } from './blob-survey.ts';

const PATIENCE_MS = 1000;
/** No incarnation has this name, so the listing is empty. */
const NO_FOLDER = '0/';

/** Fails soon if the blob store is unreachable, absent or forbidden. A request in the midst of work is retried for longer. */
export async function reachBlobStore(env: Environment, signal?: AbortSignal): Promise<void> {
  for (const backoff = new Backoff(env.runtime, PATIENCE_MS); ; ) {
    try {
      await env.blobs.list(NO_FOLDER, signal);
      return;
    } catch (error) {
      await backoff.after(error, signal);
    }
  }
}

/** The embedded stores in the folder that holds `dir`, and in `dir` itself. */
export async function storesBeside(dir: string): Promise<string[]> {
  const within = async (parent: string): Promise<string[]> =>
    (await readdir(parent).catch(() => [])).map((name) => join(parent, name));
  const folders = [...(await within(dirname(dir))), ...(await within(dir))];
  return folders.filter((folder) => existsSync(join(folder, 'consensus.db')));
}

/** A shard's folder, and whether this blob store has it. It decodes no state, so it works on a damaged shard. */
export async function whereBlobsAre(
  env: Environment,
  name: string,
  signal?: AbortSignal,
): Promise<{ folder: string; isHere: boolean } | undefined> {
  const tail = await env.retry('consensus', () => env.consensus.scan(name), signal);
  if (!tail) return undefined;
  const { incarnation } = tail.head;
  return { folder: `${incarnation}/`, isHere: await hasMarker(new ShardFolder(env, name, incarnation), signal) };
}
