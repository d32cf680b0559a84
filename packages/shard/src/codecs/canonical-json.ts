import { describe, MAX_VALUE_BYTES, VarveError } from '@varve/base';
import { type Step, showPath } from './value-path.ts';
import { type Branch, type Notation, textOf } from './value-text.ts';

/**
 * JSON with each object's properties sorted, so that equal values give equal text. A property that is undefined is
 * left out, and -0 is 0. Whatever else JSON would change or lose is refused.
 */
export function canonicalJson(value: unknown): string {
  return textOf(value, CANONICAL_JSON);
}

const CANONICAL_JSON: Notation = {
  expand(value: unknown): string | Branch | undefined {
    if (typeof value === 'string') return quoted(value);
    if (typeof value === 'boolean' || value === null || Number.isFinite(value)) return String(value);
    if (typeof value !== 'object') return undefined;
    if (Array.isArray(value)) return new JsonBranch(value, undefined);
    // The plain objects of another realm have another Object.prototype.
    const prototype = Object.getPrototypeOf(value);
    if (prototype !== null && Object.getPrototypeOf(prototype) !== null) return undefined;
    const names: string[] = [];
    const members: unknown[] = [];
    for (const name of Object.keys(value).sort()) {
      const member = (value as Record<string, unknown>)[name];
      if (member === undefined) continue;
      names.push(name);
      members.push(member);
    }
    return new JsonBranch(members, names);
  },

  refusal(steps: Step[], value: unknown, isCycle: boolean): Error {
    return new VarveError(
      'InvalidArgument',
      'Every part of a JSON value must be null, a boolean, a finite number, a string, an array or a plain object, ' +
        `but ${showPath('value', steps)} is ${isCycle ? 'a circular reference' : describe(value)}.`,
    );
  },
};

/** The members of a JSON object, or of an array if there are no names. */
class JsonBranch implements Branch {
  readonly members: readonly unknown[];
  readonly #names: readonly string[] | undefined;

  constructor(members: readonly unknown[], names: readonly string[] | undefined) {
    this.members = members;
    this.#names = names;
  }

  stepTo(index: number): Step {
    return this.#names ? this.#names[index] : index;
  }

  join(texts: readonly string[]): string {
    const names = this.#names;
    const parts = names ? texts.map((text, index) => `${quoted(names[index])}:${text}`) : texts;
    const length = parts.reduce((sum, part) => sum + part.length, 0);
    if (length > MOST_CHARACTERS) throw tooLong();
    // `+` copies nothing, so a long text is not copied again at each level above it.
    const joined = length < COPIED_CHARACTERS ? parts.join(',') : parts.reduce((text, part) => `${text},${part}`);
    return names ? `{${joined}}` : `[${joined}]`;
  }
}

const COPIED_CHARACTERS = 256;
// This length is far over the limit of any value, and under the longest string that an engine can make.
const MOST_CHARACTERS = 4 * MAX_VALUE_BYTES;

function tooLong(): VarveError {
  return new VarveError('LimitExceeded', 'Its JSON, which repeats each shared part, is far too long. Make it smaller.');
}

const MAY_NEED_ESCAPES = /[^ !#-[\]-~]/;

/** The same as `JSON.stringify`, which is slow to call for each short string. */
function quoted(text: string): string {
  return MAY_NEED_ESCAPES.test(text) ? JSON.stringify(text) : `"${text}"`;
}
