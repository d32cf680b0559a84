import { runInNewContext } from 'node:vm';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { encodeWith } from './codec.ts';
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

test('JSON writes strings and numbers as JSON.stringify does', () => {
  const unit = fc
    .integer({ min: 0, max: 0xffff })
    .map((code) => String.fromCharCode(code < 0x8000 ? code % 0x100 : code));
  const property = fc.property(
    fc.string({ unit, maxLength: 2 }),
    fc.double({ noNaN: true, noDefaultInfinity: true }),
    (text, number) => {
      const value = [text, { [text]: number }];
      expect(Buffer.from(codecs.json.encode(value)).toString()).toBe(JSON.stringify(value));
    },
  );
  fc.assert(property, { seed: 1, numRuns: 2000 });
});

test('JSON takes any depth, and writes a shared part wherever it occurs', () => {
  const deep = '['.repeat(20_000) + ']'.repeat(20_000);
  expect(Buffer.from(codecs.json.encode(JSON.parse(deep))).toString()).toBe(deep);
  const shared = { a: [] };
  expect(Buffer.from(codecs.json.encode([shared, { shared }])).toString()).toBe('[{"a":[]},{"shared":{"a":[]}}]');
});

test('JSON refuses a value that repeats its parts beyond any limit, without spelling it out', () => {
  let plan = {};
  for (let joins = 0; joins < 60; joins++) plan = { left: plan, right: plan };
  expect(() => codecs.json.encode(plan)).toThrow(/too long/);
});

test('a refusal says where the trouble is', () => {
  const loop = { rows: [{}] };
  Object.assign(loop.rows[0], { loop });
  expect(() => codecs.json.encode(loop)).toThrow('value.rows[0].loop is a circular reference');
  expect(() => codecs.json.encode({ a: 1, 'b c': [1, new Date()] })).toThrow('value["b c"][1] is an instance of Date');
  expect(() => codecs.tuple.encode([1, '\ud800'])).toThrow('Element 1 of a tuple');
});

test('the values of another realm are recognised', () => {
  const bytes = runInNewContext('Uint8Array.of(0, 7)');
  expect([...codecs.bytes.encode(bytes)]).toEqual([0, 7]);
  expect(codecs.tuple.decode(codecs.tuple.encode([bytes]))).toEqual([Uint8Array.of(0, 7)]);
  expect(codecs.json.decode(codecs.json.encode(runInNewContext('({ a: [{}] })')))).toStrictEqual({ a: [{}] });
  const own = { name: 'own', encode: () => bytes, decode: () => 0 };
  expect(encodeWith(own, 0, () => 'It', 10)).toEqual(Buffer.of(0, 7));
});
