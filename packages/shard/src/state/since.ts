import { type Change, edited } from './change.ts';
import type { ShardState } from './state.ts';
import { totalsOf, totalsOfRuns } from './totals.ts';

/**
 * Stands for a hold at `Infinity`, which JSON would store as null. It is above every time, so the format's first release
 * also takes it to hold nothing.
 */
const BEYOND_ALL_TIMES = 2 ** 53;

/** Where a hold at `held` is stored once it has been moved to `since`. It never moves back. */
export function movedHold(held: number, since: number): number {
  return Math.max(held, Math.min(since, BEYOND_ALL_TIMES));
}

/** A stored hold's time, as its owner gave it. */
export function heldSince(stored: number): number {
  return stored >= BEYOND_ALL_TIMES ? Infinity : stored;
}

/** How far `since` would go if every hold allowed it. */
export function sinceLimit(state: ShardState, change: Change = {}): number {
  const upper = change.append?.upper ?? state.upper;
  const { retain } = change.settings ?? state;
  const lastTs =
    upper === Infinity
      ? Math.max(totalsOf(state.batches).maxTs, totalsOfRuns(change.append?.runs ?? []).maxTs)
      : upper - 1;
  return lastTs - (retain === 'holds' ? 0 : retain);
}

/** `change`, and with it the move of `since` that it allows. */
export function advancingSince(state: ShardState, change: Change): Change {
  let least = Infinity;
  for (const lease of edited(state.leases, change.leases).values()) least = Math.min(least, lease.since ?? Infinity);
  for (const hold of edited(state.holds, change.holds).values()) least = Math.min(least, hold.since);
  if (least === Infinity && (change.settings ?? state).retain === 'holds') return change;
  const since = Math.min(least, sinceLimit(state, change));
  return since > state.since ? { ...change, since } : change;
}
