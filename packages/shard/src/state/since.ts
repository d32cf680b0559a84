import { type Change, edited } from './change.ts';
import type { ShardState } from './state.ts';
import { totalsOf, totalsOfRuns } from './totals.ts';

/**
 * Stands for a hold at `Infinity`, which JSON would store as null. The number is above every time, so Varve 0.1 also
 * takes such a hold to keep nothing.
 */
const BEYOND_ALL_TIMES = 2 ** 53;

/** The critical hold by which `retainMs` keeps history. Users see the setting, and not this hold. */
export const HISTORY_HOLD = 'varve:retainMs';

/** The stored time of a hold at `held` after a move to `since`. A hold never moves back. */
export function movedHold(held: number, since: number): number {
  return Math.max(held, Math.min(since, BEYOND_ALL_TIMES));
}

/** A hold's time as users see it, with `BEYOND_ALL_TIMES` turned back into `Infinity`. */
export function heldSince(stored: number): number {
  return stored >= BEYOND_ALL_TIMES ? Infinity : stored;
}

/** The latest time that can be read, or -1 if there is none. For a closed shard, the time of its last update. */
export function latestTime(state: ShardState): number {
  if (state.upper !== Infinity) return state.upper - 1;
  return Math.max(totalsOf(state.batches).maxTs, state.since === Infinity ? 0 : state.since);
}

/** How far `since` would go under `retain` and `retainMs`, if every reader and every user's hold allowed it. */
export function sinceLimit(state: ShardState): number {
  return Math.min(retainLimit(state, {}), state.holds.get(HISTORY_HOLD)?.since ?? Infinity);
}

function retainLimit(state: ShardState, change: Change): number {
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
  const since = Math.min(least, retainLimit(state, change));
  return since > state.since ? { ...change, since } : change;
}
