import { inspect } from 'node:util';
import { asBuffer, type Step, showPath } from '@varve/shard/codecs';
import { isRepetitive } from './repetition.ts';
import { escapeControls, showText } from './text.ts';

// Deeper than any value that a cache accepts, and shallow enough for `JSON.stringify`'s stack.
const MOST_LEVELS = 2500;
const MOST_HOLES = 100_000;

function inspected(value: unknown, depth: number | null): { $text: string } {
  const limits = { depth, maxArrayLength: null, maxStringLength: null, breakLength: Infinity };
  return { $text: inspect(value, { ...limits, compact: true }) };
}

/** A decoded key or value for `JSON.stringify`. What JSON lacks is tagged, and never dropped or changed silently. */
export function toJson(value: unknown): unknown {
  // Scripts rely on `--json`, in which Varve 0.1 gave a Date as `$text`.
  return new Tagger(value, '$text').json(value);
}

class Tagger {
  readonly #dateTag: string;
  readonly #ancestors = new Set<object>();
  readonly #steps: Step[] = [];
  /** The path at which each object first occurred. It is kept only for a value that is too repetitive to spell out. */
  readonly #places: Map<object, string> | undefined;

  constructor(root: unknown, dateTag: '$text' | '$date') {
    this.#dateTag = dateTag;
    this.#places = isRepetitive(root) ? new Map() : undefined;
  }

  json(value: unknown): unknown {
    if (value === null || typeof value === 'string' || typeof value === 'boolean' || Number.isFinite(value))
      return value;
    if (typeof value === 'bigint') return { $bigint: String(value) };
    if (typeof value !== 'object') return inspected(value, 0);
    const place = this.#places?.get(value);
    if (place !== undefined) return { $ref: place };
    if (this.#ancestors.has(value)) return inspected(value, null);
    if (this.#steps.length >= MOST_LEVELS) return inspected(value, 0);
    this.#places?.set(value, showPath('value', this.#steps));
    const outline = this.#outlineOf(value);
    if (outline === undefined) return inspected(value, this.#places ? 0 : null);

    this.#ancestors.add(value);
    for (const name of Object.keys(outline)) {
      this.#steps.push(name);
      outline[name] = this.json(outline[name]);
      this.#steps.pop();
    }
    this.#ancestors.delete(value);
    return outline;
  }

  /** A shallow copy of `value` as an array or a plain object, or undefined if `inspect` has to print the value. */
  #outlineOf(value: object): Record<string, unknown> | undefined {
    if (value instanceof Uint8Array) return { $hex: asBuffer(value).toString('hex') };
    if (value instanceof Date) return { [this.#dateTag]: inspect(value, { depth: 0 }) };
    if (value instanceof URL) return { $url: value.href };
    if (value instanceof Error) {
      const own = Object.getOwnPropertyNames(value).map((name) => [name, Reflect.get(value, name)]);
      return { $error: { name: value.name, message: value.message, ...Object.fromEntries(own) } };
    }
    // `inspect` would repeat the shared objects inside a Map or a Set.
    if (this.#places && value instanceof Map) return { $map: [...value] };
    if (this.#places && value instanceof Set) return { $set: [...value] };
    if (Array.isArray(value)) {
      return value.length - Object.values(value).length > MOST_HOLES ? undefined : Object(Array.from(value));
    }
    const prototype = Object.getPrototypeOf(value);
    return prototype === null || Object.getPrototypeOf(prototype) === null ? { ...value } : undefined;
  }
}

/** Undoes `toJson` for an element of a tuple. */
export function fromJson(json: unknown): unknown {
  const { $bigint, $hex } = Object(json);
  if (typeof $bigint === 'string') return BigInt($bigint);
  return (typeof $hex === 'string' && parseHex(`0x${$hex}`)) || json;
}

export function parseHex(text: string): Buffer | undefined {
  return /^0x([0-9a-f]{2})*$/i.test(text) ? Buffer.from(text.slice(2), 'hex') : undefined;
}

/** On one line: JSON, or `0x…` for bytes, or a bare date. */
export function showValue(value: unknown): string {
  if (value instanceof Uint8Array) return `0x${asBuffer(value).toString('hex')}`;
  if (value instanceof Date) return escapeControls(inspect(value, { depth: 0 }));
  return escapeControls(JSON.stringify(new Tagger(value, '$date').json(value)));
}

export function showKey(key: unknown): string {
  return typeof key === 'string' ? showText(key) : showValue(key);
}
