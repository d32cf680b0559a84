import fc from 'fast-check';
import { expect, test } from 'vitest';
import { codecs } from './codecs.ts';
import type { Tuple } from './tuple.ts';

const element = fc.oneof(
  fc.constantFrom(null, false, true),
  fc.double({ noNaN: true }).map((value) => value + 0),
  fc.bigInt({ min: -(2n ** 63n), max: 2n ** 63n - 1n }),
  fc.string({ unit: fc.constantFrom('\0', '\x01', '\x02', 'a', 'é', '😀'), maxLength: 3 }),
  fc.uint8Array({ max: 2, maxLength: 3 }),
);
const tuple = fc.array(element, { maxLength: 3 });
const encode = (value: Tuple) => Buffer.from(codecs.tuple.encode(value));

function compareElements(a: Tuple[number], b: Tuple[number]): number {
  const rank = (value: unknown) =>
    value === null ? -1 : ['boolean', 'number', 'bigint', 'string', 'object'].indexOf(typeof value);
  if (rank(a) !== rank(b) || a === null || b === null) return Math.sign(rank(a) - rank(b));
  if (typeof a === 'string' || typeof a === 'object') return Buffer.from(a).compare(Buffer.from(b as string));
  return a < b ? -1 : Number(a > b);
}

test('tuples come back, sort element by element, and are prefixes only by whole elements', () => {
  const property = fc.property(tuple, tuple, tuple, (shared, left, right) => {
    const [a, b] = [left, right].map((rest) => [...shared, ...rest]);
    const differing = a
      .map((value, index) => (index < b.length ? compareElements(value, b[index]) : 1))
      .find((order) => order !== 0);
    expect(codecs.tuple.decode(encode(a))).toEqual(a);
    expect(encode(a).compare(encode(b))).toBe(differing ?? Math.sign(a.length - b.length));
    expect(encode(b).subarray(0, encode(a).length).equals(encode(a))).toBe(differing === undefined);
  });
  fc.assert(property, { seed: 1, numRuns: 3000 });
});

test.each([[[Number.NaN]], [[undefined]], [[{}]], [[2n ** 63n]], [['\ud800']], ['text']])(
  'the tuple %o is refused',
  (value) => {
    expect(() => codecs.tuple.encode(value as Tuple)).toThrow(/must be/);
  },
);

test('JSON has the same bytes whatever the order of properties', () => {
  const text = (value: unknown) => Buffer.from(codecs.json.encode(value)).toString();
  expect(text({ b: [{ 10: 1, 9: 2, x: undefined }], a: null })).toBe('{"a":null,"b":[{"10":1,"9":2}]}');
  expect(text(JSON.parse('{"z":1,"__proto__":2}'))).toBe('{"__proto__":2,"z":1}');
  const property = fc.property(fc.json(), (json) => {
    const value = JSON.parse(JSON.stringify(JSON.parse(json)));
    expect(codecs.json.decode(codecs.json.encode(value))).toEqual(value);
  });
  fc.assert(property, { seed: 1 });
});

test.each([[undefined], [Number.NaN], [1n], [new Date(0)], [new Map()], [[undefined]], [{ run() {} }]])(
  'JSON refuses %o',
  (value) => {
    expect(() => codecs.json.encode(value)).toThrow(/JSON value/);
  },
);

test('a string keeps a leading byte-order mark, and is refused with a lone surrogate', () => {
  expect(codecs.string.decode(codecs.string.encode('\ufeffa'))).toBe('\ufeffa');
  expect(() => codecs.string.encode('\ud800')).toThrow(/lone surrogates/);
});
