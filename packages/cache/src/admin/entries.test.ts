import { MiB } from '@varve/base';
import { readJsonLines, rewriteKey } from '@varve/shard/admin';
import { newRow, singleKey } from '@varve/shard/keyed';
import { expect, test, vi } from 'vitest';
import { memoryBackend } from '../../../../test/support/backends.ts';
import { useFakeTime } from '../../../../test/support/shards.ts';
import { headerOf } from '../entries/entry.ts';
import { generationsOf } from '../generations/generations.ts';
import { openCache } from '../handles/open-cache.ts';
import { entryRange } from './entries.ts';
import { retireGenerations } from './generations.ts';
import { importEntries, readPlainEntries } from './import-entries.ts';
import { deleteEntry } from './removing.ts';

async function openBoth() {
  const store = await memoryBackend().open({ maintenance: false });
  const cache = await openCache(store, { name: 'plans', generation: 'v1' });
  await cache.setMany(['k', 'k1', ''].map((key) => ({ key, value: 1, fingerprint: 'old' })));
  const shard = await store.openUntyped('plans');
  return {
    store,
    cache,
    shard,
    generation: generationsOf(shard.machine.state.meta)[0],
    [Symbol.asyncDispose]: () => store.close(),
  };
}

test('a delete takes one append and one key, and keeps a running computation from being stored', async () => {
  await using opened = await openBoth();
  const { cache, shard, generation } = opened;
  const { upper } = shard.machine.state;
  const compute = async () => {
    await deleteEntry(shard, generation, 'k');
    await cache.sync();
    return 2;
  };
  await cache.getOrCompute('k', compute, { fingerprint: 'new' });
  await cache.sync();
  expect([...cache.keys()].sort()).toEqual(['', 'k1']);
  expect((await shard.machine.sync()).upper).toBe(upper + 1);
});

test('a delete that is overtaken by a write removes the newer value', async () => {
  await using opened = await openBoth();
  const { cache, shard, generation } = opened;
  await cache.set('k', 2);
  await deleteEntry(shard, generation, 'k');
  await cache.sync();
  expect([cache.get('k'), cache.size]).toEqual([undefined, 2]);
});

test('a delete that is overtaken by retirement is refused', async () => {
  await using opened = await openBoth();
  const { shard, generation } = opened;
  await retireGenerations(shard, [generation], {});
  await expect(deleteEntry(shard, generation, 'k')).rejects.toMatchObject({ code: 'GenerationRetired' });
});

test.each([
  ['[1]', /begins an array/],
  ['// plans', /not a JSON object/],
  ['{"key":"b","value":1,}', /not valid JSON at column 22/],
  ['{"key":"b"}', /has no "value"/],
  ['{"key":7,"value":1}', /key must be a string/],
  ['{"key":"b","value":1,"dependson":[]}', /has the field "dependson"/],
  ['{"key":"b","value":1,"dependsOn":"t1"}', /dependsOn must be an array/],
  ['{"key":"a","value":2}', /another value than line 1/],
  ['{"key":"b","value":9007199254740993}', /does not fit in a double/],
  ['{"key":"b","value":1e999}', /does not fit in a double/],
  ['{"key":"caf\xe9","value":1}', /not valid UTF-8/],
])('the plain line %s is refused by its number', async (line, problem) => {
  async function* file() {
    yield Buffer.from(`{"key":"a","value":[" 9007199254740993", 1e300]}\n\n${line}\n`, 'latin1');
  }
  await expect(readPlainEntries(readJsonLines(file()))).rejects.toThrow(new RegExp(`^Line 3 .*${problem.source}`));
});

test('an import is refused if, with what is there, it would make a generation too large to open', async () => {
  await using opened = await openBoth();
  const { store, cache } = opened;
  // With their keys, these leave 8 bytes of the 512 MiB.
  const entry = { line: 1, value: Buffer.alloc(64 * MiB - 7), header: headerOf({}, 0) };
  const entries = new Map([...'abcdefgh'].map((key) => [key, entry]));
  const imported = importEntries(store, { name: 'plans', generation: 'v1', entries });
  await expect(imported).rejects.toMatchObject({ code: 'LimitExceeded' });
  await cache.sync();
  expect(cache.size).toBe(3);
});

test('an import takes the place of expired entries, whether or not their values were the same', async () => {
  useFakeTime();
  await using opened = await openBoth();
  const { store, cache } = opened;
  await cache.setMany(['same', 'other'].map((key) => ({ key, value: 1, ttlMs: 10 })));
  vi.advanceTimersByTime(20);
  async function* file() {
    yield Buffer.from('{"key":"same","value":1}\n{"key":"other","value":2}\n');
  }
  const entries = await readPlainEntries(readJsonLines(file()));
  expect(await importEntries(store, { name: 'plans', generation: 'v1', entries })).toBe(2);
  await cache.sync();
  expect(cache.getMany(['same', 'other'])).toEqual([1, 2]);
});

test.each(['loads', 'needs repair'])(
  'a delete from a generation that %s hides no entry from an invalidation',
  async (how) => {
    await using store = await memoryBackend().open({ maintenance: false });
    // Imported entries list only what they declare, so `top` hears of `t1` through `middle` and `bottom` alone.
    async function* file() {
      for (const [key, id] of Object.entries({ bottom: 't1', middle: 'bottom', top: 'middle', apart: 't2' }))
        yield Buffer.from(`${JSON.stringify({ key, value: 1, dependsOn: [id] })}\n`);
    }
    await importEntries(store, {
      name: 'plans',
      generation: 'v1',
      entries: await readPlainEntries(readJsonLines(file())),
    });
    const shard = await store.openUntyped('plans');
    const [generation] = generationsOf(shard.machine.state.meta);
    if (how === 'needs repair') {
      const range = entryRange(generation.id, 'bottom');
      const row = newRow(range.start, Buffer.from('second value'));
      await rewriteKey(shard, { range: singleKey(row.key), row, check() {} });
    }
    expect(await deleteEntry(shard, generation, 'bottom')).toBe(how === 'loads' ? 1 : 2);
    const cache = await openCache(store, { name: 'plans', generation: 'v1' });
    await cache.invalidate(['t1']);
    expect(cache.keys()).toEqual(['apart']);
  },
);
