import type { Schema, ShardState } from '../state/state.ts';
import { type ShardStats, statsOf } from '../state/stats.ts';

export interface ShardSummary extends Schema, ShardStats {
  readonly name: string;
}

export function summaryOf(state: ShardState): ShardSummary {
  const { name, kind, keyCodec, valueCodec } = state;
  return { name, kind, keyCodec, valueCodec, ...statsOf(state) };
}
