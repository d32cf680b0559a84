import { MAX_KEY_BYTES } from '@varve/base';
import { compareBuffers } from './bytes.ts';

/** The encoded keys from `start` up to, but without, `end`. */
export interface EncodedRange {
  readonly start: Buffer;
  readonly end?: Buffer | undefined;
}

export const ALL_KEYS: EncodedRange = { start: Buffer.alloc(0) };

export function prefixRange(prefix: Buffer): EncodedRange {
  const last = prefix.findLastIndex((byte) => byte !== 0xff);
  if (last < 0) return { start: prefix };
  const end = Buffer.from(prefix.subarray(0, last + 1));
  end[last] += 1;
  return { start: prefix, end };
}

export function singleKey(key: Buffer): EncodedRange {
  return { start: key, end: Buffer.concat([key, Buffer.alloc(1)]) };
}

export function isInRange({ start, end }: EncodedRange, key: Buffer): boolean {
  return compareBuffers(key, start) >= 0 && (!end || compareBuffers(key, end) < 0);
}

/** A key as a bound: cut to a length that suits an index, and in hex, which sorts as the bytes do. */
export function boundOf(key: Buffer): string {
  return key.toString('hex', 0, MAX_KEY_BYTES);
}

export interface KeyBounds {
  readonly minKey: string;
  readonly maxKey: string;
}

/** Compares a range with a part's or block's bounds. Bounds may be cut short, so `touches` errs towards true. */
export class RangeFilter {
  readonly #start: string;
  readonly #end: string | undefined;

  constructor(range: EncodedRange) {
    this.#start = boundOf(range.start);
    this.#end = range.end?.toString('hex');
  }

  touches({ minKey, maxKey }: KeyBounds): boolean {
    return maxKey >= this.#start && (this.#end === undefined || minKey < this.#end);
  }

  covers({ minKey, maxKey }: KeyBounds): boolean {
    return minKey >= this.#start && (this.#end === undefined || maxKey < this.#end);
  }
}
