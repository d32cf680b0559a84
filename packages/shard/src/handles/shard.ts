import { checkName, signalOf, toList } from '@varve/base';
import type { Codec } from '../codecs/codec.ts';
import type { CompactOptions, CompactReport } from '../compaction/compact.ts';
import { deleteGarbage, type GcOptions, type GcReport, sweep } from '../gc/gc.ts';
import type { OpenShard } from '../lifecycle/open-shard.ts';
import { timeAt } from '../read/time-at.ts';
import { finalize } from '../state/batch-commands.ts';
import { settingRetainMs } from '../state/history.ts';
import { addHold } from '../state/hold-commands.ts';
import { endLeases, expireLeases } from '../state/lease-commands.ts';
import type { Retain } from '../state/state.ts';
import { type ShardStats, statsOf } from '../state/stats.ts';
import { type AppendOptions, additionsOf, type BatchAppendOptions, checkBounds } from '../write/additions.ts';
import { type BatchHandle, decodeHandle, type FinishedBatch } from '../write/batch-handle.ts';
import type { ReplaceResult } from '../write/replacement.ts';
import { deleteTruncated } from '../write/truncate.ts';
import { Appender, type QueuedAppend } from './appender.ts';
import { BatchBuilder } from './batch-builder.ts';
import { Hold } from './hold.ts';
import { Reader } from './reader.ts';
import { type ReplaceOptions, replace } from './replace.ts';
import { type ShardRow, type Update, UpdateCodec } from './update.ts';

/** How to open a shard. */
export interface ShardOptions<K, V> {
  /** The codec for keys. A shard is sorted by the encoded bytes of its keys. */
  readonly key: Codec<K>;
  /** The codec for values. */
  readonly value: Codec<V>;
  /**
   * What moves `since`. With `'holds'`, a new shard's default, only downgrades do. With a number, `since` also follows
   * that many timestamps behind `upper - 1`. The setting is stored with the shard, so it applies to all processes.
   */
  readonly retain?: Retain | undefined;
  /**
   * Keeps at least this much history by the database's clock, gives up what is older, and records the dates that
   * `timeAt` needs. It is stored with the shard, like `retain`; `null` removes it.
   */
  readonly retainMs?: number | null | undefined;
  /** Cancels the opening. It has no effect on the open shard. */
  readonly signal?: AbortSignal | undefined;
}

/** Not ok if the shard's `upper` was not the expected one; nothing was then written. */
export type AppendResult = { readonly ok: true } | { readonly ok: false; readonly upper: number };

/**
 * A durable collection that changes over time, kept as a log of updates.
 *
 * ```ts
 * const shard = await store.openShard('orders', { key: codecs.string, value: codecs.string });
 * await shard.compareAndAppend([{ key: 'a', value: 'x', ts: 0, diff: 1 }], { expectedUpper: 0, newUpper: 1 });
 * await using reader = await shard.reader();
 * await reader.get('a', 0); // [{ key: 'a', value: 'x', ts: 0, diff: 1 }]
 * ```
 *
 * Calls may overlap. One handle's appends take effect in the order made. Of appends that race for an `upper`, one wins.
 */
export class Shard<K, V> {
  readonly name: string;
  /** @internal */
  readonly appender: Appender;
  readonly #shard: OpenShard;
  readonly #codec: UpdateCodec<K, V>;

  /** @internal */
  constructor(shard: OpenShard, codecs: { key: Codec<K>; value: Codec<V> }) {
    this.name = shard.machine.name;
    this.appender = new Appender(shard);
    this.#shard = shard;
    this.#codec = new UpdateCodec(this.name, codecs);
  }

  /**
   * If `upper` is `expectedUpper`, durably adds the updates and moves `upper` to `newUpper`. Every update must have
   * `expectedUpper <= ts < newUpper`.
   */
  async compareAndAppend(updates: Iterable<Update<K, V>>, options: AppendOptions): Promise<AppendResult> {
    checkBounds(options);
    return this.#compareAndAppend(this.prepare(updates, [], options), options);
  }

  /**
   * Durably adds the updates at the next time, whichever that is, and moves `upper` on by one. Calls that overlap go
   * out together and get the same `ts`. It fails with `Closed` if `upper` is `Infinity`.
   */
  async append(
    updates: Iterable<Omit<Update<K, V>, 'ts'> & { readonly ts?: undefined }>,
    options: { signal?: AbortSignal | undefined } = {},
  ): Promise<{ readonly ts: number }> {
    const signal = signalOf(options);
    const encoded = toList('The updates', updates).map((update) => this.#codec.encodeUntimed(update));
    const ts = await this.appender.append(encoded, signal);
    await this.#shard.timekeeper.dated();
    return { ts };
  }

  /**
   * Makes a range, or the whole shard, equal to `rows`, in one commit at the next time. Only the difference is stored.
   * The rows may come in any order, and need not fit in memory. It fails with `Closed` if `upper` is `Infinity`.
   *
   * ```ts
   * await shard.replace([{ key: 'tea', value: 4 }], { range: { key: 'tea' } }); // sets one key
   * await shard.replace([], { range: { prefix: 'old/' } }); // drops a range
   * ```
   */
  replace(
    rows: Iterable<ShardRow<K, V>> | AsyncIterable<ShardRow<K, V>>,
    options: ReplaceOptions<K> = {},
  ): Promise<ReplaceResult> {
    return this.#shard.track(() => replace(this.appender, this.#codec, rows, options));
  }

  /** Starts a batch that may be larger than memory. */
  batch(options: { signal?: AbortSignal | undefined } = {}): BatchBuilder<K, V> {
    this.#shard.assertOpen();
    this.#shard.backends.assertWritable();
    return new BatchBuilder(this.#shard, this.#codec, signalOf(options));
  }

  /**
   * As `compareAndAppend`, for finished batches from any processes: all of them are added, or none. After a conflict
   * the same batches can be tried again. `ts` moves batches that each have a single time, without a new upload.
   */
  appendBatches(
    batches: Iterable<BatchHandle>,
    options: AppendOptions & { readonly ts?: number | undefined },
  ): Promise<AppendResult>;
  /**
   * With `truncate`, the batches may have times outside the bounds. Only the updates within the bounds are appended,
   * and the others are deleted, since a batch can be appended only once.
   */
  appendBatches(
    batches: Iterable<BatchHandle>,
    options: AppendOptions & { readonly ts?: number | undefined; readonly truncate?: boolean | undefined },
  ): Promise<AppendResult>;
  async appendBatches(batches: Iterable<BatchHandle>, options: BatchAppendOptions): Promise<AppendResult> {
    checkBounds(options, ['ts', 'truncate']);
    return this.#compareAndAppend(this.prepare([], batches, options), options);
  }

  /** Deletes finished batches. A batch that has been appended is left alone. */
  async discardBatches(batches: Iterable<BatchHandle>): Promise<void> {
    const leases = this.#decodeHandles(batches).flatMap((batch) => batch.leases);
    await this.#shard.track(async () => {
      await this.#shard.machine.commit((state) => endLeases(state, leases));
      for (const lease of leases) await sweep(this.#shard, lease);
      await deleteGarbage(this.#shard);
    });
  }

  /** A reader that holds `since` where it is now. Close it when done. */
  reader(options: { signal?: AbortSignal | undefined } = {}): Promise<Reader<K, V>> {
    return this.#shard.track(() => Reader.open(this.#shard, this.#codec, signalOf(options)));
  }

  /** Returns the critical hold of this name. If there is none, a new hold is taken at the current `since`. */
  async hold(name: string): Promise<Hold> {
    checkName("A hold's name", name);
    await this.#shard.track(() => this.#shard.machine.commit((state, nowMs) => addHold(state, nowMs, name)));
    return new Hold(this.#shard, name);
  }

  /** The current frontiers, size and holds. It takes one query and reads no blob. */
  async stats(options: { signal?: AbortSignal | undefined } = {}): Promise<ShardStats> {
    return statsOf(await this.#shard.track(() => this.#shard.machine.sync(signalOf(options))));
  }

  /**
   * The last time that was committed by `date`, by the database's clock, on a shard that has `retainMs`. It is never a
   * later time, and for recent dates at most about a second early. It fails with `SinceAdvanced` if the time is gone.
   */
  timeAt(date: Date | number, options: { signal?: AbortSignal | undefined } = {}): Promise<number> {
    return this.#shard.track(() => timeAt(this.#shard, date, signalOf(options)));
  }

  /** Merges the current batches into one consolidated run, and deletes the replaced parts. It is safe to stop. */
  compact(options?: CompactOptions): Promise<CompactReport> {
    return this.#shard.compact(options);
  }

  /** Expires lapsed leases, deletes replaced parts and leaked uploads, and truncates the log. */
  gc(options?: GcOptions): Promise<GcReport> {
    return this.#shard.gc(options);
  }

  /** Closes the shard for good and frees its data, leaving a tombstone that keeps the name. Fails while it is held. */
  async finalize(options: { signal?: AbortSignal | undefined } = {}): Promise<void> {
    const signal = signalOf(options);
    await this.#shard.track(async () => {
      await this.#shard.machine.commit(expireLeases, { signal });
      await this.#shard.machine.commit(
        (state, nowMs) => {
          const change = finalize(state, nowMs);
          return change && { ...settingRetainMs(state, null, nowMs), ...change };
        },
        { signal },
      );
    });
    // The shard is finalized now, so a failed GC must not fail the call. Any later GC deletes the remaining blobs.
    await this.#shard.gc({ signal }).catch((error) => this.#shard.backends.report(error));
  }

  /** Waits for appends under way, closes this handle's readers and discards its unfinished batches. */
  close(): Promise<void> {
    return this.#shard.close();
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  /** @internal */
  prepare(updates: Iterable<Update<K, V>>, batches: Iterable<BatchHandle>, bounds?: BatchAppendOptions): QueuedAppend {
    // Without bounds, everything is at time 0 until the commit gives it its time.
    const options = bounds ?? { expectedUpper: 0, newUpper: 1, ts: 0 };
    const encoded = toList('The updates', updates).map((update) =>
      bounds ? this.#codec.encode(update) : this.#codec.encodeUntimed(update as Omit<Update<K, V>, 'ts'>),
    );
    return { appender: this.appender, additions: additionsOf(encoded, this.#decodeHandles(batches), options) };
  }

  #decodeHandles(batches: Iterable<BatchHandle>): FinishedBatch[] {
    return toList('The batches', batches).map((handle) => decodeHandle(this.#shard.machine, handle));
  }

  async #compareAndAppend(append: QueuedAppend, options: AppendOptions): Promise<AppendResult> {
    const [upper] = await Appender.compareAndAppend([append], options);
    if (upper !== options.expectedUpper) return { ok: false, upper };
    await this.#shard.timekeeper.dated();
    await deleteTruncated(this.#shard, append.additions, options);
    return { ok: true };
  }
}
