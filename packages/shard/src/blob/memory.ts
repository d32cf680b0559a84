import type { BlobInfo, BlobStore, ByteRange } from './blob-store.ts';

/** Blobs that live as long as this object. */
export class MemoryBlobStore implements BlobStore {
  readonly location = 'memory';
  readonly #blobs = new Map<string, Buffer>();

  async put(name: string, bytes: Buffer): Promise<void> {
    this.#blobs.set(name, Buffer.from(bytes));
  }

  async get(name: string, range?: ByteRange): Promise<Buffer | undefined> {
    const blob = this.#blobs.get(name);
    return blob && Buffer.from(range ? blob.subarray(range.offset, range.offset + range.length) : blob);
  }

  async list(prefix: string): Promise<BlobInfo[]> {
    return [...this.#blobs]
      .filter(([name]) => name.startsWith(prefix))
      .map(([name, blob]) => ({ name, bytes: blob.length }));
  }

  async delete(names: readonly string[]): Promise<void> {
    for (const name of names) this.#blobs.delete(name);
  }

  async close(): Promise<void> {}
}
