import { checkObject, hasCode, throwIfAborted } from '@varve/base';
import type { KeyedShard } from '@varve/shard/keyed';
import { type Entry, UNDECODED } from '../entries/entry.ts';
import type { VisibleEntries } from '../entries/visible-entries.ts';
import { recordLookup } from '../freshness/computation.ts';
import { thisProcess } from '../freshness/process.ts';
import type { GenerationReplica } from '../replica/generation-replica.ts';
import type { Sweeper } from '../replica/sweeper.ts';
import { lacksType } from '../values/value-types.ts';
import type { Values } from '../values/values.ts';
import type { LookupOptions } from './options.ts';

/** Finds a cache's live entries, decodes their values, and counts hits and misses. It does no I/O. */
export class Lookups<V> {
  hits = 0;
  misses = 0;
  readonly #shard: KeyedShard;
  readonly #replica: GenerationReplica;
  readonly #entries: VisibleEntries;
  readonly #values: Values<V>;
  readonly #sweeper: Sweeper;
  readonly #evicts: boolean;

  constructor(shard: KeyedShard, replica: GenerationReplica, values: Values<V>, sweeper: Sweeper) {
    this.#shard = shard;
    this.#replica = replica;
    this.#entries = replica.visible;
    this.#values = values;
    this.#sweeper = sweeper;
    this.#evicts = replica.capacity.evicts;
  }

  /** The entries, with all that have expired marked as dead. */
  current(): VisibleEntries {
    this.#entries.expire(this.#replica.clock.nowMs());
    return this.#entries;
  }

  /** The live entry, if any. The callback around the caller, if there is one, has now read the key. */
  find(key: string, options: LookupOptions | undefined): Entry | undefined {
    const entry = this.#entries.get(key);
    if (entry === undefined) this.failIfAborted(key, this.#shard.lifetime.closing);
    else if (options !== undefined) checkObject('The options', options);
    return this.#record(key, entry && this.matches(entry, options) ? entry : undefined);
  }

  /** A lookup that fails counts as a read too, since the callback around it may catch the error. */
  failIfAborted(key: string, signal: AbortSignal | undefined): void {
    if (signal?.aborted) this.#record(key, undefined);
    throwIfAborted(signal);
  }

  #record(key: string, found: Entry | undefined): Entry | undefined {
    return thisProcess.callbacks > 0 && typeof key === 'string'
      ? recordLookup(this.#replica.freshness, key, found)
      : found;
  }

  matches(entry: Entry, options: LookupOptions | undefined): boolean {
    if (options?.fingerprint !== undefined && options.fingerprint !== entry.fingerprint) return false;
    return entry.expiresAtMs === undefined ? !entry.isDead : entry.isLiveAt(this.#replica.clock.nowMs());
  }

  /** The value, or `UNDECODED` on a miss, since undefined can be a value. */
  get(key: string, options: LookupOptions | undefined): V | typeof UNDECODED {
    const entry = this.find(key, options);
    const value = entry && (entry.isDecoded ? entry.value : this.decode(entry, 'shared'));
    if (entry === undefined || entry.isDead) {
      this.misses++;
      return UNDECODED;
    }
    this.hits++;
    entry.usedAt = ++this.#entries.uses;
    return value as V;
  }

  /** As `get`, but undefined on a miss. The usual hit is handled here, in few enough steps to be inlined in the caller. */
  read(key: string, options: LookupOptions | undefined): V | undefined {
    const entry = this.#entries.get(key);
    if (
      entry?.isDecoded &&
      options === undefined &&
      entry.expiresAtMs === undefined &&
      !entry.isDead &&
      thisProcess.callbacks === 0
    ) {
      this.hits++;
      if (this.#evicts) entry.usedAt = ++this.#entries.uses;
      return entry.value as V;
    }
    const value = this.get(key, options);
    return value === UNDECODED ? undefined : value;
  }

  /** Decodes the values of `keys` ahead, to speed up a `get` of each. It counts no hit or miss. */
  prepare(keys: readonly string[], options: LookupOptions | undefined): void {
    // On a closed handle the first lookup fails for all of the keys.
    if (this.#shard.lifetime.closing.aborted) for (const key of keys) this.#record(key, undefined);
    const undecoded: Entry[] = [];
    for (const key of keys) {
      const entry = this.find(key, options);
      if (entry && !entry.isDecoded) undecoded.push(entry);
    }
    if (undecoded.length > 0) this.#values.shareTogether(undecoded);
  }

  /** Looks up a key again for a call that was counted as a miss. It counts nothing, and does not throw `Closed`. */
  peek(key: string, options: LookupOptions): { value: V } | undefined {
    const shown = this.#entries.get(key);
    const entry = this.#record(key, shown && this.matches(shown, options) ? shown : undefined);
    const value = entry ? this.decode(entry, 'shared') : UNDECODED;
    return value === UNDECODED ? undefined : { value };
  }

  /** Decodes an entry's value. A value that does not decode is reported, and its entry is removed. */
  decode(entry: Entry, how: 'shared' | 'copyOf'): V | typeof UNDECODED {
    try {
      return this.#values[how](entry);
    } catch (error) {
      if (!hasCode(error, 'CodecFailed', 'Corrupt')) throw error;
      this.#replica.options.report(error);
      // Other processes may have the type that this one lacks, so the entry stays in the store.
      if (lacksType(error)) this.#entries.kill(entry, 'unknown');
      else this.#sweeper.remove(entry, 'unknown');
      return UNDECODED;
    }
  }
}
