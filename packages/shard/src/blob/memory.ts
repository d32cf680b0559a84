import { throwIfAborted } from '@varve/base';
import type { BlobInfo, BlobStore, ByteRange } from './blob-store.ts';
import type { Pieces } from './pieces.ts';

/** Blobs that live as long as this object. */
export class MemoryBlobStore implements BlobStore {
  readonly location = 'memory';
  readonly #blobs = new Map<string, Buffer>();

  async put(name: string, bytes: Buffer, signal?: AbortSignal): Promise<void> {
    throwIfAborted(signal);
    this.#blobs.set(name, Buffer.from(bytes));
  }

  async get(name: string, range?: ByteRange, signal?: AbortSignal): Promise<Pieces | undefined> {
    throwIfAborted(signal);
    const blob = this.#blobs.get(name);
    return blob && [Buffer.from(range ? blob.subarray(range.offset, range.offset + range.length) : blob)];
  }

  async list(prefix: string, signal?: AbortSignal): Promise<BlobInfo[]> {
    throwIfAborted(signal);
    return [...this.#blobs]
      .filter(([name]) => name.startsWith(prefix))
      .map(([name, blob]) => ({ name, bytes: blob.length }));
  }

  async delete(names: readonly string[], signal?: AbortSignal): Promise<void> {
    throwIfAborted(signal);
    for (const name of names) this.#blobs.delete(name);
  }

  async close(): Promise<void> {}
}
