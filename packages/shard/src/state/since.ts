import { type Change, edited } from './change.ts';
import type { ShardState } from './state.ts';
import { totalsOf, totalsOfRuns } from './totals.ts';

/**
 * Stands for a hold at `Infinity`, which JSON would store as null. The number is above every time, so Varve 0.1 also
 * takes such a hold to keep nothing.
 */
const BEYOND_ALL_TIMES = 2 ** 53;

/** The stored time of a hold at `held` after a move to `since`. A hold never moves back. */
export function movedHold(held: number, since: number): number {
  return Math.max(held, Math.min(since, BEYOND_ALL_TIMES));
}

/** A hold's time as users see it, with `BEYOND_ALL_TIMES` turned back into `Infinity`. */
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

/** Returns `change`, extended to move `since` as far as the holds and `retain` then allow. */
export function advancingSince(state: ShardState, change: Change): Change {
  let least = Infinity;
  for (const lease of edited(state.leases, change.leases).values()) least = Math.min(least, lease.since ?? Infinity);
  for (const hold of edited(state.holds, change.holds).values()) least = Math.min(least, hold.since);
  if (least === Infinity && (change.settings ?? state).retain === 'holds') return change;
  const since = Math.min(least, sinceLimit(state, change));
  return since > state.since ? { ...change, since } : change;
}
