import type { CompactOptions, CompactReport } from '../compaction/compact.ts';
import type { OpenShard } from '../lifecycle/open-shard.ts';
import { type EncodedRange, RangeFilter } from '../part/key-range.ts';
import { mergeRuns } from '../read/merge-runs.ts';
import { onOneState } from '../read/scan.ts';
import { partsOf, runsOf } from '../state/state.ts';
import { type RangeRetraction, retractRange } from './retract-range.ts';

/** What a keyed shard stores, for work on key ranges that no view has in memory. */
export class Storage {
  readonly #shard: OpenShard;

  constructor(shard: OpenShard) {
    this.#shard = shard;
  }

  /** The `upper` of the newest batch, and whether any part is in the blob store. */
  get written(): { readonly upper: number; readonly hasBlobs: boolean } {
    const { batches } = this.#shard.machine.state;
    return { upper: batches.at(-1)?.upper ?? 0, hasBlobs: partsOf(batches).some(({ blob }) => blob) };
  }

  /** Upper bounds on the bytes that loading a range downloads, and on the `upper` after the range's last commit. */
  footprint(range: EncodedRange): { blobBytes: number; upper: number } {
    const filter = new RangeFilter(range);
    const { batches } = this.#shard.machine.state;
    const parts = partsOf(batches).filter((part) => filter.touches(part));
    return {
      blobBytes: parts.reduce((sum, { blob, bytes }) => sum + (blob === undefined ? 0 : bytes), 0),
      upper: batches.findLast((batch) => partsOf([batch]).some((part) => filter.touches(part)))?.upper ?? 0,
    };
  }

  /** Gives `take` each key of the range that was written at `fromTs` or later, and perhaps others. It reads no value. */
  readKeys(range: EncodedRange, fromTs: number, take: (key: Buffer) => void, signal?: AbortSignal): Promise<void> {
    return onOneState(this.#shard, signal, async ({ batches }) => {
      const runs = runsOf(batches.filter(({ upper }) => upper > fromTs));
      const request = { range, keysOnly: true, advanceTo: Number.MAX_SAFE_INTEGER, signal };
      for await (const rows of mergeRuns(this.#shard, runs, request)) {
        for (const [index, diff] of rows.diffs.entries()) if (diff > 0) take(rows.key(index));
      }
    });
  }

  /** Retracts key ranges that nobody changes any more, and sets off the compaction that frees them. */
  async retractRanges(requests: readonly RangeRetraction[]): Promise<void> {
    for (const request of requests) await retractRange(this.#shard, request);
    this.#shard.maintenance.reclaim();
  }

  compact(options?: CompactOptions): Promise<CompactReport> {
    return this.#shard.compact(options);
  }
}
