import { addCounts, Counts } from '../part/counts.ts';
import type { Run } from '../part/part.ts';
import type { Batch } from './state.ts';

class Totals extends Counts {
  parts = 0;
  bytes = 0;
  inlineBytes = 0;
}

// Totals are cached, because every append needs them and must not visit each part of a large shard.
const known = new WeakMap<readonly Run[] | readonly Batch[], Readonly<Totals>>();

export function totalsOfRuns(runs: readonly Run[]): Readonly<Totals> {
  const cached = known.get(runs);
  if (cached) return cached;
  const totals = new Totals();
  for (const run of runs) {
    for (const part of run) {
      addCounts(totals, part);
      totals.parts += 1;
      totals.bytes += part.bytes;
      if (part.inline) totals.inlineBytes += part.bytes;
    }
  }
  known.set(runs, totals);
  return totals;
}

export function totalsOf(batches: readonly Batch[]): Readonly<Totals> {
  const cached = known.get(batches);
  if (cached) return cached;
  const totals = new Totals();
  for (const batch of batches) {
    const own = totalsOfRuns(batch.runs);
    addCounts(totals, own);
    totals.parts += own.parts;
    totals.bytes += own.bytes;
    totals.inlineBytes += own.inlineBytes;
  }
  known.set(batches, totals);
  return totals;
}
