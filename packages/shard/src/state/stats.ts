import { retainMsOf } from './history.ts';
import { type HoldInfo, holdsOf } from './hold-commands.ts';
import type { Batch, Retain, ShardState } from './state.ts';
import { totalsOf } from './totals.ts';

/** How much a shard stores. */
export interface ShardSize {
  readonly batches: number;
  readonly parts: number;
  /** As stored: an update and its retraction count as two until compaction cancels them. */
  readonly updates: number;
  /** Compressed, in blobs and inline. */
  readonly bytes: number;
}

/** A shard's size, frontiers and holds. */
export interface ShardStats extends ShardSize {
  /** Every update with `ts < upper` is final. `Infinity` if the shard is closed. */
  readonly upper: number;
  /** The earliest time that can be read. */
  readonly since: number;
  readonly retain: Retain;
  /** How much history is kept by the clock. Absent unless the shard has this setting. */
  readonly retainMs?: number;
  /** The readers' holds and critical holds, lowest `since` first. */
  readonly holds: readonly HoldInfo[];
}

export function sizeOf(batches: readonly Batch[]): ShardSize {
  const { parts, updates, bytes } = totalsOf(batches);
  return { batches: batches.length, parts, updates, bytes };
}

export function statsOf(state: ShardState): ShardStats {
  const { upper, since, retain } = state;
  const retainMs = retainMsOf(state);
  return {
    ...sizeOf(state.batches),
    upper,
    since,
    retain,
    ...(retainMs !== undefined && { retainMs }),
    holds: holdsOf(state),
  };
}
