import type { VarveError } from '@varve/base';
import type { Codec } from '@varve/shard';
import type { RemovalCause } from '../entries/entry.ts';
import type { ValueType } from '../values/value-types.ts';

/** How to open a cache. */
export interface CacheOptions<V> {
  /** The cache's name, which no other shard or catalog in the store may have. */
  readonly name: string;
  /** This deploy's label, such as a git SHA or a version. */
  readonly generation: string | number;
  /**
   * A build number or time. Generations sort by order, and then by first opening; generations without an order come
   * first. Opening an existing generation with a higher order raises its order.
   */
  readonly order?: number | undefined;
  /** The default keeps plain data, Map, Set, Date, Error, URL and binary data, and refuses functions and your classes. */
  readonly codec?: Codec<V> | undefined;
  /** Classes of your own for the default codec, at any depth of a value. A process that lacks a type misses its entries. */
  readonly types?: readonly ValueType[] | undefined;
  /** Evicts entries once their encoded keys and values exceed this. Without it, writes past 512 MiB are refused. */
  readonly maxBytes?: number | undefined;
  /** How long an entry lives unless its own call says otherwise. Default: for ever. */
  readonly ttlMs?: number | undefined;
  /** Called for failed writes and refreshes, values that do not decode, and outages. Default: the store's `onError`. */
  readonly onError?: ((error: VarveError) => void) | undefined;
  /** Cancels the opening. It has no effect on the open cache. */
  readonly signal?: AbortSignal | undefined;
}

/** What an entry must have been made from. */
export interface LookupOptions {
  /** An entry with another fingerprint, or none, is a miss. */
  readonly fingerprint?: string | undefined;
}

/** How far an invalidation reaches. */
export interface InvalidateOptions {
  /** Invalidates in every generation, each by its own dependencies, whether it is open, retired, or opened later. */
  readonly allGenerations?: boolean | undefined;
}

/** A change by any process, or a key that has stopped being found. */
export interface CacheChange {
  readonly type: 'set' | 'delete';
  readonly key: string;
  /** Why the entry went. Present on every `delete`. */
  readonly cause?: RemovalCause;
}

/** What one handle holds, and what it has done since it was opened. */
export interface CacheStats {
  /** Lookups by `get`, `getMany`, `getOrCompute` and memoized functions. */
  readonly hits: number;
  readonly misses: number;
  readonly entries: number;
  /** The size of the entries' keys and values, encoded but not compressed. This is what `maxBytes` limits. */
  readonly bytes: number;
  /** How many times a callback of `getOrCompute`, or a memoized function, has been called. */
  readonly computations: number;
  /** How many entries this handle has evicted to stay within `maxBytes`, not counting their dependents. */
  readonly evictions: number;
}
