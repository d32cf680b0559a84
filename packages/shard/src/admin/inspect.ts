import { blockingHolds } from '../compaction/compact.ts';
import { reclaimableShare } from '../compaction/plan.ts';
import type { StoredShard } from '../log/stored-shard.ts';
import { historyOf } from '../state/history.ts';
import type { HoldInfo } from '../state/hold-commands.ts';
import { sinceLimit } from '../state/since.ts';
import type { Batch } from '../state/state.ts';
import { totalsOf, totalsOfRuns } from '../state/totals.ts';
import { type BlobSurvey, hasMarker, surveyBlobs, withoutLapsedLeases } from './blob-survey.ts';
import { type ShardSummary, summaryOf } from './summary.ts';

export interface BatchSummary {
  readonly lower: number;
  readonly upper: number;
  readonly runs: number;
  readonly parts: number;
  readonly updates: number;
  readonly bytes: number;
  /** An estimate of the share of `bytes` in retractions that a merge may yet cancel. */
  readonly retractionBytes: number;
}

export interface Inspection extends ShardSummary {
  /** The time by the consensus store's clock, which is also the clock of the holds' times. */
  readonly nowMs: number;
  readonly gcDelayMs: number;
  /** With `retainMs`, the earliest date that `timeAt` answers for, and its answer. */
  readonly historyFrom?: { readonly ts: number; readonly atMs: number } | undefined;
  /** In order of time. */
  readonly timeline: readonly BatchSummary[];
  /** An estimate of what a compaction would free now. */
  readonly reclaimableBytes: number;
  /** An estimate of what else a compaction would free, if `since` went as far as `retain` allows. */
  readonly heldBytes: number;
  readonly blockedBy: readonly HoldInfo[];
  /** Null if the blob store lacks the shard's marker. */
  readonly blobs: BlobSurvey | null;
  /** Present if the bucket is versioned, and no rule is known to expire its old versions. */
  readonly bucketKeepsDeleted?: true;
}

/** Describes a shard from its state and a listing of its folder, without reading any part. */
export async function inspectShard(shard: StoredShard, signal?: AbortSignal): Promise<Inspection> {
  const blobs = (await hasMarker(shard.folder, signal)) ? await surveyBlobs(shard, signal) : null;
  const keepsDeleted = await shard.backends.blobs.keepsDeleted?.(signal);
  const { state } = shard.machine;
  const nowMs = shard.machine.nowMs();
  const expired = withoutLapsedLeases(state, nowMs);
  const freedAt = (since: number): number =>
    Math.round(totalsOf(state.batches).bytes * reclaimableShare(state.batches, since));
  const reclaimableBytes = freedAt(expired.since);
  const oldest = historyOf(state)?.oldest;
  return {
    ...summaryOf(state),
    nowMs,
    gcDelayMs: state.gcDelayMs,
    // `timeAt` uses a mark only for dates after the mark's own millisecond.
    historyFrom: oldest && { ts: oldest.ts, atMs: oldest.atMs + 1 },
    timeline: state.batches.map(summarize),
    reclaimableBytes,
    heldBytes: Math.max(0, freedAt(sinceLimit(state)) - reclaimableBytes),
    blockedBy: blockingHolds(expired, state.batches),
    blobs,
    ...(keepsDeleted && { bucketKeepsDeleted: true }),
  };
}

function summarize({ lower, upper, runs }: Batch): BatchSummary {
  const { parts, updates, bytes, rawBytes, retractedBytes } = totalsOfRuns(runs);
  const retractionBytes = Math.round((bytes * retractedBytes) / rawBytes);
  return { lower, upper, runs: runs.length, parts, updates, bytes, retractionBytes };
}
