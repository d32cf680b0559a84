import {
  checkFrontier,
  checkInteger,
  checkOptions,
  hasCode,
  ignore,
  LinkedAbort,
  signalOf,
  throwIfAborted,
  VarveError,
} from '@varve/base';
import type { OpenShard } from '../lifecycle/open-shard.ts';
import { LeaseKeeper } from '../log/lease-keeper.ts';
import { singleKey } from '../part/key-range.ts';
import type { Rows } from '../part/merge.ts';
import { scanLatest } from '../read/latest.ts';
import { checkReadable, onOneState, type ScanRequest, scan } from '../read/scan.ts';
import { findCuts } from '../read/split.ts';
import { WindowReader } from '../read/window-reader.ts';
import { holdableSince } from '../state/hold-commands.ts';
import { requireLease } from '../state/lease-commands.ts';
import { latestTime } from '../state/since.ts';
import type { ShardState } from '../state/state.ts';
import { type KeyRange, type KeySlice, sliceOf, type Update, type UpdateCodec } from './update.ts';

/** Narrows or cancels a read. */
export interface ReadOptions<K> {
  /** Only the parts and blocks that the range touches are fetched. */
  readonly range?: KeyRange<K> | undefined;
  /** Cancels the read, which then fails with `Aborted`. */
  readonly signal?: AbortSignal | undefined;
}

/** Narrows, shortens or cancels a snapshot. */
export interface SnapshotOptions<K> extends ReadOptions<K> {
  /** The snapshot ends after this many rows, and fetches little more than those. */
  readonly limit?: number | undefined;
}

/** Narrows, ends or cancels a stream. */
export interface ListenOptions<K> extends ReadOptions<K> {
  /** The stream ends once it has given every update with `ts < until`. */
  readonly until?: number | undefined;
}

/** With this event, the stream has given every update with `ts < upper`. */
export interface ListenEvent<K, V> {
  readonly updates: Update<K, V>[];
  readonly upper: number;
}

/** A read under way. The reader's hold stays at or below `asOf`, even if `downgradeSince` moves past `asOf`. */
interface Read {
  /** For the latest time, -1 until the time is chosen, and on an empty shard. */
  asOf: number;
  readonly isLatest: boolean;
  readonly signal: AbortSignal;
  end(): void;
}

/**
 * Reads a shard, and holds its `since` under a lease that renews itself.
 *
 * ```ts
 * await using reader = await shard.reader();
 * for await (const updates of reader.snapshot('latest')) console.log(updates);
 * for await (const { upper } of reader.listen(5)) await reader.downgradeSince(upper - 1);
 * ```
 *
 * Any number of reads may run at once. On a read-only store a reader has no lease and holds nothing, so a listen, or a
 * read at a given time, fails with `SinceAdvanced` if `since` overtakes it.
 */
export class Reader<K, V> {
  readonly #shard: OpenShard;
  readonly #codec: UpdateCodec<K, V>;
  readonly #lease: LeaseKeeper | undefined;
  readonly #reads = new Set<Read>();
  readonly #closing: LinkedAbort;
  readonly #disown: () => void;
  #since: number;
  #hasGivenUpperZero = false;
  #closed: Promise<void> | undefined;

  /** @internal */
  static async open<K, V>(shard: OpenShard, codec: UpdateCodec<K, V>, signal?: AbortSignal): Promise<Reader<K, V>> {
    if (shard.backends.access === 'read')
      return new Reader(shard, codec, undefined, holdableSince(await shard.machine.sync(signal)));
    const lease = await LeaseKeeper.acquire(shard, (state) => ({ since: holdableSince(state) }), { signal });
    const { leases, since } = shard.machine.state;
    return new Reader(shard, codec, lease, leases.get(lease.id)?.since ?? since);
  }

  /** @internal */
  constructor(shard: OpenShard, codec: UpdateCodec<K, V>, lease: LeaseKeeper | undefined, since: number) {
    this.#shard = shard;
    this.#codec = codec;
    this.#lease = lease;
    this.#since = since;
    this.#closing = new LinkedAbort(shard.closing);
    this.#disown = shard.own(() => this.close());
    if (lease)
      lease.since = (): number => [...this.#reads].reduce((least, read) => Math.min(least, read.asOf), this.#since);
  }

  /** The earliest time that this reader can read. */
  get since(): number {
    return Math.max(this.#since, this.#shard.machine.state.since);
  }

  /** The collection at `asOf`, consolidated and in key order, with every `ts` set to `asOf`. Waits for `asOf < upper`. */
  snapshot(asOf: number, options?: ReadOptions<K>): AsyncIterableIterator<Update<K, V>[]>;
  /** `'latest'` is the newest complete time, and waits for nothing. An empty shard then gives no rows. */
  snapshot(asOf: number | 'latest', options?: SnapshotOptions<K>): AsyncIterableIterator<Update<K, V>[]>;
  snapshot(asOf: number | 'latest', options: SnapshotOptions<K> = {}): AsyncIterableIterator<Update<K, V>[]> {
    return this.#snapshot(asOf, options, false, this.#codec.decode);
  }

  /** As `snapshot` without reading values: each key once, with the sum of its diffs unless that is 0. */
  keys(asOf: number, options?: ReadOptions<K>): AsyncIterableIterator<{ key: K; diff: number }[]>;
  /** `'latest'` and `limit` are as for `snapshot`. */
  keys(asOf: number | 'latest', options?: SnapshotOptions<K>): AsyncIterableIterator<{ key: K; diff: number }[]>;
  keys(asOf: number | 'latest', options: SnapshotOptions<K> = {}): AsyncIterableIterator<{ key: K; diff: number }[]> {
    return this.#snapshot(asOf, options, true, (rows, index) => ({
      key: this.#codec.decodeKey(rows, index),
      diff: rows.diffs[index],
    }));
  }

  /** One key's values at `asOf`; empty if it has none. Blocks stay in a cache of 32 MiB that the store's readers share. */
  get(key: K, asOf: number, options?: { signal?: AbortSignal | undefined }): Promise<Update<K, V>[]>;
  /** `'latest'` is the newest complete time, which takes one query to find. */
  get(key: K, asOf: number | 'latest', options?: { signal?: AbortSignal | undefined }): Promise<Update<K, V>[]>;
  async get(
    key: K,
    asOf: number | 'latest',
    options: { signal?: AbortSignal | undefined } = {},
  ): Promise<Update<K, V>[]> {
    const range = singleKey(this.#codec.encodeKey(key));
    const read = this.#begin(asOf, signalOf(options));
    try {
      if (asOf === 'latest' || asOf >= this.#shard.machine.state.upper) await this.#reach(read);
      const found: Update<K, V>[][] = [];
      for await (const updates of this.#scan(read, { range, cached: true }, this.#codec.decode)) found.push(updates);
      return found.flat();
    } finally {
      read.end();
    }
  }

  /** Streams the updates with `ts > asOf`, each once and in order of time. No timestamp is split between events. */
  listen(asOf: number, options?: ListenOptions<K>): AsyncIterableIterator<ListenEvent<K, V>>;
  /** `'latest'` is the newest complete time when the stream is first asked for an event. */
  listen(asOf: number | 'latest', options?: ListenOptions<K>): AsyncIterableIterator<ListenEvent<K, V>>;
  async *listen(asOf: number | 'latest', options: ListenOptions<K> = {}): AsyncIterableIterator<ListenEvent<K, V>> {
    checkOptions(options, ['range', 'until', 'signal']);
    const read = this.#begin(asOf, options.signal);
    try {
      if (read.isLatest) await this.#reach(read);
      yield* this.#listen(read, options);
    } finally {
      read.end();
    }
  }

  /**
   * A snapshot and then a listen, with no gap and no overlap. The snapshot comes in events whose `upper` is `asOf`,
   * and is complete with the first event whose `upper` is greater.
   */
  subscribe(asOf: number, options?: ListenOptions<K>): AsyncIterableIterator<ListenEvent<K, V>>;
  /** `'latest'` is the newest complete time. The snapshot of an empty shard is one empty event whose `upper` is 0. */
  subscribe(asOf: number | 'latest', options?: ListenOptions<K>): AsyncIterableIterator<ListenEvent<K, V>>;
  async *subscribe(asOf: number | 'latest', options: ListenOptions<K> = {}): AsyncIterableIterator<ListenEvent<K, V>> {
    checkOptions(options, ['range', 'until', 'signal']);
    const { until = Infinity } = options;
    checkFrontier('until', until);
    const range = this.#codec.encodeRange(options.range);
    const read = this.#begin(asOf, options.signal);
    try {
      if (until <= read.asOf) return;
      await this.#reach(read);
      let last: Update<K, V>[] | undefined;
      for await (const updates of this.#scan(read, { range }, this.#codec.decode)) {
        if (until <= read.asOf) return;
        if (last) yield { updates: last, upper: read.asOf };
        last = updates;
      }
      if (until <= read.asOf) return;
      this.#hasGivenUpperZero ||= read.asOf < 0;
      yield { updates: last ?? [], upper: read.asOf + 1 };
      yield* this.#listen(read, options);
    } finally {
      read.end();
    }
  }

  /**
   * Cuts the snapshot at `asOf` into `count` key ranges of similar size. Give each range to a worker as the `range` of
   * its own snapshot, and keep this reader open until every worker has opened a reader.
   */
  async split(asOf: number, count: number, options: { signal?: AbortSignal | undefined } = {}): Promise<KeySlice[]> {
    checkInteger('asOf', asOf);
    checkInteger('The number of ranges', count, 1);
    const read = this.#begin(asOf, signalOf(options));
    try {
      await this.#reach(read);
      const cuts = await onOneState(this.#shard, read.signal, () => findCuts(this.#shard, asOf, count, read.signal));
      return ['', ...cuts].map((start, index) => sliceOf(start, cuts[index]));
    } finally {
      read.end();
    }
  }

  /**
   * Gives up the times before `since`, so that compaction can merge them away; `Infinity` gives up all times. The
   * reader's hold never moves back.
   */
  async downgradeSince(since: number): Promise<void> {
    // A subscriber gives up `upper - 1` after each event, which is -1 after the snapshot of an empty shard.
    if (since !== -1 || !this.#hasGivenUpperZero) checkFrontier('since', since);
    throwIfAborted(this.#closing.signal);
    this.#since = Math.max(this.#since, since);
    await this.#lease?.renew();
  }

  /** Releases the hold. Reads under way fail with `Closed`. */
  close(): Promise<void> {
    this.#closed ??= this.#close();
    return this.#closed;
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  async #close(): Promise<void> {
    this.#closing.abort(new VarveError('Closed', 'This reader is closed. Open a new one.'));
    this.#closing.unlink();
    for (const read of this.#reads) read.end();
    try {
      await this.#lease?.release();
    } catch (error) {
      // A failed release is only reported, because the lease lapses by itself.
      if (!hasCode(error, 'ShardDropped')) this.#shard.backends.report(error);
    }
    this.#disown();
  }

  #begin(asOf: number | 'latest', signal: AbortSignal | undefined): Read {
    const isLatest = asOf === 'latest';
    if (!isLatest) checkInteger("asOf, unless it is 'latest',", asOf);
    throwIfAborted(this.#closing.signal);
    this.#check(this.#shard.machine.state, isLatest ? Infinity : asOf, this.since);
    const abort = new LinkedAbort(signal, this.#closing.signal);
    const read = {
      asOf: isLatest ? -1 : asOf,
      isLatest,
      signal: abort.signal,
      end: (): void => {
        abort.unlink();
        this.#reads.delete(read);
      },
    };
    this.#reads.add(read);
    return read;
  }

  /** A state whose `since` is not past `asOf` gives the right answer, whatever happens to the lease afterwards. */
  #check(state: ShardState, asOf: number, since = state.since): number {
    this.#shard.machine.assertUsable();
    if (this.#lease) requireLease(state, this.#lease.id);
    // The latest time of an empty shard is -1. A listen from there is right for as long as time 0 can be read.
    checkReadable(state, Math.max(0, asOf), since);
    return asOf;
  }

  /** Waits until `upper` has passed the read's `asOf`, or finds the latest time. */
  async #reach(read: Read): Promise<void> {
    const state = await this.#shard.machine.sync(read.signal);
    if (read.isLatest) read.asOf = latestTime(state);
    const isFinal = (state: ShardState): boolean => this.#check(state, read.asOf) < state.upper;
    if (!isFinal(state)) await this.#shard.follower.until(isFinal, read.signal);
  }

  async *#snapshot<T>(
    asOf: number | 'latest',
    options: SnapshotOptions<K>,
    keysOnly: boolean,
    decode: (rows: Rows, index: number) => T,
  ): AsyncIterableIterator<T[]> {
    checkOptions(options, ['range', 'limit', 'signal']);
    const { limit } = options;
    if (limit !== undefined) checkFrontier('limit', limit);
    const range = this.#codec.encodeRange(options.range);
    const read = this.#begin(asOf, options.signal);
    try {
      await this.#reach(read);
      yield* this.#scan(read, { range, limit, keysOnly }, decode);
    } finally {
      read.end();
    }
  }

  async *#scan<T>(
    read: Read,
    request: Omit<ScanRequest, 'asOf'>,
    decode: (rows: Rows, index: number) => T,
  ): AsyncGenerator<T[]> {
    const asOf = (state: ShardState): number => this.#check(state, read.asOf);
    const whole = { ...request, asOf, signal: read.signal };
    const heldTs = this.#lease && this.#shard.machine.state.leases.get(this.#lease.id)?.since;
    const isHeld = heldTs !== undefined && heldTs <= Math.max(0, read.asOf);
    const chunks =
      read.isLatest && !isHeld
        ? scanLatest(this.#shard, whole, (latest) => Object.assign(read, { asOf: latest }))
        : scan(this.#shard, whole);
    for await (const rows of chunks) yield rows.rows.map((_, index) => decode(rows, index));
  }

  async *#listen(read: Read, options: ListenOptions<K>): AsyncGenerator<ListenEvent<K, V>> {
    const { machine, follower } = this.#shard;
    const { until = Infinity } = options;
    checkFrontier('until', until);
    const windows = new WindowReader(this.#shard, {
      range: this.#codec.encodeRange(options.range),
      signal: read.signal,
      decode: this.#codec.decode,
      check: (state): unknown => this.#check(state, read.asOf),
    });
    const hasMore = (state: ShardState): boolean => this.#check(state, read.asOf) + 1 < state.upper;
    // The log is followed between waits too. A failure to follow reaches the stream when the stream next waits.
    const stopFollowing = follower.follow(ignore);
    const stop = (): Promise<void> => {
      stopFollowing();
      return windows.close();
    };
    // A stream that its consumer has abandoned never reaches the `finally` below, so the signal cleans up too.
    read.signal.addEventListener('abort', stop);
    try {
      await machine.sync(read.signal);
      for (let fromTs = read.asOf + 1; fromTs < until; ) {
        await follower.until(hasMore, read.signal);
        this.#check(machine.state, read.asOf);
        const event = await windows.read(fromTs, Math.min(until, machine.state.upper));
        fromTs = event.upper;
        read.asOf = fromTs - 1;
        yield event;
      }
    } finally {
      await stop();
    }
  }
}
