import { abortable, checkFunction, checkOptions, invalid, signalOf, throwIfAborted, toList } from '@varve/base';
import type { Codec, CompactOptions, CompactReport } from '@varve/shard';
import type { KeyedShard, SqlClient, SqlTransaction } from '@varve/shard/keyed';
import type { ComputeCall, ComputerParts } from '../compute/call.ts';
import { Computer } from '../compute/computer.ts';
import { type Memoized, type MemoizeOptions, memoize } from '../compute/memoize.ts';
import {
  type Compute,
  type ComputeContext,
  type Computed,
  type ComputeOptions,
  checkComputeOptions,
} from '../compute/options.ts';
import { Refresher } from '../compute/refresher.ts';
import { update } from '../compute/update.ts';
import { infoOf } from '../entries/dependencies.ts';
import {
  checkKey,
  ENTRY_OPTIONS,
  type Entry,
  type EntryInfo,
  type EntryOptions,
  headerOf,
  toIds,
  UNDECODED,
} from '../entries/entry.ts';
import { deleting, deletingPrefix, invalidating, reconciling } from '../entries/removal.ts';
import { callbacksAround } from '../freshness/computation.ts';
import { thisProcess, untracked } from '../freshness/process.ts';
import { type CarryOverOptions, carryOver } from '../generations/carry-over.ts';
import { type GenerationInfo, listGenerations } from '../generations/listing.ts';
import { type RetireOptions, retireLabels, retirePrevious } from '../generations/retire.ts';
import { Applier } from '../replica/applier.ts';
import { compactCache } from '../replica/compact.ts';
import type { GenerationReplica } from '../replica/generation-replica.ts';
import { GenerationWriter } from '../replica/generation-writer.ts';
import { OpenTransactions } from '../replica/open-transactions.ts';
import { Sweeper } from '../replica/sweeper.ts';
import { Values } from '../values/values.ts';
import { WriteFailures } from '../writes/write-failures.ts';
import { Lookups } from './lookups.ts';
import type { CacheChange, CacheStats, InvalidateOptions, LookupOptions } from './options.ts';
import { Watchers } from './watchers.ts';

/**
 * One generation of a durable cache, held in memory.
 *
 * ```ts
 * const cache = await openCache<Plan>(store, { name: 'plans', generation: buildId });
 * const plan = await cache.getOrCompute('v1', () => optimize('v1'), { dependsOn: ['t1'] });
 * await cache.invalidate(['t1']);
 * ```
 *
 * Reads do no I/O. A write is seen here at once, and its promise resolves when it is durable. The promise may be
 * ignored: a failed write is rolled back, and reaches `onError` and `flush`. Any number of processes may write one
 * generation; the last commit wins, and each sees the others' commits shortly after. A write is atomic, except that
 * beside other writers a removal of more than 150,000 entries takes several commits.
 */
export class Cache<V> {
  readonly name: string;
  readonly generation: string;
  readonly #shard: KeyedShard;
  readonly #replica: GenerationReplica;
  readonly #sweeper: Sweeper;
  readonly #writer: GenerationWriter;
  readonly #values: Values<V>;
  readonly #lookups: Lookups<V>;
  readonly #parts: ComputerParts<V>;
  readonly #computer: Computer<V>;
  readonly #refresher: Refresher<V>;
  readonly #transactions: OpenTransactions;
  readonly #watchers: Watchers;
  readonly #failures: WriteFailures;
  readonly #ttlMs: number | undefined;

  /** @internal */
  constructor(shard: KeyedShard, replica: GenerationReplica, codec: Codec<V>, ttlMs: number | undefined) {
    const sweeper = new Sweeper(shard, replica);
    const applier = new Applier(shard, replica);
    const writer = new GenerationWriter(shard, replica, sweeper, applier);
    const transactions = new OpenTransactions(shard, replica, applier);
    const values = new Values(shard.name, codec);
    const failures = new WriteFailures(replica.options.report);
    this.name = shard.name;
    this.generation = replica.options.label;
    this.#shard = shard;
    this.#replica = replica;
    this.#sweeper = sweeper;
    this.#writer = writer;
    this.#values = values;
    this.#failures = failures;
    this.#ttlMs = ttlMs;
    this.#lookups = new Lookups(shard, replica, values, sweeper);
    this.#transactions = transactions;
    this.#watchers = new Watchers(replica);
    this.#parts = { shard, replica, writer, transactions, values, failures };
    this.#computer = new Computer(this.#parts);
    this.#refresher = new Refresher(this.#parts, this.#computer);
    const stopObserving = shard.telemetry.observeLookups(shard.name, this.#lookups);
    shard.lifetime.own(async () => {
      // `close` rejects only for writes that fail from now on. Earlier failures have gone to `onError`.
      failures.take();
      this.#computer.executor.close();
      await transactions.checkBeforeClosing();
      await this.settled();
      await replica.close().finally(() => transactions.close());
      stopObserving();
      await this.flush();
    });
  }

  /**
   * The value, or undefined on a miss. With the default codec it is deeply frozen and shared between callers, unless
   * it holds a Map, Set, Date, Error, URL or binary data: then each call decodes a copy.
   */
  get(key: string, options?: LookupOptions): V | undefined {
    return this.#lookups.read(key, options);
  }

  /** As `get`, for each key in turn. */
  getMany(keys: Iterable<string>, options?: LookupOptions): (V | undefined)[] {
    const list = toList('The keys', keys);
    this.#lookups.prepare(list, options);
    return list.map((key) => this.get(key, options));
  }

  /** Whether there is such an entry. It does not decode the value. */
  has(key: string, options?: LookupOptions): boolean {
    return this.#lookups.find(key, options) !== undefined;
  }

  /** What is stored beside the value, or undefined on a miss. It does not decode the value, or count as a use. */
  info(key: string): EntryInfo | undefined {
    const entry = this.#lookups.find(key, undefined);
    return entry && infoOf(entry, this.#replica.visible);
  }

  /** The keys that begin with `prefix`, in no particular order. */
  keys(prefix = ''): string[] {
    throwIfAborted(this.#shard.lifetime.closing);
    if (typeof prefix !== 'string') throw invalid('The prefix', 'a string', prefix);
    const keys: string[] = [];
    for (const { key, isDead } of this.#lookups.current().all()) if (!isDead && key.startsWith(prefix)) keys.push(key);
    return thisProcess.callbacks > 0 ? keys.filter((key) => this.has(key)) : keys;
  }

  /** The number of entries. */
  get size(): number {
    return this.#lookups.current().size;
  }

  /** Counts for this handle. It does no I/O. */
  stats(): CacheStats {
    const { hits, misses } = this.#lookups;
    const { size: entries, liveBytes: bytes } = this.#lookups.current();
    return {
      hits,
      misses,
      entries,
      bytes,
      computations: this.#computer.executor.computations,
      evictions: this.#replica.evictions,
    };
  }

  /** Stores a copy of `value`. Setting what is already stored writes nothing. */
  set(key: string, value: V, options: EntryOptions = {}): Promise<void> {
    return this.#failures.guard(() => {
      checkOptions(options, ENTRY_OPTIONS);
      return this.#writer.set([this.#toEntry(key, value, options)]);
    });
  }

  /** Stores all of the entries in one commit, or none. Of equal keys, the last wins. */
  setMany(entries: Iterable<{ readonly key: string; readonly value: V } & EntryOptions>): Promise<void> {
    return this.#failures.guard(() =>
      this.#writer.set(
        toList('The entries', entries).map((entry) => {
          if (!('value' in Object(entry))) throw invalid('An entry', 'an object with a key and a value', entry);
          return this.#toEntry(entry.key, entry.value, entry);
        }),
      ),
    );
  }

  /**
   * Replaces a value atomically, also across processes, and resolves to the new one. `change` is given a copy of the
   * stored value, is synchronous, and may run more than once. Options that are left out keep their stored values.
   */
  update(key: string, change: (value: V | undefined) => V, options: EntryOptions = {}): Promise<V> {
    return this.#failures.guard(() => {
      checkKey(key);
      checkFunction("update's callback", change);
      checkOptions(options, ENTRY_OPTIONS);
      return update(this.#parts, {
        key,
        change,
        options: { ...options, dependsOn: options.dependsOn && toIds('dependsOn', options.dependsOn) },
        defaultTtlMs: this.#ttlMs,
        copyOf: (stored): V | typeof UNDECODED => this.#lookups.decode(stored, 'copyOf'),
      });
    });
  }

  /**
   * The cached value, or else what `compute` returns; concurrent callers share one computation. It does not wait for the
   * result to be durable, and answers even if it cannot be stored. The result depends on what `compute` declares, and on
   * every key that it reads from this cache. It is not stored if, since the call, any process has written the key or
   * invalidated any of that.
   */
  getOrCompute<R extends V, Stored = V>(
    // `Stored` is `V`. With `V` itself in a conditional type, a `Cache<string>` would not be a `Cache<unknown>`.
    this: Cache<Stored>,
    key: string,
    compute: Compute<R>,
    options?: ComputeOptions,
  ): Promise<Computed<Stored, R>>;
  getOrCompute(key: string, compute: Compute<V>, options?: EntryOptions): Promise<V>;
  async getOrCompute(key: string, compute: Compute<V>, options: ComputeOptions = {}): Promise<V> {
    this.#lookups.failIfAborted(key, options?.signal);
    const { freshness, visible } = this.#replica;
    const entry = this.#transactions.open.size > 0 ? visible.get(key) : undefined;
    freshness.origins.asked(key);
    if (entry && freshness.isInDoubt(entry)) return this.#compute(key, compute, options, { isCounted: false });
    const cached = this.#lookups.get(key, options);
    if (cached === UNDECODED) return this.#compute(key, compute, options);
    const aging = options.refreshAfterMs === undefined ? undefined : visible.get(key);
    if (aging && this.#refresher.isDue(aging, options))
      this.#refresher.start(aging, this.#toCall(key, compute, options));
    return cached;
  }

  /**
   * A function with the arguments of `fn`, which answers through `getOrCompute`. Its keys begin with `name` and a
   * colon. They are made from the arguments, whatever the order of their properties.
   */
  memoize<A extends unknown[], R extends V>(
    name: string,
    fn: (...args: A) => R | PromiseLike<R>,
    // The mapped type has TypeScript take `A` from `fn`, and not from an option that names fewer parameters.
    options?: MemoizeOptions<{ [Index in keyof A]: A[Index] }>,
  ): Memoized<A, R>;
  /** The same, for a caller that is itself generic in the arguments. */
  memoize<A extends unknown[], R extends V>(
    name: string,
    fn: (...args: A) => R | PromiseLike<R>,
    options?: MemoizeOptions<A>,
  ): Memoized<A, R>;
  // This overload comes last, so that `ReturnType<Cache['memoize']>` still takes any such function.
  /** The same, typed as a plain function without `key`. */
  memoize<A extends unknown[], R extends V>(
    name: string,
    fn: (...args: A) => R | PromiseLike<R>,
    options?: MemoizeOptions<A>,
  ): (...args: A) => Promise<R>;
  memoize<A extends unknown[], R extends V>(
    name: string,
    fn: (...args: A) => R | PromiseLike<R>,
    options: MemoizeOptions<A> = {},
  ): Memoized<A, R> {
    return memoize((key, compute, given) => this.getOrCompute(key, compute, given) as Promise<R>, name, fn, options);
  }

  /** Calls `fn`. What it reads from a cache is no dependency of the callback that this is called in. */
  untracked<R>(fn: () => R): R {
    checkFunction("untracked's callback", fn);
    return untracked(fn);
  }

  /** The context of this cache's callback or memoized function that the calling code runs in, if any. */
  context(): ComputeContext | undefined {
    return callbacksAround(this.#replica.freshness)[0]?.context as ComputeContext | undefined;
  }

  /** Removes one entry. What depends on it stays, unless it relies on the entry as a link. Resolves to whether it was there. */
  delete(key: string): Promise<boolean> {
    return this.#failures.guard(() => {
      checkKey(key);
      return this.#writer.remove(deleting([key])).then((removed) => removed.length > 0);
    });
  }

  /** Removes the entries whose keys begin with `prefix`, or all of them. Resolves to their keys. */
  clear(prefix = ''): Promise<string[]> {
    return this.#failures.guard(() => {
      if (typeof prefix !== 'string') throw invalid('The prefix', 'a string', prefix);
      return this.#writer.remove(deletingPrefix(prefix));
    });
  }

  /** Atomically drops these keys and all that depends on these ids. Resolves to the keys dropped in this generation. */
  invalidate(ids: Iterable<string>): Promise<string[]>;
  /** With `allGenerations`, the invalidation also reaches every other generation. Resolves to this generation's keys. */
  invalidate(ids: Iterable<string>, options?: InvalidateOptions): Promise<string[]>;
  invalidate(ids: Iterable<string>, options: InvalidateOptions = {}): Promise<string[]> {
    return this.#failures.guard(() => {
      const list = toIds('The ids', ids);
      checkOptions(options, ['allGenerations']);
      return this.#writer.remove(invalidating(list), options.allGenerations ? list : undefined);
    });
  }

  /** Invalidates in all generations if, and when, the Postgres transaction that the pg client is in commits. */
  invalidateOnCommit(client: SqlClient, ids: Iterable<string>): Promise<void>;
  /**
   * Invalidates in all generations if, and when, a transaction on the store's database commits. In this process, a
   * `getOrCompute` or memoized call that begins after the commit is fresh. Until then, entries still hit, and results
   * that are made from these ids are not stored.
   */
  invalidateOnCommit(transaction: SqlTransaction, ids: Iterable<string>): Promise<void>;
  async invalidateOnCommit(transaction: SqlTransaction, ids: Iterable<string>): Promise<void> {
    await this.#transactions.invalidateOnCommit(transaction, toIds('The ids', ids));
  }

  /** Keeps only the entries whose key, and all ids declared for or beneath them, are in `liveIds`. Resolves to the keys dropped. */
  reconcile(liveIds: Iterable<string>): Promise<string[]> {
    return this.#failures.guard(() => this.#writer.remove(reconciling(new Set(toIds('The live ids', liveIds)))));
  }

  /** Calls `listener` for each committed change and each key that stops being found, until the returned function is called. */
  watch(listener: (change: CacheChange) => void): () => void {
    checkFunction('The listener', listener);
    return this.#watchers.add(listener);
  }

  /** Waits for the writes made so far. Rejects with the first failure of a write since the last flush. */
  async flush(): Promise<void> {
    await this.settled();
    const failure = this.#failures.take();
    if (failure) throw failure;
  }

  /**
   * Waits for the writes made so far, and leaves their failures for `flush`.
   * @internal
   */
  settled(): Promise<void> {
    this.#replica.queue.hurry();
    return this.#failures.settled();
  }

  /**
   * Makes a write that nobody will wait for, so that it may give way to others.
   * @internal
   */
  unawaited(write: () => unknown): void {
    this.#writer.isAwaited = false;
    try {
      write();
    } finally {
      this.#writer.isAwaited = true;
    }
  }

  /** Shows everything that any process has committed so far, after waiting for this handle's pending writes. */
  async sync(options: { signal?: AbortSignal | undefined } = {}): Promise<void> {
    const signal = signalOf(options);
    await this.#shard.lifetime.track(async () => {
      await abortable(this.#replica.queue.drained(), signal);
      await this.#replica.view.sync(signal);
    });
  }

  /**
   * Retracts all generations older than this one, and resolves to their labels. Their processes keep answering from
   * memory, and their writes fail with `GenerationRetired`. It is safe to interrupt and to repeat.
   */
  retirePrevious(options: RetireOptions = {}): Promise<string[]> {
    return retirePrevious(this.#shard, { id: this.#replica.id, label: this.generation }, options);
  }

  /** Retires the generations with these labels, as `retirePrevious` does, and resolves to the labels retired. */
  retire(labels: Iterable<string | number>, options: RetireOptions = {}): Promise<string[]> {
    return retireLabels(this.#shard, { id: this.#replica.id, label: this.generation }, labels, options);
  }

  /**
   * Copies entries from the live generation before this one, in one commit, and resolves to their keys. It overwrites
   * nothing, and brings back nothing that has been invalidated or deleted here. Any number of processes may call it.
   */
  async carryOver(options: CarryOverOptions = {}): Promise<string[]> {
    const { id, capacity, queue, view } = this.#replica;
    checkOptions(options, ['keep', 'signal']);
    await abortable(queue.drained(), options.signal);
    const keys = await carryOver(this.#shard, { id, label: this.generation, limitBytes: capacity.limitBytes }, options);
    await this.#shard.lifetime.track(() => view.sync(options.signal));
    return keys;
  }

  /** The generations that are not retired, oldest first, as the store has them now. */
  generations(options: { signal?: AbortSignal | undefined } = {}): Promise<GenerationInfo[]> {
    return listGenerations(this.#shard, options);
  }

  /** Frees what is expired, overwritten or retired, in all generations: what `cache-admin compact` does. */
  async compact(options: CompactOptions = {}): Promise<CompactReport> {
    checkOptions(options, ['dryRun', 'onProgress', 'signal']);
    await abortable(this.#replica.queue.drained(), options.signal);
    return compactCache(this.#shard, options, { replica: this.#replica, sweeper: this.#sweeper });
  }

  /** Closes the cache. It waits for pending writes, and rejects if one of them fails. */
  close(): Promise<void> {
    return this.#shard.lifetime.close();
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  #toEntry(key: string, value: V, { dependsOn, fingerprint, ttlMs }: EntryOptions): Entry {
    checkKey(key);
    const nowMs = this.#replica.clock.checkedNowMs();
    const header = headerOf({ dependsOn, fingerprint, ttlMs: ttlMs === undefined ? this.#ttlMs : ttlMs }, nowMs);
    return Object.assign(this.#values.toEntry(this.#replica.id, key, value, header), { seenAtMs: nowMs });
  }

  #compute(key: string, compute: Compute<V>, options: ComputeOptions, { isCounted = true } = {}): Promise<V> {
    const call = this.#toCall(key, compute, options);
    const lookAgain = (): { value: V } | undefined => {
      const cached = call.lookAgain();
      if (!isCounted) this.#lookups[cached ? 'hits' : 'misses']++;
      isCounted = true;
      return cached;
    };
    return this.#computer.answer({ ...call, lookAgain }, this.#replica.freshness.begin(key, call.options.dependsOn));
  }

  #toCall(key: string, compute: Compute<V>, given: ComputeOptions): ComputeCall<V> {
    checkKey(key);
    checkFunction("getOrCompute's callback", compute);
    checkComputeOptions(given);
    const options = { ...given, dependsOn: headerOf(given, 0).madeFrom.ids, ttlMs: given.ttlMs ?? this.#ttlMs };
    return {
      key,
      compute,
      options,
      isAnsweredBy: (entry): boolean => this.#lookups.matches(entry, options),
      lookAgain: (): { value: V } | undefined => this.#lookups.peek(key, options),
    };
  }
}
