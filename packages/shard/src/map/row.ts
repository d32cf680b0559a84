import { Block } from '../part/block.ts';
import { BlockWriter } from '../part/block-writer.ts';
import type { Runtime } from '../runtime.ts';

/** One encoded key and value. Neither buffer may be changed. */
export interface Row {
  readonly key: Buffer;
  readonly value: Buffer;
  /** Of key and value together; known without decompressing. */
  readonly bytes: number;
}

export function newRow(key: Buffer, value: Buffer): Row {
  return { key, value, bytes: key.length + value.length };
}

export function sameRow(a: Row, b: Row): boolean {
  return a.bytes === b.bytes && a.key.equals(b.key) && a.value.equals(b.value);
}

/** A row that stays in the compressed block it came in. */
export class StoredRow implements Row {
  block: Block;
  index: number;

  constructor(block: Block, index: number) {
    this.block = block;
    this.index = index;
  }

  get key(): Buffer {
    return this.block.key(this.index);
  }

  get value(): Buffer {
    return this.block.transientValue(this.index);
  }

  get bytes(): number {
    return this.block.rowBytes(this.index);
  }
}

/** Moves rows into new, full blocks, so that a few survivors do not keep many old blocks in memory. */
export async function repack(rows: readonly StoredRow[], blockBytes: number, runtime: Runtime): Promise<void> {
  const writer = new BlockWriter();
  for (let next = 0; next < rows.length; await runtime.pace()) {
    const first = next;
    while (next < rows.length && writer.rawBytes < blockBytes) {
      const { key, value } = rows[next++];
      writer.add(key, 0, key.length, value, 0, value.length, 0, 1);
    }
    const [info, ...sections] = await writer.finish();
    const block = new Block(info, [Buffer.concat(sections)]);
    for (let index = first; index < next; index++) Object.assign(rows[index], { block, index: index - first });
  }
}
