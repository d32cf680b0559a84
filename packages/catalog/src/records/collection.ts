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
import { codecs } from '@varve/shard';
import { encodeWith } from '@varve/shard/codecs';
import type { Row } from '@varve/shard/keyed';
import { decodeValue, describeRecord, encodeRow, frozenValue } from './record.ts';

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
}

/** A record in the version that the code declares. */
export interface LiveRecord {
  readonly row: Row;
  /** The record's value, deeply frozen. */
  readonly value: unknown;
  /** The record's value for each unique constraint that it is not exempt from, as `Collection.claimOf` writes it. */
  readonly claims: readonly string[];
}

/** Turns a stored row into a row of the declared version. */
type Upgrade = (key: string, row: Row) => Row;

/** One collection as the code declares it. */
export class Collection {
  readonly name: string;
  readonly version: number;
  readonly #migrations = new Map<number, Migration>();
  readonly #unique = new Map<string, (value: unknown) => unknown>();

  constructor(name: string, options: CollectionOptions<unknown>) {
    const of = `of collection ${quote(name)}`;
    checkOptions(options, ['version', 'migrations', 'unique'], `The options ${of}`);
    const { version = 1, migrations = {}, unique = {} } = options;
    checkInteger(`The version ${of}`, version, 1);
    checkObject(`The migrations ${of}`, migrations);
    checkObject(`The unique constraints ${of}`, unique);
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
      this.#unique.set(constraint, inThisContext(pick));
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
    const claims: string[] = [];
    for (const [constraint, pick] of this.#unique) {
      try {
        const picked = pick(value);
        if (picked !== undefined && picked !== null) claims.push(this.claimOf(constraint, picked));
      } catch (cause) {
        const message = `Constraint ${quote(constraint)} fails on ${describeRecord(name)}. Correct one of them. ${messageOf(cause)}`;
        throw new VarveError('CallbackFailed', message, { cause });
      }
    }
    return { row, value, claims };
  }

  /** A constraint and a value as one text, which is equal for equal values. */
  claimOf(constraint: string, value: unknown): string {
    if (!this.#unique.has(constraint)) {
      throw invalid('The constraint', `one that collection ${quote(this.name)} declares as unique`, constraint);
    }
    const what = (): string => `The value for constraint ${quote(constraint)}`;
    return encodeWith(codecs.json, [constraint, value ?? null], what, Infinity).toString();
  }

  violation(claim: string, keys: readonly string[]): VarveError {
    const [constraint, value] = JSON.parse(claim);
    const shown = quote(typeof value === 'string' ? value : JSON.stringify(value));
    return new VarveError(
      'ConstraintViolation',
      `Records ${quote(keys[0])} and ${quote(keys[1])} of collection ${quote(this.name)} both have ${shown} for ` +
        `the unique constraint ${quote(constraint)}. Change or delete one of them.`,
    );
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
