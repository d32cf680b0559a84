import { types } from 'node:util';
import { describe } from '@varve/base';

/** Deeper than this, encoding or decoding could run out of stack. Each object and each array is a level. */
const MAX_DEPTH = 2400;
// More than fit in a value: the same objects are being visited again and again.
const MAX_JSON_NODES = 20_000_000;

const OPAQUE = /^(Date|RegExp|ArrayBuffer|DataView|Buffer|(Big)?(Int|Uint|Float)\d+(Clamped)?Array)$/;

let nodesLeft = 0;

/** Whether JSON gives back exactly this value. It errs towards false. */
export function isPlainJson(value: unknown): boolean {
  nodesLeft = MAX_JSON_NODES;
  return isJson(value, 0);
}

function isJson(value: unknown, depth: number): boolean {
  if (typeof value === 'string' || typeof value === 'boolean' || value === null) return true;
  if (typeof value === 'number') return Number.isFinite(value) && !Object.is(value, -0);
  if (typeof value !== 'object' || depth >= MAX_DEPTH || --nodesLeft < 0) return false;
  if (Array.isArray(value)) {
    for (let index = 0; index < value.length; index++) {
      const child = value[index];
      if (typeof child !== 'string' && !isJson(child, depth + 1)) return false;
    }
    return (
      (value.constructor === Array || value.constructor.name === 'Array') &&
      Object.values(value).length === value.length
    );
  }
  if (!isPlainObject(value)) return false;
  for (const name in value) {
    const child = value[name];
    if (typeof child !== 'string' && !isJson(child, depth + 1)) return false;
  }
  return true;
}

/** Also true for the plain objects of another realm, such as a test runner's. */
function isPlainObject(value: object): value is Record<string, unknown> {
  const prototype = Object.getPrototypeOf(value);
  return prototype === Object.prototype || prototype === null || Object.getPrototypeOf(prototype) === null;
}

/**
 * Throws if a structured clone would not give `root` back. Returns whether freezing makes all of it immutable, which
 * it does not for a Map, a Set, a Date or binary data.
 */
export function checkCloneable(root: unknown): boolean {
  const seen = new Set<object>();
  let isFreezable = true;
  const visit = (value: unknown, depth: number): void => {
    if (typeof value === 'function' || typeof value === 'symbol') throw unfit(value);
    if (typeof value !== 'object' || value === null || seen.has(value)) return;
    if (depth >= MAX_DEPTH) throw new RangeError(`It is nested more than ${MAX_DEPTH} levels deep.`);
    seen.add(value);
    const kind = Object.getPrototypeOf(value)?.constructor?.name;
    let children: unknown[] = [];
    if (isPlainObject(value) || (Array.isArray(value) && kind === 'Array')) children = Object.values(value);
    else {
      isFreezable = false;
      if (types.isMap(value) && kind === 'Map') children = [...value].flat();
      else if (types.isSet(value) && kind === 'Set') children = [...value];
      else if (!OPAQUE.test(kind) || Object.prototype.toString.call(value) === '[object Object]') throw unfit(value);
    }
    for (const child of children) visit(child, depth + 1);
  };
  visit(root, 0);
  return isFreezable;
}

function unfit(value: unknown): TypeError {
  return new TypeError(
    `It contains ${describe(value)}, which would not come back as it is. Store plain data, or give the cache a codec.`,
  );
}

/** For a tree of plain objects and arrays. */
export function freezeTree(value: object): void {
  Object.freeze(value);
  if (Array.isArray(value)) {
    for (let index = 0; index < value.length; index++) {
      const child = value[index];
      if (typeof child === 'object' && child !== null) freezeTree(child);
    }
    return;
  }
  for (const name in value) {
    const child = (value as Record<string, unknown>)[name];
    if (typeof child === 'object' && child !== null) freezeTree(child);
  }
}

/** For plain objects and arrays that may share parts or form cycles. */
export function freezeGraph(value: unknown): void {
  if (Object.isFrozen(value)) return;
  for (const child of Object.values(Object.freeze(value) as object)) freezeGraph(child);
}
