import type { Run } from '../part/part.ts';
import type { Batch } from './state.ts';

export class Totals {
  parts = 0;
  updates = 0;
  bytes = 0;
  inlineBytes = 0;
  rawBytes = 0;
  retractedBytes = 0;
  weight = 0;
  minTs = Infinity;
  maxTs = 0;

  add(other: Omit<Totals, 'add'>): void {
    this.parts += other.parts;
    this.updates += other.updates;
    this.bytes += other.bytes;
    this.inlineBytes += other.inlineBytes;
    this.rawBytes += other.rawBytes;
    this.retractedBytes += other.retractedBytes;
    this.weight += other.weight;
    this.minTs = Math.min(this.minTs, other.minTs);
    this.maxTs = Math.max(this.maxTs, other.maxTs);
  }
}

// Every append asks for these, and must not pay for each part of a large shard.
const known = new WeakMap<readonly Run[], Readonly<Totals>>();

export function totalsOfRuns(runs: readonly Run[]): Readonly<Totals> {
  const cached = known.get(runs);
  if (cached) return cached;
  const totals = new Totals();
  for (const run of runs) {
    for (const { bytes, inline, updates, rawBytes, retractedBytes, weight, minTs, maxTs } of run) {
      totals.add({
        parts: 1,
        updates,
        bytes,
        inlineBytes: inline ? bytes : 0,
        rawBytes,
        retractedBytes,
        weight,
        minTs,
        maxTs,
      });
    }
  }
  known.set(runs, totals);
  return totals;
}

export function totalsOf(batches: readonly Batch[]): Readonly<Totals> {
  const totals = new Totals();
  for (const batch of batches) totals.add(totalsOfRuns(batch.runs));
  return totals;
}
