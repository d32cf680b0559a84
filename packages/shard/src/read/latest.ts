import { hasCode } from '@varve/base';
import type { StoredShard } from '../log/stored-shard.ts';
import { ALL_KEYS, RangeFilter } from '../part/key-range.ts';
import type { Rows } from '../part/merge.ts';
import { retainMsOf } from '../state/history.ts';
import { latestTime } from '../state/since.ts';
import { partsOf } from '../state/state.ts';
import { totalsOfRuns } from '../state/totals.ts';
import { LocalCopy } from './local-copy.ts';
import { MOST_RESTARTS_IN_A_ROW, type ScanRequest, scan } from './scan.ts';

/** What a row costs in memory beyond its key and value. */
const ROW_BYTES = 64;

/**
 * Scans the latest time for a reader that holds nothing. `choose` is told the time, which `request.asOf` must then give.
 *
 * Such a scan cannot go on once compaction has deleted a part under it and `since` has passed its time. Until it has
 * given a row, though, it can begin again at a later time. So it gives no row before it has fetched what it needs:
 * a small result into memory, and the parts of a large one into a temporary file.
 */
export async function* scanLatest(
  shard: StoredShard,
  request: ScanRequest,
  choose: (asOf: number) => void,
): AsyncGenerator<Rows> {
  const copy = new LocalCopy(shard);
  // A stream that its consumer has abandoned never reaches the `finally` below, so the signal cleans up too.
  request.signal?.addEventListener('abort', copy.close);
  try {
    const isCopied = needsCopy(shard, request);
    if (isCopied) await copy.copyCurrentParts(request);
    for (let attempt = 1; ; attempt++) {
      choose(latestTime(shard.machine.state));
      const chunks = scan(isCopied ? copy.stored : shard, request);
      const first = await gather(chunks, shard.backends.tuning.readAheadBytes).catch((error) => {
        if (!hasCode(error, 'SinceAdvanced') || attempt >= MOST_RESTARTS_IN_A_ROW) throw error;
      });
      if (!first) continue;
      try {
        for (let rows = first.shift(); rows; rows = first.shift()) yield rows;
        return yield* chunks;
      } finally {
        await chunks.return(undefined);
      }
    }
  } finally {
    request.signal?.removeEventListener('abort', copy.close);
    await copy.close();
  }
}

/** Whether the result may be too large for memory, on a shard whose `since` follows closely. */
function needsCopy(
  { backends, machine: { state } }: StoredShard,
  { range = ALL_KEYS, limit = Infinity }: ScanRequest,
): boolean {
  const keepsHistory = retainMsOf(state) !== undefined || (state.retain === 'holds' && state.since === 0);
  if (keepsHistory || limit < Infinity) return false;
  const filter = new RangeFilter(range);
  const { rawBytes, updates } = totalsOfRuns([partsOf(state.batches).filter((part) => filter.covers(part))]);
  return rawBytes + updates * ROW_BYTES > backends.tuning.readAheadBytes / 2;
}

/** The first chunks of a stream, until they take up `limitBytes`. The stream stays open. */
async function gather(chunks: AsyncIterator<Rows>, limitBytes: number): Promise<Rows[]> {
  const gathered: Rows[] = [];
  for (let bytes = 0; bytes < limitBytes; ) {
    const { done, value: rows } = await chunks.next();
    if (done) break;
    gathered.push(rows);
    for (let index = 0; index < rows.length; index++)
      bytes += rows.blocks[index].rowBytes(rows.rows[index]) + ROW_BYTES;
  }
  return gathered;
}
