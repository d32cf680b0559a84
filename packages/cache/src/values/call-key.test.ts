import { runInNewContext } from 'node:vm';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { amendedValues, portrait, releasedValues } from '../../../../test/support/values.ts';
import { keyOfCall } from './call-key.ts';

test('short keys are readable, and long ones are hashed', () => {
  expect(keyOfCall('plan', [])).toBe('plan:()');
  expect(keyOfCall('plan', ['orders', { limit: 10, after: [1n, new Date(0)] }])).toBe(
    'plan:("orders",{after:[1n,Date("1970-01-01T00:00:00.000Z")],limit:10})',
  );
  // printf '"%0300d"' 0 | openssl dgst -sha256 -binary | basenc --base64url
  expect(keyOfCall('plan', ['0'.repeat(300)])).toBe('plan:(#wp38WUJph220Bv2cswvY7PVYQRqEDDufY4hIHUgA2k4)');
});

test('arguments that look alike have different keys', () => {
  const long = 'x'.repeat(300);
  const values = [
    ...[undefined, null, 'undefined', 'null', true, 'true', 0, -0, 0n, '0', '', 1, 1n, '1', '1n', Number.NaN, Infinity],
    ...[
      '\ud800',
      '\ud801',
      '\ufffd',
      '\\ud800',
      ':(',
      ':\\u0028',
      long,
      `${long}y`,
      keyOfCall('', [long]).slice(2, -1),
    ],
    ...[{}, Object.create(null), { a: undefined }, { a: null }, { 0: 1 }, { 0: 1, length: 1 }, { 'a:1,b': 2 }],
    ...[{ a: 1, b: 2 }, Object.defineProperty({}, 'a', { value: 3 }), JSON.parse('{"__proto__":null}')],
    ...[[], [undefined], new Array(1), new Array(2), [1], [[1]], [1, 2], Object.assign([1], { a: 2 })],
    ...[new Map(), new Map([[1, 2]]), new Set(), new Set([1, 2]), new Set([2, 1]), Object.assign(new Set(), { a: 1 })],
    ...[new Date(0), new Date(1), new Date(Number.NaN), new Date(0).toISOString(), /a/, /a/g, '/a/'],
    ...[Object.assign(/a/g, { lastIndex: 1 }), new URL('https://a.example/'), 'https://a.example/'],
    ...[Buffer.of(1), Uint8Array.of(1), Int8Array.of(1), Uint8Array.of(1).buffer, Uint8Array.of(1, 2).subarray(1)],
    ...[new DataView(Uint8Array.of(1).buffer), Buffer.alloc(999), Buffer.alloc(999).fill(1, 998)],
  ];
  const calls = [[], [1, 2], [1, undefined], [long, long], ['1,2'], ...values.map((value) => [value])];
  const keys = calls.map((args) => keyOfCall('f', args));
  expect(keys.filter((key, index) => keys.indexOf(key) !== index)).toEqual([]);
});

const text = fc.string({ unit: fc.constantFrom(...':(),"\\#a1', '\ud800', 'é'.repeat(120)), maxLength: 3 });
const name = fc.string({ unit: fc.constantFrom(...':(),"a1'), maxLength: 4 });
const argument = fc.anything({
  key: text,
  values: [text, fc.constantFrom(undefined, null, true, 0, -0, 1, 1n, Number.NaN)],
  withMap: true,
  withSet: true,
  withNullPrototype: true,
  withSparseArray: true,
  maxDepth: 2,
  maxKeys: 2,
});

/** A copy in which each object has its properties in the order of `arrange`, and no part is shared. */
function rearranged(value: unknown, arrange: (names: string[]) => string[]): unknown {
  const again = (member: unknown) => rearranged(member, arrange);
  if (typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value)) return value.map(again);
  if (value instanceof Set) return new Set([...value].map(again));
  if (value instanceof Map) return new Map([...value].map(([key, member]) => [again(key), again(member)]));
  const entries = arrange(Object.keys(value)).map((each) => [each, again(Reflect.get(value, each))]);
  return Object.setPrototypeOf(Object.fromEntries(entries), Object.getPrototypeOf(value));
}

test('calls share a key just if they are equal, whatever the order of properties', () => {
  const calls = new Map<string, string>();
  const property = fc.property(name, fc.array(argument, { maxLength: 2 }), (called, args) => {
    const key = keyOfCall(called, args);
    const call = portrait([called, rearranged(args, (names) => names.sort())]);
    expect(calls.get(key) ?? call).toBe(call);
    calls.set(key, call);
    expect(keyOfCall(called, rearranged(args, (names) => names.reverse()) as unknown[])).toBe(key);
    expect([key.startsWith(`${called}:`), key.isWellFormed(), key.length < 220]).toEqual([true, true, true]);
  });
  fc.assert(property, { seed: 1, numRuns: 3000 });
});

test('a name cannot pass for the arguments of another', () => {
  const key = keyOfCall('a', ['b:(', ':(1']);
  expect(key.lastIndexOf(':(')).toBe(1);
  expect(Buffer.byteLength(keyOfCall('n'.repeat(3072), ['漢'.repeat(198)]))).toBeLessThanOrEqual(4096);
  for (const bad of ['n'.repeat(3073), '\ud800', 1]) expect(() => keyOfCall(bad as string, [])).toThrow(/name/);
});

test('a shared part is not read for each path to it and has the key of its copies, and depth does not matter', () => {
  let reads = 0;
  const leaf = Object.defineProperty({}, 'id', { enumerable: true, get: () => Math.sign(++reads) });
  const joins = (count: number, plan: object): object => (count ? joins(count - 1, { left: plan, right: plan }) : plan);
  keyOfCall('f', [joins(200, leaf)]);
  expect(reads).toBeLessThan(100);
  expect(keyOfCall('f', [joins(8, {})])).toBe(keyOfCall('f', [JSON.parse(JSON.stringify(joins(8, {})))]));
  const deep = (levels: number) => keyOfCall('f', [JSON.parse('['.repeat(levels) + ']'.repeat(levels))]);
  expect(deep(12_000)).not.toBe(deep(12_001));
});

test('keys are the same in another realm', () => {
  const foreign = runInNewContext(`({ ...(${releasedValues})(), ...(${amendedValues})() })`, { Buffer });
  const { loop: _, map: __, ...values } = { ...releasedValues(), ...amendedValues() };
  for (const [each, value] of Object.entries(values))
    expect(keyOfCall('f', [foreign[each]])).toBe(keyOfCall('f', [value]));
});

class Query {}
test.each([
  [[1, { run() {} }], 'arguments[1].run is a function'],
  [[new Map([['a', Symbol('s')]])], 'arguments[0].get("a") is a symbol'],
  [[{ where: { [Symbol('gt')]: 5 } }], 'arguments[0].where has a property whose name is the symbol "gt"'],
  [[[new Query()]], 'arguments[0][0] is an instance of Query'],
  [[new Error('a')], 'arguments[0] is an instance of Error'],
  [[releasedValues().loop], 'arguments[0].self is a circular reference'],
])('what cannot be keyed is refused, with the place and the way out: %#', (args, reason) => {
  const refused = {
    code: 'InvalidArgument',
    message: expect.stringMatching(/^The arguments of "plan" .*`key` option/),
  };
  expect(() => keyOfCall('plan', args)).toThrow(expect.objectContaining(refused));
  expect(() => keyOfCall('plan', args)).toThrow(reason);
});
