import { type Block, compareKeys, compareValues } from './block.ts';
import { addDiffs } from './consolidate.ts';
import type { EncodedRange } from './key-range.ts';
import type { EncodedUpdate } from './part.ts';

const ROWS_AT_ONCE = 4096;

/** Updates that point into their blocks for key and value, so that merging copies nothing. */
export class Rows {
  readonly blocks: Block[] = [];
  readonly rows: number[] = [];
  readonly times: number[] = [];
  readonly diffs: number[] = [];

  get length(): number {
    return this.rows.length;
  }

  push(block: Block, row: number, ts: number, diff: number): void {
    this.blocks.push(block);
    this.rows.push(row);
    this.times.push(ts);
    this.diffs.push(diff);
  }

  key(index: number): Buffer {
    return this.blocks[index].key(this.rows[index]);
  }

  value(index: number): Buffer {
    return this.blocks[index].value(this.rows[index]);
  }

  /** Removes the first `count` updates, and returns them. */
  take(count: number): Rows {
    const first = new Rows();
    for (let index = 0; index < count; index++)
      first.push(this.blocks[index], this.rows[index], this.times[index], this.diffs[index]);
    for (const column of [this.blocks, this.rows, this.times, this.diffs]) column.splice(0, count);
    return first;
  }
}

export function updateAt(rows: Rows, index: number): EncodedUpdate {
  return { key: rows.key(index), value: rows.value(index), ts: rows.times[index], diff: rows.diffs[index] };
}

export function updatesOf(rows: Rows): EncodedUpdate[] {
  return rows.rows.map((_, index) => updateAt(rows, index));
}

export interface MergeOptions {
  readonly range: EncodedRange;
  /** Only updates with `fromTs <= ts < untilTs` take part. */
  readonly fromTs: number;
  readonly untilTs: number;
  /** Times before `advanceTo` are moved up to it. It must be finite. */
  readonly advanceTo: number;
  /** Sums the diffs over all values of a key. `advanceTo` must then be at or after the time of every update. */
  readonly keysOnly?: boolean | undefined;
  /** No two of the updates have the same key and value, so a single run is passed on as it is. */
  readonly isDistinct?: boolean | undefined;
  /** How many runs wait for their first block at a time. Default: all. */
  readonly startsAtOnce?: number | undefined;
  /** Awaited between slices of work. It may throw, to end the merge. */
  readonly pace: () => Promise<void> | undefined;
}

/** A place in one run. */
class Cursor {
  block!: Block;
  row = 0;
  ts = 0;
  #endRow = 0;
  readonly #blocks: AsyncIterator<Block>;
  readonly #options: MergeOptions;

  constructor(blocks: AsyncIterable<Block>, options: MergeOptions) {
    this.#blocks = blocks[Symbol.asyncIterator]();
    this.#options = options;
  }

  /** Moves to the next row that is within the merge's times. False at the end of the block. */
  step(): boolean {
    const { fromTs, untilTs, advanceTo } = this.#options;
    while (++this.row < this.#endRow) {
      const ts = this.block.times[this.row];
      if (ts < fromTs || ts >= untilTs) continue;
      this.ts = Math.max(ts, advanceTo);
      return true;
    }
    return false;
  }

  /** Moves to the first row of a later block. False at the end of the run. */
  async refill(): Promise<boolean> {
    const { range, pace } = this.#options;
    do {
      await pace();
      const next = await this.#blocks.next();
      if (next.done) return false;
      this.block = next.value;
      this.row = this.block.lowerBound(range.start) - 1;
      this.#endRow = range.end ? this.block.lowerBound(range.end) : this.block.info.updates;
    } while (!this.step());
    return true;
  }
}

/** A binary heap of cursors, and the update whose diffs are being summed. */
class Merger {
  readonly heap: Cursor[];
  readonly #keysOnly: boolean;
  readonly #isDistinct: boolean;
  #block: Block | undefined;
  #row = 0;
  #ts = 0;
  #diff = 0;

  constructor(cursors: Cursor[], { keysOnly = false, isDistinct = false }: MergeOptions) {
    this.#keysOnly = keysOnly;
    this.#isDistinct = isDistinct && !keysOnly;
    this.heap = cursors.sort((a, b) => this.#compare(a.block, a.row, a.ts, b));
  }

  /** Merges some rows into `out`. Returns true if it stopped because the least cursor needs a refill. */
  fill(out: Rows): boolean {
    for (let budget = ROWS_AT_ONCE; budget > 0; budget--) {
      const least = this.heap[0];
      const diff = least.block.diffs[least.row];
      if (this.#block && !this.#isDistinct && this.#compare(this.#block, this.#row, this.#ts, least) === 0) {
        this.#diff = addDiffs(this.#diff, diff);
      } else {
        this.flush(out);
        this.#block = least.block;
        this.#row = least.row;
        this.#ts = least.ts;
        this.#diff = diff;
      }
      if (!least.step()) return true;
      this.siftDown();
    }
    return false;
  }

  flush(out: Rows): void {
    if (this.#block && this.#diff !== 0) out.push(this.#block, this.#row, this.#ts, this.#diff);
  }

  removeLeast(): void {
    const last = this.heap.pop();
    if (last && this.heap.length > 0) this.heap[0] = last;
  }

  siftDown(): void {
    const { heap } = this;
    const moving = heap[0];
    let at = 0;
    for (let child = 1; child < heap.length; child = 2 * at + 1) {
      const left = heap[child];
      if (child + 1 < heap.length && this.#compare(left.block, left.row, left.ts, heap[child + 1]) > 0) child++;
      if (this.#compare(moving.block, moving.row, moving.ts, heap[child]) <= 0) break;
      heap[at] = heap[child];
      heap[child] = moving;
      at = child;
    }
  }

  // Values are decompressed only where two keys are equal.
  #compare(block: Block, row: number, ts: number, other: Cursor): number {
    const order = compareKeys(block, row, other.block, other.row);
    if (order !== 0 || this.#keysOnly) return order;
    return compareValues(block, row, other.block, other.row) || ts - other.ts;
  }
}

/** Merges sorted runs into one consolidated stream, holding about one block of each. No chunk is empty. */
export async function* merge(runs: readonly AsyncIterable<Block>[], options: MergeOptions): AsyncGenerator<Rows> {
  const cursors = runs.map((run) => new Cursor(run, options));
  const { startsAtOnce = cursors.length } = options;
  const filled: boolean[] = [];
  while (filled.length < cursors.length) {
    const starting = cursors.slice(filled.length, filled.length + startsAtOnce);
    for (const hasRows of await Promise.all(starting.map((cursor) => cursor.refill()))) filled.push(hasRows);
  }
  const merger = new Merger(
    cursors.filter((_, index) => filled[index]),
    options,
  );
  let out = new Rows();
  while (merger.heap.length > 0) {
    if (merger.fill(out)) {
      if (!(await merger.heap[0].refill())) merger.removeLeast();
      merger.siftDown();
    } else await options.pace();
    if (merger.heap.length === 0) merger.flush(out);
    if (out.length === 0) continue;
    yield out;
    out = new Rows();
  }
}
