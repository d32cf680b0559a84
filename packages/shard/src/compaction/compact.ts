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

/** How far a long call has come. The count starts again if the work has to. */
export interface Progress {
  readonly doneBytes: number;
  readonly totalBytes: number;
}

/** How to force a compaction. */
export interface CompactOptions {
  /** Changes nothing, and estimates `after` from the state. It works on a read-only store. */
  readonly dryRun?: boolean | undefined;
  readonly signal?: AbortSignal | undefined;
  readonly onProgress?: ((progress: Progress) => void) | undefined;
}

/** What a forced compaction did. */
export interface CompactReport {
  readonly before: ShardSize;
  /** Includes whatever was appended meanwhile. */
  readonly after: ShardSize;
  readonly since: number;
  /** The holds that kept history from being merged away. Empty if the compaction went all the way. */
  readonly blockedBy: readonly HoldInfo[];
  readonly partsWritten: number;
  readonly deleted: BlobCount;
}

/** Merges all that is there now into one run, then deletes what that freed. */
export async function compact(shard: StoredShard, options: CompactOptions): Promise<CompactReport> {
  const { machine } = shard;
  const { signal, onProgress } = options;
  if (options.dryRun) return preview(await machine.sync(signal), machine.nowMs(), shard.backends.tuning);

  await shard.folder.verify(signal);
  // Every commit moves `since` as far as it can, so only lapsed leases may still be in its way.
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

/** A hold blocks if, without it, `since` could move on over times that still differ. */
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
