import pLimit from 'p-limit';
import type { StoredShard } from '../log/stored-shard.ts';
import { Block } from '../part/block.ts';
import { boundOf, type KeyBounds } from '../part/key-range.ts';
import type { Part } from '../part/part.ts';
import { blocksOf, fetchIndex, fetchWhole } from '../part/run-reader.ts';
import type { Tuning } from '../tuning/tuning.ts';

const PROBES_AT_ONCE = 8;
// A part counts as small below a share of the target size. The share grows with the size of the merge, so that the
// state, which lists every part, stays short.
const LEAST_SMALL_SHARE = 1 / 8;
const MOST_SMALL_SHARE = 1 / 2;
const AMPLE_PARTS = 1024;

/** Whether moving earlier times up to `since` could make two updates of these parts equal. */
export function mayCollapse({ minTs, maxTs }: Pick<Part, 'minTs' | 'maxTs'>, since: number): boolean {
  return minTs < Math.min(since, maxTs);
}

/**
 * The parts that a merge of `parts` at `since` can link again unchanged, in key order. No other part has a key within
 * the bounds of a kept part, so the merge has nothing to add to a kept part and nothing to cancel in it.
 *
 * A kept part also keeps its times, even times before `since`, which every read moves up by itself. Changing the times
 * in the state would be unsafe: Varve 0.1 caches a block's times by blob name, and could then hide the block's updates
 * from a reader whose state is older.
 */
export async function findKeptParts(
  shard: StoredShard,
  parts: readonly Part[],
  since: number,
  signal: AbortSignal | undefined,
): Promise<Part[]> {
  const smallBytes = smallBytesOf(parts, shard.backends.tuning);
  const { clear, enclosed } = survey(parts, since, smallBytes);
  const untouched = new Set(enclosed);
  const limit = pLimit(PROBES_AT_ONCE);
  const probe = async (outer: Part): Promise<void> => {
    try {
      await dropTouched(shard, outer, { enclosed, untouched, smallBytes, signal });
    } catch (error) {
      // Clearing the set makes the probes that are still queued return at once.
      untouched.clear();
      throw error;
    }
  };
  if (enclosed.length > 0) await Promise.all(parts.map((part) => limit(probe, part)));
  return [...clear, ...untouched].sort(byMinKey);
}

/** The parts that a merge is likely to keep, judged from the state alone. */
export function guessKeptParts(parts: readonly Part[], since: number, tuning: Tuning): Part[] {
  const { clear, enclosed } = survey(parts, since, smallBytesOf(parts, tuning));
  return [...clear, ...enclosed];
}

function smallBytesOf(parts: readonly Part[], { partTargetBytes }: Tuning): number {
  const share = parts.reduce((sum, part) => sum + part.bytes, 0) / AMPLE_PARTS / partTargetBytes;
  return partTargetBytes * Math.min(MOST_SMALL_SHARE, Math.max(LEAST_SMALL_SHARE, share));
}

/**
 * Classifies the parts by their bounds. A `clear` part overlaps no other part. An `enclosed` part lies wholly between
 * the bounds of other parts, whose keys may or may not fall into it. All the rest must be rewritten.
 */
function survey(parts: readonly Part[], since: number, smallBytes: number): { clear: Part[]; enclosed: Part[] } {
  const sorted = parts.toSorted(byMinKey);
  const bounds = parts.flatMap(({ minKey, maxKey }) => [minKey, maxKey]).sort();
  let reach: string | undefined;
  const isAlone = sorted.map(({ minKey, maxKey }, index) => {
    const isReached = reach !== undefined && reach >= minKey;
    if (reach === undefined || maxKey > reach) reach = maxKey;
    return !isReached && (index + 1 === sorted.length || sorted[index + 1].minKey > maxKey);
  });
  const isCrumb = (index: number): boolean =>
    isAlone[index] && (sorted[index].inline !== undefined || sorted[index].bytes < smallBytes);

  const clear: Part[] = [];
  const enclosed: Part[] = [];
  for (const [index, part] of sorted.entries()) {
    // Inline parts are never kept, because they would use up the room in the state that small writes need.
    if (part.inline || mayCollapse(part, since)) continue;
    if (isAlone[index]) {
      // Small neighbours are joined, or a shard with rising keys would keep a part for every append.
      if (!isCrumb(index) || !(isCrumb(index - 1) || isCrumb(index + 1))) clear.push(part);
    } else if (part.bytes >= smallBytes) {
      const boundsWithin =
        countWhile(bounds, (key) => key <= part.maxKey) - countWhile(bounds, (key) => key < part.minKey);
      if (boundsWithin === 2) enclosed.push(part);
    }
  }
  return { clear, enclosed };
}

interface Probe {
  /** In key order. No two overlap. */
  readonly enclosed: readonly Part[];
  /** The enclosed parts in which no other part has yet been found to have a key. */
  readonly untouched: Set<Part>;
  readonly smallBytes: number;
  readonly signal: AbortSignal | undefined;
}

/** Removes from `untouched` each part in which `outer` has a key. Of a large `outer`, only a few keys are read. */
async function dropTouched({ folder }: StoredShard, outer: Part, probe: Probe): Promise<void> {
  const { enclosed, untouched, smallBytes, signal } = probe;
  const overlapping = ({ minKey, maxKey }: KeyBounds): Part[] =>
    enclosed
      .slice(
        countWhile(enclosed, (part) => part.maxKey < minKey),
        countWhile(enclosed, (part) => part.minKey <= maxKey),
      )
      .filter((part) => part !== outer && untouched.has(part));
  const dropTouchedBy = (block: Block): void => {
    for (const part of overlapping(block.info)) {
      const row = block.lowerBound(Buffer.from(part.minKey, 'hex'));
      if (row < block.info.updates && boundOf(block.key(row)) <= part.maxKey) untouched.delete(part);
    }
  };
  if (overlapping(outer).length === 0) return;
  if (outer.inline || outer.bytes < smallBytes) {
    for (const block of blocksOf(folder.shard, outer, await fetchWhole(folder, outer, signal))) dropTouchedBy(block);
    return;
  }

  const { blocks } = await fetchIndex(folder, outer, signal);
  for (const key of blocks.flatMap(({ minKey, maxKey }) => [minKey, maxKey])) {
    for (const part of overlapping({ minKey: key, maxKey: key })) untouched.delete(part);
  }
  for (const info of blocks) {
    if (overlapping(info).length === 0) continue;
    const keys = await folder.fetch(outer, { offset: info.offset, length: info.keys.bytes }, signal);
    dropTouchedBy(new Block(info, keys, { shard: folder.shard, part: outer, tsShift: 0 }, true));
  }
}

function byMinKey(a: KeyBounds, b: KeyBounds): number {
  return a.minKey < b.minKey ? -1 : Number(a.minKey > b.minKey);
}

/** How many items pass `test`, by binary search. All items that pass must come before all items that fail. */
function countWhile<T>(items: readonly T[], test: (item: T) => boolean): number {
  let low = 0;
  for (let high = items.length; low < high; ) {
    const middle = (low + high) >>> 1;
    if (test(items[middle])) low = middle + 1;
    else high = middle;
  }
  return low;
}
