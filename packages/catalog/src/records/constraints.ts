import { describe, quote } from '@varve/base';
import type { Collection } from './collection.ts';
import { describeRecord, type RecordName } from './record.ts';
import { type Index, type Term, termValue } from './record-index.ts';
import type { Records } from './table.ts';

/** The records of every declared collection. */
type Tables = ReadonlyMap<string, Records>;

export interface Violation {
  readonly message: string;
  /** The collections of the records that the message names. */
  readonly collections: readonly Collection[];
}

/** The first constraint that a record breaks by its value or, if `tables` do not have the record, by its absence. */
export function findViolation(tables: Tables, name: RecordName): Violation | undefined {
  const records = tables.get(name.collection) as Records;
  const record = records.get(name.key);
  if (!record) return findReferrer(tables, records.collection, name.key);
  for (const term of record.terms) {
    const { kind, target } = term.index;
    if (kind === 'constraint' && records.keysWith(term).length > 1) return duplicate(records, term);
    if (target === undefined) continue;
    const targets = tables.get(target) as Records;
    const key = termValue(term);
    if (typeof key === 'string' && targets.get(key)) continue;
    const problem =
      typeof key === 'string'
        ? `${describeRecord({ collection: target, key })}, which does not exist. Add that record, or remove the reference.`
        : `${describe(key)}, which is no string and so no key of collection ${quote(target)}. Make the index give strings.`;
    return {
      message: `${refersTo(name, term.index)} ${problem}`,
      collections: [records.collection, targets.collection],
    };
  }
  return undefined;
}

/** The violation of a record that refers to a deleted record. */
function findReferrer(tables: Tables, target: Collection, deletedKey: string): Violation | undefined {
  for (const records of tables.values()) {
    const { collection } = records;
    for (const index of collection.indexes) {
      if (index.target !== target.name) continue;
      const [key] = records.keysWith(index.termFor(deletedKey)).sort();
      if (key === undefined) continue;
      const message =
        `${refersTo({ collection: collection.name, key }, index)} ` +
        `${describeRecord({ collection: target.name, key: deletedKey })}, which therefore cannot be deleted. ` +
        'First change or delete the records that refer to it, or do so in the same transaction.';
      return { message, collections: [collection, target] };
    }
  }
  return undefined;
}

function refersTo(record: RecordName, index: Index): string {
  return `By index ${quote(index.name)}, ${describeRecord(record)} refers to`;
}

function duplicate(records: Records, term: Term): Violation {
  const { collection } = records;
  const [first, second] = records.keysWith(term).sort();
  const value = termValue(term);
  const shown = quote(typeof value === 'string' ? value : JSON.stringify(value));
  const message =
    `Records ${quote(first)} and ${quote(second)} of collection ${quote(collection.name)} both have ${shown} for ` +
    `the unique constraint ${quote(term.index.name)}. Change or delete one of them.`;
  return { message, collections: [collection] };
}
