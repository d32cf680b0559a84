import { detached, KiB, MiB } from '@varve/base';
import type { ByteRange } from '../blob/blob-store.ts';
import { cut, joined, lengthOf, type Pieces } from '../blob/pieces.ts';
import { Block, type BlockOrigin } from './block.ts';
import { type EncodedRange, RangeFilter } from './key-range.ts';
import { damagedPart, type Part, type Run } from './part.ts';
import { type BlockInfo, decodeIndex, type PartIndex, type PlacedBlock } from './part-index.ts';

// Skipping fewer bytes than this is not worth a second request.
const GAP_BYTES = 64 * KiB;
const SPAN_BYTES = 4 * MiB;
// For smaller spans the requests cost more than the bytes, so a small read-ahead budget is not split in two.
const SMALL_SPAN_BYTES = MiB;
const LOW_WATER = 1 / 8;
const COLUMN_BYTES_PER_UPDATE = 28;

export interface PartSource {
  readonly shard: string;
  /** Throws `PartMissing` if the part's blob is absent. */
  fetch(part: Part, range?: ByteRange, signal?: AbortSignal): Promise<Pieces>;
}

/** Indexes and blocks, by blob name and offset. */
export interface BlockCache {
  get(key: string): object | undefined;
  set(key: string, value: object, options: { size: number }): unknown;
}

export interface RunReadOptions {
  readonly range: EncodedRange;
  /** How many bytes to fetch ahead of the consumer. */
  readonly readAheadBytes: number;
  readonly keysOnly?: boolean | undefined;
  /** The block cache, which must not be given together with `keysOnly`. */
  readonly cache?: BlockCache | undefined;
  readonly signal?: AbortSignal | undefined;
  /** Sees each block just before it is handed over. */
  readonly onBlock?: ((block: Block) => void) | undefined;
}

/** One request's worth of blocks. */
interface Span {
  readonly bytes: number;
  load(): Promise<Iterable<Block>>;
}

/** The blocks of a whole part, decoded one at a time, leaving out those that `filter` rules out. */
export function* blocksOf(shard: string, part: Part, bytes: Pieces, filter?: RangeFilter): Generator<Block> {
  const index = decodeIndex(shard, part, joined(cut(bytes, part.bytes - part.indexBytes, Infinity)));
  const origin = originOf(shard, part, index);
  for (const block of index.blocks) {
    if (filter?.touches(block) ?? true) yield new Block(block, cut(bytes, block.offset, sizeOf(block)), origin);
  }
}

export async function fetchIndex(source: PartSource, part: Part, signal?: AbortSignal): Promise<PartIndex> {
  const range = { offset: part.bytes - part.indexBytes, length: part.indexBytes };
  const bytes = part.inline?.subarray(range.offset) ?? joined(await source.fetch(part, range, signal));
  return decodeIndex(source.shard, part, bytes);
}

export async function fetchWhole(source: PartSource, part: Part, signal?: AbortSignal): Promise<Pieces> {
  return part.inline ? [part.inline] : source.fetch(part, undefined, signal);
}

function sizeOf({ keys, values }: BlockInfo): number {
  return keys.bytes + values.bytes;
}

function originOf(shard: string, part: Part, index: PartIndex): BlockOrigin {
  return { shard, part, tsShift: part.minTs - index.minTs };
}

/** The blocks of a run that may hold keys of the range, in order. */
export async function* readRun(source: PartSource, run: Run, options: RunReadOptions): AsyncGenerator<Block> {
  const { readAheadBytes } = options;
  const spans = new SpanPlanner(source, options).plan(run);
  const loading: { unreadBytes: number; blocks: Promise<Iterable<Block>> }[] = [];
  let unreadBytes = 0;
  let planned = await spans.next();
  // A span that takes up the whole budget is requested just before the previous span runs out, to hide the wait.
  const hasRoomFor = ({ bytes }: Span): boolean =>
    loading.length === 0 ||
    (bytes <= readAheadBytes && unreadBytes <= Math.max(readAheadBytes - bytes, readAheadBytes * LOW_WATER));
  async function topUp(): Promise<void> {
    for (; !planned.done && hasRoomFor(planned.value); planned = await spans.next()) {
      loading.push({ unreadBytes: planned.value.bytes, blocks: detached(planned.value.load()) });
      unreadBytes += planned.value.bytes;
    }
  }
  for (await topUp(); loading.length > 0; await topUp()) {
    const [first] = loading;
    for (const block of await first.blocks) {
      const bytes = Math.min(first.unreadBytes, sizeOf(block.info));
      first.unreadBytes -= bytes;
      unreadBytes -= bytes;
      if (!planned.done) await topUp();
      options.onBlock?.(block);
      yield block;
    }
    unreadBytes -= first.unreadBytes;
    loading.shift();
  }
}

/** Decides which requests a read makes. */
class SpanPlanner {
  readonly #source: PartSource;
  readonly #options: RunReadOptions;
  readonly #filter: RangeFilter;

  constructor(source: PartSource, options: RunReadOptions) {
    this.#source = source;
    this.#options = options;
    this.#filter = new RangeFilter(options.range);
  }

  async *plan(run: Run): AsyncGenerator<Span> {
    const parts = run.filter((part) => this.#filter.touches(part));
    // A range cuts into only the first and the last part. Fetching both indexes at once saves a round trip.
    const last = parts.at(-1);
    const lastSpans = last && detached(this.#spansOf(last));
    for (const part of parts) yield* await (part === last && lastSpans ? lastSpans : this.#spansOf(part));
  }

  async #spansOf(part: Part): Promise<Span[]> {
    const { readAheadBytes, keysOnly, cache } = this.#options;
    const wantsAll = !keysOnly && !cache && this.#filter.covers(part) && part.bytes <= readAheadBytes;
    if (part.inline || wantsAll)
      return [{ bytes: part.bytes, load: (): Promise<Iterable<Block>> => this.#loadWhole(part) }];

    const index = await this.#index(part);
    const origin = originOf(this.#source.shard, part, index);
    const spanBytes = Math.min(SPAN_BYTES, readAheadBytes, Math.max(SMALL_SPAN_BYTES, readAheadBytes / 2));
    const groups: PlacedBlock[][] = [];
    for (const block of index.blocks.filter((candidate) => this.#filter.touches(candidate))) {
      const group = groups.at(-1);
      const joins =
        group &&
        block.offset - this.#endOf(group[group.length - 1]) < GAP_BYTES &&
        this.#endOf(block) - group[0].offset <= spanBytes;
      if (joins) group.push(block);
      else groups.push([block]);
    }
    return groups.map((blocks) => {
      const range = { offset: blocks[0].offset, length: this.#endOf(blocks[blocks.length - 1]) - blocks[0].offset };
      return { bytes: range.length, load: () => this.#loadBlocks(origin, blocks, range) };
    });
  }

  #endOf(block: PlacedBlock): number {
    return block.offset + block.keys.bytes + (this.#options.keysOnly ? 0 : block.values.bytes);
  }

  async #index(part: Part): Promise<PartIndex> {
    const { cache, signal } = this.#options;
    const cached = cache?.get(`${part.blob}`) as PartIndex | undefined;
    if (cached) return cached;
    const index = await fetchIndex(this.#source, part, signal);
    cache?.set(`${part.blob}`, index, { size: part.indexBytes * 2 + index.blocks.length * 256 });
    return index;
  }

  async #loadWhole(part: Part): Promise<Iterable<Block>> {
    const bytes = await fetchWhole(this.#source, part, this.#options.signal);
    return blocksOf(this.#source.shard, part, bytes, this.#filter);
  }

  async #loadBlocks(origin: BlockOrigin, blocks: PlacedBlock[], range: ByteRange): Promise<Iterable<Block>> {
    const { cache, keysOnly, signal } = this.#options;
    const cacheKey = (block: PlacedBlock): string => `${origin.part.blob}@${block.offset}`;
    const cached = cache && blocks.map((block) => cache.get(cacheKey(block)) as Block | undefined);
    if (cached?.every((block) => block !== undefined)) return cached;

    const stored = cutBlocks(origin, blocks, range, await this.#source.fetch(origin.part, range, signal));
    function* decode(): Generator<Block> {
      for (const info of blocks) {
        // The bytes are taken out of the span, so that they are freed along with their block.
        const block = new Block(info, stored.shift() as Pieces, origin, keysOnly);
        const size = range.length + info.keys.rawBytes + info.values.rawBytes + info.updates * COLUMN_BYTES_PER_UPDATE;
        cache?.set(cacheKey(info), block, { size });
        yield block;
      }
    }
    return decode();
  }
}

function cutBlocks(origin: BlockOrigin, blocks: readonly PlacedBlock[], range: ByteRange, bytes: Pieces): Pieces[] {
  if (lengthOf(bytes) !== range.length) throw damagedPart(origin.shard, origin.part, 'it is cut short');
  return blocks.map((block) => cut(bytes, block.offset - range.offset, sizeOf(block)));
}
