import { types } from 'node:util';
import {
  abortable,
  type Call,
  checkOptions,
  detached,
  invalid,
  KiB,
  LinkedAbort,
  throwIfAborted,
  VarveError,
} from '@varve/base';
import type { EncodedUpdate, Run } from '../part/part.ts';
import { LocalCopy } from '../read/local-copy.ts';
import { LocalSorter } from '../write/local-sorter.ts';
import { type ReplaceResult, replaceRange } from '../write/replacement.ts';
import { UPDATE_OVERHEAD_BYTES } from '../write/spiller.ts';
import type { Appender } from './appender.ts';
import type { KeyRange, ShardRow, UpdateCodec } from './update.ts';

/** How much is encoded between two chances for other work to run. */
const SLICE_BYTES = 256 * KiB;

/** The iterators and streams that a call has begun to read. A retry would take the rest of one for all of the rows. */
const spent = new WeakSet<object>();

/** Narrows or cancels a replacement. */
export interface ReplaceOptions<K> {
  /** The keys to replace, or a single key. Every row must be within them. By default, the whole shard. */
  readonly range?: KeyRange<K> | { readonly key: K } | undefined;
  /** Cancels the call. A call that fails with `Aborted` was not applied. */
  readonly signal?: AbortSignal | undefined;
}

/**
 * Sorts the rows, and then replaces the range in its turn among the handle's appends. Asynchronous rows get their turn
 * only once they have all come, since their source may itself be waiting for an append through this handle.
 */
export async function replace<K, V>(
  appender: Appender,
  codec: UpdateCodec<K, V>,
  rows: Iterable<ShardRow<K, V>> | AsyncIterable<ShardRow<K, V>>,
  options: ReplaceOptions<K>,
): Promise<ReplaceResult> {
  const { shard, claims } = appender;
  checkOptions(options, ['range', 'signal']);
  const range = codec.encodeRange(options.range);
  // An array, a Map or a promise has no bounds, and would otherwise stand for the whole shard.
  if (range.start.length === 0 && !range.end && options.range && !isPlain(options.range))
    throw invalid('A range', 'a plain object such as { prefix }', options.range);
  if (typeof rows !== 'object' || rows === null || !(Symbol.iterator in rows || Symbol.asyncIterator in rows))
    throw invalid('The rows', 'an iterable or an async iterable', rows);
  shard.backends.assertWritable();
  throwIfAborted(options.signal);
  spend(rows);

  const isAsync = Symbol.asyncIterator in rows;
  // Closing waits for a write whose rows are at hand, but not for a source that may never end.
  const reading = new LinkedAbort(options.signal, isAsync ? shard.closing : undefined);
  const copy = new LocalCopy(shard);
  const sorter = new LocalSorter(copy, { signal: reading.signal });

  async function sort(source: typeof rows): Promise<Run[]> {
    let slice: EncodedUpdate[] = [];
    let bytes = 0;
    const isFullWith = (row: ShardRow<K, V>): boolean => {
      throwIfAborted(reading.signal);
      const update = codec.encodeNegated(row, range);
      slice.push(update);
      bytes += update.key.length + update.value.length + UPDATE_OVERHEAD_BYTES;
      return bytes >= SLICE_BYTES;
    };
    const flush = async (): Promise<void> => {
      throwIfAborted(reading.signal);
      const full = slice;
      [slice, bytes] = [[], 0];
      await sorter.add(full);
      await shard.backends.host.pace();
    };
    if (isAsync) {
      for await (const row of source) if (isFullWith(row)) await flush();
    } else for (const row of source as Iterable<ShardRow<K, V>>) if (isFullWith(row)) await flush();
    await flush();
    throwIfAborted(reading.signal);
    return sorter.finish();
  }

  // A collection is copied, or a caller that empties it before the call has ended would lose rows.
  const sorting = detached(abortable(sort(isCollection(rows) ? [...rows] : rows), reading.signal));
  const commit = async (call: Call): Promise<ReplaceResult> => {
    const result = await replaceRange({ copy, claims, range, negated: await sorting }, call);
    await shard.maintenance.appended();
    return result;
  };
  let failure: unknown;
  try {
    if (isAsync) await sorting;
    const result = await appender.enqueue(commit, { signal: options.signal });
    await shard.timekeeper.dated();
    return result;
  } catch (error) {
    failure = error;
    reading.abort();
    throw error;
  } finally {
    reading.unlink();
    await sorter.close(failure);
    await copy.close();
  }
}

function spend(rows: object): void {
  if (spent.has(rows)) {
    const message =
      'An earlier replace has read these rows, which can be read only once. Make a new iterator or stream for each call.';
    throw new VarveError('InvalidArgument', message);
  }
  if (['next', 'pipe', 'getReader'].some((method) => method in rows)) spent.add(rows);
}

/** An array or a Set, or an iterator over an array, a Set or a Map. */
function isCollection<T>(rows: Iterable<T> | AsyncIterable<T>): rows is Iterable<T> {
  return (
    Array.isArray(rows) || types.isSet(rows) || /^(Array|Set|Map) Iterator$/.test(Object(rows)[Symbol.toStringTag])
  );
}

/** True also for an object from another realm, such as a test runner's. */
function isPlain(object: object): boolean {
  return Object.getPrototypeOf(Object.getPrototypeOf(object) ?? object) === null;
}
