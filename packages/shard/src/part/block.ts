import { messageOf } from '@varve/base';
import { cut, type Pieces } from '../blob/pieces.ts';
import { ByteReader, compareBytes } from './bytes.ts';
import { damagedPart, type Part } from './part.ts';
import type { BlockInfo } from './part-index.ts';
import { checkSection, unpackSection, unpackSectionBriefly } from './section.ts';

/** The four numbers before a key take a byte each at least. */
const LEAST_ROW_BYTES = 4;

/** The part that a block was read from. A block that was built in memory has no origin. */
export interface BlockOrigin {
  readonly shard: string;
  readonly part: Part;
  /** Added to every stored time. */
  readonly tsShift: number;
}

/** A block's updates as columns. Its checksums are verified at once; its values are decompressed on first use. */
export class Block {
  readonly info: BlockInfo;
  readonly keys: Buffer;
  readonly keyStarts: Uint32Array;
  readonly keyEnds: Uint32Array;
  /** One longer than the other columns: value `n` runs from offset `n` to offset `n + 1`. */
  readonly valueOffsets: Uint32Array;
  readonly times: Float64Array;
  readonly diffs: Float64Array;
  readonly #origin: BlockOrigin | undefined;
  #storedValues: Pieces;
  #values: Buffer | undefined;
  #weakValues: WeakRef<Buffer> | undefined;

  /** With `keysOnly`, `stored` need hold only the key section, and the values must not be asked for. */
  constructor(info: BlockInfo, stored: Pieces, origin?: BlockOrigin, keysOnly = false) {
    this.info = info;
    this.#origin = origin;
    const storedKeys = cut(stored, 0, info.keys.bytes);
    this.#storedValues = cut(stored, info.keys.bytes, info.values.bytes);
    try {
      checkSection(info.keys, storedKeys);
      if (!keysOnly) checkSection(info.values, this.#storedValues);
      this.keys = unpackSection(info.keys, storedKeys);
      if (info.updates * LEAST_ROW_BYTES > this.keys.length) throw new RangeError('a block claims a false count');
      this.keyStarts = new Uint32Array(info.updates);
      this.keyEnds = new Uint32Array(info.updates);
      this.valueOffsets = new Uint32Array(info.updates + 1);
      this.times = new Float64Array(info.updates);
      this.diffs = new Float64Array(info.updates);
      this.#fillColumns(origin?.tsShift ?? 0);
    } catch (error) {
      throw this.#damage(error);
    }
  }

  /** All values, end to end. */
  get values(): Buffer {
    this.#values ??= this.#unpackValues();
    return this.#values;
  }

  key(row: number): Buffer {
    return this.keys.subarray(this.keyStarts[row], this.keyEnds[row]);
  }

  value(row: number): Buffer {
    return this.values.subarray(this.valueOffsets[row], this.valueOffsets[row + 1]);
  }

  /** The length of a row's key and value together. */
  rowBytes(row: number): number {
    return this.keyEnds[row] - this.keyStarts[row] + this.valueOffsets[row + 1] - this.valueOffsets[row];
  }

  /** As `value`, for a block that stays in memory: the decompressed values are held only by a weak reference. */
  transientValue(row: number): Buffer {
    let values = this.#weakValues?.deref();
    if (!values) {
      values = this.#values ?? this.#unpackValues();
      this.#weakValues = new WeakRef(values);
    }
    return values.subarray(this.valueOffsets[row], this.valueOffsets[row + 1]);
  }

  /** As `values`, but valid only until the next call of `briefValues` on any block. */
  briefValues(): Buffer {
    try {
      return this.#values ?? this.#weakValues?.deref() ?? unpackSectionBriefly(this.info.values, this.#storedValues);
    } catch (error) {
      throw this.#damage(error);
    }
  }

  /** Lets go of the decompressed values. */
  shrink(): void {
    this.#values = undefined;
  }

  /** The first row whose key is not below `key`, or the number of rows. */
  lowerBound(key: Buffer): number {
    let low = 0;
    for (let high = this.info.updates; low < high; ) {
      const row = (low + high) >>> 1;
      if (compareBytes(this.keys, this.keyStarts[row], this.keyEnds[row], key, 0, key.length) < 0) low = row + 1;
      else high = row;
    }
    return low;
  }

  #fillColumns(tsShift: number): void {
    const { keyStarts, keyEnds, valueOffsets, times, diffs, info } = this;
    const reader = new ByteReader(this.keys);
    let valueEnd = 0;
    for (let row = 0; row < info.updates; row++) {
      const keyBytes = reader.varint();
      const valueBytesAndSign = reader.varint();
      const magnitude = reader.varint();
      diffs[row] = valueBytesAndSign & 1 ? -magnitude : magnitude;
      times[row] = reader.varint() + tsShift;
      keyStarts[row] = reader.skip(keyBytes);
      keyEnds[row] = reader.offset;
      valueEnd += Math.floor(valueBytesAndSign / 2);
      valueOffsets[row + 1] = valueEnd;
    }
    if (reader.offset !== this.keys.length || valueEnd !== info.values.rawBytes) {
      throw new RangeError('the lengths in a block do not add up');
    }
  }

  #unpackValues(): Buffer {
    try {
      const values = unpackSection(this.info.values, this.#storedValues);
      // Values that were not compressed need not be kept twice.
      if (values.length === this.info.values.bytes) this.#storedValues = [values];
      return values;
    } catch (error) {
      throw this.#damage(error);
    }
  }

  #damage(error: unknown): unknown {
    return this.#origin ? damagedPart(this.#origin.shard, this.#origin.part, messageOf(error), error) : error;
  }
}

export function compareKeys(a: Block, aRow: number, b: Block, bRow: number): number {
  return compareBytes(a.keys, a.keyStarts[aRow], a.keyEnds[aRow], b.keys, b.keyStarts[bRow], b.keyEnds[bRow]);
}

export function compareValues(a: Block, aRow: number, b: Block, bRow: number): number {
  const aOffsets = a.valueOffsets;
  const bOffsets = b.valueOffsets;
  return compareBytes(a.values, aOffsets[aRow], aOffsets[aRow + 1], b.values, bOffsets[bRow], bOffsets[bRow + 1]);
}
