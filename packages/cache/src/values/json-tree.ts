import { MAX_DEPTH } from './clone-format.ts';
import { isObjectPrototype, kindOf } from './kinds.ts';
import { typeOf, type ValueType } from './value-types.ts';

/** The value as JSON, if `JSON.parse` gives back exactly that value, and none of `types` claims a part of it. */
export function exactJson(value: unknown, types: readonly ValueType[]): string | undefined {
  try {
    return isJsonTree(value, 0, new Set(), types) ? JSON.stringify(value) : undefined;
  } catch {
    // Both steps recurse, so the stack may have run out. The clone's writer needs no stack, and it names the place
    // if a getter threw.
    return undefined;
  }
}

/** Whether JSON keeps the value exactly. An object that occurs twice fails, since JSON would make two copies. */
function isJsonTree(value: unknown, depth: number, seen: Set<object>, types: readonly ValueType[]): boolean {
  if (typeof value === 'number') return Number.isFinite(value) && !Object.is(value, -0);
  if (typeof value !== 'object') return typeof value === 'string' || typeof value === 'boolean';
  if (value === null) return true;
  const count = seen.size;
  if (depth >= MAX_DEPTH || seen.add(value).size === count) return false;
  if (typeof (value as { toJSON?: unknown }).toJSON === 'function' || typeOf(value, types)) return false;
  if (Array.isArray(value)) {
    for (let index = 0; index < value.length; index++) {
      const child = value[index];
      if (typeof child !== 'string' && !isJsonTree(child, depth + 1, seen, types)) return false;
    }
    return kindOf(value) === 'Array' && Object.values(value).length === value.length;
  }
  if (!isObjectPrototype(Object.getPrototypeOf(value))) return false;
  for (const name in value) {
    const child = (value as Record<string, unknown>)[name];
    if (typeof child !== 'string' && !isJsonTree(child, depth + 1, seen, types)) return false;
  }
  return true;
}
