import { detached, MiB } from '@varve/base';
import type { Tuning } from '../tuning/tuning.ts';
import type { Block } from './block.ts';
import { BlockWriter } from './block-writer.ts';
import { Counts } from './counts.ts';
import type { EncodedUpdate } from './part.ts';
import { type InlinePart, PartWriter } from './part-writer.ts';

const BLOCKS_AT_ONCE = 8;
// Parts start at this size and grow with the run, so that even a small run is sent and fetched in parallel.
const FIRST_PART_BYTES = 1.5 * MiB;
// After this many blocks in a row whose values did not compress, only one block in this many is compressed. Each
// attempt takes time, and memory that is given back late.
const INCOMPRESSIBLE_BLOCKS = 16;
const WORTHWHILE_RATIO = 0.97;

/** Block writers kept for reuse. For a small commit, growing a new writer's buffers costs more than filling them. */
const spareWriters: BlockWriter[] = [];

interface FullBlock {
  readonly writer: BlockWriter;
  readonly packed: ReturnType<BlockWriter['finish']>;
  readonly counts: Counts;
  /** What follows the block: another key, more of its last key, or nothing. */
  readonly next: 'otherKey' | 'sameKey' | 'end';
}

/** Turns sorted, consolidated updates into the parts of one run. Full blocks are compressed while the next one fills. */
export class RunWriter {
  /** Finished parts, for the caller to take away as they appear. */
  readonly parts: InlinePart[] = [];
  readonly #tuning: Tuning;
  readonly #settledTs: number;
  readonly #leastPartBytes: number;
  readonly #full: FullBlock[] = [];

  #block = spareWriters.pop() ?? new BlockWriter();
  #counts = new Counts();
  #part: PartWriter | undefined;
  #runBytes = 0;
  #blockCount = 0;
  #incompressibleBlocks = 0;

  /** Retractions up to `settledTs` have nothing left to cancel, so they do not count towards `retractedBytes`. */
  constructor(tuning: Tuning, settledTs = -1, leastPartBytes = 0) {
    this.#tuning = tuning;
    this.#settledTs = settledTs;
    this.#leastPartBytes = leastPartBytes;
  }

  /** Whether so many blocks are being compressed that the caller should `collect` before it adds more. */
  get isBehind(): boolean {
    return this.#full.length >= BLOCKS_AT_ONCE;
  }

  add({ key, value, ts, diff }: EncodedUpdate): void {
    this.#add(key, 0, key.length, value, 0, value.length, ts, diff);
  }

  addRow(block: Block, row: number, ts: number, diff: number): void {
    const { keys, keyStarts, keyEnds, values, valueOffsets } = block;
    this.#add(keys, keyStarts[row], keyEnds[row], values, valueOffsets[row], valueOffsets[row + 1], ts, diff);
  }

  /** Waits for all but the last `leave` full blocks, and puts them into parts. */
  async collect(leave = BLOCKS_AT_ONCE / 2): Promise<void> {
    const full = this.#full.splice(0, this.#full.length - leave);
    const sections = await Promise.all(full.map(({ packed }) => packed));
    const isLast = full.at(-1)?.next === 'end';
    let restBytes = isLast
      ? sections.reduce((sum, [, keys, values]) => sum + keys.length + values.length, 0)
      : Infinity;
    for (const [index, { writer, counts, next }] of full.entries()) {
      const [info, keys, values] = sections[index];
      const hasShrunk = info.values.bytes <= info.values.rawBytes * WORTHWHILE_RATIO;
      this.#incompressibleBlocks = hasShrunk ? 0 : this.#incompressibleBlocks + 1;
      const usualBytes = Math.min(this.#tuning.partTargetBytes, FIRST_PART_BYTES + this.#runBytes / 8);
      const targetBytes = Math.max(usualBytes, this.#leastPartBytes);
      const blockBytes = keys.length + values.length;
      this.#part ??= new PartWriter(Math.min(restBytes, targetBytes + 2 * blockBytes));
      restBytes -= blockBytes;
      this.#part.add([info, keys, values], counts);
      if (spareWriters.length < BLOCKS_AT_ONCE && writer.capacityBytes <= MiB) spareWriters.push(writer);
      // One key stays in one part where it can, so that looking it up reads one index.
      if (next !== 'end' && this.#part.fullness(targetBytes) < (next === 'sameKey' ? 2 : 1)) continue;
      const part = this.#part.finish();
      this.parts.push(part);
      this.#runBytes += part.bytes;
      this.#part = undefined;
    }
  }

  async finish(): Promise<void> {
    if (this.#block.updates > 0) this.#endBlock('end');
    await this.collect(0);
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
    if (this.#block.updates > 0 && this.#block.rawBytes + valueEnd - valueStart >= this.#tuning.blockTargetBytes) {
      this.#endBlock(this.#block.endsWithKey(key, keyStart, keyEnd) ? 'sameKey' : 'otherKey');
      this.#block = spareWriters.pop() ?? new BlockWriter();
      this.#counts = new Counts();
    }
    const block = this.#block;
    const before = block.rawBytes;
    block.add(key, keyStart, keyEnd, value, valueStart, valueEnd, ts, diff);
    const counts = this.#counts;
    counts.updates += 1;
    counts.rawBytes += block.rawBytes - before;
    if (diff < 0 && ts > this.#settledTs) counts.retractedBytes += block.rawBytes - before;
    counts.weight += Math.abs(diff);
    if (ts < counts.minTs) counts.minTs = ts;
    if (ts > counts.maxTs) counts.maxTs = ts;
  }

  #endBlock(next: FullBlock['next']): void {
    const isProbe = this.#blockCount++ % INCOMPRESSIBLE_BLOCKS === 0;
    const packed = detached(this.#block.finish(isProbe || this.#incompressibleBlocks < INCOMPRESSIBLE_BLOCKS));
    this.#full.push({ writer: this.#block, packed, counts: this.#counts, next });
  }
}
