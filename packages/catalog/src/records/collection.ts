import {
  checkFunction,
  checkInteger,
  checkObject,
  checkOptions,
  inThisContext,
  invalid,
  messageOf,
  quote,
  VarveError,
} from '@varve/base';
import type { Row } from '@varve/shard/keyed';
import { decodeValue, describeRecord, encodeRow, frozenValue } from './record.ts';
import { Index, type IndexKind, type Term } from './record-index.ts';

/**
 * The step to one version from the version before. A function is given each record's value and key, and returns the new
 * value; every process runs the function for itself, so it must be pure. `'replace'` starts the collection empty.
 */
// biome-ignore lint/suspicious/noExplicitAny: only the caller knows the shapes of earlier versions
export type Migration = ((value: any, key: string) => unknown) | 'replace';

/** How this code understands one collection. */
export interface CollectionOptions<V> {
  /** The version of the records that this code reads and writes. Default: 1. */
  readonly version?: number | undefined;
  /** The migrations, each under the version that it leads to. */
  readonly migrations?: { readonly [version: number]: Migration } | undefined;
  /** Named functions, for which no two records may give the same JSON value. Null and undefined are exempt. */
  readonly unique?: { readonly [constraint: string]: (value: V) => unknown } | undefined;
  /**
   * Named functions by which `findAll` finds records. Each gives one JSON value, or an array of values under all of
   * which the record is found. Null and undefined are left out.
   */
  readonly indexes?: { readonly [index: string]: (value: V) => unknown } | undefined;
  /** For an index, the collection whose keys its values must be. A record that another refers to cannot be deleted. */
  readonly references?: { readonly [index: string]: string } | undefined;
}

/** A record in the version that the code declares. */
export interface LiveRecord {
  readonly row: Row;
  /** The record's value, deeply frozen. */
  readonly value: unknown;
  /** What the collection's indexes and unique constraints give for the value. */
  readonly terms: readonly Term[];
}

/** Turns a stored row into a row of the declared version. */
type Upgrade = (key: string, row: Row) => Row;

/** One collection as the code declares it. */
export class Collection {
  readonly name: string;
  readonly version: number;
  /** Those of `unique`, and those of `indexes`. */
  readonly indexes: Index[] = [];
  readonly #migrations = new Map<number, Migration>();

  /** `declared` has the names of all the collections that the code declares. */
  constructor(name: string, options: CollectionOptions<unknown>, declared: readonly string[]) {
    const of = `of collection ${quote(name)}`;
    checkOptions(options, ['version', 'migrations', 'unique', 'indexes', 'references'], `The options ${of}`);
    const { version = 1, migrations = {}, unique = {}, indexes = {}, references = {} } = options;
    checkInteger(`The version ${of}`, version, 1);
    checkObject(`The migrations ${of}`, migrations);
    checkObject(`The unique constraints ${of}`, unique);
    checkObject(`The indexes ${of}`, indexes);
    checkObject(`The references ${of}`, references);
    for (const [target, migration] of Object.entries(migrations)) {
      if (!/^[1-9]\d*$/.test(target) || Number(target) < 2 || Number(target) > version) {
        throw invalid(`A migration's number`, `from 2 up to the version ${of}, which is ${version}`, target);
      }
      if (migration !== 'replace') checkFunction(`Migration ${target} ${of}, unless it is 'replace',`, migration);
      this.#migrations.set(Number(target), migration === 'replace' ? migration : inThisContext(migration));
    }
    this.name = name;
    this.version = version;
    for (const [constraint, pick] of Object.entries(unique)) {
      checkFunction(`Constraint ${quote(constraint)} ${of}`, pick);
      this.indexes.push(new Index('constraint', constraint, pick));
    }
    const targets = new Map(Object.entries(references));
    for (const [index, target] of targets) {
      if (!Object.hasOwn(indexes, index)) throw invalid(`A reference ${of}`, 'named after one of its indexes', index);
      if (!declared.includes(target)) {
        throw invalid(`Reference ${quote(index)} ${of}`, 'the name of a declared collection', target);
      }
    }
    for (const [index, pick] of Object.entries(indexes)) {
      checkFunction(`Index ${quote(index)} ${of}`, pick);
      this.indexes.push(new Index('index', index, pick, targets.get(index)));
    }
  }

  /** The upgrade from the stored version to the declared version. Undefined if a `'replace'` lies between the two. */
  upgradeFrom(stored = this.version): Upgrade | undefined {
    const versions = `Collection ${quote(this.name)} is stored at version ${stored}, and this code has version ${this.version}`;
    if (stored > this.version) throw new VarveError('FormatTooNew', `${versions}. Run a build that has the newer one.`);
    if ([...this.#migrations].some(([target, step]) => target > stored && step === 'replace')) return undefined;
    const steps: Upgrade[] = [];
    for (let target = stored + 1; target <= this.version; target++) {
      const evolve = this.#migrations.get(target);
      if (typeof evolve !== 'function') {
        throw new VarveError('MigrationFailed', `${versions}, but no migration to version ${target}. Add one.`);
      }
      steps.push((key, row) => this.#evolve(key, row, target, evolve));
    }
    return (key, row): Row => steps.reduce((before, step) => step(key, before), row);
  }

  recordOf(key: string, row: Row): LiveRecord {
    const name = { collection: this.name, key };
    const value = frozenValue(name, row);
    return { row, value, terms: this.indexes.flatMap((index) => index.termsOf(name, value)) };
  }

  index(kind: IndexKind, name: string): Index {
    const found = this.indexes.find((index) => index.kind === kind && index.name === name);
    if (found) return found;
    const option = kind === 'constraint' ? 'as unique' : 'in indexes';
    throw invalid(`The ${kind}`, `one that collection ${quote(this.name)} declares ${option}`, name);
  }

  /** Each step's result goes through JSON, so that running several steps at once equals running one in each deploy. */
  #evolve(key: string, row: Row, target: number, evolve: Exclude<Migration, 'replace'>): Row {
    const name = { collection: this.name, key };
    try {
      return encodeRow(name, evolve(decodeValue(name, row), key));
    } catch (cause) {
      const message = `The migration to version ${target} fails on ${describeRecord(name)}. Correct one of them. ${messageOf(cause)}`;
      throw new VarveError('MigrationFailed', message, { cause });
    }
  }
}
