import { createHash } from 'node:crypto';
import { checkText, describe, KiB, VarveError } from '@varve/base';
import { type Branch, type Notation, type Step, showPath, textOf } from '@varve/shard/codecs';
import { addedNames, bytesOf } from './binary.ts';
import { classOf, isObjectPrototype, itemsOf, type Kind, kindOf, stepToItem } from './kinds.ts';

/** A longer text is replaced by its hash. */
const READABLE_LENGTH = 200;
const READABLE_BYTES = 32;
const MAX_NAME_BYTES = 3 * KiB;

/**
 * The cache key for a call of a memoized function, such as `plan:("orders",{limit:10})`. It begins with the name and a
 * colon, and is the same in every process.
 *
 * Arguments are compared by what they hold. The order of an object's properties does not count, and neither does
 * whether equal parts are one object or two. Everything else that the function could tell apart gives another key,
 * such as the order of a Map or a Set. The arguments' text never has `:(` in it, so two names never share a key either.
 */
export function keyOfCall(name: string, args: readonly unknown[]): string {
  checkText("A memoized function's name", name, MAX_NAME_BYTES);
  return `${name}:(${textOf(args, new ArgumentNotation(name, args))})`;
}

class ArgumentNotation implements Notation {
  readonly #name: string;
  readonly #args: readonly unknown[];
  /** The texts of long strings, so that a string which occurs many times is hashed once. */
  #longStrings: Map<string, string> | undefined;

  constructor(name: string, args: readonly unknown[]) {
    this.#name = name;
    this.#args = args;
  }

  expand(value: unknown): string | Branch | undefined {
    if (typeof value === 'string') return this.#stringText(value);
    if (typeof value === 'bigint') return shortened(`${value}n`);
    if (typeof value === 'function' || typeof value === 'symbol') return undefined;
    if (typeof value !== 'object' || value === null) return Object.is(value, -0) ? '-0' : String(value);
    if (value !== this.#args) return branchOf(value);
    return { members: this.#args, stepTo: (index): Step => index, join: (texts): string => shortened(texts.join(',')) };
  }

  refusal(steps: Step[], value: unknown, isCycle: boolean): Error {
    const what = isCycle ? 'is a circular reference' : objectionTo(value);
    return new VarveError(
      'InvalidArgument',
      `The arguments of ${describe(this.#name)} cannot be made into a key: ${showPath('arguments', steps)} ${what}. ` +
        'Pass plain data, or give memoize a `key` option that makes the key from the arguments.',
    );
  }

  #stringText(text: string): string {
    if (text.length <= READABLE_LENGTH) return shortened(quoted(text));
    this.#longStrings ??= new Map();
    const hashed = this.#longStrings.get(text) ?? shortened(quoted(text));
    this.#longStrings.set(text, hashed);
    return hashed;
  }
}

/** Written as `{a:1}`, as `[1,2]`, or as a class with its contents, such as `Map("a",1)` or `Date("…",note:1)`. */
function branchOf(value: object): Branch | undefined {
  const kind = keyableKindOf(value);
  if (kind === undefined || symbolOf(value)) return undefined;
  const [items, names] = contentsOf(value, kind);
  const properties = names.sort().map((name) => (value as Record<string, unknown>)[name]);
  const prototype = Object.getPrototypeOf(value);
  const inherits = kind === 'Object' && !isObjectPrototype(prototype);
  const [open, close] = bracketsOf(value, kind);
  const labelOf = (index: number): string => {
    const name = names[index - items.length];
    if (name === undefined) return index < items.length ? '' : 'extends ';
    return `${/^[\w$]+$/.test(name) ? name : quoted(name)}:`;
  };
  return {
    members: items.concat(properties, inherits ? [prototype] : []),
    stepTo: (index): Step =>
      index < items.length ? stepToItem(kind, items, index) : (names[index - items.length] ?? '__proto__'),
    join: (texts): string => shortened(open + texts.map((text, index) => labelOf(index) + text).join(',') + close),
  };
}

/** The object's kind, if it can be part of a key. An Error cannot: its stack differs from one call to the next. */
function keyableKindOf(value: object): Exclude<Kind, 'Error'> | undefined {
  const kind = kindOf(value);
  return kind === 'Error' ? undefined : kind;
}

function bracketsOf(value: object, kind: Kind): [string, string] {
  if (kind === 'Object') return ['{', '}'];
  if (kind === 'Array') return ['[', ']'];
  return [`${kind === 'View' ? classOf(value) : kind}(`, ')'];
}

/** What an object holds in order, and the names of its other properties. */
function contentsOf(value: object, kind: Exclude<Kind, 'Error'>): [unknown[], string[]] {
  switch (kind) {
    case 'Object':
      return [[], Object.getOwnPropertyNames(value)];
    case 'Array': {
      // The indexes come first, then `length`. An array with holes is written by its properties alone.
      const [array, names] = [value as unknown[], Object.getOwnPropertyNames(value)];
      return names.indexOf('length') === array.length ? [[...array], names.slice(array.length + 1)] : [[], names];
    }
    case 'Map':
    case 'Set':
      return [itemsOf(value, kind), addedNames(value)];
    case 'Date': {
      const time = Date.prototype.getTime.call(value);
      return [[Number.isNaN(time) ? time : new Date(time).toISOString()], addedNames(value)];
    }
    case 'RegExp': {
      const { source, flags, lastIndex } = value as RegExp;
      return [lastIndex === 0 ? [source, flags] : [source, flags, lastIndex], addedNames(value)];
    }
    case 'URL':
      return [[(value as URL).href], addedNames(value)];
    case 'ArrayBuffer':
    case 'View': {
      const bytes = bytesOf(value as ArrayBufferView);
      return [[bytes.length > READABLE_BYTES ? hashOf(bytes) : Buffer.from(bytes).toString('hex')], addedNames(value)];
    }
  }
}

/** A symbol property of `value`, which no key can name. Some runtimes keep a URL's own state under symbols. */
function symbolOf(value: object): symbol | undefined {
  return kindOf(value) === 'URL' ? undefined : Object.getOwnPropertySymbols(value)[0];
}

function objectionTo(value: unknown): string {
  const symbol = typeof value === 'object' && value !== null && keyableKindOf(value) && symbolOf(value);
  return symbol
    ? `has a property whose name is the symbol ${describe(symbol.description ?? '')}`
    : `is ${describe(value)}`;
}

/** JSON's escapes make a lone surrogate well-formed. */
function quoted(text: string): string {
  return JSON.stringify(text).replaceAll(':(', ':\\u0028');
}

function shortened(text: string): string {
  return text.length > READABLE_LENGTH ? hashOf(text) : text;
}

function hashOf(content: string | Uint8Array): string {
  return `#${createHash('sha256').update(content).digest('base64url')}`;
}
