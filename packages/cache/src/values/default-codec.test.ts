import fc from 'fast-check';
import { openCache } from 'varve';
import { expect, test } from 'vitest';
import { freshBackend } from '../../../../test/support/shards.ts';
import { defaultCodec } from './default-codec.ts';

function planTree(levels: number, leaf: unknown) {
  let plan: unknown = leaf;
  for (let level = 0; level < levels; level++) plan = { 'Node Type': 'Join', Plans: [plan] };
  return plan;
}

const cycle: Record<string, unknown> = { name: 'loop' };
cycle.self = cycle;

const values = {
  map: new Map<unknown, unknown>([[{ a: 1 }, new Set([1n, 'x'])]]),
  date: new Date(5),
  bigint: -(2n ** 100n),
  buffer: Buffer.from('bytes'),
  typed: [new Float64Array([1.5, Number.NaN]), new Uint8Array([1, 2, 3]).subarray(1), new BigInt64Array([-1n])],
  undefined: undefined,
  nested: { missing: undefined, list: [undefined], nan: Number.NaN, infinite: -Infinity },
  negativeZero: { zero: -0 },
  surrogates: ['\ud800', { '\udc00': 'a\udfff' }],
  bareSurrogate: '\ud800',
  text: 'é\0😀',
  proto: JSON.parse('{"__proto__":{"polluted":true}}'),
  richProto: Object.assign(JSON.parse('{"__proto__":{"polluted":true}}'), { n: 1n }),
  labelledArray: Object.assign([1], { label: 'x' }),
  cycle,
};

test('values come back as they were put in, warm and after reopening', async () => {
  const backend = freshBackend();
  const cache = await openCache(await backend.open(), { name: 'plans', generation: 1 });
  const written = cache.setMany(Object.entries(values).map(([key, value]) => ({ key, value })));
  const read = (from: typeof cache) => Object.fromEntries(from.keys().map((key) => [key, from.get(key)]));
  expect(read(cache)).toStrictEqual(values);
  await written;
  const reopened = await openCache(await backend.open(), { name: 'plans', generation: 1 });
  expect(read(reopened)).toStrictEqual(values);
  for (const key of ['proto', 'richProto']) expect(Object.keys(reopened.get(key) as object)).toContain('__proto__');
  expect([reopened.has('undefined'), reopened.has('absent')]).toEqual([true, false]);
});

test.each([
  ['JSON', 1],
  ['a clone', 1n],
  ['a mutable clone', new Date(1)],
])('a plan 1,000 levels deep survives as %s', async (_, leaf) => {
  const cache = await openCache(await freshBackend().open(), { name: 'plans', generation: 1 });
  await cache.set('deep', planTree(1000, leaf));
  let plan = cache.get('deep');
  for (let level = 0; level < 1000; level++) [plan] = (plan as { Plans: unknown[] }).Plans;
  expect(plan).toEqual(leaf);
});

test('anything that it accepts, it gives back', () => {
  const anything = fc.anything({
    withBigInt: true,
    withDate: true,
    withMap: true,
    withSet: true,
    withTypedArray: true,
    withSparseArray: true,
    stringUnit: 'binary',
  });
  fc.assert(
    fc.property(anything, (value) => void expect(defaultCodec.decode(defaultCodec.encode(value))).toEqual(value)),
    { seed: 1, numRuns: 500 },
  );
});

class Plan {}
test.each([
  ['a function', { run() {} }, /a function/],
  ['a function in a Map', new Map([[1, () => 1]]), /a function/],
  ['a symbol', [Symbol('s')], /a symbol/],
  ['a class instance', { plan: new Plan() }, /an instance of Plan/],
  ['a promise', Promise.resolve(1), /an instance of Promise/],
  ['a tree that is too deep', planTree(50_000, 1), /levels deep/],
])('%s is refused at set, naming the key', async (_, value, reason) => {
  const cache = await openCache(await freshBackend().open(), { name: 'plans', generation: 1, onError: () => {} });
  const error = await cache.set('the key', value).catch((error) => error);
  expect(error).toMatchObject({ code: 'CodecFailed', message: expect.stringContaining('"the key"') });
  expect(error.message).toMatch(reason);
  expect(cache.size).toBe(0);
});

test('changing an object after set or get changes nothing in the cache', async () => {
  const cache = await openCache<{ list: number[]; bytes?: Buffer }>(await freshBackend().open(), {
    name: 'plans',
    generation: 1,
  });
  const [plain, binary] = [{ list: [1] }, { list: [1], bytes: Buffer.of(1) }];
  const written = [cache.set('plain', plain), cache.set('binary', binary)];
  for (const { list } of [plain, binary]) list.push(2);
  await Promise.all(written);
  expect(() => cache.get('plain')?.list.push(3)).toThrow(TypeError);
  expect(cache.get('plain')).toBe(cache.get('plain'));
  cache.get('binary')?.bytes?.fill(9);
  expect(cache.getMany(['plain', 'binary'])).toEqual([{ list: [1] }, { list: [1], bytes: Buffer.of(1) }]);
});
