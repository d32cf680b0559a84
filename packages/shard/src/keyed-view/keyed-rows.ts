import { quote, VarveError } from '@varve/base';
import type { Block } from '../part/block.ts';
import type { Rows } from '../part/merge.ts';
import { type Row, StoredRow, sameRow } from './row.ts';

/** A row as a cache or catalog parses it. An id's key may change over time, since a key can carry more than the id. */
export interface Keyed {
  readonly id: string;
  readonly row: Row;
}

export interface KeyedChange<E> {
  readonly id: string;
  readonly before: E | undefined;
  readonly after: E | undefined;
}

/** Consolidated updates, understood as a map in which each id has exactly one row. */
export class KeyedRows<E extends Keyed> {
  readonly #shard: string;
  readonly #parse: (row: Row) => E;
  readonly #added: Map<string, E>;
  readonly #removed = new Map<string, E>();
  /** The size of the added rows. */
  bytes = 0;

  /** `added` is filled with the entries that the updates add. */
  constructor(shard: string, parse: (row: Row) => E, added = new Map<string, E>()) {
    this.#added = added;
    this.#shard = shard;
    this.#parse = parse;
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
    for (const [id, { row }] of this.#removed) {
      const before = entries.get(id);
      if (before?.row.bytes !== row.bytes || !before.row.key.equals(row.key)) throw this.#broken(id);
      changes.push({ id, before, after: this.#added.get(id) });
    }
    for (const [id, after] of this.#added) {
      if (this.#removed.has(id)) continue;
      if (entries.has(id)) throw this.#broken(id);
      changes.push({ id, before: undefined, after });
    }
    return changes;
  }

  /** The changes that turn `entries` into just the entries that the updates add, as for a reload. */
  replacing(entries: ReadonlyMap<string, E>): KeyedChange<E>[] {
    for (const id of this.#removed.keys()) throw this.#broken(id);
    if (entries === this.#added) return [];
    const changes: KeyedChange<E>[] = [];
    for (const [id, before] of entries) if (!this.#added.has(id)) changes.push({ id, before, after: undefined });
    for (const after of this.#added.values()) {
      const before = entries.get(after.id);
      if (!before || !sameRow(before.row, after.row)) changes.push({ id: after.id, before, after });
    }
    return changes;
  }

  #take(block: Block, row: number, diff: number): void {
    const entry = this.#parse(new StoredRow(block, row));
    const side = diff > 0 ? this.#added : this.#removed;
    const { size } = side;
    if (Math.abs(diff) !== 1 || side.set(entry.id, entry).size === size) throw this.#broken(entry.id);
    if (diff > 0) this.bytes += block.rowBytes(row);
    block.shrink();
  }

  #broken(id: string): VarveError {
    return new VarveError(
      'Corrupt',
      `Key ${quote(id)} of shard ${quote(this.#shard)} does not have exactly one value. ` +
        'Run `cache-admin verify`, and repair it with `cache-admin delete`.',
    );
  }
}
