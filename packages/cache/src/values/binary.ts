import { inspect, types } from 'node:util';

// Up to this length it is quicker to list every element's name than to ask `inspect`.
const SHORT_LENGTH = 64;

/** The same memory, as bytes. */
export function bytesOf(binary: ArrayBuffer | ArrayBufferView): Uint8Array {
  if (!ArrayBuffer.isView(binary)) return new Uint8Array(binary);
  return new Uint8Array(binary.buffer, binary.byteOffset, binary.byteLength);
}

/** The names of the enumerable properties that were added to a built-in object. Elements are not among them. */
export function addedNames(value: object): string[] {
  if (!types.isTypedArray(value)) return Object.keys(value);
  if (value.length > SHORT_LENGTH) {
    // `Object.keys` makes a string for each element, which takes seconds for a few megabytes. Only `inspect` can skip
    // the elements. It prints a name bare if the name is an identifier, and otherwise in quotes.
    const limits = { depth: 0, maxArrayLength: 0, maxStringLength: 0 };
    const shown = inspect(value, { ...limits, colors: false, customInspect: false, showHidden: false, sorted: false });
    if (!/['"`]\]?:\s/.test(shown)) {
      const names = new Set(shown.match(/[A-Za-z_$][\w$]*(?=:\s)/g));
      return [...names].filter((name) => Object.prototype.propertyIsEnumerable.call(value, name));
    }
  }
  return Object.keys(value).slice(value.length);
}

/** The most that an ArrayBuffer can grow to, or undefined if its length is fixed. */
export function maxLengthOf(buffer: ArrayBufferLike): number | undefined {
  const { resizable, maxByteLength } = buffer as { resizable?: boolean; maxByteLength?: number };
  return resizable ? maxByteLength : undefined;
}
