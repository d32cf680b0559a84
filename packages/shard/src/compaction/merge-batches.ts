import { hasCode, VarveError } from '@varve/base';
import { sweep } from '../gc/gc.ts';
import type { LeaseTerms } from '../log/lease-keeper.ts';
import type { StoredShard } from '../log/stored-shard.ts';
import type { Block } from '../part/block.ts';
import type { Part, Run } from '../part/part.ts';
import { mergeRuns, recoverFromReplacement } from '../read/merge-runs.ts';
import { canMerge, merge } from '../state/batch-commands.ts';
import { requireLease } from '../state/lease-commands.ts';
import { type Batch, claimOn, partsOf, runsOf, type ShardState } from '../state/state.ts';
import { totalsOf, totalsOfRuns } from '../state/totals.ts';
import { Upload } from '../write/upload.ts';
import { findKeptParts } from './kept-parts.ts';
import { writeAround } from './write-around.ts';

const BACKGROUND_STARTS_AT_ONCE = 2;
/** A background merge stops giving way to other writers once the shard has this many fan-ins of batches. */
const OVERDUE_FAN_INS = 8;

export interface BatchMerge {
  /** Adjacent batches of the machine's current state. */
  readonly inputs: readonly Batch[];
  readonly forced: boolean;
  readonly signal?: AbortSignal | undefined;
  /** Called with the stored bytes that have been read so far, and the total. */
  readonly onRead?: ((doneBytes: number, totalBytes: number) => void) | undefined;
}

/**
 * Replaces batches with one consolidated run, rewriting only the parts that need it. Returns the number of parts
 * written, or undefined if another merge got there first. A merge does not move `upper`, so an append that loses a race
 * to a merge just runs again.
 */
export function mergeBatches(shard: StoredShard, request: BatchMerge): Promise<number | undefined> {
  const { state } = shard.machine;
  return shard.backends.telemetry.measure('merge', state.name, () => tryMerge(shard, state, request));
}

async function tryMerge(shard: StoredShard, planned: ShardState, request: BatchMerge): Promise<number | undefined> {
  const { inputs, forced, signal } = request;
  const { machine, backends } = shard;
  const terms = (state: ShardState): LeaseTerms => {
    if (canMerge(state, inputs, !forced)) return { claim: claimOn(inputs, forced) };
    throw new VarveError('LeaseExpired', 'Another compaction has taken over these batches.');
  };
  // Appends would soon have to wait for the merges, or to upload what they could have kept inline.
  const isOverdue = (): boolean => {
    const { batches } = machine.state;
    const { mergeFanIn, inlineStateBytes } = backends.tuning;
    return batches.length > OVERDUE_FAN_INS * mergeFanIn || totalsOf(batches).inlineBytes > inlineStateBytes;
  };
  const options = { signal, isBackground: !forced, isOverdue };
  const upload = new Upload(shard, { terms, ...options });
  try {
    // The claim keeps other processes from repeating the work. A merge that stays inline is cheaper than a claim.
    if (totalsOf(inputs).bytes > backends.tuning.inlineBatchBytes) await upload.acquire();
    const { runs, kept } = await writeMerged(shard, planned, request, upload);
    const [lease] = upload.leases;
    const { change } = await machine.commit(
      (state, nowMs) => merge(state, nowMs, { inputs, runs, lease, forced }),
      options,
    );
    if (!change) {
      await upload.discard();
      return undefined;
    }
    upload.finish();
    const { mergedBytes } = backends.telemetry;
    const keptBytes = totalsOfRuns([kept]).bytes;
    mergedBytes.add(totalsOf(inputs).bytes - keptBytes, { shard: machine.name, direction: 'read' });
    mergedBytes.add(totalsOfRuns(runs).bytes - keptBytes, { shard: machine.name, direction: 'written' });
    const parts = totalsOfRuns(runs).parts - kept.length;
    if (upload.blobCount > parts) await sweep(shard, lease, options);
    return parts;
  } catch (error) {
    await upload.abandon(error);
    if (!hasCode(error, 'LeaseExpired')) await recoverFromReplacement(shard, error, signal);
    return undefined;
  }
}

/** Writes the merged run. If there are too many runs to read at once in bounded memory, groups are merged first. */
async function writeMerged(
  shard: StoredShard,
  planned: ShardState,
  request: BatchMerge,
  upload: Upload,
): Promise<{ runs: Run[]; kept: Part[] }> {
  const { inputs, signal, onRead } = request;
  const width = shard.backends.tuning.mergeRuns;
  const totals = totalsOf(inputs);
  // `since` never goes back, so advancing times to the `since` of the planned state stays safe.
  const advanceTo = Math.min(planned.since, totals.maxTs);
  // A background merge shares the event loop with the application, so it fetches less at a time than a forced merge.
  const readAheadBytes = shard.backends.tuning.readAheadBytes / (request.forced ? 1 : 4);
  const startsAtOnce = request.forced ? undefined : BACKGROUND_STARTS_AT_ONCE;
  const kept = await findKeptParts(shard, partsOf(inputs), advanceTo, signal);
  const stays = new Set(kept);
  let runs: Run[] = runsOf(inputs)
    .map((run) => run.filter((part) => !stays.has(part)))
    .filter((run) => run.length > 0);
  const replaced = runs.flat();
  const totalBytes = totalsOfRuns(runs).bytes * Math.max(1, Math.ceil(Math.log(runs.length) / Math.log(width) - 1e-9));
  let doneBytes = 0;
  const onBlock = ({ info }: Block): void => {
    // A forced merge may have ended this merge's lease. A merge with nothing to upload would not otherwise notice.
    for (const lease of upload.leases) requireLease(shard.machine.state, lease);
    doneBytes += info.keys.bytes + info.values.bytes;
    onRead?.(Math.min(doneBytes, totalBytes), totalBytes);
  };
  const reading = { advanceTo, readAheadBytes, startsAtOnce, onBlock, signal };

  while (runs.length > width) {
    const merged: Run[] = [];
    for (let start = 0; start < runs.length; start += width) {
      const rows = mergeRuns(shard, runs.slice(start, start + width), reading);
      merged.push(...(await upload.writeRows(rows, { inline: false })));
    }
    runs = merged;
  }
  const rows = mergeRuns(shard, runs, reading);
  const settledTs = inputs[0] === planned.batches[0] ? advanceTo : -1;
  const { partTargetBytes } = shard.backends.tuning;
  const result =
    kept.length > 0
      ? [await writeAround(upload, rows, { kept, replaced, partTargetBytes, settledTs })]
      : await upload.writeRows(rows, {
          inline: upload.blobCount === 0,
          freedInlineBytes: totals.inlineBytes,
          settledTs,
        });
  onRead?.(totalBytes, totalBytes);
  return { runs: result, kept };
}
