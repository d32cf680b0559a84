import { hasCode } from '@varve/base';
import { deleteGarbage, sweep } from '../gc/gc.ts';
import type { StoredShard } from '../log/stored-shard.ts';
import { type Part, PartMissing, type Run } from '../part/part.ts';
import { mergeRuns } from '../read/merge-runs.ts';
import type { AppendOptions } from './additions.ts';
import type { FinishedBatch } from './batch-handle.ts';
import type { Upload } from './upload.ts';

function isWithin({ minTs, maxTs }: Part, { expectedUpper, newUpper }: AppendOptions): boolean {
  return minTs >= expectedUpper && maxTs < newUpper;
}

function isWhole(runs: readonly Run[], bounds: AppendOptions): boolean {
  return runs.every((run) => run.every((part) => isWithin(part, bounds)));
}

/**
 * The runs of a finished batch, cut down to the times within the bounds. A part that is wholly within them is linked as
 * it is, and one that is wholly outside is left out. The state cannot hide some of a part's times, so a part that lies
 * across a bound is written again.
 */
export async function truncated(
  shard: StoredShard,
  { runs, leases }: FinishedBatch,
  upload: Upload,
  bounds: AppendOptions,
): Promise<readonly Run[]> {
  if (isWhole(runs, bounds)) return runs;
  const { expectedUpper: fromTs, newUpper: untilTs, signal } = bounds;
  const partsThat = (areWithin: boolean): Run[] =>
    runs.map((run) => run.filter((part) => isWithin(part, bounds) === areWithin)).filter((run) => run.length > 0);
  const [kept, others] = [partsThat(true), partsThat(false)];
  const width = shard.backends.tuning.mergeRuns;
  try {
    for (let start = 0; start < others.length; start += width) {
      const rows = mergeRuns(shard, others.slice(start, start + width), { fromTs, untilTs, signal });
      kept.push(...(await upload.writeRows(rows, { inline: others.length <= width })));
    }
  } catch (error) {
    if (!(error instanceof PartMissing)) throw error;
    await shard.folder.verify(signal);
    // The parts of a batch go when its lease ends. The commit then finds a conflict, or fails with `LeaseExpired`.
    const state = await shard.machine.sync(signal);
    if (leases.every((id) => state.leases.has(id))) throw error;
  }
  return kept;
}

/** Deletes the parts of an appended batch that were not linked. It never fails, since any later GC deletes them too. */
export async function deleteTruncated(shard: StoredShard, batch: FinishedBatch, bounds: AppendOptions): Promise<void> {
  if (isWhole(batch.runs, bounds)) return;
  try {
    for (const lease of batch.leases) await sweep(shard, lease);
    await deleteGarbage(shard);
  } catch (error) {
    if (!hasCode(error, 'Closed', 'ShardDropped')) shard.backends.report(error);
  }
}
