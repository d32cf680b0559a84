import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { connect, openCache } from 'varve';
import { beforeAll, expect, onTestFinished, test } from 'vitest';
import { amendedValues, extendedValues, portrait, releasedValues } from '../support/values.ts';
import { releasedDist } from './release.ts';
import { startVersion } from './versions.ts';

beforeAll(() => releasedDist('0.1'), 400_000);

test('0.1 reads every value that it could have stored, misses an Error or a URL, and shares invalidations', async () => {
  const dir = await mkdtemp(join(tmpdir(), 'varve-'));
  onTestFinished(() => rm(dir, { recursive: true }));
  await using store = await connect({ dir });
  const cache = await openCache(store, { name: 'plans', generation: 1 });
  const values = { ...releasedValues(), ...amendedValues(), ...extendedValues() };
  await cache.setMany(Object.entries(values).map(([name, value]) => ({ key: `new/${name}`, value })));

  await using old = await startVersion('0.1', { dir });
  const seen: Record<string, string> = await old.run(async ({ varve, store }, code) => {
    const cache = await varve.openCache(store, { name: 'plans', generation: 1 });
    const [own, draw] = new Function(`return ${code}`)();
    await cache.setMany(Object.entries(own).map(([name, value]) => ({ key: `old/${name}`, value })));
    const drawn = cache.keys().map((key) => [key, draw(cache.get(key))]);
    await cache.sync();
    return Object.fromEntries(drawn);
  }, `[{ ...(${releasedValues})(), ...(${amendedValues})() }, ${portrait}]`);
  await cache.sync();

  for (const name of Object.keys(releasedValues())) {
    const found = [seen[`new/${name}`], portrait(cache.get(`old/${name}`)), portrait(cache.get(`new/${name}`))];
    expect(found, name).toEqual(Array(3).fill(portrait(values[name])));
  }
  for (const name of Object.keys(amendedValues())) {
    expect(portrait(cache.get(`new/${name}`)), name).toBe(portrait(values[name]));
    expect(portrait(cache.get(`old/${name}`)), name).toBe(seen[`old/${name}`]);
    // 0.1's own JSON made two objects of a shared one.
    expect(seen[`new/${name}`], name).toBe(name === 'shared' ? portrait(values.shared) : seen[`old/${name}`]);
  }
  for (const name of Object.keys(extendedValues())) expect(seen[`new/${name}`], name).toBe(portrait(undefined));
  expect(await old.run(({ errors }) => errors)).toEqual(Array(3).fill(expect.stringMatching(/^CodecFailed.*tag 7/)));

  await cache.getOrCompute('new view', () => 1, { dependsOn: ['table'] });
  await cache.flush();
  const dropped = await old.run(async ({ varve, store }) => {
    const cache = await varve.openCache(store, { name: 'plans', generation: 1 });
    await cache.set('old view', 1, { dependsOn: ['index'] });
    return cache.invalidate(['table']);
  });
  await cache.sync();
  expect([dropped, cache.has('new view')]).toEqual([['new view'], false]);
  expect(await cache.invalidate(['index'])).toEqual(['old view']);
});
