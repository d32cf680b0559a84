import { checkOptions, invalid } from '@varve/base';
import { checkDuration, ENTRY_OPTIONS, type EntryOptions } from '../entries/entry.ts';

/** Given to a `getOrCompute` callback, and by `cache.context()` to any code that runs in one. */
export interface ComputeContext {
  /** Declares ids that the result rests on, before or after using them. */
  dependsOn(ids: Iterable<string>): void;
  /** Fires when the computation is abandoned: it has timed out, or no caller waits for it any more. */
  readonly signal: AbortSignal;
  /** Sets how long the result lives, in place of `ttlMs`. With zero or less it is not stored, and a refresh removes the old entry. */
  setTtl(ttlMs: number): void;
  /** Gives the result to the callers without storing it in the cache. */
  skipStore(): void;
}

export type Compute<V> = (context: ComputeContext) => V | PromiseLike<V>;

/** How `getOrCompute` runs its callback, and what it stores beside the result. */
export interface ComputeOptions extends EntryOptions {
  /** After this long the run fails with `Aborted` for all of its callers, and a late result is discarded. */
  readonly timeoutMs?: number | undefined;
  /** Ends this caller's wait. The run goes on for as long as anybody waits for it. */
  readonly signal?: AbortSignal | undefined;
  /** An entry older than this is still returned at once, and is computed again in the background. */
  readonly refreshAfterMs?: number | undefined;
  /** One process computes, and the others wait for its result. If it dies or freezes, another takes over in 3 seconds. */
  readonly exclusive?: boolean | undefined;
}

/** What a computation that returns `R` resolves to: the cache's type of value, or `R` if the cache has none. */
export type Computed<V, R> = 0 extends 1 & V ? V : unknown extends V ? R : V;

export const COMPUTE_OPTIONS = [...ENTRY_OPTIONS, 'timeoutMs', 'signal', 'refreshAfterMs', 'exclusive'];

export function checkComputeOptions(options: ComputeOptions): void {
  checkOptions(options, COMPUTE_OPTIONS);
  const { ttlMs, timeoutMs, refreshAfterMs, exclusive } = options;
  checkDuration('ttlMs', ttlMs);
  checkDuration('timeoutMs', timeoutMs);
  if (refreshAfterMs !== undefined && !(typeof refreshAfterMs === 'number' && refreshAfterMs >= 0)) {
    throw invalid('refreshAfterMs', 'a number of at least 0', refreshAfterMs);
  }
  if (exclusive !== undefined && typeof exclusive !== 'boolean') throw invalid('exclusive', 'true or false', exclusive);
}
