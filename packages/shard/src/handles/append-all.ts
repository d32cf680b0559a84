import { checkOptions, invalid, quote, signalOf, toList, VarveError } from '@varve/base';
import type { Backends } from '../backends/backends.ts';
import { type BatchAppendOptions, checkBounds } from '../write/additions.ts';
import type { BatchHandle } from '../write/batch-handle.ts';
import { Appender, type QueuedAppend } from './appender.ts';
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

/** As `ShardAppend`, for an `appendAll` that picks the time itself. */
export interface UntimedShardAppend<S> {
  /** A shard that was opened from the store that appends. */
  readonly shard: S;
  /** Updates without a `ts`. */
  readonly updates?:
    | Iterable<S extends Shard<infer K, infer V> ? Omit<Update<K, V>, 'ts'> & { readonly ts?: undefined } : never>
    | undefined;
  /** Finished batches that were built for this shard, each with a single time. They are moved to the time picked. */
  readonly batches?: Iterable<BatchHandle> | undefined;
}

/** Not ok if any shard's `upper` was not the expected one. `uppers` then has every shard's, in the order given. */
export type AppendAllResult = { readonly ok: true } | { readonly ok: false; readonly uppers: readonly number[] };

/** With neither bound among its options, it appends at the next time. A bound that is undefined is a mistake. */
export async function appendAll(
  backends: Backends,
  appends: Iterable<ShardAppend<unknown>>,
  options: BatchAppendOptions | { readonly signal?: AbortSignal | undefined } = {},
): Promise<AppendAllResult | { readonly ts: number }> {
  if (!hasBounds(options)) {
    const signal = signalOf(options);
    const queued = prepare(backends, appends, undefined);
    if (queued.length === 0)
      throw new VarveError('InvalidArgument', 'appendAll cannot pick a time for no shards. Give it at least one.');
    const ts = await Appender.appendNext(queued, signal);
    await dated(queued);
    return { ts };
  }
  checkBounds(options, ['ts']);
  const queued = prepare(backends, appends, options);
  const uppers = queued.length > 0 ? await Appender.compareAndAppend(queued, options) : [];
  if (uppers.some((upper) => upper !== options.expectedUpper)) return { ok: false, uppers };
  await dated(queued);
  return { ok: true };
}

function hasBounds(options: object): options is BatchAppendOptions {
  return ['expectedUpper', 'newUpper'].some((bound) => bound in Object(options));
}

function dated(queued: readonly QueuedAppend[]): Promise<unknown> {
  return Promise.all(queued.map(({ appender }) => appender.shard.timekeeper.dated()));
}

function prepare(
  backends: Backends,
  appends: Iterable<ShardAppend<unknown>>,
  bounds: BatchAppendOptions | undefined,
): QueuedAppend[] {
  const list = toList('The appends', appends);
  if (list.length > MOST_SHARDS) {
    const message = `appendAll takes at most ${MOST_SHARDS} shards, but was given ${list.length}. Keep the data in fewer shards.`;
    throw new VarveError('LimitExceeded', message);
  }
  const names = new Set<string>();
  return list.map((append) => {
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
    return shard.prepare(updates, batches, bounds);
  });
}
