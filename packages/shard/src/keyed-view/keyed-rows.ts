import { quote, VarveError } from '@varve/base';
import type { Block } from '../part/block.ts';
import type { Rows } from '../part/merge.ts';
import { type Row, StoredRow, sameRow } from './row.ts';

/** A row as a cache or catalog parses it. */
export interface Keyed {
  readonly row: Row;
}

export interface RowParser<E> {
  parse(row: Row): E;
  /** The entry's key in the view. The key of its row may carry more, and so change while this one stays. */
  keyOf(entry: E): string;
}

export interface KeyedChange<E> {
  readonly key: string;
  readonly before: E | undefined;
  readonly after: E | undefined;
}

/** Consolidated updates, understood as a map in which each key has exactly one row. */
export class KeyedRows<E extends Keyed> {
  readonly #shard: string;
  readonly #parser: RowParser<E>;
  readonly #added: Map<string, E>;
  readonly #removed = new Map<string, E>();
  /** The size of the added rows. */
  bytes = 0;

  /** `added` is filled with the entries that the updates add. */
  constructor(shard: string, parser: RowParser<E>, added = new Map<string, E>()) {
    this.#added = added;
    this.#shard = shard;
    this.#parser = parser;
  }

  take({ blocks, rows, diffs }: Rows): void {
    for (let index = 0; index < rows.length; index++) this.#take(blocks[index], rows[index], diffs[index]);
  }

  takeBlock(block: Block): void {
    for (let row = 0; row < block.info.updates; row++) this.#take(block, row, block.diffs[row]);
  }

  /** The changes that applying the updates makes to `entries`. */
  appliedTo(entries: ReadonlyMap<string, E>): KeyedChange<E>[] {
    const changes: KeyedChange<E>[] = [];
    for (const [key, { row }] of this.#removed) {
      const before = entries.get(key);
      if (before?.row.bytes !== row.bytes || !before.row.key.equals(row.key)) throw this.#broken(key);
      changes.push({ key, before, after: this.#added.get(key) });
    }
    for (const [key, after] of this.#added) {
      if (this.#removed.has(key)) continue;
      if (entries.has(key)) throw this.#broken(key);
      changes.push({ key, before: undefined, after });
    }
    return changes;
  }

  /** The changes that turn `entries` into just the entries that the updates add, as for a reload. */
  replacing(entries: ReadonlyMap<string, E>): KeyedChange<E>[] {
    for (const key of this.#removed.keys()) throw this.#broken(key);
    if (entries === this.#added) return [];
    const changes: KeyedChange<E>[] = [];
    for (const [key, before] of entries) if (!this.#added.has(key)) changes.push({ key, before, after: undefined });
    for (const [key, after] of this.#added) {
      const before = entries.get(key);
      if (!before || !sameRow(before.row, after.row)) changes.push({ key, before, after });
    }
    return changes;
  }

  #take(block: Block, row: number, diff: number): void {
    const entry = this.#parser.parse(new StoredRow(block, row));
    const key = this.#parser.keyOf(entry);
    const side = diff > 0 ? this.#added : this.#removed;
    const { size } = side;
    if (Math.abs(diff) !== 1 || side.set(key, entry).size === size) throw this.#broken(key);
    if (diff > 0) this.bytes += block.rowBytes(row);
    block.shrink();
  }

  #broken(key: string): VarveError {
    return new VarveError(
      'Corrupt',
      `Key ${quote(key)} of shard ${quote(this.#shard)} does not have exactly one value. ` +
        'Run `cache-admin verify`, and repair it with `cache-admin delete`.',
    );
  }
}
