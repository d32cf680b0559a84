import { openCache } from 'varve';
import { expect, test, vi } from 'vitest';
import { freshBackend } from '../../../../test/support/shards.ts';
import { uncompress } from '../../../shard/src/part/lz4.ts';

vi.mock('../../../shard/src/part/lz4.ts', { spy: true });

const options = { name: 'plans', generation: 1 };

/** A handle that has decoded nothing, on values that fill several blocks. */
async function reopened<V>(valueAt: (index: number) => V, codec?: Parameters<typeof openCache<V>>[1]['codec']) {
  const backend = freshBackend();
  const entries = Array.from({ length: 600 }, (_, index) => ({ key: `u${index}`, value: valueAt(index) }));
  await (await openCache(await backend.open({ maintenance: false }), { ...options, codec })).setMany(entries);
  const cache = await openCache(await backend.open({ maintenance: false }), { ...options, codec });
  vi.mocked(uncompress).mockClear();
  return { cache, keys: entries.map(({ key }) => key), values: entries.map(({ value }) => value) };
}

const text = (index: number) => `${index}é,`.repeat(400);

test('getMany of whole blocks gives frozen values, with no new buffer for each block', async () => {
  const { cache, keys, values } = await reopened((index) => ({ index, inner: { text: text(index) } }));
  const found = cache.getMany([...keys, 'absent', 'u7']);
  expect(found).toEqual([...values, undefined, values[7]]);
  expect(Object.isFrozen(found[7]?.inner)).toBe(true);
  expect(cache.get('u7')).toBe(found[7]);
  expect(cache.stats()).toMatchObject({ hits: 602, misses: 1 });
  expect(uncompress).not.toHaveBeenCalled();
});

test('getMany of a few keys keeps their block for the next call', async () => {
  const { cache, values } = await reopened(text);
  expect([...cache.getMany(['u100', 'u101']), ...cache.getMany(['u102'])]).toEqual(values.slice(100, 103));
  expect(uncompress).toHaveBeenCalledOnce();
});

test('bytes that getMany gives out are not overwritten by a later block', async () => {
  const bytesAt = (index: number) => Buffer.from(text(index));
  const keeping = { name: 'keeping', encode: (value: Uint8Array) => value, decode: (bytes: Uint8Array) => bytes };
  for (const { cache, keys, values } of [await reopened(bytesAt), await reopened<Uint8Array>(bytesAt, keeping)]) {
    const found = cache.getMany(keys);
    expect(found.filter((bytes, index) => Buffer.compare(bytes as Uint8Array, values[index]) !== 0)).toEqual([]);
  }
});
