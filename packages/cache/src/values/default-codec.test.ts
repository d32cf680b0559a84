import { readFileSync } from 'node:fs';
import { deserialize, serialize } from 'node:v8';
import { runInNewContext } from 'node:vm';
import fc from 'fast-check';
import { openCache } from 'varve';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { freshBackend } from '../../../../test/support/shards.ts';
import { amendedValues, extendedValues, portrait, releasedValues } from '../../../../test/support/values.ts';
import { defaultCodec, freezeDecoded } from './default-codec.ts';

const encode = (value: unknown) => Buffer.from(defaultCodec.encode(value));
const copy = <T>(value: T) => defaultCodec.decode(encode(value)) as T;
const allValues = () => ({ ...releasedValues(), ...amendedValues(), ...extendedValues() });
const portraits = (values: object) => Object.fromEntries(Object.entries(values).map(([k, v]) => [k, portrait(v)]));
const open = async <V>() => openCache<V>(await freshBackend().open(), { name: 'plans', generation: 1, onError() {} });

function nested(levels: number, leaf: unknown, wrap = (inner: unknown): unknown => ({ inner })) {
  let value = leaf;
  for (let level = 0; level < levels; level++) value = wrap(value);
  return value;
}

afterEach(() => {
  vi.useRealTimers();
  vi.unstubAllGlobals();
});

test('values come back as they were put in, warm and after reopening', async () => {
  const backend = freshBackend();
  const cache = await openCache(await backend.open(), { name: 'plans', generation: 1 });
  const written = cache.setMany(Object.entries(allValues()).map(([key, value]) => ({ key, value })));
  const read = (from: typeof cache) => portraits(Object.fromEntries(from.keys().map((key) => [key, from.get(key)])));
  expect(read(cache)).toEqual(portraits(allValues()));
  await written;
  const reopened = await openCache(await backend.open(), { name: 'plans', generation: 1 });
  expect(read(reopened)).toEqual(portraits(allValues()));
  expect([reopened.has('undefined'), reopened.has('absent')]).toEqual([true, false]);
});

test('the stored clones keep their meaning', () => {
  const stored = JSON.parse(readFileSync(new URL('../../../../test/fixtures/clones.json', import.meta.url), 'utf8'));
  const read = Object.keys(stored).map((name) => [name, defaultCodec.decode(Buffer.from(stored[name], 'base64'))]);
  expect(portraits(Object.fromEntries(read))).toEqual(portraits(allValues()));
});

describe('any graph of values', () => {
  const leaf = fc.anything({
    withBigInt: true,
    withDate: true,
    withMap: true,
    withSet: true,
    withTypedArray: true,
    withSparseArray: true,
    stringUnit: fc.oneof(fc.string({ unit: 'binary', maxLength: 1 }), fc.constantFrom('\ud800', 'é', '__proto__', '0')),
    maxDepth: 2,
  });
  /** Containers that hold values and each other. */
  const graphs = (containers: (() => object)[]) =>
    fc
      .tuple(
        fc.array(fc.constantFrom(...containers), { minLength: 1, maxLength: 5 }),
        fc.array(fc.tuple(fc.nat(), fc.oneof(fc.nat(), fc.record({ leaf })))),
      )
      .map(([makers, edges]) => {
        const nodes = makers.map((make) => make());
        for (const [index, [from, to]] of edges.entries()) {
          const node = nodes[from % nodes.length];
          const member = typeof to === 'number' ? nodes[to % nodes.length] : to.leaf;
          if (Array.isArray(node)) node.push(member);
          else if (node instanceof Set) node.add(member);
          else if (node instanceof Map) node.set(member, member);
          else Object.assign(node, { [`edge${index}`]: member });
        }
        return nodes[0];
      });
  const known = [() => ({}), () => [], () => new Map(), () => new Set()];

  test('comes back', () => {
    const more = [() => Object.create(null), () => new Date(1), () => Buffer.of(1), () => new Error('a')];
    const property = fc.property(graphs([...known, ...more]), (value) => {
      expect(portrait(copy(value))).toBe(portrait(value));
    });
    fc.assert(property, { seed: 1, numRuns: 500 });
  });

  test('is read by V8, and is read as V8 wrote it', () => {
    const property = fc.property(graphs(known), (graph) => {
      const value = [graph, undefined];
      expect(portrait(deserialize(encode(value).subarray(1)))).toBe(portrait(value));
      expect(portrait(defaultCodec.decode(Buffer.concat([Buffer.of(6), serialize(value)])))).toBe(portrait(value));
    });
    fc.assert(property, { seed: 1, numRuns: 500 });
  });
});

test('JSON is stored as JSON, unless that would lose something', () => {
  const value = { a: [1.5, null, true, { é: '\ud800' }] };
  expect(encode(value).toString()).toBe(`\x02${JSON.stringify(value)}`);
  expect(copy(Object.defineProperty({ a: 1 }, 'toJSON', { value: () => 'other' }))).toEqual({ a: 1 });
});

test('shared parts cost their size once', () => {
  const plan = nested(60, { scan: 'orders' }, (side) => ({ left: side, right: side }));
  expect(encode(plan).length).toBeLessThan(2000);
  const back = copy(plan) as { left: unknown; right: unknown };
  expect(freezeDecoded(back, encode(plan))).toBe(true);
  expect(back.left === back.right).toBe(true);
});

test('views share their memory if they did, and a small view leaves the rest of its buffer out', () => {
  const memory = new ArrayBuffer(10_000);
  const value = [new Uint8Array(memory, 4, 4), new Uint32Array(memory), new Uint8Array(memory)];
  const [part, words] = copy(value);
  part[0] = 7;
  expect(words[1]).toBe(7);
  expect(encode(value).length).toBeLessThan(10_100);
  expect(encode([new Uint8Array(memory, 0, 2), new Uint8Array(memory, 9, 2)]).length).toBeLessThan(30);
  expect(copy(Reflect.construct(ArrayBuffer, [1, { maxByteLength: 8 }]))).toMatchObject({ maxByteLength: 8 });
});

test("a large Buffer's properties are found without listing its elements", () => {
  const keys = vi.spyOn(Object, 'keys');
  const back = copy(Object.assign(Buffer.alloc(1000), { mime: 'a: b' }));
  const listed = keys.mock.calls.filter(([object]) => ArrayBuffer.isView(object));
  keys.mockRestore();
  expect([back.mime, listed.length]).toEqual(['a: b', 0]);
});

test('a method that was hung on a built-in object is left out, and the rest is kept', () => {
  const shared = { a: 1 };
  const value = Object.assign(new Date(1), { format: { shared, run() {} }, shared, again: shared });
  expect(portrait(copy(value))).toBe(portrait(Object.assign(new Date(1), { shared, again: shared })));
});

describe.each([
  ['JSON', 1, (inner: unknown) => ({ inner })],
  ['arrays', 1, (inner: unknown) => [inner]],
  ['a clone', 1n, (inner: unknown) => ({ inner })],
  ['Maps', 1, (inner: unknown) => new Map([[0, inner]])],
])('depth of %s', (_, leaf, wrap) => {
  /** Calls `work` with room on the stack for only a few hundred small calls. */
  function nearlyOutOfStack<T>(work: () => T): T {
    let result: T | undefined;
    const descend = (): number => {
      let height = 0;
      try {
        height = descend() + 1;
      } catch {}
      if (height === 700) result = work();
      return height;
    };
    descend();
    return result as T;
  }

  test('2,400 levels come back, also when little stack is left', () => {
    const value = nested(2400, leaf, wrap);
    for (const [write, read] of [
      [() => encode(value), nearlyOutOfStack],
      [() => nearlyOutOfStack(() => encode(value)), <T>(work: () => T) => work()],
    ] as const) {
      const bytes = write();
      let back = read(() => {
        const decoded = defaultCodec.decode(bytes);
        freezeDecoded(decoded, bytes);
        return decoded;
      });
      let levels = 0;
      for (; typeof back === 'object'; levels++)
        [back] = back instanceof Map ? back.values() : Object.values(back ?? 0);
      expect([levels, back]).toEqual([2400, leaf]);
    }
  });

  test('2,401 levels are refused', () => {
    expect(() => encode(nested(2401, leaf, wrap))).toThrow(/more than 2400 levels deep, at value.{20,200}$/);
  });
});

describe('another realm', () => {
  const inRealm = (code: string) => runInNewContext(code, { Buffer, URL });

  test('its values are stored as what they are', () => {
    const foreign = inRealm(`({ ...(${releasedValues})(), ...(${amendedValues})(), ...(${extendedValues})() })`);
    expect(portrait(foreign.map)).toMatch('foreign Map');
    for (const [name, value] of Object.entries(allValues()))
      expect(portrait(copy(foreign[name]))).toBe(portrait(value));
    expect(encode(inRealm('({ a: [1] })')).toString()).toBe('\x01{"a":[1]}');
  });

  test("values come back with the caller's classes, also those that the last release wrote", () => {
    const value = [new Date(1), new Map(), new Set(), /a/, Float64Array.of(1)];
    const stored = [encode(value), Buffer.concat([Buffer.of(6), serialize(value)])];
    const classes = inRealm('[Date, Map, Set, RegExp, Float64Array]');
    for (const Class of classes) vi.stubGlobal(Class.name, Class);
    const backs = stored.map((bytes) => defaultCodec.decode(bytes) as object[]);
    vi.unstubAllGlobals();
    expect(backs.flatMap((back) => back.filter((each, index) => !(each instanceof classes[index])))).toEqual([]);
  });
});

test('a Date of fake timers is a Date, while they are installed and afterwards', () => {
  vi.useFakeTimers({ now: 7 });
  const fake = new Date();
  expect(copy(fake)).toBeInstanceOf(Date);
  vi.useRealTimers();
  expect(portrait(copy(fake))).toBe(portrait(new Date(7)));
});

class Plan {}
class Zoned extends Date {}
class HttpError extends Error {}
class List extends Array {}
const throwing = Object.defineProperty({}, 'lazy', { enumerable: true, get: () => JSON.parse('{') });

test.each([
  [() => 1, 'a function at value,'],
  [{ plans: [0, { run() {} }] }, 'a function at value.plans[1].run,'],
  [new Map([['a b', { 'c d': Symbol('s') }]]), 'a symbol at value.get("a b")["c d"],'],
  [new Map([[new Plan(), 1]]), 'an instance of Plan at value.keys()[0],'],
  [new Set([1, Promise.resolve(1)]), 'an instance of Promise at value.values()[1],'],
  [new Error('a', { cause: new HttpError() }), 'an instance of HttpError at value.cause,'],
  [{ at: new Zoned() }, 'an instance of Zoned at value.at,'],
  [{ list: new List() }, 'an instance of List at value.list,'],
  [{ at: runInNewContext('new (class Date {})') }, 'an instance of Date at value.at,'],
  [{ at: runInNewContext('new (class URL {})') }, 'an instance of URL at value.at,'],
  [{ row: throwing }, 'fails at value.row.lazy: '],
])('a refusal names the key and the place: %#', async (value, reason) => {
  const cache = await open();
  const error = await cache.set('the key', value).catch((error) => error);
  expect(error).toMatchObject({ code: 'CodecFailed', message: expect.stringContaining('"the key"') });
  expect(error.message).toContain(reason);
  expect(cache.size).toBe(0);
});

test('a clone that is cut short is an error', () => {
  const bytes = encode({ ...releasedValues(), ...extendedValues() });
  for (let length = 1; length < bytes.length; length++) {
    expect(() => defaultCodec.decode(bytes.subarray(0, length))).toThrow();
  }
});

test('changing an object after set or get changes nothing in the cache', async () => {
  const cache = await open<{ list: number[]; bytes?: Buffer }>();
  const [plain, binary] = [{ list: [1] }, { list: [1], bytes: Buffer.of(1) }];
  const written = [cache.set('plain', plain), cache.set('binary', binary)];
  for (const { list } of [plain, binary]) list.push(2);
  await Promise.all(written);
  expect(() => cache.get('plain')?.list.push(3)).toThrow(TypeError);
  expect(cache.get('plain')).toBe(cache.get('plain'));
  cache.get('binary')?.bytes?.fill(9);
  expect(cache.getMany(['plain', 'binary'])).toEqual([{ list: [1] }, { list: [1], bytes: Buffer.of(1) }]);
});

test('what is inherited from a stored prototype is frozen too, and an Error is a copy each time', async () => {
  const cache = await open<{ inherited: number[] }>();
  await cache.set('inheriting', amendedValues().inheriting as never);
  await cache.set('error', new Error('a') as never);
  expect(() => cache.get('inheriting')?.inherited.push(2)).toThrow(TypeError);
  expect(cache.get('error')).not.toBe(cache.get('error'));
});
