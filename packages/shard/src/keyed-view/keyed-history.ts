import type { OpenShard } from '../lifecycle/open-shard.ts';
import { ALL_KEYS } from '../part/key-range.ts';
import { updateAt, updatesOf } from '../part/merge.ts';
import type { EncodedUpdate } from '../part/part.ts';
import { checkReadable, scan } from '../read/scan.ts';
import { timeAt } from '../read/time-at.ts';
import { WindowReader } from '../read/window-reader.ts';
import type { ShardState } from '../state/state.ts';

/**
 * The past of a keyed shard, which it has only with `retainMs`. Reads take no lease, so they work on a read-only store,
 * and fail with `SinceAdvanced` if the time is given up while they run.
 */
export class KeyedHistory {
  readonly #shard: OpenShard;

  constructor(shard: OpenShard) {
    this.#shard = shard;
  }

  /** The earliest time that can be read, as far as this process has seen. */
  get since(): number {
    return this.#shard.machine.state.since;
  }

  /** The pause before a read that has met an outage is made again. */
  get retryMs(): number {
    return this.#shard.backends.tuning.viewRetryMs;
  }

  /** To be awaited between a commit and its acknowledgement, so that `timeAt` knows of the commit. Never fails. */
  async dated(): Promise<void> {
    await this.#shard.timekeeper.dated();
  }

  timeAt(date: Date | number, signal?: AbortSignal): Promise<number> {
    return timeAt(this.#shard, date, signal);
  }

  /** The rows at a time that has been committed, in key order. */
  async *snapshot(ts: number, signal?: AbortSignal): AsyncGenerator<EncodedUpdate[]> {
    await this.#shard.machine.sync(signal);
    const asOf = (state: ShardState): number => checkReadable(state, ts);
    for await (const rows of scan(this.#shard, { asOf, signal })) yield updatesOf(rows);
  }

  /** The updates with `after < ts < until`, by time and then key, in whole times. `until` must not be past `upper`. */
  async *updates(after: number, until: number, signal?: AbortSignal): AsyncGenerator<EncodedUpdate[]> {
    let givenTs = after;
    // The shard's first time comes after -1, and can be told apart from the others as long as `since` is 0.
    const check = (state: ShardState): unknown => checkReadable(state, Math.max(0, givenTs));
    const windows = new WindowReader(this.#shard, { range: ALL_KEYS, decode: updateAt, check, signal });
    try {
      while (givenTs + 1 < until) {
        const { updates, upper } = await windows.read(givenTs + 1, until);
        givenTs = upper - 1;
        if (updates.length > 0) yield updates;
      }
    } finally {
      await windows.close();
    }
  }
}
