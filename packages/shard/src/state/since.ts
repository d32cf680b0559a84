import { type Change, edited } from './change.ts';
import type { ShardState } from './state.ts';
import { totalsOf, totalsOfRuns } from './totals.ts';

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
