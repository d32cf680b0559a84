import { crc32 } from '@node-rs/crc32';
import { KiB, type Tuning } from '../tuning.ts';
import type { Block } from './block.ts';
import { BlockWriter } from './block-writer.ts';
import type { EncodedUpdate, Part } from './part.ts';
import { type BlockInfo, encodeIndex } from './part-index.ts';

// Keeps the lookup of one key cheap even where keys are long or values compress to nothing.
const INDEX_TARGET_BYTES = 256 * KiB;
const INDEX_BYTES_PER_BLOCK = 24;

export interface InlinePart extends Part {
  readonly inline: Buffer;
}

class Totals {
  updates = 0;
  rawBytes = 0;
  retractedBytes = 0;
  weight = 0;
  minTs = Infinity;
  maxTs = 0;
}

/** Turns sorted, consolidated updates into the parts of one run. */
export class RunWriter {
  /** Finished parts, for the caller to take away as they appear. */
  readonly parts: InlinePart[] = [];
  readonly #tuning: Tuning;
  readonly #settledTs: number;
  readonly #block = new BlockWriter();
  #blocks: BlockInfo[] = [];
  #sections: Buffer[] = [];
  #bytes = 0;
  #indexBytes = 0;
  #totals = new Totals();

  /** Retractions up to `settledTs` have met all that they could cancel, and give no reason to merge again. */
  constructor(tuning: Tuning, settledTs = -1) {
    this.#tuning = tuning;
    this.#settledTs = settledTs;
  }

  add({ key, value, ts, diff }: EncodedUpdate): void {
    this.#add(key, 0, key.length, value, 0, value.length, ts, diff);
  }

  addRow(block: Block, row: number, ts: number, diff: number): void {
    const { keys, keyStarts, keyEnds, values, valueOffsets } = block;
    this.#add(keys, keyStarts[row], keyEnds[row], values, valueOffsets[row], valueOffsets[row + 1], ts, diff);
  }

  finish(): void {
    if (this.#block.updates > 0) this.#finishBlock();
    if (this.#blocks.length > 0) this.#finishPart();
  }

  #add(
    key: Buffer,
    keyStart: number,
    keyEnd: number,
    value: Buffer,
    valueStart: number,
    valueEnd: number,
    ts: number,
    diff: number,
  ): void {
    const block = this.#block;
    if (block.updates > 0 && block.rawBytes + valueEnd - valueStart >= this.#tuning.blockTargetBytes) {
      const withinKey = block.endsWithKey(key, keyStart, keyEnd);
      this.#finishBlock();
      // One key stays in one part where it can, so that looking it up reads one index.
      const fullness = Math.max(this.#bytes / this.#tuning.partTargetBytes, this.#indexBytes / INDEX_TARGET_BYTES);
      if (fullness >= (withinKey ? 2 : 1)) this.#finishPart();
    }
    const before = block.rawBytes;
    block.add(key, keyStart, keyEnd, value, valueStart, valueEnd, ts, diff);
    const totals = this.#totals;
    totals.updates += 1;
    totals.rawBytes += block.rawBytes - before;
    if (diff < 0 && ts > this.#settledTs) totals.retractedBytes += block.rawBytes - before;
    totals.weight += Math.abs(diff);
    if (ts < totals.minTs) totals.minTs = ts;
    if (ts > totals.maxTs) totals.maxTs = ts;
  }

  #finishBlock(): void {
    const [info, keys, values] = this.#block.finish();
    this.#blocks.push(info);
    this.#sections.push(keys, values);
    this.#bytes += keys.length + values.length;
    this.#indexBytes += INDEX_BYTES_PER_BLOCK + (info.minKey.length + info.maxKey.length) / 2;
  }

  #finishPart(): void {
    const blocks = this.#blocks;
    const index = encodeIndex(this.#totals.minTs, blocks);
    const inline = Buffer.concat([...this.#sections, index]);
    this.parts.push({
      inline,
      bytes: inline.length,
      indexBytes: index.length,
      checksum: crc32(index),
      minKey: blocks[0].minKey,
      maxKey: blocks[blocks.length - 1].maxKey,
      ...this.#totals,
    });
    this.#blocks = [];
    this.#sections = [];
    this.#bytes = 0;
    this.#indexBytes = 0;
    this.#totals = new Totals();
  }
}
