import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { codecOf, defaultCodec, displayCodec, freezeDecoded } from './default-codec.ts';

class Money {
  constructor(readonly cents: bigint) {}
}

class Box {
  constructor(public content: unknown) {}
}

const money = {
  name: 'money',
  is: (object) => object instanceof Money,
  encode: ({ cents }) => String(cents),
  decode: (text) => new Money(BigInt(text)),
};
const box = {
  name: 'box',
  is: (object) => object instanceof Box,
  encode: ({ content }) => content,
  decode: (content) => new Box(content),
};
const codec = codecOf<unknown>({ types: [money, box] });
const copy = <T>(value: T, by = codec) => by.decode(Buffer.from(by.encode(value))) as T;

test('instances come back wherever they are', () => {
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 5 },
      fc.oneof(fc.jsonValue({ maxDepth: 0 }), fc.date(), fc.constant(undefined)),
      fc.bigInt().map((cents) => new Money(cents)),
      tie('value').map((content) => new Box(content)),
      fc.array(tie('value'), { maxLength: 3 }),
      fc.record({ a: tie('value'), b: tie('value') }),
      fc.tuple(tie('value'), tie('value')).map((pair) => new Map([pair])),
      tie('value').map((item) => new Set([item])),
      tie('value').map((extra) => Object.assign(new Map(), { extra })),
    ),
  }));
  fc.assert(fc.property(value, (each) => void expect(copy(each)).toStrictEqual(each)));
  expect(copy(new Error('why', { cause: new Money(1n) })).cause).toStrictEqual(new Money(1n));
});

test('shared parts stay shared, in and between instances', () => {
  const [price, list] = [new Money(1n), [1]];
  const [first, second, boxed, after] = copy([price, new Box(price), new Box(list), list] as const);
  expect(second.content).toBe(first);
  expect(boxed.content).toBe(after);
});

test('decode is given its data complete', () => {
  const content = { bare: Object.create(null), pattern: Object.assign(/a/g, { lastIndex: 3 }) };
  const decode = ({ bare, pattern }) => [Object.getPrototypeOf(bare), pattern.lastIndex];
  expect(copy([new Box(content)], codecOf({ types: [{ ...box, decode }] }))).toEqual([[null, 3]]);
});

test('instances nest as deep as objects do', () => {
  const chain = (levels: number) => Array.from({ length: levels }).reduce((inner) => new Box({ inner }), 'end');
  let found = copy(chain(1200));
  for (let level = 0; level < 1200; level++) found = (found as { content: { inner } }).content.inner;
  expect(found).toBe('end');
  expect(() => codec.encode(chain(1201))).toThrow('nested more than 2400 levels');
});

test('a type may claim what JSON could store, and the first to claim an object wins', () => {
  const secret = { name: 'secret', is: (object) => 'key' in object, encode: () => 0, decode: () => 'hidden' };
  const types = [secret, { ...secret, name: 'later', decode: () => 'too late' }];
  expect(copy({ list: [{ key: 1 }] }, codecOf({ types }))).toEqual({ list: ['hidden'] });
});

test('a value without instances is stored as it is without types', () => {
  for (const value of ['text', { a: [1] }, [undefined], new Map([[1, 2]]), new URL('https://example.com')]) {
    expect(codec.encode(value)).toEqual(defaultCodec.encode(value));
  }
});

test('a value with an instance is neither frozen nor shared', () => {
  const bytes = Buffer.from(codec.encode({ price: new Money(1n) }));
  const value = codec.decode(bytes);
  expect([freezeDecoded(value, bytes), Object.isFrozen(value)]).toEqual([false, false]);
});

test('what cannot be stored is refused, with its place', () => {
  const own = new Box(undefined);
  own.content = { own };
  const parent = { child: new Box(undefined) };
  parent.child.content = { parent };
  expect(() => codec.encode(own)).toThrow('cycle through one of its types, at value<"box">.own');
  expect(() => codec.encode(parent)).toThrow('cycle through one of its types, at value.child<"box">.parent');
  expect(() => codec.encode([new Box({ run() {} })])).toThrow('a function at value[0]<"box">.run');
  expect(() => defaultCodec.encode({ price: new Money(1n) })).toThrow(/Money at value.price.* option types/);
  const failing = codecOf({ types: [{ ...money, encode: () => JSON.parse('{') }] });
  expect(() => failing.encode({ price: new Money(1n) })).toThrow('It fails at value.price<"money">');

  const inner = { self: undefined };
  inner.self = inner;
  expect(copy(new Box(inner)).content).toEqual(inner);
});

test.each([
  [{ types: money }, 'types must be an array'],
  [{ types: [null] }, 'Each of types must be an object'],
  [{ types: [{ ...money, name: '' }] }, "A type's name must be"],
  [{ types: [{ ...money, is: Money.name }] }, 'is of the type "money" must be a function'],
  [{ types: [money, money] }, 'Two of types are named "money"'],
  [{ types: [money], codec: defaultCodec }, 'either types or codec'],
])('bad options are refused: %#', (options, message) => {
  expect(() => codecOf(options as never)).toThrow(
    expect.objectContaining({ code: 'InvalidArgument', message: expect.stringContaining(message) }),
  );
});

test('the stored instances keep their meaning', () => {
  const hex = readFileSync(new URL('../../../../test/fixtures/typed-clone.hex', import.meta.url), 'utf8');
  const bytes = Buffer.from(hex.trim(), 'hex');
  const value = codec.decode(bytes) as { price: Money; boxed: Box };
  const content = Object.assign(Object.create(null), { price: new Money(350n) });
  expect(value).toStrictEqual({ price: new Money(350n), boxed: new Box(content) });
  expect((value.boxed.content as typeof content).price).toBe(value.price);
  expect(Object.getPrototypeOf(value.boxed.content)).toBeNull();
  expect(displayCodec.decode(bytes)).toMatchObject({ price: { $type: 'money', data: '350' } });
  for (let length = 1; length < bytes.length; length++) expect(() => codec.decode(bytes.subarray(0, length))).toThrow();
});

test('encode may return a view of memory that it fills again for each instance', () => {
  const memory = new BigInt64Array(8);
  const reusing = {
    ...money,
    encode: ({ cents }) => memory.subarray(0, 1).fill(cents),
    decode: ([cents]) => new Money(cents),
  };
  const prices = Array.from({ length: 20 }, (_, cents) => new Money(BigInt(cents)));
  expect(copy(prices, codecOf<unknown>({ types: [reusing] }))).toEqual(prices);
});
