import type { VarveError } from '@varve/base';
import type { Codec } from '@varve/shard';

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
  /** The default keeps plain data, Map, Set, Date, Error, URL and binary data, and refuses functions and your classes. */
  readonly codec?: Codec<V> | undefined;
  /** Evicts entries when keys and values, encoded, take more. Without it, writes beyond 512 MiB are refused. */
  readonly maxBytes?: number | undefined;
  /** How long an entry lives unless its own call says otherwise. Default: for ever. */
  readonly ttlMs?: number | undefined;
  /** Hears of failed writes and refreshes, values that do not decode, and outages. Default: the store's. */
  readonly onError?: ((error: VarveError) => void) | undefined;
  readonly signal?: AbortSignal | undefined;
}

/** What an entry must have been made from. */
export interface LookupOptions {
  /** An entry with another fingerprint, or none, is a miss. */
  readonly fingerprint?: string | undefined;
}

/** How far an invalidation reaches. */
export interface InvalidateOptions {
  /** Every generation, each by its own dependencies, whether it is open elsewhere, retired, or opened later. */
  readonly allGenerations?: boolean | undefined;
}

/** A committed change, by any process. */
export interface CacheChange {
  readonly type: 'set' | 'delete';
  readonly key: string;
}

/** What one handle holds, and what it has done since it was opened. */
export interface CacheStats {
  /** Lookups by `get`, `getMany`, `getOrCompute` and memoized functions. */
  readonly hits: number;
  readonly misses: number;
  readonly entries: number;
  /** Of the entries' keys and values, encoded but not compressed: what `maxBytes` limits. */
  readonly bytes: number;
  /** How many times a callback of `getOrCompute`, or a memoized function, has been called. */
  readonly computations: number;
  /** How many entries this handle has evicted to stay within `maxBytes`, not counting their dependents. */
  readonly evictions: number;
}
