import { invalid } from '@varve/base';
import type { Term } from '../records/record-index.ts';
import type { Records } from '../records/table.ts';

/** The names of the collections in `S`, which maps each to the type of its values. */
export type NameIn<S> = keyof S & string;

/** The reads that a catalog, a snapshot and a transaction all have. Values are deeply frozen, and no call does I/O. */
export abstract class CatalogReads<S> {
  readonly #find: (collection: string) => Records | undefined;

  /** @internal */
  constructor(find: (collection: string) => Records | undefined) {
    this.#find = find;
  }

  /** The value, or undefined if there is no such record. */
  get<C extends NameIn<S>>(collection: C, key: string): S[C] | undefined {
    if (typeof key !== 'string') throw invalid("A record's key", 'a string', key);
    return this.records(collection).get(key)?.value as S[C] | undefined;
  }

  /** Every key and value of a collection, sorted by key. */
  entries<C extends NameIn<S>>(collection: C): [key: string, value: S[C]][] {
    return Array.from(this.records(collection).all(), ([key, { value }]): [string, S[C]] => [key, value as S[C]]).sort(
      ([a], [b]) => (a < b ? -1 : 1),
    );
  }

  /** The key and value of the record that gives `value` for a unique constraint. */
  findBy<C extends NameIn<S>>(
    collection: C,
    constraint: string,
    value: unknown,
  ): [key: string, value: S[C]] | undefined {
    const records = this.records(collection);
    return found<S[C]>(records, records.collection.index('constraint', constraint).termFor(value))[0];
  }

  /** The key and value of every record for which an index gives `value`, alone or in its list, sorted by key. */
  findAll<C extends NameIn<S>>(collection: C, index: string, value: unknown): [key: string, value: S[C]][] {
    const records = this.records(collection);
    return found(records, records.collection.index('index', index).termFor(value));
  }

  /** @internal */
  protected records(collection: string): Records {
    const records = this.#find(collection);
    if (!records) throw invalid('The collection', 'one that was declared to openCatalog', collection);
    return records;
  }
}

function found<V>(records: Records, term: Term): [string, V][] {
  return records
    .keysWith(term)
    .sort()
    .map((key) => [key, records.get(key)?.value as V]);
}

/** A catalog at one time. It never changes, and needs no closing. */
export class CatalogSnapshot<S> extends CatalogReads<S> {
  /** The time of the last commit that the snapshot shows. */
  readonly ts: number;

  /** @internal */
  constructor(ts: number, tables: ReadonlyMap<string, Records>) {
    super((collection) => tables.get(collection));
    this.ts = ts;
  }
}
