import {
  abortable,
  checkFunction,
  checkObject,
  checkOptions,
  hasCode,
  invalid,
  signalOf,
  toList,
  type VarveError,
} from '@varve/base';
import type { Codec, CompactOptions, CompactReport } from '@varve/shard';
import type { KeyedShard } from '@varve/shard/keyed';
import { type Compute, Computer } from '../compute/computer.ts';
import { checkKey, type Entry, type EntryOptions, factsOf, toIds, UNDECODED } from '../entries/entry.ts';
import { deleting, deletingPrefix, invalidating, reconciling } from '../entries/removal.ts';
import type { VisibleEntries } from '../entries/visible-entries.ts';
import { type GenerationInfo, listGenerations } from '../generations/order.ts';
import { type RetireOptions, retireLabels, retirePrevious } from '../generations/retire.ts';
import type { GenerationReplica } from '../replica/generation-replica.ts';
import { Values } from '../values/values.ts';
import { WriteFailures } from '../writes/write-failures.ts';

const ENTRY_OPTIONS = ['dependsOn', 'fingerprint', 'ttlMs'];

/** How to open a cache. */
export interface CacheOptions<V> {
  readonly name: string;
  /** This deploy's label, such as a git SHA or a version. */
  readonly generation: string | number;
  /**
   * A build number or time. Generations sort by it, and then by first opening; those without one come first. Opening a
   * label with a higher order than it has raises it.
   */
  readonly order?: number | undefined;
  /** The default keeps plain data, Map, Set, Date, BigInt and binary data, and refuses functions and class instances. */
  readonly codec?: Codec<V> | undefined;
  /** Evicts entries when keys and values, encoded, take more. Without it, writes beyond 512 MiB are refused. */
  readonly maxBytes?: number | undefined;
  /** Hears of failed writes, values that do not decode, and outages. Default: the store's. */
  readonly onError?: ((error: VarveError) => void) | undefined;
  readonly signal?: AbortSignal | undefined;
}

/** What an entry must have been made from. */
export interface LookupOptions {
  /** An entry with another fingerprint, or none, is a miss. */
  readonly fingerprint?: string | undefined;
}

/** A committed change, by any process. */
export interface CacheChange {
  readonly type: 'set' | 'delete';
  readonly key: string;
}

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
 * generation; the last commit wins, and each sees the others' commits shortly after.
 */
export class Cache<V> {
  readonly name: string;
  readonly generation: string;
  readonly #shard: KeyedShard;
  readonly #open: GenerationReplica;
  readonly #entries: VisibleEntries;
  readonly #values: Values<V>;
  readonly #computer: Computer<V>;
  readonly #failures: WriteFailures;
  readonly #report: (error: unknown) => void;
  readonly #lookups = { hits: 0, misses: 0 };

  /** @internal */
  constructor(shard: KeyedShard, open: GenerationReplica, codec: Codec<V>) {
    this.name = shard.name;
    this.generation = open.options.label;
    this.#shard = shard;
    this.#open = open;
    this.#entries = open.visible;
    this.#report = open.options.report;
    this.#values = new Values(this.name, codec);
    this.#failures = new WriteFailures(this.#report);
    this.#computer = new Computer(shard, open, this.#values, this.#failures);
    const stopObserving = shard.observeLookups(this.#lookups);
    shard.lifetime.own(async () => {
      // `close` rejects only for writes that fail from now on. Earlier failures have gone to `onError`.
      this.#failures.take();
      await open.close();
      stopObserving();
      await this.flush();
    });
  }

  /**
   * The value, or undefined on a miss. With the default codec it is deeply frozen and shared between callers, unless
   * it holds a Map, Set, Date or binary data: then each call decodes a copy.
   */
  get(key: string, options?: LookupOptions): V | undefined {
    const value = this.#lookUp(key, options);
    return value === UNDECODED ? undefined : value;
  }

  /** As `get`, for each key in turn. */
  getMany(keys: Iterable<string>, options?: LookupOptions): (V | undefined)[] {
    return toList('The keys', keys).map((key) => this.get(key, options));
  }

  /** Whether there is such an entry. It does not decode the value. */
  has(key: string, options?: LookupOptions): boolean {
    return this.#find(key, options) !== undefined;
  }

  /** The keys that begin with `prefix`, in no particular order. */
  keys(prefix = ''): string[] {
    this.#assertReadable();
    if (typeof prefix !== 'string') throw invalid('The prefix', 'a string', prefix);
    const nowMs = this.#nowMs();
    return [...this.#entries.all()]
      .filter((entry) => entry.isLiveAt(nowMs) && entry.id.startsWith(prefix))
      .map((entry) => entry.id);
  }

  /** The number of entries. */
  get size(): number {
    return this.#open.mayHaveDeadEntries ? this.keys().length : this.#entries.size;
  }

  /** Stores a copy of `value`. Setting what is already stored writes nothing. */
  set(key: string, value: V, options: EntryOptions = {}): Promise<void> {
    return this.#failures.guard(() => {
      checkOptions(options, ENTRY_OPTIONS);
      return this.#open.put([this.#toEntry(key, value, options)]);
    });
  }

  /** Stores all of the entries in one commit, or none. */
  setMany(entries: Iterable<{ readonly key: string; readonly value: V } & EntryOptions>): Promise<void> {
    return this.#failures.guard(() =>
      this.#open.put(
        toList('The entries', entries).map((entry) => {
          if (!('value' in Object(entry))) throw invalid('An entry', 'an object with a key and a value', entry);
          return this.#toEntry(entry.key, entry.value, entry);
        }),
      ),
    );
  }

  /**
   * Replaces a value atomically, also across processes, and resolves to the new one. `change` is given a copy of the
   * stored value, is synchronous, and may run more than once. Options that are left out stay as they are.
   */
  update(key: string, change: (value: V | undefined) => V, options: EntryOptions = {}): Promise<V> {
    return this.#failures.guard(() => {
      checkKey(key);
      checkFunction("update's callback", change);
      checkOptions(options, ENTRY_OPTIONS);
      const given = { ...options, dependsOn: options.dependsOn && toIds('dependsOn', options.dependsOn) };
      return this.#open.update(key, (stored) => {
        const current = stored?.isLiveAt(this.#nowMs()) ? this.#decode(stored, 'copyOf') : UNDECODED;
        const value = change(current === UNDECODED ? undefined : current);
        const facts = factsOf(given, this.#nowMs(), current === UNDECODED ? undefined : stored);
        return [this.#values.toEntry(this.#open.id, key, value, facts), value];
      });
    });
  }

  /**
   * The cached value, or else what `compute` returns; concurrent callers share one run. It does not wait for the result
   * to be durable, and answers even if it cannot be stored. The result is not stored if, while `compute` ran, any
   * process wrote or invalidated the key or invalidated a dependency.
   */
  async getOrCompute(key: string, compute: Compute<V>, options: EntryOptions = {}): Promise<V> {
    const { computations } = this.#open;
    for (;;) {
      const cached = this.#lookUp(key, options);
      if (cached !== UNDECODED) return cached;
      checkKey(key);
      checkFunction("getOrCompute's callback", compute);
      checkOptions(options, ENTRY_OPTIONS);
      const running = computations.joinable(key, options.fingerprint);
      if (!running) return this.#computer.start(key, compute, options);
      const joinedAt = computations.now;
      const value = await running.result;
      // It may since have declared a dependency that was invalidated before this call began.
      if (!running.isStale(joinedAt)) return value as V;
    }
  }

  /** Removes one entry, but not what depends on it. Resolves to whether it was there. */
  delete(key: string): Promise<boolean> {
    return this.#failures.guard(() => {
      checkKey(key);
      return this.#open.remove(deleting([key])).then((removed) => removed.length > 0);
    });
  }

  /** Removes the entries whose keys begin with `prefix`, or all of them. Resolves to their keys. */
  clear(prefix = ''): Promise<string[]> {
    return this.#failures.guard(() => {
      if (typeof prefix !== 'string') throw invalid('The prefix', 'a string', prefix);
      return this.#open.remove(deletingPrefix(prefix));
    });
  }

  /** Atomically drops this generation's entries with these keys, and all that depends on these ids. Resolves to their keys. */
  invalidate(ids: Iterable<string>): Promise<string[]> {
    return this.#failures.guard(() => this.#open.remove(invalidating(toIds('The ids', ids))));
  }

  /** Keeps only the entries whose key and dependencies are all in `liveIds`. Resolves to the keys dropped. */
  reconcile(liveIds: Iterable<string>): Promise<string[]> {
    return this.#failures.guard(() => this.#open.remove(reconciling(new Set(toIds('The live ids', liveIds)))));
  }

  /** Calls `listener` for each committed change, until the returned function is called. */
  watch(listener: (change: CacheChange) => void): () => void {
    checkFunction('The listener', listener);
    return this.#open.watch((key, entry) => listener({ type: entry ? 'set' : 'delete', key }));
  }

  /** Waits for the writes made so far. Rejects with the first failure of a write since the last flush. */
  async flush(): Promise<void> {
    await this.#failures.settled();
    const failure = this.#failures.take();
    if (failure) throw failure;
  }

  /**
   * Waits for the writes made so far, and leaves their failures for `flush`.
   * @internal
   */
  settled(): Promise<void> {
    return this.#failures.settled();
  }

  /** Shows everything that any process has committed so far, this one's pending writes included. */
  async sync(options: { signal?: AbortSignal | undefined } = {}): Promise<void> {
    const signal = signalOf(options);
    await this.#shard.lifetime.track(async () => {
      await abortable(this.#open.queue.drained(), signal);
      if (!this.#open.isRetired) await this.#open.view.sync(signal);
    });
  }

  /**
   * Retracts all generations older than this one, and resolves to their labels. Their processes keep answering from
   * memory, and their writes fail with `GenerationRetired`. It is safe to interrupt and to repeat.
   */
  retirePrevious(options: RetireOptions = {}): Promise<string[]> {
    return retirePrevious(this.#shard, { id: this.#open.id, label: this.generation }, options);
  }

  /** Retires the generations with these labels, as `retirePrevious` does, and resolves to the labels that there were. */
  retire(labels: Iterable<string | number>, options: RetireOptions = {}): Promise<string[]> {
    return retireLabels(this.#shard, { id: this.#open.id, label: this.generation }, labels, options);
  }

  /** The generations that are not retired, oldest first, as the store has them now. */
  generations(options: { signal?: AbortSignal | undefined } = {}): Promise<GenerationInfo[]> {
    return listGenerations(this.#shard, options);
  }

  /** Cancels retractions in all generations, and deletes what that frees: what `cache-admin compact` does. */
  async compact(options: CompactOptions = {}): Promise<CompactReport> {
    checkOptions(options, ['dryRun', 'onProgress', 'signal']);
    await abortable(this.#open.queue.drained(), options.signal);
    return this.#shard.compact(options);
  }

  /** Waits for pending writes, and rejects if one of those fails. */
  close(): Promise<void> {
    return this.#shard.lifetime.close();
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  #nowMs(): number {
    return this.#shard.host.nowMs();
  }

  #assertReadable(): void {
    if (this.#shard.lifetime.closing.aborted) throw this.#shard.lifetime.closing.reason;
  }

  #toEntry(key: string, value: V, options: EntryOptions): Entry {
    checkKey(key);
    return this.#values.toEntry(this.#open.id, key, value, factsOf(options, this.#nowMs()));
  }

  #find(key: string, options: LookupOptions | undefined): Entry | undefined {
    const entry = this.#entries.get(key);
    if (entry === undefined) {
      this.#assertReadable();
      return undefined;
    }
    if (options !== undefined) checkObject('The options', options);
    if (options?.fingerprint !== undefined && options.fingerprint !== entry.fingerprint) return undefined;
    return entry.isUndecodable || (entry.expiresAtMs !== undefined && !entry.isLiveAt(this.#nowMs()))
      ? undefined
      : entry;
  }

  /** UNDECODED on a miss, since undefined is a value. */
  #lookUp(key: string, options: LookupOptions | undefined): V | typeof UNDECODED {
    const entry = this.#find(key, options);
    let value = entry === undefined ? UNDECODED : (entry.value as V | typeof UNDECODED);
    if (entry !== undefined && value === UNDECODED) value = this.#decode(entry, 'shared');
    if (entry === undefined || value === UNDECODED) this.#lookups.misses++;
    else {
      this.#lookups.hits++;
      entry.usedAt = ++this.#open.clock;
    }
    return value;
  }

  #decode(entry: Entry, how: 'shared' | 'copyOf'): V | typeof UNDECODED {
    try {
      return this.#values[how](entry);
    } catch (error) {
      if (!hasCode(error, 'CodecFailed', 'Corrupt')) throw error;
      this.#report(error);
      this.#open.giveUpOn(entry);
      return UNDECODED;
    }
  }
}
