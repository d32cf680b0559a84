import type { Host } from '@varve/base';
import { Block } from '../part/block.ts';
import { BlockWriter } from '../part/block-writer.ts';

// A tiny block holds what one write makes: the new row, and the retraction of the old row.
const TINY_BLOCK_UPDATES = 2;
const TINY_BLOCK_BYTES = 4096;

/** One encoded key and value. Neither buffer may be changed. */
export interface Row {
  readonly key: Buffer;
  readonly value: Buffer;
  /** The size of key and value together, which is known without decompressing. */
  readonly bytes: number;
}

export function newRow(key: Buffer, value: Buffer): Row {
  return { key, value, bytes: key.length + value.length };
}

export function sameRow(a: Row, b: Row): boolean {
  return a.bytes === b.bytes && a.key.equals(b.key) && a.value.equals(b.value);
}

/** Where stored rows are kept. */
type RowSource = Pick<Block, 'key' | 'transientValue' | 'rowBytes'>;

/** One row by itself, which takes a tenth of the objects that a block of one row does. */
class LoneRow implements RowSource {
  readonly #bytes: Buffer;
  readonly #keyBytes: number;

  constructor(key: Buffer, value: Buffer) {
    this.#bytes = Buffer.concat([key, value]);
    this.#keyBytes = key.length;
  }

  key(): Buffer {
    return this.#bytes.subarray(0, this.#keyBytes);
  }

  transientValue(): Buffer {
    return this.#bytes.subarray(this.#keyBytes);
  }

  rowBytes(): number {
    return this.#bytes.length;
  }
}

/** A row that stays in the compressed block it came in. A row from a tiny block is copied out instead. */
export class StoredRow implements Row {
  source: RowSource;
  index: number;

  constructor(block: Block, index: number) {
    const { updates, values } = block.info;
    const isTiny = updates <= TINY_BLOCK_UPDATES && values.rawBytes <= TINY_BLOCK_BYTES;
    this.source = isTiny ? new LoneRow(block.key(index), block.value(index)) : block;
    this.index = index;
  }

  get key(): Buffer {
    return this.source.key(this.index);
  }

  get value(): Buffer {
    return this.source.transientValue(this.index);
  }

  get bytes(): number {
    return this.source.rowBytes(this.index);
  }
}

/**
 * Calls `visit` with the value of each item in a block that `items` mostly cover, decompressing block after block into
 * one buffer. A value is valid only during its visit. The other items are skipped: their blocks may soon be needed
 * again, and `Row.value` keeps such blocks decompressed.
 */
export function visitDenseRows<T extends { readonly row: Row }>(
  items: readonly T[],
  visit: (item: T, value: Buffer) => void,
): void {
  const byBlock = new Map<Block, T[]>();
  for (const item of items) {
    const { row } = item;
    if (!(row instanceof StoredRow && row.source instanceof Block)) continue;
    if (!byBlock.get(row.source)?.push(item)) byBlock.set(row.source, [item]);
  }
  for (const [block, inBlock] of byBlock) {
    if (inBlock.length * 2 <= block.info.updates) continue;
    const values = block.briefValues();
    for (const item of inBlock) {
      const { index } = item.row as StoredRow;
      visit(item, values.subarray(block.valueOffsets[index], block.valueOffsets[index + 1]));
    }
  }
}

/** Moves rows into new, full blocks, so that a few survivors do not keep many old blocks in memory. */
export async function repack(rows: readonly StoredRow[], blockBytes: number, host: Host): Promise<void> {
  const writer = new BlockWriter();
  for (let next = 0; next < rows.length; await host.pace()) {
    const first = next;
    while (next < rows.length && writer.rawBytes < blockBytes) {
      const { key, value } = rows[next++];
      writer.add(key, 0, key.length, value, 0, value.length, 0, 1);
    }
    const [info, ...sections] = await writer.finish();
    const block = new Block(info, [Buffer.concat(sections)]);
    for (let index = first; index < next; index++) Object.assign(rows[index], { source: block, index: index - first });
  }
}
