import type { Progress } from '../compaction/compact.ts';
import type { OpenShard } from '../lifecycle/open-shard.ts';
import type { Block } from '../part/block.ts';
import { type EncodedRange, RangeFilter } from '../part/key-range.ts';
import { retimed } from '../part/part.ts';
import { scan } from '../read/scan.ts';
import { append } from '../state/batch-commands.ts';
import type { Edits } from '../state/change.ts';
import type { Meta } from '../state/state.ts';
import { partsOf } from '../state/state.ts';
import { Upload } from '../write/upload.ts';

export interface RangeRetraction {
  readonly range: EncodedRange;
  /** True while no process may change the range. Once it is false it must stay false. */
  readonly isFrozen: (meta: Meta) => boolean;
  /** Committed with the retractions. The edits must make `isFrozen` false, so that no range is retracted twice. */
  readonly meta: Edits<string>;
  readonly signal?: AbortSignal | undefined;
  readonly onProgress?: ((progress: Progress) => void) | undefined;
}

/**
 * Retracts everything in a frozen key range, in bounded memory and in one commit. A frozen range does not change, so it
 * can be read at one time and retracted at a later time, however busy the rest of the shard is. Returns false if
 * another process retracted the range first.
 */
export async function retractRange(shard: OpenShard, request: RangeRetraction): Promise<boolean> {
  const { range, isFrozen, meta, signal, onProgress } = request;
  const { machine } = shard;
  if (!isFrozen(machine.state.meta)) return false;
  const filter = new RangeFilter(range);
  const totalBytes = partsOf(machine.state.batches).reduce(
    (sum, part) => sum + (filter.touches(part) ? part.bytes : 0),
    0,
  );
  let doneBytes = 0;
  const onBlock = ({ info }: Block): void => {
    doneBytes = Math.min(totalBytes, doneBytes + info.keys.bytes + info.values.bytes);
    onProgress?.({ doneBytes, totalBytes });
  };

  const upload = new Upload(shard, { signal });
  try {
    const rows = scan(shard, { range, asOf: (state) => state.upper - 1, onBlock, signal });
    const runs = await upload.writeRows(atTimeZero(rows), { inline: true }, -1);
    const { change } = await machine.commit(
      (state) => {
        if (!isFrozen(state.meta)) return undefined;
        const { upper } = state;
        const bounds = { expectedUpper: upper, newUpper: upper + 1 };
        return append(state, { ...bounds, runs: retimed(runs, upper), leases: upload.leases, meta });
      },
      { signal },
    );
    if (change) upload.finish();
    else await upload.discard();
    onProgress?.({ doneBytes: totalBytes, totalBytes });
    return change !== undefined;
  } catch (error) {
    await upload.abandon(error);
    throw error;
  }
}

/** Gives all rows one time, since a scan that had to start again has read at more than one. */
async function* atTimeZero(chunks: ReturnType<typeof scan>): ReturnType<typeof scan> {
  for await (const rows of chunks) {
    rows.times.fill(0);
    yield rows;
  }
}
