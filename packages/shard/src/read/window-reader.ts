import { hasCode, throwIfAborted } from '@varve/base';
import type { StoredShard } from '../log/stored-shard.ts';
import { RangeFilter } from '../part/key-range.ts';
import type { ShardState } from '../state/state.ts';
import { totalsOfRuns } from '../state/totals.ts';
import { Restarts, scan } from './scan.ts';
import { TimeSorter } from './time-sorter.ts';
import {
  decodedBytesOf,
  gatherWindow,
  readWindow,
  type TimeWindow,
  WINDOW_FILL,
  type WindowRequest,
} from './time-window.ts';

export interface WindowReaderRequest<T> extends Omit<WindowRequest<T>, 'fromTs' | 'untilTs'> {
  /** Throws if a state can no longer tell apart the times that are still to be read. */
  readonly check: (state: ShardState) => void;
}

/**
 * Reads a shard's updates for one listener, a window of times after another.
 *
 * A batch is sorted by key, so each window of a merged batch has updates in all of its parts. A batch that is too large
 * for one window is therefore fetched once and sorted by time, and its windows are read from that copy.
 */
export class WindowReader<T> {
  readonly #shard: StoredShard;
  readonly #request: WindowReaderRequest<T>;
  /** A copy of all the unread updates with times below `upper`. */
  #sorted: { readonly sorter: TimeSorter; readonly upper: number } | undefined;
  #canSort = true;

  constructor(shard: StoredShard, request: WindowReaderRequest<T>) {
    this.#shard = shard;
    this.#request = request;
  }

  /** As `readWindow`. Each call goes on from the `upper` that the last one returned. */
  async read(fromTs: number, untilTs: number): Promise<TimeWindow<T>> {
    for (const restarts = new Restarts(); ; ) {
      try {
        return await this.#tryRead(fromTs, untilTs);
      } catch (error) {
        await restarts.after(error, this.#shard, this.#request.signal);
      }
    }
  }

  /** Lets go of the sorted copy. Never throws. */
  async close(): Promise<void> {
    const sorted = this.#sorted;
    this.#sorted = undefined;
    await sorted?.sorter.close();
  }

  async #tryRead(fromTs: number, untilTs: number): Promise<TimeWindow<T>> {
    try {
      this.#sorted ??= await this.#sortFirstBatch(fromTs, untilTs);
      if (this.#sorted) return await this.#readSorted(this.#sorted.sorter, fromTs, this.#sorted.upper);
    } catch (error) {
      throwIfAborted(this.#request.signal);
      if (!hasCode(error, 'StorageFull')) throw error;
      await this.close();
      this.#canSort = false;
      this.#shard.backends.report(error);
    }
    this.#request.check(this.#shard.machine.state);
    return readWindow(this.#shard, { ...this.#request, fromTs, untilTs });
  }

  async #readSorted(sorter: TimeSorter, fromTs: number, sortedUpper: number): Promise<TimeWindow<T>> {
    const limitBytes = this.#shard.backends.tuning.listenEventBytes;
    const end = Math.min(sortedUpper, sorter.windowEnd(fromTs, limitBytes * WINDOW_FILL));
    const window = await gatherWindow(sorter.between(fromTs, end), end, limitBytes, this.#request.decode);
    if (window.upper === sortedUpper) await this.close();
    return window;
  }

  /** Sorts the first unread batch by time. Undefined if the batch fits in a window, or has only one unread time. */
  async #sortFirstBatch(fromTs: number, untilTs: number): Promise<{ sorter: TimeSorter; upper: number } | undefined> {
    const { backends, machine } = this.#shard;
    const { range, signal, check } = this.#request;
    const batch = machine.state.batches.find(({ upper }) => upper > fromTs);
    if (!batch || !this.#canSort) return undefined;
    const upper = Math.min(batch.upper, untilTs);
    const filter = range && new RangeFilter(range);
    const wanted = totalsOfRuns([
      batch.runs.flat().filter((part) => part.maxTs >= fromTs && part.minTs < upper && (filter?.touches(part) ?? true)),
    ]);
    const hasOneTime = Math.max(wanted.minTs, fromTs) >= Math.min(wanted.maxTs, upper - 1);
    if (hasOneTime || decodedBytesOf(wanted) <= backends.tuning.listenEventBytes) return undefined;

    const sorter = new TimeSorter(backends);
    const asOf = (state: ShardState): number => {
      check(state);
      return upper - 1;
    };
    try {
      await sorter.fill(scan(this.#shard, { fromTs, asOf, range, signal }));
      throwIfAborted(signal);
      return { sorter, upper };
    } catch (error) {
      await sorter.close();
      throw error;
    }
  }
}
