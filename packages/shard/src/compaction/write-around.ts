import type { Rows } from '../part/merge.ts';
import type { Part, Run } from '../part/part.ts';
import type { Upload } from '../write/upload.ts';

// A rewritten part may grow by this factor before it is split.
const MOST_GROWTH = 1.25;
// The same updates compress a little differently once the borders of their blocks have moved.
const SIZE_MARGIN = 1.03;

export interface Rewrite {
  /** In key order. */
  readonly kept: readonly Part[];
  /** The parts that the rows come from. */
  readonly replaced: readonly Part[];
  readonly partTargetBytes: number;
  /** Retractions up to this time have already been merged with every update that they could cancel. */
  readonly settledTs: number;
}

/** Makes one run of the kept parts and of merged rows, none of which has a key within the bounds of a kept part. */
export async function writeAround(upload: Upload, chunks: AsyncGenerator<Rows>, rewrite: Rewrite): Promise<Run> {
  const { kept, partTargetBytes, settledTs } = rewrite;
  const replaced = rewrite.replaced.toSorted((a, b) => (a.minKey > b.minKey ? -1 : Number(a.minKey < b.minKey)));
  const run: Part[] = [];
  try {
    let next = await chunks.next();
    const hasRowsBefore = (end: Buffer | undefined): boolean =>
      !next.done && (!end || next.value.key(0).compare(end) < 0);
    async function* rowsBefore(end: Buffer | undefined): AsyncGenerator<Rows> {
      while (hasRowsBefore(end)) {
        const rows: Rows = next.value;
        if (end && rows.key(rows.length - 1).compare(end) >= 0) {
          yield rows.take(rows.rows.findIndex((_, index) => rows.key(index).compare(end) >= 0));
        } else {
          yield rows;
          next = await chunks.next();
        }
      }
    }

    for (const part of [...kept, undefined]) {
      const end = part && Buffer.from(part.minKey, 'hex');
      const stretch = replaced.splice(part ? replaced.findLastIndex(({ minKey }) => minKey > part.minKey) + 1 : 0);
      if (hasRowsBefore(end)) {
        const leastPartBytes = evenPartBytes(stretch, partTargetBytes);
        run.push(...(await upload.writeRows(rowsBefore(end), { inline: false, settledTs, leastPartBytes })).flat());
      }
      if (part) run.push(part.maxTs <= settledTs ? { ...part, retractedBytes: 0 } : part);
    }
    return run;
  } finally {
    await chunks.return(undefined);
  }
}

/** The part size at which a stretch that has hardly changed is rewritten into no more parts than it had. */
function evenPartBytes(stretch: readonly Part[], targetBytes: number): number {
  if (stretch.length === 0) return 0;
  const bytes = stretch.reduce((sum, part) => sum + part.bytes, 0);
  const largest = stretch.reduce((most, part) => Math.max(most, part.bytes), 0);
  return (SIZE_MARGIN * bytes) / Math.ceil(bytes / (MOST_GROWTH * Math.min(largest, targetBytes)));
}
