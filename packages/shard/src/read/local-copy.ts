import { hasCode, Sequence } from '@varve/base';
import pLimit from 'p-limit';
import { ShardFolder } from '../backends/shard-folder.ts';
import type { ByteRange } from '../blob/blob-store.ts';
import { joined, type Pieces } from '../blob/pieces.ts';
import type { StoredShard } from '../log/stored-shard.ts';
import { ALL_KEYS, type EncodedRange, RangeFilter } from '../part/key-range.ts';
import type { Part } from '../part/part.ts';
import { partsOf } from '../state/state.ts';
import { Restarts } from './scan.ts';
import { ScratchFile } from './scratch-file.ts';

const FETCHES_AT_ONCE = 4;

export interface CopyOptions {
  readonly range?: EncodedRange | undefined;
  readonly signal?: AbortSignal | undefined;
  /** Counts the bytes fetched. */
  readonly onFetch?: ((progress: { doneBytes: number; totalBytes: number }) => void) | undefined;
}

/**
 * A shard's folder with some parts kept in this process: the first `memoryBytes` in memory, and the rest in a temporary
 * file. Any other part is read from the blob store. Readers check checksums, so a bad copy gives no wrong data.
 */
export class LocalCopy extends ShardFolder {
  /** The shard, read through this copy. */
  readonly stored: StoredShard;
  readonly #original: StoredShard;
  /** By blob name, a part's bytes or their offset in the file. */
  readonly #kept = new Map<string | undefined, Buffer | number>();
  readonly #file = new ScratchFile();
  readonly #writes = new Sequence();
  #freeMemoryBytes: number;
  #isClosed = false;

  constructor(original: StoredShard, memoryBytes = original.backends.tuning.sortedMemoryBytes) {
    const { backends, machine } = original;
    super(backends, machine.name, machine.incarnation);
    this.assertNotDropped = original.folder.assertNotDropped;
    this.stored = { backends, machine, folder: this };
    this.#original = original;
    this.#freeMemoryBytes = memoryBytes;
  }

  /** False if there is no room. Never rejects. */
  keep(blob: string | undefined, bytes: Buffer): Promise<boolean> {
    return this.#writes.run(async () => {
      if (!(await this.#hasRoom(bytes.length))) return false;
      const fitsMemory = bytes.length <= this.#freeMemoryBytes;
      if (fitsMemory) this.#freeMemoryBytes -= bytes.length;
      const place = fitsMemory ? bytes : await this.#file.append(bytes);
      if (place !== undefined) this.#kept.set(blob, place);
      return place !== undefined;
    });
  }

  /**
   * Copies the parts of the machine's state, for a reader that has no hold. On a busy shard, compaction deletes parts
   * under a slow read, and `since` passes the time being read. Copying is fast and can start again unnoticed, and the
   * read may then take as long as it needs. A part that is damaged, or does not fit on disk, is not copied.
   */
  async copyCurrentParts({ range = ALL_KEYS, signal, onFetch }: CopyOptions): Promise<void> {
    const filter = new RangeFilter(range);
    const limit = pLimit(FETCHES_AT_ONCE);
    const settled = new Set<string | undefined>([undefined]);
    for (const restarts = new Restarts(); ; ) {
      // The newest parts are copied first, because compaction will replace them first.
      const parts = partsOf(this.stored.machine.state.batches)
        .filter((part) => filter.touches(part) && !settled.has(part.blob))
        .reverse();
      const totalBytes = parts.reduce((sum, part) => sum + part.bytes, 0);
      if (parts.length === 0 || !(await this.#writes.run(() => this.#hasRoom(totalBytes)))) return;
      let doneBytes = 0;
      let failure: { part: Part; error: unknown } | undefined;
      const copy = async (part: Part): Promise<void> => {
        if (failure) return;
        try {
          await this.keep(part.blob, joined(await super.fetch(part, undefined, signal)));
          settled.add(part.blob);
          doneBytes += part.bytes;
          onFetch?.({ doneBytes, totalBytes });
        } catch (error) {
          failure ??= { part, error };
        }
      };
      await Promise.all(parts.map((part) => limit(copy, part)));
      if (!failure) return;
      try {
        await restarts.after(failure.error, this.#original, signal);
      } catch (error) {
        if (!hasCode(error, 'Corrupt', 'StoreMismatch')) throw error;
        settled.add(failure.part.blob);
      }
    }
  }

  override async fetch(part: Part, range?: ByteRange, signal?: AbortSignal): Promise<Pieces> {
    if (!this.#kept.has(part.blob)) await this.#writes.drained();
    const place = this.#kept.get(part.blob);
    const { offset = 0, length = part.bytes } = range ?? {};
    const bytes =
      typeof place === 'number'
        ? await this.#file.read(place + offset, length)
        : place?.subarray(offset, offset + length);
    return bytes ? [bytes] : super.fetch(part, range, signal);
  }

  /** Never rejects. */
  readonly close = (): Promise<void> => {
    this.#isClosed = true;
    return this.#writes.run(() => this.#file.close());
  };

  async #hasRoom(bytes: number): Promise<boolean> {
    return !this.#isClosed && (bytes <= this.#freeMemoryBytes || this.#file.reserve(bytes));
  }
}

/** Runs `read`, which may take as long as it needs, on a shard whose current parts have been copied to a temporary file. */
export async function withLocalCopy<T>(
  shard: StoredShard,
  options: CopyOptions,
  read: (shard: StoredShard) => Promise<T>,
): Promise<T> {
  const copy = new LocalCopy(shard, 0);
  try {
    await copy.copyCurrentParts(options);
    return await read(copy.stored);
  } finally {
    await copy.close();
  }
}
