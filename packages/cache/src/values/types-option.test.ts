import { openCache } from 'varve';
import { expect, test, vi } from 'vitest';
import { freshBackend } from '../../../../test/support/shards.ts';

class Money {
  constructor(public cents: number) {}
}

const money = {
  name: 'money',
  is: (object) => object instanceof Money,
  encode: ({ cents }) => cents,
  decode: (cents) => new Money(cents),
};

function newFleet() {
  const backend = freshBackend();
  const errors = [];
  const open = async (types = [money], generation = 1) =>
    openCache<{ price: Money }>(await backend.open(), {
      name: 'prices',
      generation,
      types,
      onError: (e) => errors.push(e),
    });
  return { open, errors };
}

test('no reader can change the instance that another gets', async () => {
  const cache = await newFleet().open();
  const compute = vi.fn(async () => ({ price: new Money(1) }));
  const results = await Promise.all([1, 2, 3].map(() => cache.getOrCompute('tea', compute)));
  for (const read of [...results, cache.get('tea'), ...cache.getMany(['tea'])]) {
    expect(read).toStrictEqual({ price: new Money(1) });
    read.price.cents++;
  }
  expect([cache.get('tea'), compute.mock.calls.length]).toStrictEqual([{ price: new Money(1) }, 1]);
});

test('a process that lacks a type misses the entry, and leaves it for the others', async () => {
  const { open, errors } = newFleet();
  const knowing = await open();
  await knowing.set('tea', { price: new Money(1) }, { dependsOn: ['menu'] });
  const lacking = await open([]);
  expect([lacking.get('tea'), lacking.get('tea'), lacking.has('tea')]).toEqual([undefined, undefined, false]);
  await lacking.set('other', { price: undefined });
  await lacking.compact();
  await lacking.close();
  expect(errors).toMatchObject([{ code: 'CodecFailed', message: expect.stringContaining('the type "money"') }]);
  expect((await open()).get('tea')).toStrictEqual({ price: new Money(1) });
});

test('a process that lacks a type still invalidates the entry, and replaces it when it computes', async () => {
  const { open } = newFleet();
  const knowing = await open();
  await knowing.setMany(
    ['tea', 'cake'].map((key) => ({ key, value: { price: new Money(1) }, dependsOn: [`${key} row`] })),
  );
  const lacking = await open([]);
  expect(lacking.get('cake')).toBeUndefined();
  await lacking.invalidate(['cake row']);
  expect(await lacking.getOrCompute('tea', () => ({ price: null }))).toEqual({ price: null });
  await lacking.flush();
  await knowing.sync();
  expect([knowing.keys(), knowing.get('tea')]).toEqual([['tea'], { price: null }]);
});

test('an entry whose type fails to decode is removed', async () => {
  const { open, errors } = newFleet();
  await (await open()).set('tea', { price: new Money(1) });
  const failing = await open([{ ...money, decode: () => JSON.parse('{') }]);
  expect(failing.get('tea')).toBeUndefined();
  await failing.close();
  expect([errors.map(({ code }) => code), (await open()).size]).toEqual([['CodecFailed'], 0]);
});
