import { invalid } from '@varve/base';
import { toIds } from '../entries/entry.ts';
import type { Computation } from '../freshness/computation.ts';
import type { Freshness } from '../freshness/freshness.ts';
import type { ComputeContext } from './options.ts';

/** What a callback has said of storing its result, by `setTtl` and `skipStore`. */
export interface Storing {
  ttlMs?: number | undefined;
  isSkipped?: boolean;
}

/** Gives a computation the context for its callback. `owner` has the signal, which is made only when it is asked for. */
export function giveContext(
  freshness: Freshness,
  computation: Computation,
  owner: { readonly signal: AbortSignal },
): [ComputeContext, Storing] {
  const storing: Storing = {};
  const context: ComputeContext = {
    dependsOn(ids: Iterable<string>): void {
      const list = toIds('dependsOn', ids);
      if (!computation.inputs.origin) freshness.origins.declare(computation, list);
    },
    get signal(): AbortSignal {
      return owner.signal;
    },
    setTtl(ttlMs: number): void {
      if (typeof ttlMs !== 'number' || Number.isNaN(ttlMs))
        throw invalid("setTtl's argument", 'a number of milliseconds', ttlMs);
      storing.ttlMs = ttlMs;
    },
    skipStore(): void {
      storing.isSkipped = true;
    },
  };
  computation.context = context;
  return [context, storing];
}
