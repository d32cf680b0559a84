import { LinkedAbort, throwIfAborted } from '@varve/base';
import type { StoredShard } from '../log/stored-shard.ts';
import type { Block } from '../part/block.ts';
import { ALL_KEYS, type EncodedRange, RangeFilter } from '../part/key-range.ts';
import { merge, type Rows } from '../part/merge.ts';
import { type Part, PartMissing, type Run } from '../part/part.ts';
import { readRun } from '../part/run-reader.ts';
import { isReallyMissing } from './missing-part.ts';

// Each run gets a least share of the read-ahead budget, even beyond the budget, or each block would be a request.
const LEAST_SHARE = 1 / 64;
const MOST_EXTRA_BUDGETS = 2;
/** A read with a limit fetches this share of its expected size ahead. */
const LIMITED_READ_AHEAD = 1 / 4;

export interface MergeRequest {
  readonly range?: EncodedRange | undefined;
  /** Only updates with `fromTs <= ts < untilTs`. */
  readonly fromTs?: number | undefined;
  readonly untilTs?: number | undefined;
  /** Times before `advanceTo` are moved up to it. It must be finite. */
  readonly advanceTo?: number | undefined;
  /** The consumer will stop after about this many rows, so little is fetched beyond them. */
  readonly limit?: number | undefined;
  readonly keysOnly?: boolean | undefined;
  /** Goes through the block cache. */
  readonly cached?: boolean | undefined;
  readonly readAheadBytes?: number | undefined;
  readonly startsAtOnce?: number | undefined;
  readonly signal?: AbortSignal | undefined;
  /** Sees each block before the merge does. */
  readonly onBlock?: ((block: Block) => void) | undefined;
}

/** Fetches what the request needs of `runs`, and merges it. Throws `PartMissing` if a part has been deleted. */
export async function* mergeRuns(
  shard: StoredShard,
  runs: readonly Run[],
  request: MergeRequest,
): AsyncGenerator<Rows> {
  const { host, tuning, blockCache } = shard.backends;
  const { range = ALL_KEYS, fromTs = 0, untilTs = Infinity, advanceTo = 0, keysOnly, startsAtOnce, onBlock } = request;
  const filter = new RangeFilter(range);
  const touched = runs
    .map((run) => run.filter((part) => part.maxTs >= fromTs && part.minTs < untilTs && filter.touches(part)))
    .filter((run) => run.length > 0);
  const { limit = Infinity } = request;
  const wanted = limit < Infinity ? chained(touched) : touched;
  const sumOf = (run: Run, field: 'bytes' | 'updates'): number => run.reduce((sum, part) => sum + part[field], 0);
  const parts = wanted.flat();
  const totalBytes = sumOf(parts, 'bytes');
  const expectedBytes = (limit * totalBytes) / sumOf(parts, 'updates');
  const budgetBytes = request.readAheadBytes ?? Math.min(tuning.readAheadBytes, expectedBytes * LIMITED_READ_AHEAD);
  // A run is consolidated, so its updates can be equal only if their times differ.
  const [only, second] = wanted;
  const isDistinct = !second && only?.every((part, index) => hasOneTimePerKey(part, only[index + 1]));

  const fetches = new LinkedAbort(request.signal);
  const { signal } = fetches;
  const cache = request.cached ? blockCache : undefined;
  const streams = wanted.map((run) => {
    // A larger run is consumed faster, so it gets more of the budget.
    const share = Math.max(sumOf(run, 'bytes') / totalBytes, Math.min(LEAST_SHARE, MOST_EXTRA_BUDGETS / wanted.length));
    const readAheadBytes = budgetBytes * share;
    return readRun(shard.folder, run, { range, readAheadBytes, keysOnly, cache, signal, onBlock });
  });
  const pace = (): Promise<void> | undefined => {
    throwIfAborted(signal);
    return host.pace();
  };
  let finished = false;
  try {
    throwIfAborted(signal);
    yield* merge(streams, { range, fromTs, untilTs, advanceTo, keysOnly, isDistinct, startsAtOnce, pace });
    finished = true;
  } finally {
    fetches.unlink();
    if (!finished) fetches.abort();
  }
}

/**
 * Joins runs whose keys do not overlap into longer runs. A merge begins by fetching from each of its runs, so a run whose
 * keys all come later is then not fetched until the merge gets there.
 */
export function chained(runs: readonly Run[]): Run[] {
  const chains: Part[][] = [];
  for (const run of runs.toSorted(([a], [b]) => (a.minKey < b.minKey ? -1 : 1))) {
    const chain = chains.find((parts) => parts[parts.length - 1].maxKey < run[0].minKey);
    if (chain) chain.push(...run);
    else chains.push([...run]);
  }
  return chains;
}

function hasOneTimePerKey(part: Part, next: Part | undefined): boolean {
  return part.minTs === part.maxTs && (next?.minKey !== part.maxKey || next.minTs === part.minTs);
}

/**
 * Returns normally if `error` only means that compaction has replaced a part and GC has deleted the part. The machine's
 * state then has the replacement. Otherwise throws.
 */
export async function recoverFromReplacement(shard: StoredShard, error: unknown, signal?: AbortSignal): Promise<void> {
  if (!(error instanceof PartMissing)) throw error;
  if (!(await isReallyMissing(shard, error, signal))) return;
  await shard.folder.verify(signal);
  throw error;
}
