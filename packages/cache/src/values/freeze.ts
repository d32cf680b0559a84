import { isObjectPrototype } from './kinds.ts';

/** Freezes what `JSON.parse` returned. This is the hot path of a start, so it lists no object's values. */
export function freezeTree(root: object): void {
  const pending = [root];
  for (let value = pending.pop(); value !== undefined; value = pending.pop()) {
    if (Array.isArray(value)) {
      for (let index = 0; index < value.length; index++) {
        const child = value[index];
        if (typeof child === 'object' && child !== null) pending.push(child);
      }
    } else {
      for (const name in value) {
        const child = (value as Record<string, unknown>)[name];
        if (typeof child === 'object' && child !== null && Object.hasOwn(value, name)) pending.push(child);
      }
    }
    Object.freeze(value);
  }
}

/** Freezes plain objects and arrays that may share parts, form cycles, or have a prototype that was stored with them. */
export function freezeGraph(root: object): void {
  const pending = [root];
  for (let value = pending.pop(); value !== undefined; value = pending.pop()) {
    if (Object.isFrozen(value)) continue;
    for (const child of Object.values(value)) if (typeof child === 'object' && child !== null) pending.push(child);
    const prototype = Object.getPrototypeOf(value);
    if (prototype !== null && !Array.isArray(value) && !isObjectPrototype(prototype)) pending.push(prototype);
    Object.freeze(value);
  }
}
