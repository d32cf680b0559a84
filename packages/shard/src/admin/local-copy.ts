import type { StoredShard } from '../log/stored-shard.ts';
import { type CopyOptions, LocalCopy } from '../read/local-copy.ts';

export type { CopyOptions };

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
