import type { Collection, LiveRecord } from './collection.ts';

/** The records of one collection. */
export interface Records {
  readonly collection: Collection;
  get(key: string): LiveRecord | undefined;
  /** In no particular order. */
  all(): Iterable<[string, LiveRecord]>;
  /** The sorted keys of the records that have this claim. A repair or another build can leave more than one key. */
  holders(claim: string): readonly string[];
}

/** Records in memory, indexed by their claims. */
export class Table implements Records {
  readonly collection: Collection;
  /** Whether a snapshot uses this table. If so, the table must not change any more. */
  isShared = false;
  readonly #records: Map<string, LiveRecord>;
  readonly #holders: Map<string, readonly string[]>;

  constructor(collection: Collection, original?: Table) {
    this.collection = collection;
    this.#records = new Map(original ? original.#records : []);
    this.#holders = new Map(original ? original.#holders : []);
  }

  get(key: string): LiveRecord | undefined {
    return this.#records.get(key);
  }

  all(): Iterable<[string, LiveRecord]> {
    return this.#records;
  }

  holders(claim: string): readonly string[] {
    return this.#holders.get(claim) ?? [];
  }

  put(key: string, record: LiveRecord | undefined): void {
    for (const claim of this.#records.get(key)?.claims ?? []) {
      const others = this.holders(claim).filter((holder) => holder !== key);
      if (others.length > 0) this.#holders.set(claim, others);
      else this.#holders.delete(claim);
    }
    for (const claim of record?.claims ?? []) this.#holders.set(claim, [...this.holders(claim), key].sort());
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

  holders(claim: string): readonly string[] {
    const untouched = this.base.holders(claim).filter((key) => !this.touched.has(key));
    return untouched.concat(this.#written.holders(claim)).sort();
  }

  put(key: string, record: LiveRecord | undefined): void {
    this.touched.add(key);
    this.#written.put(key, record);
  }
}

/** Throws if `record` shares a claim with another record in `records`. */
export function checkUnique(records: Records, record: LiveRecord | undefined): void {
  for (const claim of record?.claims ?? []) {
    const keys = records.holders(claim);
    if (keys.length > 1) throw records.collection.violation(claim, keys);
  }
}
