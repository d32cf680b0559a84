import { VarveError } from '@varve/base';
import type { Backends } from '../backends/backends.ts';
import { Block } from '../part/block.ts';
import { BlockWriter } from '../part/block-writer.ts';
import { ByteWriter } from '../part/bytes.ts';
import { Rows } from '../part/merge.ts';
import type { BlockInfo } from '../part/part-index.ts';
import { ScratchFile } from './scratch-file.ts';
import { UPDATE_OVERHEAD_BYTES } from './time-window.ts';

// In every segment, a window reads again the block in which the previous window ended, so the blocks are small.
const BLOCK_SHARE = 1 / 4;

interface SortedBlock {
  readonly info: BlockInfo;
  /** Where the block lies in its segment. */
  readonly start: number;
  readonly end: number;
  readonly minTs: number;
  readonly maxTs: number;
  /** What its updates take in memory once they are decoded. */
  readonly decodedBytes: number;
}

/** Consecutive updates of the input, sorted by time. */
interface Segment {
  readonly blocks: readonly SortedBlock[];
  /** The segment's bytes, or their offset in the scratch file. */
  readonly place: Buffer | number;
}

/**
 * Takes updates in key order, and gives them back by time, in bounded memory.
 *
 * It sorts one segment at a time, and keeps all but the first few in a scratch file. If that file fails, it throws
 * `StorageFull`.
 */
export class TimeSorter {
  readonly #backends: Backends;
  readonly #file = new ScratchFile();
  readonly #segments: Segment[] = [];
  #byTime: SortedBlock[] = [];
  #memoryBytes = 0;
  #pending = new PendingUpdates();

  constructor(backends: Backends) {
    this.#backends = backends;
  }

  /** Takes all of the input. */
  async fill(chunks: AsyncIterable<Rows>): Promise<void> {
    for await (const rows of chunks) {
      this.#pending.add(rows);
      if (this.#pending.decodedBytes >= this.#backends.tuning.listenEventBytes) await this.#endSegment();
    }
    await this.#endSegment();
    this.#pending = new PendingUpdates();
    this.#byTime = this.#segments.flatMap(({ blocks }) => blocks).sort((a, b) => a.minTs - b.minTs);
  }

  /** A time after `fromTs` such that the updates in between take about `limitBytes`. `Infinity` if all the rest fit. */
  windowEnd(fromTs: number, limitBytes: number): number {
    let firstTs: number | undefined;
    let bytes = 0;
    for (const { minTs, decodedBytes } of this.#byTime) {
      if (minTs < fromTs) continue;
      firstTs ??= minTs;
      bytes += decodedBytes;
      if (bytes > limitBytes && minTs > firstTs) return minTs;
    }
    return Infinity;
  }

  /** The updates with `fromTs <= ts < untilTs`. Those of one time come in key order. */
  async *between(fromTs: number, untilTs: number): AsyncGenerator<Rows> {
    for (const { blocks, place } of this.#segments) {
      const wanted = blocks.filter(({ minTs, maxTs }) => maxTs >= fromTs && minTs < untilTs);
      if (wanted.length === 0) continue;
      const [first, last] = [wanted[0].start, wanted[wanted.length - 1].end];
      const bytes =
        typeof place === 'number' ? await this.#file.read(place + first, last - first) : place.subarray(first, last);
      for (const { info, start, end } of wanted) {
        const block = readBack(info, bytes?.subarray(start - first, end - first));
        const rows = new Rows();
        for (let row = 0; row < info.updates; row++) {
          const ts = block.times[row];
          if (ts >= fromTs && ts < untilTs) rows.push(block, row, ts, block.diffs[row]);
        }
        yield rows;
        await this.#backends.host.pace();
      }
    }
  }

  close(): Promise<void> {
    return this.#file.close();
  }

  async #endSegment(): Promise<void> {
    const { host, tuning } = this.#backends;
    const pending = this.#pending;
    const order = pending.inOrderOfTime();
    const writer = new BlockWriter();
    const stored = new ByteWriter();
    const blocks: SortedBlock[] = [];
    for (let next = 0; next < order.length; await host.pace()) {
      const minTs = pending.times[order[next]];
      let decodedBytes = 0;
      while (next < order.length && decodedBytes < tuning.blockTargetBytes * BLOCK_SHARE) {
        pending.copy(order[next++], writer);
        decodedBytes = writer.rawBytes + writer.updates * UPDATE_OVERHEAD_BYTES;
      }
      const [info, ...sections] = await writer.finish();
      const start = stored.length;
      for (const section of sections) stored.bytes(section);
      const maxTs = pending.times[order[next - 1]];
      // The key bounds are dropped: nothing looks up a key here, and they could take more memory than all the rest.
      blocks.push({ info: { ...info, minKey: '', maxKey: '' }, start, end: stored.length, minTs, maxTs, decodedBytes });
    }
    pending.clear();
    if (blocks.length > 0) this.#segments.push({ blocks, place: await this.#keep(stored.view()) });
  }

  async #keep(bytes: Buffer): Promise<Buffer | number> {
    if (this.#memoryBytes + bytes.length <= this.#backends.tuning.sortedMemoryBytes) {
      this.#memoryBytes += bytes.length;
      return Buffer.from(bytes);
    }
    const offset = (await this.#file.reserve(bytes.length)) ? await this.#file.append(bytes) : undefined;
    if (offset === undefined) throw scratchFailed();
    return offset;
  }
}

/** Copies of updates, end to end. A reference to a row would keep its whole block in memory. */
class PendingUpdates {
  readonly times: number[] = [];
  readonly #diffs: number[] = [];
  /** Where each key and each value starts, in turn, and where the last one ends. */
  readonly #offsets = [0];
  readonly #bytes = new ByteWriter();

  get decodedBytes(): number {
    return this.#bytes.length + this.times.length * UPDATE_OVERHEAD_BYTES;
  }

  add({ blocks, rows, times, diffs }: Rows): void {
    for (let index = 0; index < rows.length; index++) {
      const { keys, keyStarts, keyEnds, values, valueOffsets } = blocks[index];
      const row = rows[index];
      this.#bytes.bytes(keys, keyStarts[row], keyEnds[row]);
      this.#offsets.push(this.#bytes.length);
      this.#bytes.bytes(values, valueOffsets[row], valueOffsets[row + 1]);
      this.#offsets.push(this.#bytes.length);
      this.times.push(times[index]);
      this.#diffs.push(diffs[index]);
    }
  }

  /** The indexes of the updates, by time. The sort is stable, so the updates of one time stay in key order. */
  inOrderOfTime(): number[] {
    const { times } = this;
    return times.map((_, index) => index).sort((a, b) => times[a] - times[b]);
  }

  copy(index: number, writer: BlockWriter): void {
    const { buffer } = this.#bytes;
    const [start, middle, end] = [this.#offsets[2 * index], this.#offsets[2 * index + 1], this.#offsets[2 * index + 2]];
    writer.add(buffer, start, middle, buffer, middle, end, this.times[index], this.#diffs[index]);
  }

  clear(): void {
    this.times.length = 0;
    this.#diffs.length = 0;
    this.#offsets.length = 1;
    this.#bytes.length = 0;
  }
}

function readBack(info: BlockInfo, bytes: Buffer | undefined): Block {
  try {
    return new Block(info, bytes ? [bytes] : []);
  } catch (error) {
    throw scratchFailed(error);
  }
}

function scratchFailed(cause?: unknown): VarveError {
  return new VarveError(
    'StorageFull',
    'A listener could not sort history in a temporary file, and goes on by fetching it again for each event. ' +
      "To make it fast, set TMPDIR to a writable folder that has twice the shard's size free.",
    { cause },
  );
}
