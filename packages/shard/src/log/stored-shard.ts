import type { Backends } from '../backends/backends.ts';
import type { ShardFolder } from '../backends/shard-folder.ts';
import type { Machine } from './machine.ts';

/** One shard's log and its folder of blobs: all that reading, writing and compaction need. */
export interface StoredShard {
  readonly backends: Backends;
  readonly machine: Machine;
  readonly folder: ShardFolder;
}
