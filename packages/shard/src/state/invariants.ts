import type { ShardState } from './state.ts';
import { totalsOfRuns } from './totals.ts';

/** What is wrong with a state, if anything. The first `checkedBatches` batches are known to be right. */
export function brokenInvariant(state: ShardState, checkedBatches = 0): string | undefined {
  let covered = checkedBatches > 0 ? state.batches[checkedBatches - 1].upper : 0;
  for (const batch of state.batches.slice(checkedBatches)) {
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
