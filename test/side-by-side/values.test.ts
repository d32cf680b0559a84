import { openCache } from 'varve';
import { beforeAll, expect, onTestFinished, test } from 'vitest';
import { embeddedBackend } from '../support/backends.ts';
import { amendedValues, extendedValues, portrait, releasedValues } from '../support/values.ts';
import { releasedDist } from './release.ts';
import { startVersion } from './versions.ts';

beforeAll(() => releasedDist(), 400_000);

test('each version reads exactly the values that the other stored', async () => {
  const backend = await embeddedBackend();
  onTestFinished(backend.dispose);
  const cache = await openCache(await backend.open(), { name: 'plans', generation: 1 });
  const values = Object.entries({ ...releasedValues(), ...amendedValues(), ...extendedValues() });
  await cache.setMany(values.map(([name, value]) => ({ key: `new/${name}`, value })));

  await using old = await startVersion('released', { dir: backend.dir });
  const seen: Record<string, string> = await old.run(async ({ varve, store }, code) => {
    const cache = await varve.openCache(store, { name: 'plans', generation: 1 });
    const [own, draw] = new Function(`return ${code}`)();
    await cache.setMany(Object.entries(own).map(([name, value]) => ({ key: `old/${name}`, value })));
    return Object.fromEntries(cache.keys('new/').map((key) => [key, draw(cache.get(key))]));
  }, `[{ ...(${releasedValues})(), ...(${amendedValues})(), ...(${extendedValues})() }, ${portrait}]`);
  await cache.sync();

  for (const [name, value] of values) {
    expect([seen[`new/${name}`], portrait(cache.get(`old/${name}`))], name).toEqual(Array(2).fill(portrait(value)));
  }
  expect(await old.run(({ errors }) => errors)).toEqual([]);
});
