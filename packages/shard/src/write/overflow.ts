import type { StoredShard } from '../log/stored-shard.ts';
import type { Block } from '../part/block.ts';
import { prefixRange } from '../part/key-range.ts';
import type { Run } from '../part/part.ts';
import { mergeRuns } from '../read/merge-runs.ts';
import { onOneState } from '../read/scan.ts';
import { runsOf, type ShardState } from '../state/state.ts';
import { totalsOf, totalsOfRuns } from '../state/totals.ts';

/** False if the counts in the state are enough to rule out an overflow. */
export function mayOverflow(state: ShardState, runs: readonly Run[]): boolean {
  return runs.length > 0 && totalsOf(state.batches).weight + totalsOfRuns(runs).weight > Number.MAX_SAFE_INTEGER;
}

/**
 * Throws `DiffOverflow` unless, with `runs` added, the positive diffs of each key and value still add up to a safe
 * integer, and the negative ones too. Then no read and no merge of any subset can overflow later.
 */
export async function checkOverflow(shard: StoredShard, runs: readonly Run[], signal?: AbortSignal): Promise<void> {
  if (!mayOverflow(shard.machine.state, runs)) return;

  const bounds = runs.flatMap((run) => [run[0].minKey, run[run.length - 1].maxKey]).sort();
  const range = {
    start: Buffer.from(bounds[0], 'hex'),
    end: prefixRange(Buffer.from(bounds[bounds.length - 1], 'hex')).end,
  };
  await onOneState(shard, signal, async (state) => {
    const all = [...runsOf(state.batches), ...runs];
    for (const sign of [1, -1]) {
      const onBlock = ({ diffs }: Block): void => diffs.set(diffs.map((diff) => Math.max(0, diff * sign)));
      // The merge throws if a sum overflows.
      for await (const _ of mergeRuns(shard, all, { range, advanceTo: Number.MAX_SAFE_INTEGER, onBlock, signal }));
    }
  });
}
