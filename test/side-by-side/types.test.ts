import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { connect, openCache } from 'varve';
import { beforeAll, expect, onTestFinished, test } from 'vitest';
import { releasedDist } from './release.ts';
import { startVersion } from './versions.ts';

beforeAll(() => releasedDist(), 400_000);

test('the release misses an entry that holds a type, and shares the other entries of its generation', async () => {
  const dir = await mkdtemp(join(tmpdir(), 'varve-'));
  onTestFinished(() => rm(dir, { recursive: true }));
  await using store = await connect({ dir });
  const query = {
    name: 'query',
    is: (o) => o instanceof URLSearchParams,
    encode: String,
    decode: (text) => new URLSearchParams(text),
  };
  const cache = await openCache(store, { name: 'plans', generation: 1, types: [query] });
  const instance = new URLSearchParams('a=1');
  const values = {
    top: instance,
    deep: [{ instance }],
    added: Object.assign(new Map(), { instance }),
    plain: [new Date(5)],
  };
  await cache.setMany(Object.entries(values).map(([key, value]) => ({ key, value })));

  await using old = await startVersion('released', { dir });
  const seen = await old.run(async ({ varve, store }) => {
    const own = await varve.openCache(store, { name: 'plans', generation: 1 });
    const found = own.keys().filter((key) => own.get(key) !== undefined);
    await own.set('old', { a: 1 });
    return found;
  });
  await cache.sync();
  expect([seen, cache.get('old'), cache.get('plain')]).toEqual([['plain'], { a: 1 }, values.plain]);
});
