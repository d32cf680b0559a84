import { quote, VarveError } from '@varve/base';
import type { Codec } from '../codecs/codec.ts';
import { codecs } from '../codecs/codecs.ts';
import type { StoredShard } from '../log/stored-shard.ts';
import type { EncodedRange } from '../part/key-range.ts';
import { type Rows, updatesOf } from '../part/merge.ts';
import type { EncodedUpdate } from '../part/part.ts';
import { withLocalCopy } from '../read/local-copy.ts';
import { mergeRuns, recoverFromReplacement } from '../read/merge-runs.ts';
import { onOneState, type ScanRequest, scan } from '../read/scan.ts';
import { latestTime } from '../state/since.ts';
import { runsOf, type ShardState } from '../state/state.ts';

/** Decodes with the named codec, if it is built in or among `others`. If that fails, returns the bytes. */
export function decodeOrBytes(codec: string | undefined, bytes: Buffer, ...others: Codec<unknown>[]): unknown {
  const known = [...Object.values(codecs), ...others].find(({ name }) => name === codec);
  try {
    return known ? known.decode(bytes) : bytes;
  } catch {
    return bytes;
  }
}

/** The latest contents of a range that fits in memory, and the state that they were read from. */
export function readRange(
  shard: StoredShard,
  range: EncodedRange,
  signal?: AbortSignal,
  consolidated = true,
): Promise<{ state: ShardState; updates: EncodedUpdate[] }> {
  return onOneState(shard, signal, async (state) => {
    const chunks: EncodedUpdate[][] = [];
    const request = { range, advanceTo: consolidated ? latestTime(state) : 0, signal };
    for await (const rows of mergeRuns(shard, runsOf(state.batches), request)) chunks.push(updatesOf(rows));
    return { state, updates: chunks.flat() };
  });
}

export interface ListedKey {
  readonly key: Buffer;
  /** The sum of the key's diffs. */
  diff: number;
  /** The size of the key with each of its values, uncompressed. */
  bytes?: number;
}

/**
 * The keys whose diffs do not sum to 0. If a part is replaced, the read goes on in a later state. Values are fetched
 * only `withSizes`, since it takes them to tell a key's current value from those that have been retracted.
 */
export async function* readKeys(
  shard: StoredShard,
  { range, withSizes, signal }: { range: EncodedRange; withSizes?: boolean | undefined; signal?: AbortSignal },
): AsyncGenerator<ListedKey[]> {
  const listed: ListedKey[] = [];
  const take = (count: number): ListedKey[] => listed.splice(0, count).filter(({ diff }) => diff !== 0);
  for await (const rows of scan(shard, { range, keysOnly: !withSizes, asOf: latestTime, signal })) {
    for (const [index, diff] of rows.diffs.entries()) {
      const key = rows.key(index);
      if (!listed.at(-1)?.key.equals(key)) listed.push({ key, diff: 0 });
      const last = listed[listed.length - 1];
      last.diff += diff;
      if (withSizes) last.bytes = (last.bytes ?? 0) + rows.blocks[index].rowBytes(rows.rows[index]);
    }
    // The last key may have more values in the next chunk.
    yield take(listed.length - 1);
  }
  yield take(1);
}

/** The collection at one time. Throws `SinceAdvanced` if `since` passes that time. */
export function snapshot(shard: StoredShard, time: number, request: Omit<ScanRequest, 'asOf'>): AsyncGenerator<Rows> {
  const asOf = (state: ShardState): number => {
    if (state.since > Math.max(0, time)) throw overtaken(state.name);
    return time;
  };
  return scan(shard, { ...request, asOf });
}

export interface TraceRequest {
  readonly range: EncodedRange;
  /** The sum at the latest time, rather than the updates that compaction has left so far. */
  readonly consolidated: boolean;
  readonly signal?: AbortSignal | undefined;
}

/** Gives `take` what one state stores, sorted by key, value and time. */
export function traceUpdates(
  original: StoredShard,
  { range, consolidated, signal }: TraceRequest,
  take: (updates: EncodedUpdate[]) => Promise<void>,
): Promise<void> {
  return withLocalCopy(original, { range, signal }, async (shard) => {
    const chunks = consolidated
      ? snapshot(shard, latestTime(shard.machine.state), { range, signal })
      : mergeRuns(shard, runsOf(shard.machine.state.batches), { range, signal });
    try {
      for await (const rows of chunks) await take(updatesOf(rows));
    } catch (error) {
      await recoverFromReplacement(shard, error, signal);
      throw overtaken(shard.machine.name);
    }
  });
}

function overtaken(shard: string): VarveError {
  return new VarveError(
    'SinceAdvanced',
    `Compaction replaced parts of shard ${quote(shard)} under this read, which is incomplete. ` +
      "Run it again with TMPDIR on a disk that has twice the shard's size free.",
  );
}
