import type { Part } from '../part/part.ts';
import { type Batch, claimOn, type MergeClaim, overlaps, partsOf, type ShardState } from '../state/state.ts';
import { totalsOf, totalsOfRuns } from '../state/totals.ts';
import { mayCollapse } from './kept-parts.ts';

/** Batches up to this size are all on the lowest level. */
const LEVEL_ZERO_BYTES = 8192;
/** Merging the smallest batches costs a commit and saves little, so more of them are left to gather. */
const LEVEL_ZERO_FAN_INS = 4;
/** A merge of everything is worth it when it should free this share of the bytes. */
const RECLAIMABLE_SHARE = 0.4;

/** Whether merging `batches` could change them at all. */
export function isUnmerged(batches: readonly Batch[], since: number): boolean {
  if (batches.length !== 1) return batches.length > 1;
  const [run, second] = batches[0].runs;
  return second !== undefined || run.some((part, index) => mayCollapse(timesOf(part, run[index + 1]), since));
}

/** The times of a part, together with those of the next part if one key spans both. */
function timesOf(part: Part, next: Part | undefined): Pick<Part, 'minTs' | 'maxTs'> {
  if (next?.minKey !== part.maxKey) return part;
  return { minTs: Math.min(part.minTs, next.minTs), maxTs: Math.max(part.maxTs, next.maxTs) };
}

/** An estimate of the share of bytes that a full merge at `since` would free: each retraction, and what it retracts. */
export function reclaimableShare(batches: readonly Batch[], since: number): number {
  let freed = 0;
  for (const { retractedBytes, minTs, maxTs } of partsOf(batches)) {
    const passed = since >= maxTs ? 1 : Math.max(0, since - minTs) / (maxTs - minTs || 1);
    freed += 2 * retractedBytes * passed;
  }
  return freed > 0 && isUnmerged(batches, since) ? Math.min(1, freed / totalsOf(batches).rawBytes) : 0;
}

/** The batches to merge in order to cancel retractions, if enough retractions have piled up. */
export function planReclaim(
  { batches, since }: ShardState,
  claims: readonly MergeClaim[],
): readonly Batch[] | undefined {
  if (reclaimableShare(batches, since) < RECLAIMABLE_SHARE) return undefined;
  const inputs = batches.filter((batch) => batch.lower <= since);
  const isFree = isUnmerged(inputs, since) && !claims.some((claim) => overlaps(claim, claimOn(inputs, false)));
  return isFree ? inputs : undefined;
}

/** The newest stretch of batches that no merge has claimed. */
export function unclaimed(batches: readonly Batch[], claims: readonly MergeClaim[]): readonly Batch[] {
  const last = Math.max(-1, ...claims.map((claim) => claim.last));
  return last < 0 ? batches : batches.filter((batch) => batch.lower > last);
}

/**
 * The batches to merge in order to keep their number logarithmic, if a merge is due. The newest batches go first.
 *
 * A batch's level is the logarithm of its size. `fanIn` batches of one level merge into a batch of a higher level,
 * taking along whatever smaller batches lie between them, so a byte is rewritten about once for each level.
 */
export function planTier(batches: readonly Batch[], fanIn: number): readonly Batch[] | undefined {
  if (batches.length < fanIn) return undefined;
  const levels = batches.map(({ runs }) => {
    const size = totalsOfRuns(runs).rawBytes / LEVEL_ZERO_BYTES;
    return Math.max(0, Math.ceil(Math.log(size) / Math.log(fanIn)));
  });
  let plan: readonly Batch[] | undefined;
  for (let start = 0; start < batches.length; ) {
    const top = levels.slice(start).reduce((a, b) => Math.max(a, b));
    const peers = levels.flatMap((level, index) => (index >= start && level === top ? index : []));
    const end = peers[peers.length - 1] + 1;
    if (peers.length >= (top === 0 ? LEVEL_ZERO_FAN_INS : 1) * fanIn) plan = batches.slice(start, end);
    // Small batches that lie before a larger batch will never get more neighbours of their size, so they merge now.
    else if (end - start - peers.length > Math.max(fanIn, peers.length)) plan = longestGap(batches, start, peers);
    start = end;
  }
  return plan;
}

function longestGap(batches: readonly Batch[], start: number, peers: readonly number[]): readonly Batch[] {
  const gaps = peers.map((peer, index) => batches.slice(index === 0 ? start : peers[index - 1] + 1, peer));
  return gaps.reduce((longest, gap) => (gap.length > longest.length ? gap : longest));
}
