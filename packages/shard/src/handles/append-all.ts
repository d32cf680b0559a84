import { checkOptions, invalid, quote, toList, VarveError } from '@varve/base';
import type { Backends } from '../backends/backends.ts';
import { type BatchAppendOptions, checkBounds } from '../write/additions.ts';
import type { BatchHandle } from '../write/batch-handle.ts';
import { Appender } from './appender.ts';
import { Shard } from './shard.ts';
import type { Update } from './update.ts';

// The limit is low because every shard's head row stays locked while one transaction appends to all of the shards.
const MOST_SHARDS = 64;

/** What `appendAll` adds to the shard of type `S`. With neither updates nor batches, it only moves `upper`. */
export interface ShardAppend<S> {
  /** A shard that was opened from the store that appends. */
  readonly shard: S;
  /** Updates with `expectedUpper <= ts < newUpper`. */
  readonly updates?: Iterable<S extends Shard<infer K, infer V> ? Update<K, V> : never> | undefined;
  /** Finished batches that were built for this shard. */
  readonly batches?: Iterable<BatchHandle> | undefined;
}

/** Not ok if any shard's `upper` was not the expected one. `uppers` then has every shard's, in the order given. */
export type AppendAllResult = { readonly ok: true } | { readonly ok: false; readonly uppers: readonly number[] };

export async function appendAll(
  backends: Backends,
  appends: Iterable<ShardAppend<unknown>>,
  options: BatchAppendOptions,
): Promise<AppendAllResult> {
  checkBounds(options, ['ts']);
  const list = toList('The appends', appends);
  if (list.length > MOST_SHARDS) {
    const message = `appendAll takes at most ${MOST_SHARDS} shards, but was given ${list.length}. Keep the data in fewer shards.`;
    throw new VarveError('LimitExceeded', message);
  }
  const names = new Set<string>();
  const queued = list.map((append) => {
    checkOptions(append, ['shard', 'updates', 'batches'], 'An append');
    const { shard, updates = [], batches = [] } = append;
    if (!(shard instanceof Shard))
      throw invalid("An append's shard", 'what `await store.openShard(…)` returned', shard);
    if (shard.appender.shard.backends !== backends) {
      const message = `Shard ${quote(shard.name)} was opened from another store object. Open all the shards from the one that appends.`;
      throw new VarveError('InvalidArgument', message);
    }
    if (names.has(shard.name)) {
      const message = `Shard ${quote(shard.name)} is listed twice. List it once, with all of its updates and batches.`;
      throw new VarveError('InvalidArgument', message);
    }
    names.add(shard.name);
    return shard.prepare(updates, batches, options);
  });
  const uppers = queued.length > 0 ? await Appender.compareAndAppend(queued, options) : [];
  return uppers.every((upper) => upper === options.expectedUpper) ? { ok: true } : { ok: false, uppers };
}
