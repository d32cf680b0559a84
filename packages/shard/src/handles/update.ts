import { checkInteger, describe, invalid, MAX_KEY_BYTES, MAX_VALUE_BYTES, quote, VarveError } from '@varve/base';
import { type Codec, decodeWith, encodeWith } from '../codecs/codec.ts';
import { ALL_KEYS, type EncodedRange, isInRange, prefixRange, singleKey } from '../part/key-range.ts';
import type { Rows } from '../part/merge.ts';
import type { EncodedUpdate } from '../part/part.ts';

const RANGE_FORMS = '{ start, end }, { prefix }, { key }, or one that split returned';

/** At time `ts`, the number of copies of `(key, value)` changes by `diff`. Both numbers are safe integers. */
export interface Update<K, V> {
  readonly key: K;
  readonly value: V;
  readonly ts: number;
  readonly diff: number;
}

/** `diff` copies of `(key, value)`, or one copy. An update is a row too, whose `ts` is not looked at. */
export interface ShardRow<K, V> {
  readonly key: K;
  readonly value: V;
  readonly diff?: number | undefined;
}

/** One of the ranges that `Reader.split` returns. It can be sent to another process as JSON. */
export interface KeySlice {
  readonly slice: string;
}

/** Keys from `start` up to but without `end`, keys that begin with `prefix`, or a slice; all by their encoded bytes. */
export type KeyRange<K> =
  | { readonly start?: K | undefined; readonly end?: K | undefined }
  | { readonly prefix: K extends readonly unknown[] ? Partial<K> : K }
  | KeySlice;

export function sliceOf(start: string, end: string | undefined): KeySlice {
  return { slice: end === undefined ? start : `${start}-${end}` };
}

/** A shard's two codecs, applied to updates and ranges. */
export class UpdateCodec<K, V> {
  readonly #key: Codec<K>;
  readonly #value: Codec<V>;
  readonly #aKey: () => string;
  readonly #aValue: () => string;

  constructor(shard: string, codecs: { key: Codec<K>; value: Codec<V> }) {
    this.#key = codecs.key;
    this.#value = codecs.value;
    this.#aKey = (): string => `A key of shard ${quote(shard)}`;
    this.#aValue = (): string => `A value of shard ${quote(shard)}`;
  }

  encodeKey(key: K): Buffer {
    return encodeWith(this.#key, key, this.#aKey, MAX_KEY_BYTES);
  }

  encode(update: Update<K, V>): EncodedUpdate {
    if (typeof update !== 'object' || update === null) throw invalid('An update', '{ key, value, ts, diff }', update);
    const { key, value, ts, diff } = update;
    checkInteger("An update's ts", ts);
    if (!Number.isSafeInteger(diff)) throw invalid("An update's diff", 'a safe integer', diff);
    return {
      key: this.encodeKey(key),
      value: encodeWith(this.#value, value, () => `The value for key ${describe(key)}`, MAX_VALUE_BYTES),
      // Adding 0 turns -0 into 0.
      ts: ts + 0,
      diff,
    };
  }

  /** Encodes an update that gets its time only when it is committed. */
  encodeUntimed(update: Omit<Update<K, V>, 'ts'> & { readonly ts?: undefined }): EncodedUpdate {
    if (typeof update !== 'object' || update === null) throw invalid('An update', '{ key, value, diff }', update);
    const { key, value, ts, diff } = update;
    if (ts === undefined) return this.encode({ key, value, ts: 0, diff });
    const message = `An update has the ts ${describe(ts)}, but append picks the time itself. Leave ts out, or use compareAndAppend.`;
    throw new VarveError('InvalidArgument', message);
  }

  /** Encodes a row that must be in `range`, with its diff negated. */
  encodeNegated(row: ShardRow<K, V>, range: EncodedRange): EncodedUpdate {
    if (typeof row !== 'object' || row === null || !('key' in row)) throw invalid('A row', '{ key, value }', row);
    const { key, value, diff = 1 } = row;
    if (!Number.isSafeInteger(diff)) throw invalid("A row's diff", 'a safe integer', diff);
    const update = this.encode({ key, value, ts: 0, diff: -diff });
    if (isInRange(range, update.key)) return update;
    const message = `The key ${describe(key)} is outside the range being replaced. Widen the range, or leave the row out.`;
    throw new VarveError('InvalidArgument', `${message} Nothing was written.`);
  }

  decodeKey(rows: Rows, index: number): K {
    return decodeWith(this.#key, rows.key(index), this.#aKey);
  }

  readonly decode = (rows: Rows, index: number): Update<K, V> => ({
    key: this.decodeKey(rows, index),
    value: decodeWith(this.#value, rows.value(index), this.#aValue),
    ts: rows.times[index],
    diff: rows.diffs[index],
  });

  encodeRange(range: KeyRange<K> | { readonly key: K } | undefined): EncodedRange {
    if (range === undefined) return ALL_KEYS;
    const fields = typeof range === 'object' && range !== null && Object.keys(range).sort().join();
    if (fields === 'prefix') return prefixRange(this.encodeKey((range as { prefix: K }).prefix));
    if (fields === 'key') return singleKey(this.encodeKey((range as { key: K }).key));
    const hex = fields === 'slice' && /^((?:[0-9a-f]{2})*)(?:-((?:[0-9a-f]{2})*))?$/.exec((range as KeySlice).slice);
    if (hex)
      return { start: Buffer.from(hex[1], 'hex'), end: hex[2] === undefined ? undefined : Buffer.from(hex[2], 'hex') };
    if (fields === false) throw invalid('A range', RANGE_FORMS, range);
    if (!['', 'start', 'end', 'end,start'].includes(fields)) {
      throw new VarveError('InvalidArgument', `A range must be ${RANGE_FORMS}, but has the fields ${quote(fields)}.`);
    }
    const { start, end } = range as { start?: K; end?: K };
    return {
      start: start === undefined ? ALL_KEYS.start : this.encodeKey(start),
      end: end === undefined ? undefined : this.encodeKey(end),
    };
  }
}
