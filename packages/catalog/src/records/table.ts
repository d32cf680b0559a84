import type { Collection, LiveRecord } from './collection.ts';
import type { Term } from './record-index.ts';

/** The records of one collection. */
export interface Records {
  readonly collection: Collection;
  get(key: string): LiveRecord | undefined;
  /** In no particular order. */
  all(): Iterable<[string, LiveRecord]>;
  /** A new array of the keys of the records that have this term, in no particular order. */
  keysWith(term: Term): string[];
}

/** Records in memory, indexed by their terms. */
export class Table implements Records {
  readonly collection: Collection;
  /** Whether a snapshot uses this table. If so, the table must not change any more. */
  isShared = false;
  readonly #records: Map<string, LiveRecord>;
  /** The keys for each term's id. Most terms have one key, which is kept without a set around it. */
  readonly #keys = new Map<string, string | Set<string>>();

  constructor(collection: Collection, original?: Table) {
    this.collection = collection;
    this.#records = new Map(original ? original.#records : []);
    for (const [id, keys] of original ? original.#keys : []) {
      this.#keys.set(id, typeof keys === 'string' ? keys : new Set(keys));
    }
  }

  get(key: string): LiveRecord | undefined {
    return this.#records.get(key);
  }

  all(): Iterable<[string, LiveRecord]> {
    return this.#records;
  }

  keysWith({ id }: Term): string[] {
    const keys = this.#keys.get(id) ?? [];
    return typeof keys === 'string' ? [keys] : [...keys];
  }

  put(key: string, record: LiveRecord | undefined): void {
    for (const { id } of this.#records.get(key)?.terms ?? []) {
      const keys = this.#keys.get(id);
      if (typeof keys === 'object' && keys.size > 1) keys.delete(key);
      else this.#keys.delete(id);
    }
    for (const { id } of record?.terms ?? []) {
      const keys = this.#keys.get(id);
      if (typeof keys === 'object') keys.add(key);
      else this.#keys.set(id, keys === undefined ? key : new Set([keys, key]));
    }
    if (record) this.#records.set(key, record);
    else this.#records.delete(key);
  }
}

/** A transaction's writes, laid over a base table that stays unchanged. */
export class DraftTable implements Records {
  readonly collection: Collection;
  readonly base: Table;
  /** The keys that the transaction has set or deleted. */
  readonly touched = new Set<string>();
  readonly #written: Table;

  constructor(base: Table) {
    this.collection = base.collection;
    this.base = base;
    this.#written = new Table(base.collection);
  }

  get(key: string): LiveRecord | undefined {
    return (this.touched.has(key) ? this.#written : this.base).get(key);
  }

  all(): Iterable<[string, LiveRecord]> {
    return [...this.base.all()].filter(([key]) => !this.touched.has(key)).concat([...this.#written.all()]);
  }

  keysWith(term: Term): string[] {
    const untouched = this.base.keysWith(term).filter((key) => !this.touched.has(key));
    return untouched.concat(this.#written.keysWith(term));
  }

  put(key: string, record: LiveRecord | undefined): void {
    this.touched.add(key);
    this.#written.put(key, record);
  }
}
