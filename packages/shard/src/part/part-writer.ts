import { crc32 } from '@node-rs/crc32';
import { KiB } from '../tuning.ts';
import { addCounts, Counts } from './counts.ts';
import type { Part } from './part.ts';
import { type BlockInfo, encodeIndex } from './part-index.ts';

// Keeps the lookup of one key cheap even where keys are long or values compress to nothing.
const INDEX_TARGET_BYTES = 256 * KiB;
const INDEX_BYTES_PER_BLOCK = 24;

export interface InlinePart extends Part {
  readonly inline: Buffer;
}

/** Puts finished blocks together into one part. */
export class PartWriter {
  readonly #blocks: BlockInfo[] = [];
  readonly #sections: Buffer[] = [];
  readonly #counts = new Counts();
  #bytes = 0;
  #indexBytes = 0;

  add([info, keys, values]: [BlockInfo, Buffer, Buffer], counts: Counts): void {
    this.#blocks.push(info);
    this.#sections.push(keys, values);
    this.#bytes += keys.length + values.length;
    this.#indexBytes += INDEX_BYTES_PER_BLOCK + (info.minKey.length + info.maxKey.length) / 2;
    addCounts(this.#counts, counts);
  }

  /** 1 when the part is as large as it should be. */
  fullness(targetBytes: number): number {
    return Math.max(this.#bytes / targetBytes, this.#indexBytes / INDEX_TARGET_BYTES);
  }

  finish(): InlinePart {
    const blocks = this.#blocks;
    const index = encodeIndex(this.#counts.minTs, blocks);
    const inline = Buffer.concat([...this.#sections, index]);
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
