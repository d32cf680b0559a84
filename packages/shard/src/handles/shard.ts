import {
  CallQueue,
  checkFrontier,
  checkInteger,
  checkName,
  checkOptions,
  invalid,
  signalOf,
  toList,
  VarveError,
} from '@varve/base';
import type { Codec } from '../codecs/codec.ts';
import type { CompactOptions, CompactReport } from '../compaction/compact.ts';
import { deleteGarbage, type GcOptions, type GcReport, sweep } from '../gc/gc.ts';
import type { OpenShard } from '../lifecycle/open-shard.ts';
import { consolidate } from '../part/consolidate.ts';
import { retimed } from '../part/part.ts';
import { append, finalize } from '../state/batch-commands.ts';
import { addHold } from '../state/hold-commands.ts';
import { endLeases, expireLeases } from '../state/lease-commands.ts';
import type { Retain } from '../state/state.ts';
import { type ShardStats, statsOf } from '../state/stats.ts';
import { totalsOfRuns } from '../state/totals.ts';
import { type BatchHandle, decodeHandle, type FinishedBatch } from '../write/batch-handle.ts';
import { checkOverflow } from '../write/overflow.ts';
import { Upload } from '../write/upload.ts';
import { BatchBuilder } from './batch-builder.ts';
import { Hold } from './hold.ts';
import { Reader } from './reader.ts';
import { type Update, UpdateCodec } from './update.ts';

/** How to open a shard. */
export interface ShardOptions<K, V> {
  readonly key: Codec<K>;
  readonly value: Codec<V>;
  /**
   * What moves `since`: with `'holds'`, a new shard's default, only downgrades do; with a number it also follows that
   * many timestamps behind `upper - 1`. It is stored with the shard, and giving another changes it for everyone.
   */
  readonly retain?: Retain | undefined;
  readonly signal?: AbortSignal | undefined;
}

/** The times that an append covers. */
export interface AppendOptions {
  readonly expectedUpper: number;
  /** `Infinity` closes the shard to further writes. */
  readonly newUpper: number;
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
 * Calls may overlap. The appends of one handle take effect in the order made; of rivals for one `upper`, one wins.
 */
export class Shard<K, V> {
  readonly name: string;
  readonly #shard: OpenShard;
  readonly #codec: UpdateCodec<K, V>;
  readonly #appends: CallQueue;

  /** @internal */
  constructor(shard: OpenShard, codecs: { key: Codec<K>; value: Codec<V> }) {
    this.name = shard.machine.name;
    this.#shard = shard;
    this.#appends = new CallQueue(shard.backends.host, shard.backends.tuning);
    this.#codec = new UpdateCodec(this.name, codecs);
  }

  /** If `upper` is `expectedUpper`, durably adds the updates and moves it to `newUpper`. Their times lie in between. */
  async compareAndAppend(updates: Iterable<Update<K, V>>, options: AppendOptions): Promise<AppendResult> {
    checkBounds(options);
    const encoded = toList('The updates', updates).map((update) => this.#codec.encode(update));
    for (const { ts } of encoded) checkTime(ts, options);
    consolidate(encoded);
    return this.#append(options, async (calledAtMs) => {
      const upload = new Upload(this.#shard, { signal: options.signal });
      try {
        const runs = await upload.writeUpdates(encoded, { inline: true });
        const result = await this.#link({ runs, leases: upload.leases }, options, calledAtMs);
        if (result.ok) upload.finish();
        else await upload.abandon(undefined);
        return result;
      } catch (error) {
        await upload.abandon(error);
        throw error;
      }
    });
  }

  /** Starts a batch that may be larger than memory. */
  batch(options: { signal?: AbortSignal | undefined } = {}): BatchBuilder<K, V> {
    this.#shard.assertOpen();
    this.#shard.backends.assertWritable();
    return new BatchBuilder(this.#shard, this.#codec, signalOf(options));
  }

  /**
   * As `compareAndAppend`, for finished batches from any processes: all of them are added, or none. After a conflict
   * they can be tried again. If each batch has a single time, `ts` moves it there without a new upload.
   */
  async appendBatches(
    batches: Iterable<BatchHandle>,
    options: AppendOptions & { readonly ts?: number | undefined },
  ): Promise<AppendResult> {
    checkBounds(options, ['ts']);
    const finished = this.#decodeHandles(batches).map((batch) => atTime(batch, options.ts));
    const runs = finished.flatMap((batch) => batch.runs);
    const leases = finished.flatMap((batch) => batch.leases);
    if (new Set(leases).size < leases.length)
      throw new VarveError('InvalidArgument', 'A batch is listed twice. List each once.');
    for (const { minTs, maxTs } of runs.flat()) for (const ts of [minTs, maxTs]) checkTime(ts, options);
    return this.#append(options, (calledAtMs) => this.#link({ runs, leases }, options, calledAtMs));
  }

  /** Deletes finished batches. One that has been appended is left alone. */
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

  /** The critical hold of this name. If there is none, it is taken where `since` is now. */
  async hold(name: string): Promise<Hold> {
    checkName("A hold's name", name);
    await this.#shard.track(() => this.#shard.machine.commit((state, nowMs) => addHold(state, nowMs, name)));
    return new Hold(this.#shard, name);
  }

  /** The current frontiers, size and holds. It takes one query and reads no blob. */
  async stats(options: { signal?: AbortSignal | undefined } = {}): Promise<ShardStats> {
    return statsOf(await this.#shard.track(() => this.#shard.machine.sync(signalOf(options))));
  }

  /** Merges what is there now into one consolidated run, then deletes what that freed. It is safe to stop at any point. */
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
      await this.#shard.machine.commit(finalize, { signal });
    });
    // It is finalized now, so a failure must not say otherwise. Any later GC deletes the rest.
    await this.#shard.gc({ signal }).catch((error) => this.#shard.backends.report(error));
  }

  /** Waits for appends under way, closes this handle's readers and discards its unfinished batches. */
  close(): Promise<void> {
    return this.#shard.close();
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  #decodeHandles(batches: Iterable<BatchHandle>): FinishedBatch[] {
    return toList('The batches', batches).map((handle) => decodeHandle(this.#shard.machine, handle));
  }

  #append(
    { expectedUpper, signal }: AppendOptions,
    write: (calledAtMs: number) => Promise<AppendResult>,
  ): Promise<AppendResult> {
    const { backends, machine, maintenance } = this.#shard;
    backends.assertWritable();
    const run = async (calledAtMs: number): Promise<AppendResult> => {
      // Finds a conflict before anything is uploaded.
      if (machine.state.upper !== expectedUpper) {
        const { upper } = (await machine.commit(() => undefined, { signal, calledAtMs })).before;
        if (upper !== expectedUpper) return { ok: false, upper };
      }
      const result = await write(calledAtMs);
      if (result.ok) await maintenance.appended();
      return result;
    };
    return this.#shard.track(() =>
      backends.telemetry.measure('append', this.name, () => this.#appends.run(run, { signal })),
    );
  }

  async #link(
    batch: FinishedBatch,
    { expectedUpper, newUpper, signal }: AppendOptions,
    calledAtMs: number,
  ): Promise<AppendResult> {
    await checkOverflow(this.#shard, batch.runs, signal);
    const request = { expectedUpper, newUpper, runs: batch.runs, leases: batch.leases };
    const { upper } = (await this.#shard.machine.commit((state) => append(state, request), { signal, calledAtMs }))
      .before;
    return upper === expectedUpper ? { ok: true } : { ok: false, upper };
  }
}

function checkBounds(options: AppendOptions, more: string[] = []): void {
  checkOptions(options, ['expectedUpper', 'newUpper', 'signal', ...more]);
  checkFrontier('expectedUpper', options.expectedUpper);
  checkFrontier('newUpper', options.newUpper);
  if (options.newUpper < options.expectedUpper) {
    throw invalid('newUpper', `at least expectedUpper (${options.expectedUpper})`, options.newUpper);
  }
}

function checkTime(ts: number, { expectedUpper, newUpper }: AppendOptions): void {
  if (ts >= expectedUpper && ts < newUpper) return;
  throw invalid("An update's ts", `at least expectedUpper (${expectedUpper}) and below newUpper (${newUpper})`, ts);
}

function atTime(batch: FinishedBatch, ts: number | undefined): FinishedBatch {
  if (ts === undefined) return batch;
  checkInteger('ts', ts);
  const { minTs, maxTs } = totalsOfRuns(batch.runs);
  if (minTs >= maxTs) return { ...batch, runs: retimed(batch.runs, ts) };
  const message = `A batch with times from ${minTs} to ${maxTs} cannot be moved to one ts. Append it without ts, or build it again.`;
  throw new VarveError('InvalidArgument', message);
}
