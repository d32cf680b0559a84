/** The counts that the state records for a set of updates. `Part` says what each count means. */
export class Counts {
  updates = 0;
  rawBytes = 0;
  retractedBytes = 0;
  weight = 0;
  minTs = Infinity;
  maxTs = 0;
}

export function addCounts(sum: Counts, other: Readonly<Counts>): void {
  sum.updates += other.updates;
  sum.rawBytes += other.rawBytes;
  sum.retractedBytes += other.retractedBytes;
  sum.weight += other.weight;
  sum.minTs = Math.min(sum.minTs, other.minTs);
  sum.maxTs = Math.max(sum.maxTs, other.maxTs);
}
