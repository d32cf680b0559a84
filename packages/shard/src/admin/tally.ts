import type { StoredShard } from '../log/stored-shard.ts';
import type { Block } from '../part/block.ts';
import { mergeRuns } from '../read/merge-runs.ts';
import { onOneState } from '../read/scan.ts';
import { runsOf, type ShardState } from '../state/state.ts';

/** The counts for a group of keys, in a shard whose keys have one value each. */
export interface Tally {
  entries: number;
  /** The size of the entries' keys and values, uncompressed. */
  bytes: number;
  /** The updates that a load of the group has to read, overwritten values and retractions included. */
  updates: number;
}

/** Counts each group's entries without decompressing any value. Also returns the state that was counted. */
export function tally<G>(
  shard: StoredShard,
  groupOf: (key: Buffer) => G,
  signal?: AbortSignal,
): Promise<{ state: ShardState; groups: Map<G, Tally> }> {
  return onOneState(shard, signal, async (state) => {
    const groups = new Map<G, Tally>();
    // A retraction is as long as what it retracts, so the sums come out right without matching the two.
    const onBlock = (block: Block): void => {
      for (const [row, diff] of block.diffs.entries()) {
        const group = groupOf(block.key(row));
        const sums = groups.get(group) ?? { entries: 0, bytes: 0, updates: 0 };
        groups.set(group, sums);
        sums.entries += diff;
        sums.bytes += diff * block.rowBytes(row);
        sums.updates += 1;
      }
    };
    const request = { keysOnly: true, advanceTo: Number.MAX_SAFE_INTEGER, onBlock, signal };
    for await (const _ of mergeRuns(shard, runsOf(state.batches), request));
    return { state, groups };
  });
}
