import { randomUUID } from 'node:crypto';
import { type FileHandle, open, statfs, unlink } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { ignore } from '@varve/base';

const SHARE_OF_FREE_SPACE = 0.5;

/** A temporary file that only grows. No method throws, since every caller has a slower way that needs no file. */
export class ScratchFile {
  #file: FileHandle | undefined;
  #end = 0;

  /** Creates the file if need be. False if there is no room for this many more bytes. Calls must not overlap. */
  async reserve(bytes: number): Promise<boolean> {
    try {
      const { bavail, bsize } = await statfs(tmpdir());
      // Counting what is already written keeps many small reservations from filling the disk.
      if (this.#end + bytes > (this.#end + bavail * bsize) * SHARE_OF_FREE_SPACE) return false;
      if (this.#file) return true;
      const path = join(tmpdir(), `varve-${randomUUID()}`);
      this.#file = await open(path, 'wx+', 0o600);
      // An open file without a name is freed when the process ends, even by a crash.
      await unlink(path);
      return true;
    } catch {
      return false;
    }
  }

  /** Returns where the bytes start, or undefined if they could not be written. */
  async append(bytes: Buffer): Promise<number | undefined> {
    const offset = this.#end;
    this.#end += bytes.length;
    const written = await this.#file?.write(bytes, 0, bytes.length, offset).catch(ignore);
    return written?.bytesWritten === bytes.length ? offset : undefined;
  }

  /** Undefined if the bytes could not be read. */
  async read(offset: number, length: number): Promise<Buffer | undefined> {
    const read = await this.#file?.read(Buffer.allocUnsafeSlow(length), 0, length, offset).catch(ignore);
    return read?.bytesRead === length ? read.buffer : undefined;
  }

  async close(): Promise<void> {
    const file = this.#file;
    this.#file = undefined;
    await file?.close().catch(ignore);
  }
}
