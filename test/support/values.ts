// Values for the default codec, and a strict way to compare them. Each function uses nothing from outside itself, so
// its text can be run in another realm or process. test/fixtures/clones.json holds these values: add, but never change.

/** What the last release gave back exactly. */
export function releasedValues(): Record<string, unknown> {
  const loop: Record<string, unknown> = { name: 'loop' };
  loop.self = loop;
  const [date, key] = [new Date(5), { id: 1 }];
  const map = new Map<unknown, unknown>([[key, new Set([1n, 'x', key])]]);
  map.set(map, map);
  const sparse = [1];
  sparse[3] = 4;
  sparse.length = 6;
  return {
    undefined: undefined,
    numbers: [Number.NaN, -0, -Infinity, 0.1, 2 ** 31 - 1, 2 ** 31, -(2 ** 31), -(2 ** 31) - 1, 2 ** 53],
    bigints: [0n, -1n, 2n ** 64n, -(2n ** 100n)],
    strings: ['', 'é\0', '\ufeff😀', '漢字', 'é'.repeat(41), `${'a'.repeat(200)}😀`, undefined],
    surrogates: ['\ud800', { '\udc00': 'a\udfff'.repeat(30) }, undefined],
    bareSurrogate: '\ud800',
    names: { b: undefined, 7: 1, 4294967295: 2, '-1': 3, '': 4, toString: 5, ['n'.repeat(200)]: 6 },
    proto: JSON.parse('{"__proto__":{"polluted":true}}'),
    richProto: Object.assign(JSON.parse('{"__proto__":{"polluted":true}}'), { n: 1n }),
    arrays: [sparse, new Array(2), Object.assign([1], { label: 'x' }), Object.assign(sparse.slice(), { label: 'y' })],
    vastArray: Object.assign(new Array(2 ** 32 - 1), { 4000000000: 1 }),
    dates: [date, date, new Date(Number.NaN), new Date(-8.64e15)],
    regExps: [/a\/b/gi, /./dmsuy],
    map,
    loop,
    binary: [Uint8Array.of(1, 2, 3).subarray(1), Uint8Array.of(9).buffer, new DataView(Uint8Array.of(7).buffer)],
    typed: [Int8Array, Uint8ClampedArray, Int16Array, Uint16Array, Int32Array, Uint32Array, Float32Array, Float64Array]
      .map((Type): unknown => new Type([1, 100]))
      .concat([BigInt64Array.of(-1n), BigUint64Array.of(1n), new Uint8Array(0)]),
    buffer: [Buffer.from('bytes'), Buffer.alloc(0)],
  };
}

/** What the last release accepted, and gave back with something missing. */
export function amendedValues(): Record<string, unknown> {
  const shared = { scan: 'orders' };
  const memory = new ArrayBuffer(16);
  const midway = /a/g;
  midway.exec('aa');
  const bare = (properties: object) => Object.assign(Object.create(null), properties);
  return {
    shared: { left: shared, right: [shared] },
    bare: bare({ nested: bare(JSON.parse('{"__proto__":1}')) }),
    inheriting: Object.assign(Object.create(bare({ inherited: [1] })), { own: 2 }),
    match: /(?<digit>\d)/.exec('a1'),
    midway,
    labelled: [new Map([[1, shared]]), new Set(), new Date(1), /a/, new ArrayBuffer(1), Buffer.of(1)].map((value) =>
      Object.assign(value, { label: bare({ shared }) }),
    ),
    labelledLong: ['mime', 'mime type'].map((name) => Object.assign(new Uint8Array(100), { [name]: 'a: b' })),
    views: [new Uint16Array(memory, 2, 3), memory, new DataView(memory, 1, 4), new Float64Array(memory).fill(0.1)],
  };
}

/** What the last release refused. */
export function extendedValues(): Record<string, unknown> {
  const placed = (error: Error) => {
    for (const name of ['line', 'column', 'sourceURL', 'originalLine', 'originalColumn'])
      Reflect.deleteProperty(error, name);
    return Object.defineProperty(error, 'stack', { value: 'at here', writable: true, configurable: true });
  };
  const cause = placed(Object.assign(new RangeError('inner'), { code: 'E_INNER', name: 'Renamed' }));
  Object.assign(cause, { self: cause });
  return {
    error: placed(new TypeError('outer', { cause })),
    errors: placed(new AggregateError([cause, cause, placed(new Error())], 'several')),
    url: { at: Object.assign(new URL('https://example.com/a b?c=1#d'), { note: 1 }) },
  };
}

/**
 * All that can be told of a value, as text: classes, own properties and their attributes, contents, and which parts
 * are one object. A class that is not this realm's is marked.
 */
export function portrait(root: unknown): string {
  const seen = new Map<unknown, number>();
  const draw = (value: unknown): string => {
    if (typeof value === 'string') return JSON.stringify(value);
    if (typeof value !== 'object' || value === null) return Object.is(value, -0) ? '-0' : `${typeof value} ${value}`;
    if (seen.has(value)) return `#${seen.get(value)}`;
    seen.set(value, seen.size);
    const prototype = Object.getPrototypeOf(value);
    const name = prototype?.constructor?.name;
    const Own = name === 'Buffer' ? Buffer : Reflect.get(globalThis, name);
    const parts = [name ? `${Own?.prototype === prototype ? '' : 'foreign '}${name}` : `inherits ${draw(prototype)}`];
    if (value instanceof Map || value instanceof Set) parts.push(draw([...value]));
    if (value instanceof Date) parts.push(draw(value.getTime()));
    if (value instanceof RegExp || value instanceof URL) parts.push(String(value));
    if (value instanceof ArrayBuffer) parts.push(new Uint8Array(value).join());
    if (ArrayBuffer.isView(value)) parts.push(new Uint8Array(value.buffer, value.byteOffset, value.byteLength).join());
    const names = Object.getOwnPropertyNames(value);
    // Engines differ in the order of an error's properties.
    for (const each of value instanceof Error ? names.sort() : names) {
      const isHidden = !Object.prototype.propertyIsEnumerable.call(value, each);
      parts.push(`${isHidden ? 'hidden ' : ''}${JSON.stringify(each)}: ${draw(Reflect.get(value, each))}`);
    }
    return `(${parts.join(', ')})`;
  };
  return draw(root);
}
