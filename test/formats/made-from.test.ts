import { cp } from 'node:fs/promises';
import type { Tail } from '@varve/consensus';
import { openCache } from 'varve';
import { expect, onTestFinished, test } from 'vitest';
import type { Entry } from '../../packages/cache/src/entries/entry.ts';
import { causesIn, decodeNote } from '../../packages/cache/src/entries/note.ts';
import { decodeChange } from '../../packages/shard/src/state/entry.ts';
import { embeddedBackend } from '../support/backends.ts';

const LONG_ID = 'x'.repeat(4096);

async function openFixture() {
  const backend = await embeddedBackend();
  onTestFinished(backend.dispose);
  await cp(new URL('../fixtures/made-from', import.meta.url), backend.dir, { recursive: true });
  return backend.open({ maintenance: false });
}

// In "plans", price declared item, page read price, and menu declared price. Wide declared table and the long id, so top,
// which read wide, is past the cap.
async function openPlans() {
  const query = {
    name: 'query',
    is: (value: unknown) => value instanceof URLSearchParams,
    encode: String,
    decode: (text: string) => new URLSearchParams(text),
  };
  return openCache(await openFixture(), { name: 'plans', generation: 1, types: [query] });
}

test('stored entries tell what they declared from what they were made from', async () => {
  const cache = await openPlans();
  expect(['page', 'menu', 'top'].map((key) => cache.info(key))).toMatchObject([
    { dependsOn: [], madeFrom: ['item', 'price'] },
    { dependsOn: ['price'], madeFrom: ['item', 'price'] },
    { dependsOn: [], madeFrom: ['table', 'wide', LONG_ID] },
  ]);
  const reconcileWithout = (dead: string) =>
    cache.reconcile([...cache.keys(), 'item', 'table', LONG_ID].filter((id) => id !== dead));
  expect(await reconcileWithout('price')).toEqual(['menu', 'price']);
  expect(await reconcileWithout('item')).toEqual(['page']);
});

test('only the stored entry that is past the cap needs its link', async () => {
  const cache = await openPlans();
  await Promise.all([cache.delete('price'), cache.delete('wide')]);
  expect(cache.keys().sort()).toEqual(['menu', 'page']);
  expect(await cache.invalidate(['item'])).toEqual(['menu', 'page']);
});

test('a stored value with a type is decoded', async () => {
  expect((await openPlans()).get('price')).toStrictEqual(new URLSearchParams('tea=100'));
});

// In "small", one commit evicted old. The next set next and last, and had room only for last.
test('stored notes tell an eviction from a deletion', async () => {
  const { head, entries } = (await (await openFixture()).backends.consensus.scan('small')) as Tail;
  const [first, second] = entries.flatMap(
    (entry) => decodeNote(1, decodeChange('small', { ...head, ...entry }, entry.change).note) ?? [],
  );
  expect(causesIn(first, 0)({ key: 'old' } as Entry)).toBe('evicted');
  expect([second.keys, causesIn(second, 0)({ key: 'next' } as Entry)]).toEqual([['next'], 'evicted']);
});
