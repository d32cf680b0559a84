import { inThisContext, messageOf, quote, VarveError } from '@varve/base';
import { codecs } from '@varve/shard';
import { encodeWith } from '@varve/shard/codecs';
import { describeRecord, type RecordName } from './record.ts';

/** A function of `unique` is a constraint, and gives one value. One of `indexes` may give a list of values. */
export type IndexKind = 'constraint' | 'index';

/** One value of one index, under which records are found. */
export interface Term {
  readonly index: Index;
  /** The index's `prefix`, and then the value as JSON. Within a collection, equal terms have equal ids. */
  readonly id: string;
}

/** A user's function by whose results a collection's records are found. Nothing of an index is stored. */
export class Index {
  readonly kind: IndexKind;
  readonly name: string;
  /** The collection whose keys the index's values must be, if `references` names one. */
  readonly target: string | undefined;
  readonly prefix: string;
  readonly #pick: (value: unknown) => unknown;

  constructor(kind: IndexKind, name: string, pick: (value: unknown) => unknown, target?: string) {
    this.kind = kind;
    this.name = name;
    this.target = target;
    this.prefix = JSON.stringify([kind, name]);
    this.#pick = inThisContext(pick);
  }

  termFor(value: unknown): Term {
    const what = (): string => `The value for ${this.kind} ${quote(this.name)}`;
    return { index: this, id: this.prefix + encodeWith(codecs.json, value ?? null, what, Infinity).toString() };
  }

  /** The distinct terms of a record. */
  termsOf(record: RecordName, value: unknown): Term[] {
    try {
      const picked = this.#pick(value);
      const values: unknown[] = this.kind === 'index' && Array.isArray(picked) ? picked : [picked];
      const terms = values.filter((each) => each !== undefined && each !== null).map((each) => this.termFor(each));
      return terms.length > 1 ? [...new Map(terms.map((term) => [term.id, term])).values()] : terms;
    } catch (cause) {
      const subject = `${this.kind === 'index' ? 'Index' : 'Constraint'} ${quote(this.name)}`;
      const message = `${subject} fails on ${describeRecord(record)}. Correct one of them. ${messageOf(cause)}`;
      throw new VarveError('CallbackFailed', message, { cause });
    }
  }
}

export function termValue({ index, id }: Term): unknown {
  return JSON.parse(id.slice(index.prefix.length));
}
