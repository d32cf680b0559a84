import { hasCode } from '@varve/base';
import pLimit from 'p-limit';
import { ShardFolder } from '../backends/shard-folder.ts';
import type { ByteRange } from '../blob/blob-store.ts';
import { joined, type Pieces } from '../blob/pieces.ts';
import type { Progress } from '../compaction/compact.ts';
import type { StoredShard } from '../log/stored-shard.ts';
import { ALL_KEYS, type EncodedRange, RangeFilter } from '../part/key-range.ts';
import type { Part } from '../part/part.ts';
import { Restarts } from '../read/scan.ts';
import { ScratchFile } from '../read/scratch-file.ts';
import { partsOf } from '../state/state.ts';

const FETCHES_AT_ONCE = 4;

export interface CopyOptions {
  readonly range?: EncodedRange | undefined;
  readonly signal?: AbortSignal | undefined;
  /** Counts the bytes fetched. */
  readonly onFetch?: ((progress: Progress) => void) | undefined;
}

/**
 * Runs `read` on a shard whose current parts have been copied to a temporary file.
 *
 * A process that only reads cannot take a hold. So on a busy shard, compaction deletes parts under a slow read, and
 * `since` passes the time being read. Copying is fast and can start again unnoticed, and `read` may then take as long
 * as it needs. A part that is damaged, or does not fit on disk, is not copied, and is read from the blob store.
 */
export async function withLocalCopy<T>(
  shard: StoredShard,
  options: CopyOptions,
  read: (shard: StoredShard) => Promise<T>,
): Promise<T> {
  const { backends, machine } = shard;
  const folder = new CopyingFolder(backends, machine.name, machine.incarnation);
  folder.assertNotDropped = shard.folder.assertNotDropped;
  try {
    await copyCurrentParts(shard, folder, options);
    return await read({ backends, machine, folder });
  } finally {
    await folder.file.close();
  }
}

async function copyCurrentParts(shard: StoredShard, folder: CopyingFolder, options: CopyOptions): Promise<void> {
  const { range = ALL_KEYS, signal, onFetch } = options;
  const filter = new RangeFilter(range);
  const limit = pLimit(FETCHES_AT_ONCE);
  const settled = new Set<string | undefined>([undefined]);
  for (const restarts = new Restarts(); ; ) {
    // The newest parts are copied first, because compaction will replace them first.
    const parts = partsOf(shard.machine.state.batches)
      .filter((part) => filter.touches(part) && !settled.has(part.blob))
      .reverse();
    const totalBytes = parts.reduce((sum, part) => sum + part.bytes, 0);
    if (parts.length === 0 || !(await folder.file.reserve(totalBytes))) return;
    let doneBytes = 0;
    let failure: { part: Part; error: unknown } | undefined;
    const copy = async (part: Part): Promise<void> => {
      if (failure) return;
      try {
        await folder.copy(part, signal);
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
      await restarts.after(failure.error, shard, signal);
    } catch (error) {
      if (!hasCode(error, 'Corrupt', 'StoreMismatch')) throw error;
      settled.add(failure.part.blob);
    }
  }
}

/** Reads a part from its local copy if there is one. Readers check checksums, so a bad copy gives no wrong data. */
class CopyingFolder extends ShardFolder {
  readonly #offsets = new Map<string | undefined, number>();
  readonly file = new ScratchFile();

  async copy(part: Part, signal?: AbortSignal): Promise<void> {
    const offset = await this.file.append(joined(await super.fetch(part, undefined, signal)));
    if (offset !== undefined) this.#offsets.set(part.blob, offset);
  }

  override async fetch(part: Part, range?: ByteRange, signal?: AbortSignal): Promise<Pieces> {
    const start = this.#offsets.get(part.blob);
    const { offset = 0, length = part.bytes } = range ?? {};
    const bytes = start === undefined ? undefined : await this.file.read(start + offset, length);
    return bytes ? [bytes] : super.fetch(part, range, signal);
  }
}
