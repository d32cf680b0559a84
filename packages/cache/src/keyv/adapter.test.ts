import keyvTestSuite, { keyvIteratorTests } from '@keyv/test-suite';
import { createCache } from 'cache-manager';
import Keyv from 'keyv';
import { connect, openCache } from 'varve';
import { KeyvVarve } from 'varve/keyv';
import * as vitest from 'vitest';

const { afterAll, describe, expect, test, vi } = vitest;
const store = await connect({ memory: true });
const open = () => openCache(store, { name: 'keyv', generation: 1 });
const cache = await open();
afterAll(() => store.close());

describe("Keyv's own suite", () => {
  keyvTestSuite(vitest, Keyv, () => new KeyvVarve(cache));
  keyvIteratorTests(vitest, Keyv, () => new KeyvVarve(cache));
});

test.each([true, false])('namespaces stay apart with useKeyPrefix %s', async (useKeyPrefix) => {
  const [short, long] = ['a', 'a:b'].map(
    (namespace) => new Keyv({ store: new KeyvVarve(cache), namespace, useKeyPrefix }),
  );
  await short.set('b:c', 1);
  await long.set('c', 2);
  expect([await short.get('b:c'), await long.get('c')]).toEqual([1, 2]);
  await short.clear();
  expect([await short.get('b:c'), await long.get('c')]).toEqual([undefined, 2]);
});

test('works under cache-manager, and across a restart', async () => {
  const manage = async () =>
    createCache({ stores: [new Keyv({ store: new KeyvVarve(await open()), namespace: 'managed' })] });
  const first = await manage();
  const compute = vi.fn(async () => ({ plan: 1 }));
  await first.wrap('wrapped', compute);
  await first.mset([
    { key: 'a', value: 1 },
    { key: 'b', value: 2, ttl: 1e7 },
    { key: 'brief', value: 3, ttl: 1 },
  ]);
  await first.del('a');
  await first.disconnect();
  const second = await manage();
  expect(await second.wrap('wrapped', compute)).toEqual({ plan: 1 });
  expect(compute).toHaveBeenCalledTimes(1);
  await expect.poll(() => second.mget(['a', 'b', 'brief'])).toEqual([undefined, 2, undefined]);
});
