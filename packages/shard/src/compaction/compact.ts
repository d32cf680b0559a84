import { quote, VarveError } from '@varve/base';
import { type BlobCount, collectGarbage } from '../gc/gc.ts';
import type { StoredShard } from '../log/stored-shard.ts';
import { applyChange } from '../state/change.ts';
import { type HoldInfo, holdsOf } from '../state/hold-commands.ts';
import { expireLeases } from '../state/lease-commands.ts';
import { sinceLimit } from '../state/since.ts';
import { type Batch, partsOf, type ShardState } from '../state/state.ts';
import { type ShardSize, sizeOf } from '../state/stats.ts';
import { totalsOf, totalsOfRuns } from '../state/totals.ts';
import type { Tuning } from '../tuning/tuning.ts';
import { guessKeptParts } from './kept-parts.ts';
import { mergeBatches } from './merge-batches.ts';
import { isUnmerged, reclaimableShare } from './plan.ts';

const MOST_ATTEMPTS = 20;

/** How far a long call has come. `doneBytes` starts again from 0 if the work has to be repeated. */
export interface Progress {
  readonly doneBytes: number;
  readonly totalBytes: number;
}

/** How to force a compaction. */
export interface CompactOptions {
  /** Changes nothing, and estimates `after` from the state. It works on a read-only store. */
  readonly dryRun?: boolean | undefined;
  /** Cancels the compaction, which is safe at any point. */
  readonly signal?: AbortSignal | undefined;
  /** Called as the merge reads its input. */
  readonly onProgress?: ((progress: Progress) => void) | undefined;
}

/** What a forced compaction did. */
export interface CompactReport {
  /** The shard's size when the compaction began. */
  readonly before: ShardSize;
  /** Includes whatever was appended meanwhile. */
  readonly after: ShardSize;
  /** The `since` that the merge used. Earlier times were collapsed into it. */
  readonly since: number;
  /** The holds that kept history from being merged away. Empty if the compaction went all the way. */
  readonly blockedBy: readonly HoldInfo[];
  /** The parts that the merge wrote. Parts that it kept unchanged are not counted. */
  readonly partsWritten: number;
  /** The blobs that were deleted afterwards. */
  readonly deleted: BlobCount;
}

/** Merges all of the shard's current batches into one run, and then deletes the blobs that the merge replaced. */
export async function compact(shard: StoredShard, options: CompactOptions): Promise<CompactReport> {
  const { machine } = shard;
  const { signal, onProgress } = options;
  if (options.dryRun) return preview(await machine.sync(signal), machine.nowMs(), shard.backends.tuning);

  await shard.folder.verify(signal);
  // Every commit moves `since` as far as the holds allow, so only lapsed leases can be keeping it back needlessly.
  await machine.commit(expireLeases, { signal });
  const start = machine.state;
  const onRead = (doneBytes: number, totalBytes: number): void => onProgress?.({ doneBytes, totalBytes });
  let partsWritten: number | undefined;
  for (let attempt = 1; partsWritten === undefined; attempt++) {
    const inputs = machine.state.batches.filter((batch) => batch.lower < start.upper);
    if (!isUnmerged(inputs, start.since)) break;
    if (attempt > MOST_ATTEMPTS) {
      const message = `Other compactions of shard ${quote(start.name)} kept getting there first. Run one at a time.`;
      throw new VarveError('Unavailable', message);
    }
    partsWritten = await mergeBatches(shard, { inputs, forced: true, signal, onRead });
  }
  const { deleted } = await collectGarbage(shard, { signal });
  return {
    before: sizeOf(start.batches),
    after: sizeOf(machine.state.batches),
    since: start.since,
    blockedBy: blockingHolds(start, machine.state.batches),
    partsWritten: partsWritten ?? 0,
    deleted,
  };
}

/** The holds without which `since` could move on, and let a merge collapse more of the times in `batches`. */
export function blockingHolds(state: ShardState, batches: readonly Batch[]): HoldInfo[] {
  const { minTs, maxTs } = totalsOf(batches.filter((batch) => batch.lower < state.upper));
  const wanted = Math.min(sinceLimit(state), maxTs);
  return minTs < wanted ? holdsOf(state).filter((hold) => hold.since < wanted) : [];
}

function preview(current: ShardState, nowMs: number, tuning: Tuning): CompactReport {
  const state = applyChange(current, expireLeases(current, nowMs) ?? {});
  const before = sizeOf(state.batches);
  const left = 1 - reclaimableShare(state.batches, state.since);
  const kept = totalsOfRuns([guessKeptParts(partsOf(state.batches), state.since, tuning)]);
  const newParts = Math.ceil(Math.max(0, before.bytes * left - kept.bytes) / tuning.partTargetBytes);
  const merged = {
    batches: left > 0 ? Math.min(1, before.batches) : 0,
    parts: left > 0 ? Math.min(before.parts, kept.parts + newParts) : 0,
    updates: Math.round(before.updates * left),
    bytes: Math.round(before.bytes * left),
  };
  return {
    before,
    after: isUnmerged(state.batches, state.since) ? merged : before,
    since: state.since,
    blockedBy: blockingHolds(state, state.batches),
    partsWritten: 0,
    deleted: { blobs: 0, bytes: 0 },
  };
}
