import {
  abortable,
  checkFunction,
  checkOptions,
  inThisContext,
  invalid,
  signalOf,
  throwIfAborted,
  toList,
} from '@varve/base';
import type { Codec, CompactOptions, CompactReport } from '@varve/shard';
import type { KeyedShard, SqlClient } from '@varve/shard/keyed';
import { Computer, type Job } from '../compute/computer.ts';
import { type MemoizeOptions, memoize } from '../compute/memoize.ts';
import { type Compute, type Computed, type ComputeOptions, checkComputeOptions } from '../compute/options.ts';
import { Refresher } from '../compute/refresher.ts';
import { Run } from '../compute/run.ts';
import {
  checkKey,
  ENTRY_OPTIONS,
  type Entry,
  type EntryInfo,
  type EntryOptions,
  factsOf,
  infoOf,
  toIds,
  UNDECODED,
} from '../entries/entry.ts';
import { deleting, deletingPrefix, invalidating, reconciling } from '../entries/removal.ts';
import { type CarryOverOptions, carryOver } from '../generations/carry-over.ts';
import { type GenerationInfo, listGenerations } from '../generations/order.ts';
import { type RetireOptions, retireLabels, retirePrevious } from '../generations/retire.ts';
import { Applier } from '../replica/applier.ts';
import { compactCache } from '../replica/expiry.ts';
import type { GenerationReplica } from '../replica/generation-replica.ts';
import { GenerationWriter } from '../replica/generation-writer.ts';
import { Sweeper } from '../replica/sweeper.ts';
import { defaultCodec } from '../values/default-codec.ts';
import { Values } from '../values/values.ts';
import { WriteFailures } from '../writes/write-failures.ts';
import { Lookups } from './lookups.ts';
import type { CacheChange, CacheStats, InvalidateOptions, LookupOptions } from './options.ts';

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
  readonly #computer: Computer<V>;
  readonly #refresher: Refresher<V>;
  readonly #failures: WriteFailures;
  readonly #ttlMs: number | undefined;

  /** @internal */
  constructor(shard: KeyedShard, replica: GenerationReplica, codec: Codec<V>, ttlMs: number | undefined) {
    const sweeper = new Sweeper(shard, replica);
    const applier = new Applier(shard, replica);
    const writer = new GenerationWriter(shard, replica, sweeper, applier);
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
    this.#computer = new Computer({ shard, replica, writer, values, failures, hasOwnCodec: codec !== defaultCodec });
    this.#refresher = new Refresher(shard, replica, this.#computer);
    const stopObserving = shard.observeLookups(this.#lookups);
    shard.lifetime.own(async () => {
      // `close` rejects only for writes that fail from now on. Earlier failures have gone to `onError`.
      failures.take();
      sweeper.stop();
      this.#computer.close();
      await this.settled();
      await applier.close();
      await replica.close();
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
    return entry && infoOf(entry);
  }

  /** The keys that begin with `prefix`, in no particular order. */
  keys(prefix = ''): string[] {
    throwIfAborted(this.#shard.lifetime.closing);
    if (typeof prefix !== 'string') throw invalid('The prefix', 'a string', prefix);
    const keys: string[] = [];
    for (const { id, isDead } of this.#lookups.current().all()) if (!isDead && id.startsWith(prefix)) keys.push(id);
    return keys;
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
      computations: this.#computer.computations,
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
      const given = { ...options, dependsOn: options.dependsOn && toIds('dependsOn', options.dependsOn) };
      const revise = (stored: Entry | undefined): [Entry, V] => {
        const nowMs = this.#replica.clock.checkedNowMs();
        const current = stored?.isLiveAt(nowMs) ? this.#lookups.decode(stored, 'copyOf') : UNDECODED;
        const value = change(current === UNDECODED ? undefined : current);
        if (current === UNDECODED) return [this.#toEntry(key, value, given), value];
        return [this.#values.toEntry(this.#replica.id, key, value, factsOf(given, nowMs, stored)), value];
      };
      return this.#writer.update(key, inThisContext(revise));
    });
  }

  /**
   * The cached value, or else what `compute` returns; concurrent callers share one run. It does not wait for the result
   * to be durable, and answers even if it cannot be stored. The result is not stored if, while `compute` ran, any
   * process wrote or invalidated the key or invalidated a dependency.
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
    throwIfAborted(options?.signal);
    const cached = this.#lookups.get(key, options);
    if (cached === UNDECODED) {
      const lookAgain = (): { value: V } | undefined => this.#lookups.peek(key, options);
      return this.#computer.answer(this.#toJob(key, compute, options), lookAgain, Run.current);
    }
    const entry = options.refreshAfterMs === undefined ? undefined : this.#replica.visible.get(key);
    if (entry && this.#refresher.isDue(entry, options))
      this.#refresher.start(entry, this.#toJob(key, compute, options));
    return cached;
  }

  /**
   * A function with the arguments of `fn`, which answers through `getOrCompute`. Its keys begin with `name` and a
   * colon. They are made from the arguments, whatever the order of their properties.
   */
  memoize<A extends unknown[], R extends V>(
    name: string,
    fn: (...args: A) => R | PromiseLike<R>,
    options: MemoizeOptions<A> = {},
  ): (...args: A) => Promise<R> {
    return memoize((key, compute, given) => this.getOrCompute(key, compute, given) as Promise<R>, name, fn, options);
  }

  /** Removes one entry, but not what depends on it. Resolves to whether it was there. */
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

  /**
   * Invalidates in all generations if, and when, the Postgres transaction that `client` is in commits. `client` is
   * anything with pg's `query(text, values)`, on the store's database. After the commit, `sync` shows it.
   */
  async invalidateOnCommit(client: SqlClient, ids: Iterable<string>): Promise<void> {
    if (typeof client?.query !== 'function')
      throw invalid('The client', "an object with pg's query(text, values)", client);
    await this.#shard.post(client, toIds('The ids', ids));
  }

  /** Keeps only the entries whose key and dependencies are all in `liveIds`. Resolves to the keys dropped. */
  reconcile(liveIds: Iterable<string>): Promise<string[]> {
    return this.#failures.guard(() => this.#writer.remove(reconciling(new Set(toIds('The live ids', liveIds)))));
  }

  /** Calls `listener` for each committed change, until the returned function is called. */
  watch(listener: (change: CacheChange) => void): () => void {
    checkFunction('The listener', listener);
    const tell = inThisContext(async (change: CacheChange) => listener(change));
    return this.#replica.observe((changes) => {
      for (const { id, after } of changes)
        tell({ type: after ? 'set' : 'delete', key: id }).catch(this.#replica.options.report);
    });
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
    const facts = factsOf({ dependsOn, fingerprint, ttlMs: ttlMs === undefined ? this.#ttlMs : ttlMs }, nowMs);
    return Object.assign(this.#values.toEntry(this.#replica.id, key, value, facts), { seenAtMs: nowMs });
  }

  #toJob(key: string, compute: Compute<V>, given: ComputeOptions): Job<V> {
    checkKey(key);
    checkFunction("getOrCompute's callback", compute);
    checkComputeOptions(given);
    const options = { ...given, dependsOn: factsOf(given, 0).dependsOn, ttlMs: given.ttlMs ?? this.#ttlMs };
    const isAnsweredBy = (entry: Entry): boolean => this.#lookups.matches(entry, options);
    return { key, compute, options, isAnsweredBy };
  }
}
