import { randomBytes } from 'node:crypto';
import { type FileHandle, mkdir, open, readdir, rename, rmdir, stat, unlink } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { type ErrorCode, messageOf, quote, throwIfAborted, VarveError } from '@varve/base';
import type { BlobInfo, BlobStore, ByteRange } from './blob-store.ts';
import type { Pieces } from './pieces.ts';

const SEGMENT = /^(?!\.\.?$)[a-z0-9.-]+$/;
const MAX_PUT_ATTEMPTS = 20;
/** Node refuses to read 2 GiB in one call. */
const MAX_READ_BYTES = 2 ** 30;

const VERDICTS: readonly (readonly [errnos: RegExp, code: ErrorCode, remedy: string])[] = [
  [/^(ENOSPC|EDQUOT|EFBIG)$/, 'StorageFull', 'free some disk space'],
  [/^(EACCES|EPERM|EROFS)$/, 'AccessDenied', "check the folder's permissions"],
  [/^(ENOTDIR|EISDIR|EEXIST|ELOOP|ENAMETOOLONG)$/, 'Misconfigured', 'check that the path names a folder'],
];

/** Blobs as files under `directory`, which the first `put` creates. Any number of processes may share it. */
export function openFileBlobStore(directory: string): BlobStore {
  if (typeof directory !== 'string' || directory === '' || directory.includes('\0')) {
    throw new VarveError('InvalidArgument', `${quote(String(directory))} is not a path`);
  }
  return new FileBlobStore(resolve(directory));
}

class FileBlobStore implements BlobStore {
  readonly location: string;
  #ancestorsSynced = false;

  constructor(directory: string) {
    this.location = directory;
  }

  put(name: string, bytes: Buffer, signal?: AbortSignal): Promise<void> {
    return this.#attempt(`write ${name}`, signal, async () => {
      const path = this.#pathOf(name);
      for (let attempt = 1; ; attempt++) {
        try {
          await writeAtomically(path, bytes, signal);
          break;
        } catch (error) {
          // A concurrent `delete` removed the folder while it was empty, or the temporary file.
          if (errnoOf(error) !== 'ENOENT' || attempt === MAX_PUT_ATTEMPTS) throw error;
        }
      }
      // Another `put` may have made the folder and not yet synced it, so every `put` syncs the folder's parents too.
      await Promise.all([syncFolder(dirname(path)), syncFolder(this.location), this.#syncAncestors()]);
    });
  }

  get(name: string, range?: ByteRange, signal?: AbortSignal): Promise<Pieces | undefined> {
    return this.#attempt(`read ${name}`, signal, async () => {
      const file = await open(this.#pathOf(name), 'r').catch(ignoring('ENOENT'));
      return file && [await readRange(file, range).finally(() => file.close())];
    });
  }

  list(prefix: string, signal?: AbortSignal): Promise<BlobInfo[]> {
    return this.#attempt('list blobs', signal, async () => {
      const [folder] = prefix.split('/');
      if (!SEGMENT.test(folder) || folder === prefix) throw notAName(prefix);
      const files = (await readdir(join(this.location, folder)).catch(ignoring('ENOENT'))) ?? [];
      const blobs: BlobInfo[] = [];
      for (const file of files) {
        throwIfAborted(signal);
        const name = `${folder}/${file}`;
        if (!name.startsWith(prefix) || !SEGMENT.test(file)) continue;
        const found = await stat(this.#pathOf(name)).catch(ignoring('ENOENT'));
        if (found?.isFile()) blobs.push({ name, bytes: found.size });
      }
      return blobs;
    });
  }

  delete(names: readonly string[], signal?: AbortSignal): Promise<void> {
    return this.#attempt('delete blobs', signal, async () => {
      const paths = names.map((name) => this.#pathOf(name));
      for (const path of paths) {
        throwIfAborted(signal);
        await unlink(path).catch(ignoring('ENOENT'));
      }
      for (const folder of new Set(paths.map((path) => dirname(path)))) {
        await syncFolder(folder);
        // `rmdir` fails unless the folder is empty, so it cannot remove the file of a concurrent `put`.
        await rmdir(folder).catch(ignoring('ENOENT', 'ENOTEMPTY', 'EEXIST', 'EBUSY'));
      }
    });
  }

  async close(): Promise<void> {}

  #pathOf(name: string): string {
    const segments = name.split('/');
    if (segments.length !== 2 || !segments.every((segment) => SEGMENT.test(segment))) throw notAName(name);
    return join(this.location, name);
  }

  /** Syncs the folders above the store, once. A folder that this user may not sync was not made by this store. */
  async #syncAncestors(): Promise<void> {
    if (this.#ancestorsSynced) return;
    for (let folder = this.location; folder !== dirname(folder); folder = dirname(folder)) {
      await syncFolder(dirname(folder)).catch(ignoring('EACCES', 'EPERM', 'EROFS'));
    }
    this.#ancestorsSynced = true;
  }

  async #attempt<T>(action: string, signal: AbortSignal | undefined, work: () => Promise<T>): Promise<T> {
    throwIfAborted(signal);
    try {
      return await work();
    } catch (cause) {
      if (cause instanceof VarveError) throw cause;
      throwIfAborted(signal);
      const [, code = 'Unavailable', remedy = 'try again'] = VERDICTS.find(([is]) => is.test(errnoOf(cause))) ?? [];
      const why = errnoOf(cause) || messageOf(cause);
      throw new VarveError(code, `cannot ${action} in ${quote(this.location)}: ${why}; ${remedy}`, { cause });
    }
  }
}

/** The temporary file's name begins with the blob's name, so GC also collects a temporary file that a crash left. */
async function writeAtomically(path: string, bytes: Buffer, signal: AbortSignal | undefined): Promise<void> {
  const temporary = `${path}.${randomBytes(6).toString('hex')}.tmp`;
  await mkdir(dirname(path), { recursive: true });
  const file = await open(temporary, 'wx');
  try {
    try {
      await file.writeFile(bytes, { signal });
      await file.sync();
    } finally {
      await file.close();
    }
    await rename(temporary, path);
  } catch (error) {
    await unlink(temporary).catch(() => {});
    throw error;
  }
}

async function readRange(file: FileHandle, range: ByteRange | undefined): Promise<Buffer> {
  const { offset = 0, length = Infinity } = range ?? {};
  const { size } = await file.stat();
  const bytes = Buffer.allocUnsafeSlow(Math.max(0, Math.min(length, size - offset)));
  for (let filled = 0; filled < bytes.length; ) {
    const wanted = Math.min(bytes.length - filled, MAX_READ_BYTES);
    const { bytesRead } = await file.read(bytes, filled, wanted, offset + filled);
    if (bytesRead === 0) throw new Error('the file shrank while it was read');
    filled += bytesRead;
  }
  return bytes;
}

/** Windows and some network file systems cannot sync a folder. A folder that is gone has no blobs left to sync. */
async function syncFolder(path: string): Promise<void> {
  if (process.platform === 'win32') return;
  const folder = await open(path, 'r').catch(ignoring('ENOENT'));
  await folder
    ?.sync()
    .catch(ignoring('EINVAL', 'ENOTSUP'))
    .finally(() => folder.close());
}

function errnoOf(error: unknown): string {
  return String(Object(error).code ?? '');
}

function ignoring(...errnos: string[]): (error: unknown) => undefined {
  return (error: unknown): undefined => {
    if (!errnos.includes(errnoOf(error))) throw error;
  };
}

function notAName(name: string): VarveError {
  return new VarveError('InvalidArgument', `${quote(name)} is not the name of a blob`);
}
