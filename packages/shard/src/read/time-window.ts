import type { StoredShard } from '../log/stored-shard.ts';
import type { EncodedRange } from '../part/key-range.ts';
import type { Rows } from '../part/merge.ts';
import { type Batch, runsOf } from '../state/state.ts';
import { totalsOfRuns } from '../state/totals.ts';
import { mergeRuns } from './merge-runs.ts';

// What a decoded update costs beyond its bytes.
const UPDATE_OVERHEAD_BYTES = 100;

export interface WindowRequest<T> {
  readonly fromTs: number;
  readonly untilTs: number;
  readonly range: EncodedRange | undefined;
  readonly signal: AbortSignal | undefined;
  readonly decode: (rows: Rows, index: number) => T;
}

interface Moment<T> {
  readonly updates: T[];
  bytes: number;
}

/**
 * All updates from `fromTs` up to the returned `upper`, by time and then key. To bound memory `upper` may fall short
 * of `untilTs`, but it is past `fromTs`: a timestamp is never split.
 */
export async function readWindow<T>(
  shard: StoredShard,
  request: WindowRequest<T>,
): Promise<{ updates: T[]; upper: number }> {
  const { fromTs, range, signal } = request;
  const limitBytes = shard.backends.tuning.listenEventBytes;
  const unread = shard.machine.state.batches.filter((batch) => batch.upper > fromTs && batch.lower < request.untilTs);
  const count = countWithin(unread, limitBytes);
  let upper = unread[count]?.lower ?? request.untilTs;

  const moments = new Map<number, Moment<T>>();
  const inOrder = (): [number, Moment<T>][] => [...moments].sort(([a], [b]) => a - b);
  let bytes = 0;
  // A merged batch may begin before `fromTs`. The time filter leaves out the updates that the listener already has.
  for await (const rows of mergeRuns(shard, runsOf(unread.slice(0, count)), {
    fromTs,
    untilTs: upper,
    range,
    signal,
  })) {
    for (let index = 0; index < rows.length; index++) {
      const ts = rows.times[index];
      if (ts >= upper) continue;
      const moment = moments.get(ts) ?? { updates: [], bytes: 0 };
      const size = rows.blocks[index].rowBytes(rows.rows[index]) + UPDATE_OVERHEAD_BYTES;
      moments.set(ts, moment);
      moment.updates.push(request.decode(rows, index));
      moment.bytes += size;
      bytes += size;
    }
    if (bytes <= limitBytes) continue;
    for (const [ts, moment] of inOrder().reverse()) {
      if (bytes <= limitBytes * 0.75 || moments.size === 1) break;
      moments.delete(ts);
      bytes -= moment.bytes;
      upper = ts;
    }
  }
  return { updates: inOrder().flatMap(([, moment]) => moment.updates), upper };
}

/** How many of the first batches fit in `limitBytes`; one at least. */
function countWithin(batches: readonly Batch[], limitBytes: number): number {
  let bytes = 0;
  const over = batches.findIndex((batch) => {
    bytes += totalsOfRuns(batch.runs).rawBytes;
    return bytes > limitBytes;
  });
  return over < 0 ? batches.length : Math.max(over, 1);
}
