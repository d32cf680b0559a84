import { ignore, VarveError } from '@varve/base';
import { type Contents, isReal, type RecordChange } from '../mirror/contents.ts';
import { findViolation } from '../records/constraints.ts';
import { checkKey, describeRecord, encodeRow } from '../records/record.ts';
import { DraftTable, type Records } from '../records/table.ts';
import { CatalogReads, type NameIn } from './reads.ts';

/** The writes of one call of a transaction's callback. */
class TransactionWrites {
  readonly #contents: Contents;
  readonly #tables = new Map<string, DraftTable>();
  isOver = false;

  constructor(contents: Contents) {
    this.#contents = contents;
  }

  assertRunning(): void {
    if (this.isOver) throw new VarveError('Closed', 'This transaction is over. Use it only inside its callback.');
  }

  table(collection: string): DraftTable | undefined {
    this.assertRunning();
    const base = this.#contents.tables.get(collection);
    if (base && !this.#tables.has(collection)) this.#tables.set(collection, new DraftTable(base));
    return this.#tables.get(collection);
  }

  /** The changes that the transaction made. Throws if they break a constraint. */
  changes(): RecordChange[] {
    const changes: RecordChange[] = [];
    const tables = new Map<string, Records>([...this.#contents.tables, ...this.#tables]);
    for (const [collection, table] of this.#tables) {
      for (const key of table.touched) {
        const change = { collection, key, before: table.base.get(key), after: table.get(key) };
        if (!isReal(change)) continue;
        const violation = findViolation(tables, change);
        if (violation) throw new VarveError('ConstraintViolation', violation.message);
        changes.push(change);
      }
    }
    return changes;
  }
}

/** Given to a `transact` callback. Its reads show its own writes, which nothing else sees until all are committed. */
export class Transaction<S> extends CatalogReads<S> {
  readonly #writes: TransactionWrites;
  readonly #allocateId: () => number;

  /** @internal */
  constructor(writes: TransactionWrites, allocateId: () => number) {
    super((collection) => writes.table(collection));
    this.#writes = writes;
    this.#allocateId = allocateId;
  }

  /** Stores a copy of `value`, which must be JSON, in place of any value that the key has. */
  set<C extends NameIn<S>>(collection: C, key: string, value: S[C]): void {
    const table = this.records(collection) as DraftTable;
    checkKey(key);
    table.put(key, table.collection.recordOf(key, encodeRow({ collection, key }, value)));
  }

  /** As `set`, but throws `ConstraintViolation` if the key is taken. */
  insert<C extends NameIn<S>>(collection: C, key: string, value: S[C]): void {
    if (this.get(collection, key) !== undefined) {
      const message = `There is already a ${describeRecord({ collection, key })}. Use another key, or set to replace it.`;
      throw new VarveError('ConstraintViolation', message);
    }
    this.set(collection, key, value);
  }

  /** Deletes a record, and returns whether the record was there. */
  delete(collection: NameIn<S>, key: string): boolean {
    if (this.get(collection, key) === undefined) return false;
    (this.records(collection) as DraftTable).put(key, undefined);
    return true;
  }

  /**
   * A positive integer that no leader of this catalog has handed out before, even in a transaction that did not commit.
   * Ids rise from commit to commit, with gaps.
   */
  allocateId(): number {
    this.#writes.assertRunning();
    return this.#allocateId();
  }
}

export type Body<S, R> = (transaction: Transaction<S>) => R;

interface TransactionResult<R> {
  readonly result: R;
  readonly changes: readonly RecordChange[];
}

/** Runs `body` once, and changes nothing. */
export function runTransaction<S, R>(
  contents: Contents,
  body: Body<S, R>,
  allocateId: () => number,
): TransactionResult<R> {
  const writes = new TransactionWrites(contents);
  try {
    const result = body(new Transaction(writes, allocateId));
    if (typeof (result as PromiseLike<unknown> | undefined)?.then === 'function') {
      Promise.resolve(result).catch(ignore);
      const message = "transact's callback returned a promise, so nothing was committed. Await before or after it.";
      throw new VarveError('InvalidArgument', message);
    }
    return { result, changes: writes.changes() };
  } finally {
    writes.isOver = true;
  }
}
