import { randomUUID } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { open, realpath, rename, rm, stat } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { addAbortSignal } from 'node:stream';
import { ignore, MiB, quote, throwIfAborted } from '@varve/base';
import type { Progress } from '@varve/shard';
import { fileError } from '../terminal/output.ts';

/** The bytes of a file, or of stdin for `-`. Progress is reported where the size is known. */
export async function* readInput(
  file: string,
  signal: AbortSignal,
  onProgress: (progress: Progress) => void,
): AsyncGenerator<Buffer> {
  try {
    const totalBytes = file === '-' ? 0 : (await stat(file)).size;
    const stream = file === '-' ? process.stdin : createReadStream(file, { highWaterMark: MiB });
    let doneBytes = 0;
    for await (const chunk of addAbortSignal(signal, stream)) {
      yield chunk;
      doneBytes += chunk.length;
      if (doneBytes <= totalBytes) onProgress({ doneBytes, totalBytes });
    }
  } catch (error) {
    throwIfAborted(signal);
    throw fileError('read', file === '-' ? 'stdin' : quote(file), error);
  }
}

/**
 * Lets `fill` write a file that gets its name only once it is whole and on disk, so a failure leaves the old file in
 * place. A pipe or a device cannot be replaced, and is written to directly.
 */
export async function writeWhole<T>(
  file: string,
  confirmReplacing: () => Promise<void>,
  fill: (write: (text: string) => Promise<void>) => Promise<T>,
): Promise<T> {
  const fail = (error: unknown): never => {
    throw fileError('write', quote(file), error);
  };
  const existing = await stat(file).catch(ignore);
  if (existing && !existing.isFile()) {
    const device = await open(file, 'w').catch(fail);
    return fill((text) => device.appendFile(text).catch(fail)).finally(() => device.close());
  }
  if (existing?.size) await confirmReplacing();
  const path = existing ? await realpath(file) : file;
  const temporary = join(dirname(path), `cache-admin-${randomUUID()}.partial`);
  const handle = await open(temporary, 'wx', existing?.mode).catch(fail);
  try {
    const result = await fill((text) => handle.appendFile(text).catch(fail));
    await handle.sync().catch(fail);
    await handle.close().catch(fail);
    await rename(temporary, path).catch(fail);
    await syncFolder(dirname(path));
    return result;
  } finally {
    await handle.close();
    await rm(temporary, { force: true });
  }
}

/** Makes a rename durable. Windows and some network file systems cannot, which is no reason to fail. */
async function syncFolder(path: string): Promise<void> {
  const folder = await open(path, 'r').catch(ignore);
  await folder?.sync().catch(ignore);
  await folder?.close();
}
