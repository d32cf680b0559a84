import { types } from 'node:util';
import { describe } from '@varve/base';
import type { Step } from '@varve/shard/codecs';

/** The objects that can be stored. A view is a Buffer, a typed array or a DataView. */
export type Kind = 'Object' | 'Array' | 'Map' | 'Set' | 'Date' | 'RegExp' | 'ArrayBuffer' | 'View' | 'Error' | 'URL';

/** A view's type is stored as its place in this list. */
export const VIEW_CLASSES: readonly string[] = [
  'Int8Array',
  'Uint8Array',
  'Uint8ClampedArray',
  'Int16Array',
  'Uint16Array',
  'Int32Array',
  'Uint32Array',
  'Float32Array',
  'Float64Array',
  'DataView',
  'Buffer',
  'BigInt64Array',
  'BigUint64Array',
  'Float16Array',
];

export const ERROR_CLASSES: readonly string[] = [
  'Error',
  'AggregateError',
  'EvalError',
  'RangeError',
  'ReferenceError',
  'SyntaxError',
  'TypeError',
  'URIError',
];

/**
 * What an object is, or undefined for an instance of any other class, a subclass included.
 *
 * `instanceof` would fail for the objects of another realm, such as a test runner's. So the engine is asked what the
 * object is made of, and the name of its class tells a built-in class from a subclass.
 */
export function kindOf(value: object): Kind | undefined {
  const prototype = Object.getPrototypeOf(value);
  if (Array.isArray(value)) return prototype === Array.prototype || classOf(value) === 'Array' ? 'Array' : undefined;
  if (prototype === Object.prototype || prototype === null || Object.getPrototypeOf(prototype) === null)
    return 'Object';
  const name = classOf(value);
  if (types.isDate(value)) return name === 'Date' || isFromFakeClock(value) ? 'Date' : undefined;
  if (name === 'Map' && types.isMap(value)) return name;
  if (name === 'Set' && types.isSet(value)) return name;
  if (name === 'RegExp' && types.isRegExp(value)) return name;
  if (name === 'ArrayBuffer' && types.isArrayBuffer(value)) return name;
  if (name === 'URL' && Object.prototype.toString.call(value) === '[object URL]') return name;
  if (ArrayBuffer.isView(value)) return VIEW_CLASSES.includes(name) ? 'View' : undefined;
  return ERROR_CLASSES.includes(name) && types.isNativeError(value) ? 'Error' : undefined;
}

/** The name of an object's class. An own property called `constructor` does not count. */
export function classOf(value: object): string {
  return String(Object.getPrototypeOf(value)?.constructor?.name);
}

/** Fake timers put a subclass in the place of `Date`. Its dates may outlive it, or come from another realm. */
function isFromFakeClock(date: Date): boolean {
  const prototype = Object.getPrototypeOf(date);
  return prototype === Date.prototype || Object.hasOwn(Object(prototype.constructor), 'isFake');
}

/** Whether this is the `Object.prototype` of some realm: a root prototype whose own constructor inherits from it. */
export function isObjectPrototype(prototype: object | null): boolean {
  if (prototype === Object.prototype) return true;
  if (prototype === null || Object.getPrototypeOf(prototype) !== null) return false;
  return (
    typeof prototype.constructor === 'function' && Object.prototype.isPrototypeOf.call(prototype, prototype.constructor)
  );
}

/** A Set's elements, or a Map's keys and values in turn. */
export function itemsOf(collection: object, kind: 'Map' | 'Set'): unknown[] {
  if (kind === 'Set') return [...Set.prototype.values.call(collection)];
  const items: unknown[] = [];
  Map.prototype.forEach.call(collection, (value: unknown, key: unknown) => items.push(key, value));
  return items;
}

/** The step in a path to an item of an array, or to an item that `itemsOf` gave. */
export function stepToItem(kind: Kind, items: readonly unknown[], index: number): Step {
  if (kind === 'Set') return { code: `.values()[${index}]` };
  if (kind !== 'Map') return index;
  if (index % 2 === 0) return { code: `.keys()[${index / 2}]` };
  const key = items[index - 1];
  return { code: Object(key) === key ? `.values()[${(index - 1) / 2}]` : `.get(${describe(key)})` };
}
