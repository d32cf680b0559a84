import { KiB } from '@varve/base';
import { ByteWriter } from './bytes.ts';
import { addCounts, Counts } from './counts.ts';
import { crc32 } from './crc32.ts';
import type { Part } from './part.ts';
import { type BlockInfo, encodeIndex } from './part-index.ts';

// A limit on a part's index keeps the lookup of one key cheap, even where keys are long or values are tiny.
const INDEX_TARGET_BYTES = 256 * KiB;
const INDEX_BYTES_PER_BLOCK = 24;
// The share of a part's buffer that is reserved for the index.
const INDEX_SHARE = 1 / 64;
const SMALL_INDEX_BYTES = 128;

export interface InlinePart extends Part {
  readonly inline: Buffer;
}

/** Puts finished blocks together into one part. */
export class PartWriter {
  readonly #blocks: BlockInfo[] = [];
  readonly #counts = new Counts();
  readonly #bytes: ByteWriter;
  #indexBytes = 0;

  /** `expectedBytes` is about what the blocks will take. */
  constructor(expectedBytes: number) {
    this.#bytes = new ByteWriter(Math.ceil(expectedBytes * (1 + INDEX_SHARE)) + SMALL_INDEX_BYTES);
  }

  /** Adds a finished block, and copies its two sections. */
  add([info, keys, values]: [BlockInfo, Buffer, Buffer], counts: Counts): void {
    this.#blocks.push(info);
    this.#bytes.bytes(keys);
    this.#bytes.bytes(values);
    this.#indexBytes += INDEX_BYTES_PER_BLOCK + (info.minKey.length + info.maxKey.length) / 2;
    addCounts(this.#counts, counts);
  }

  /** How full the part is. At 1, either the blocks or the index have reached their target size. */
  fullness(targetBytes: number): number {
    return Math.max(this.#bytes.length / targetBytes, this.#indexBytes / INDEX_TARGET_BYTES);
  }

  finish(): InlinePart {
    const blocks = this.#blocks;
    const index = encodeIndex(this.#counts.minTs, blocks);
    this.#bytes.bytes(index);
    const written = this.#bytes.view();
    // A part may stay in memory for long, so it is copied out of a buffer that has much unused room.
    const hasRoom = this.#bytes.buffer.length > written.length * 1.25 + SMALL_INDEX_BYTES;
    const inline = hasRoom ? Buffer.from(written) : written;
    return {
      inline,
      bytes: inline.length,
      indexBytes: index.length,
      checksum: crc32(index),
      minKey: blocks[0].minKey,
      maxKey: blocks[blocks.length - 1].maxKey,
      ...this.#counts,
    };
  }
}
