import type { StoredShard } from '../log/stored-shard.ts';
import type { EncodedRange } from '../part/key-range.ts';
import type { Rows } from '../part/merge.ts';
import { type Batch, runsOf } from '../state/state.ts';
import { totalsOfRuns } from '../state/totals.ts';
import { mergeRuns } from './merge-runs.ts';

// What a decoded update costs beyond its bytes.
export const UPDATE_OVERHEAD_BYTES = 100;
/** The share of the limit that a window aims at when it has to be cut, so that it is not cut again at once. */
export const WINDOW_FILL = 0.75;

export interface WindowRequest<T> {
  readonly fromTs: number;
  readonly untilTs: number;
  readonly range: EncodedRange | undefined;
  readonly signal: AbortSignal | undefined;
  readonly decode: (rows: Rows, index: number) => T;
}

/** Every update from some time up to `upper`, by time and then key. */
export interface TimeWindow<T> {
  readonly updates: T[];
  readonly upper: number;
}

interface Moment<T> {
  readonly updates: T[];
  bytes: number;
}

/**
 * All updates from `fromTs` up to the returned `upper`, by time and then key. To bound memory `upper` may fall short
 * of `untilTs`, but it is past `fromTs`: a timestamp is never split.
 */
export function readWindow<T>(shard: StoredShard, request: WindowRequest<T>): Promise<TimeWindow<T>> {
  const { fromTs, range, signal } = request;
  const limitBytes = shard.backends.tuning.listenEventBytes;
  const unread = shard.machine.state.batches.filter((batch) => batch.upper > fromTs && batch.lower < request.untilTs);
  const count = countWithin(unread, limitBytes);
  const untilTs = unread[count]?.lower ?? request.untilTs;
  // A merged batch may begin before `fromTs`. The time filter leaves out the updates that the listener already has.
  const chunks = mergeRuns(shard, runsOf(unread.slice(0, count)), { fromTs, untilTs, range, signal });
  return gatherWindow(chunks, untilTs, limitBytes, request.decode);
}

/** Groups updates by time. If they take more than `limitBytes`, the latest times are left for another window. */
export async function gatherWindow<T>(
  chunks: AsyncIterable<Rows>,
  untilTs: number,
  limitBytes: number,
  decode: WindowRequest<T>['decode'],
): Promise<TimeWindow<T>> {
  let upper = untilTs;
  const moments = new Map<number, Moment<T>>();
  const inOrder = (): [number, Moment<T>][] => [...moments].sort(([a], [b]) => a - b);
  let bytes = 0;
  for await (const rows of chunks) {
    for (let index = 0; index < rows.length; index++) {
      const ts = rows.times[index];
      if (ts >= upper) continue;
      const moment = moments.get(ts) ?? { updates: [], bytes: 0 };
      const size = rows.blocks[index].rowBytes(rows.rows[index]) + UPDATE_OVERHEAD_BYTES;
      moments.set(ts, moment);
      moment.updates.push(decode(rows, index));
      moment.bytes += size;
      bytes += size;
    }
    if (bytes <= limitBytes) continue;
    for (const [ts, moment] of inOrder().reverse()) {
      if (bytes <= limitBytes * WINDOW_FILL || moments.size === 1) break;
      moments.delete(ts);
      bytes -= moment.bytes;
      upper = ts;
    }
  }
  return { updates: inOrder().flatMap(([, moment]) => moment.updates), upper };
}

/** An upper bound on the memory that these updates take once they are decoded. */
export function decodedBytesOf({ rawBytes, updates }: { rawBytes: number; updates: number }): number {
  return rawBytes + updates * UPDATE_OVERHEAD_BYTES;
}

/** How many of the first batches fit in `limitBytes`; one at least. */
function countWithin(batches: readonly Batch[], limitBytes: number): number {
  let bytes = 0;
  const over = batches.findIndex((batch) => {
    bytes += decodedBytesOf(totalsOfRuns(batch.runs));
    return bytes > limitBytes;
  });
  return over < 0 ? batches.length : Math.max(over, 1);
}
