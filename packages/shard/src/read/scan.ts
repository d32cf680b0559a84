import { quote, VarveError } from '@varve/base';
import type { StoredShard } from '../log/stored-shard.ts';
import { ALL_KEYS, type EncodedRange } from '../part/key-range.ts';
import type { Rows } from '../part/merge.ts';
import { runsOf, type ShardState } from '../state/state.ts';
import { type MergeRequest, mergeRuns, recoverFromReplacement } from './merge-runs.ts';

export const MOST_RESTARTS_IN_A_ROW = 20;

export interface ScanRequest
  extends Pick<MergeRequest, 'range' | 'limit' | 'keysOnly' | 'cached' | 'signal' | 'onBlock'> {
  /** The time at which to read `state`; throws if `state` is unreadable. Each such time must have the same contents. */
  readonly asOf: (state: ShardState) => number;
  /** Gives the updates from this time up to `asOf`, each with its own time, instead of the collection. */
  readonly fromTs?: number | undefined;
}

/** Returns `asOf`, or throws if that time has been given up. */
export function checkReadable(state: ShardState, asOf: number, since = state.since): number {
  if (asOf >= since) return asOf;
  throw new VarveError(
    'SinceAdvanced',
    `Shard ${quote(state.name)} cannot be read as of ${asOf}, because since is ${since}. ` +
      'Read at since or later; to keep history, use retainMs, a reader or a critical hold.',
  );
}

/** Counts how often in a row a read had to start again without making progress. */
export class Restarts {
  #count = 0;

  progressed(): void {
    this.#count = 0;
  }

  /** Returns if the read should start again from the machine's current state, and otherwise throws. */
  async after(error: unknown, shard: StoredShard, signal?: AbortSignal): Promise<void> {
    await recoverFromReplacement(shard, error, signal);
    if (++this.#count < MOST_RESTARTS_IN_A_ROW) return;
    const message = `Compaction keeps replacing the parts of shard ${quote(shard.machine.name)} under this read. Try again.`;
    throw new VarveError('Unavailable', message, { cause: error });
  }
}

/** Runs `read` on the machine's state, and again on a later state if compaction deletes a part under the read. */
export async function onOneState<T>(
  shard: StoredShard,
  signal: AbortSignal | undefined,
  read: (state: ShardState) => Promise<T>,
): Promise<T> {
  for (const restarts = new Restarts(); ; ) {
    try {
      return await read(shard.machine.state);
    } catch (error) {
      await restarts.after(error, shard, signal);
    }
  }
}

/** The collection at one time, in key order, up to `limit` rows of it. */
export function scan(shard: StoredShard, request: ScanRequest): AsyncGenerator<Rows> {
  return resuming(shard, request, (state, range) => {
    const asOf = request.asOf(state);
    const times = { untilTs: asOf + 1, advanceTo: request.fromTs ?? asOf };
    return mergeRuns(shard, runsOf(state.batches), { ...request, ...times, range });
  });
}

/**
 * Gives what `read` finds in the machine's state. `read` must find the same in any later state, or throw.
 *
 * No part is pinned. If a part is deleted under the read, the batch that replaced it has the same contents at any time
 * that is still readable. So the read goes on in the later state, after the last update that it gave.
 */
export async function* resuming(
  shard: StoredShard,
  request: Omit<ScanRequest, 'asOf'>,
  read: (state: ShardState, range: EncodedRange) => AsyncIterable<Rows>,
): AsyncGenerator<Rows> {
  const { range = ALL_KEYS, keysOnly, fromTs } = request;
  let { limit: wanted = Infinity } = request;
  const restarts = new Restarts();
  let given: Rows | undefined;
  const isNew = (rows: Rows, index: number, last: Rows): boolean => {
    const end = last.length - 1;
    const order = rows.key(index).compare(last.key(end)) || (keysOnly ? 0 : rows.value(index).compare(last.value(end)));
    return order > 0 || (order === 0 && fromTs !== undefined && rows.times[index] > last.times[end]);
  };
  while (wanted > 0) {
    let resumeAfter = given;
    const rest = given ? { start: given.key(given.length - 1), end: range.end } : range;
    try {
      for await (const rows of read(shard.machine.state, rest)) {
        let repeated = 0;
        while (resumeAfter && repeated < rows.length && !isNew(rows, repeated, resumeAfter)) repeated++;
        if (repeated === rows.length) continue;
        rows.take(repeated);
        resumeAfter = undefined;
        given = rows;
        restarts.progressed();
        if (rows.length >= wanted) return yield rows.take(wanted);
        wanted -= rows.length;
        yield rows;
      }
      return;
    } catch (error) {
      await restarts.after(error, shard, request.signal);
    }
  }
}
