import type { Schema, ShardState } from '../state/state.ts';
import { type ShardStats, statsOf } from '../state/stats.ts';
import { totalsOf } from '../state/totals.ts';

export interface ShardSummary extends Schema, ShardStats {
  readonly name: string;
}

export function summaryOf(state: ShardState): ShardSummary {
  const { name, kind, keyCodec, valueCodec } = state;
  return { name, kind, keyCodec, valueCodec, ...statsOf(state) };
}

/** The latest time that can be read, or -1 if there is none. For a closed shard, the time of its last update. */
export function latestTime(state: ShardState): number {
  if (state.upper !== Infinity) return state.upper - 1;
  return Math.max(totalsOf(state.batches).maxTs, state.since === Infinity ? 0 : state.since);
}
