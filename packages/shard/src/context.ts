import type { Environment } from './environment.ts';
import type { Machine } from './log/machine.ts';
import type { ShardFolder } from './shard-folder.ts';

/** One shard's two stores: all that reading, writing and maintenance need. */
export interface ShardContext {
  readonly env: Environment;
  readonly machine: Machine;
  readonly folder: ShardFolder;
}
