import { ByteWriter, compareBytes } from './bytes.ts';
import { boundOf } from './key-range.ts';
import type { BlockInfo } from './part-index.ts';
import { packSectionAside, rawSection } from './section.ts';

/** Builds one block after another. Keys and values come as ranges of buffers, so that a merge allocates nothing. */
export class BlockWriter {
  updates = 0;
  readonly #keys = new ByteWriter();
  readonly #values = new ByteWriter();
  #minKey = '';
  #lastKeyStart = 0;

  get rawBytes(): number {
    return this.#keys.length + this.#values.length;
  }

  get capacityBytes(): number {
    return this.#keys.buffer.length + this.#values.buffer.length;
  }

  add(
    key: Buffer,
    keyStart: number,
    keyEnd: number,
    value: Buffer,
    valueStart: number,
    valueEnd: number,
    ts: number,
    diff: number,
  ): void {
    const keys = this.#keys;
    keys.varint(keyEnd - keyStart);
    keys.varint((valueEnd - valueStart) * 2 + (diff < 0 ? 1 : 0));
    keys.varint(Math.abs(diff));
    keys.varint(ts);
    this.#lastKeyStart = keys.length;
    keys.bytes(key, keyStart, keyEnd);
    this.#values.bytes(value, valueStart, valueEnd);
    if (this.updates++ === 0) this.#minKey = boundOf(key.subarray(keyStart, keyEnd));
  }

  endsWithKey(key: Buffer, start: number, end: number): boolean {
    return compareBytes(this.#keys.buffer, this.#lastKeyStart, this.#keys.length, key, start, end) === 0;
  }

  /** Returns the block and its two sections, which are valid until the next block is begun. */
  async finish(compressesValues = true): Promise<[BlockInfo, Buffer, Buffer]> {
    const [[keys, storedKeys], [values, storedValues]] = await Promise.all([
      packSectionAside(this.#keys.view()),
      (compressesValues ? packSectionAside : rawSection)(this.#values.view()),
    ]);
    const maxKey = boundOf(this.#keys.buffer.subarray(this.#lastKeyStart, this.#keys.length));
    const info = { updates: this.updates, keys, values, minKey: this.#minKey, maxKey };
    this.updates = 0;
    this.#keys.length = 0;
    this.#values.length = 0;
    return [info, storedKeys, storedValues];
  }
}
