import pLimit from 'p-limit';
import type { StoredShard } from '../log/stored-shard.ts';
import { Block } from '../part/block.ts';
import { boundOf, type KeyBounds } from '../part/key-range.ts';
import type { Part } from '../part/part.ts';
import { blocksOf, fetchIndex, fetchWhole } from '../part/run-reader.ts';
import type { Tuning } from '../tuning/tuning.ts';

const PROBES_AT_ONCE = 8;
// A part is small below a share of the target size. The share grows with the merge, so that the state, which lists
// every part, stays short.
const LEAST_SMALL_SHARE = 1 / 8;
const MOST_SMALL_SHARE = 1 / 2;
const AMPLE_PARTS = 1024;

/** Whether moving earlier times up to `since` could make two updates of these parts equal. */
export function mayCollapse({ minTs, maxTs }: Pick<Part, 'minTs' | 'maxTs'>, since: number): boolean {
  return minTs < Math.min(since, maxTs);
}

/**
 * The parts that a merge of `parts` at `since` can link again as they are, in key order. No other part has a key within
 * the bounds of a kept one, so the merge has nothing to add to it and nothing to cancel in it.
 *
 * A kept part also keeps its times, even those before `since`, which every read moves up by itself. Changing them in the
 * state would be unsafe: the format's first release caches a block's times by blob name, and could then hide the block's
 * updates from a reader whose state is older.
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
      // The probes that are still queued then have nothing to look for.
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
 * Sorts out the parts by their bounds. A `clear` part overlaps no other. An `enclosed` part lies wholly between the
 * bounds of others, whose keys may or may not fall into it. All the rest must be rewritten.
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
    // An inline part that stayed would use up the room in the state that small writes need.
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
  /** Those of them in which no other part has been found to have a key. */
  readonly untouched: Set<Part>;
  readonly smallBytes: number;
  readonly signal: AbortSignal | undefined;
}

/** Takes the parts in which `outer` has a key out of `untouched`. Of a large part it reads no values, and few keys. */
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

/** How many of the first items pass `test`. None after the first that fails may pass it. */
function countWhile<T>(items: readonly T[], test: (item: T) => boolean): number {
  let low = 0;
  for (let high = items.length; low < high; ) {
    const middle = (low + high) >>> 1;
    if (test(items[middle])) low = middle + 1;
    else high = middle;
  }
  return low;
}
