import type { ShardState } from './state.ts';
import { totalsOfRuns } from './totals.ts';

/** What is wrong with a state, if anything. Cheap enough to run on every change. */
export function brokenInvariant(state: ShardState): string | undefined {
  let covered = 0;
  for (const batch of state.batches) {
    if (batch.lower < covered || batch.upper <= batch.lower) return `batch ${batch.id} is out of order`;
    const { updates, minTs, maxTs } = totalsOfRuns(batch.runs);
    if (updates === 0) return `batch ${batch.id} is empty`;
    if (minTs < batch.lower || maxTs >= batch.upper) return `batch ${batch.id} has times outside its bounds`;
    covered = batch.upper;
  }
  if (covered > state.upper) return 'a batch reaches past upper';
  if (state.since > 0 && state.since >= state.upper && state.upper !== Infinity) return 'since has reached upper';
  for (const holders of [state.leases, state.holds]) {
    for (const { since } of holders.values())
      if (since !== undefined && since < state.since) return 'since has passed a hold';
  }
  return undefined;
}
