import { existsSync } from 'node:fs';
import { readdir } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { Backoff } from '@varve/base';
import type { Backends } from '../backends/backends.ts';

/** A folder name that no incarnation has, so listing the folder is cheap. */
const NO_FOLDER = '0/';

/** Fails soon if the blob store is unreachable, absent or forbidden. Ordinary requests are retried for longer. */
export async function reachBlobStore(backends: Backends, signal?: AbortSignal): Promise<void> {
  const lastAttemptAtMs = backends.host.elapsedMs() + backends.tuning.lastContactMs;
  for (const backoff = new Backoff(backends.host, backends.tuning.contactPatienceMs); ; ) {
    try {
      await backends.blobs.list(NO_FOLDER, signal);
      return;
    } catch (error) {
      if (backends.host.elapsedMs() > lastAttemptAtMs) throw error;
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
