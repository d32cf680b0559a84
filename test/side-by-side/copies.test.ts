import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { beforeAll, expect, onTestFinished, test } from 'vitest';
import { startChild } from '../support/children.ts';
import { releasedDist } from './release.ts';
import { type Context, cacheAdmin, startVersion } from './versions.ts';

beforeAll(() => releasedDist(), 400_000);

async function newFolder() {
  const root = await mkdtemp(join(tmpdir(), 'varve-'));
  onTestFinished(() => rm(root, { recursive: true }));
  return join(root, 'store');
}

async function set({ varve, store, kept }: Context, key: string) {
  kept.cache ??= await varve.openCache(store, { name: 'plans', generation: 1 });
  await kept.cache.set(key, 1);
  return kept.cache.keys().sort();
}

test.each([
  ['current', 'released'],
  ['released', 'current'],
] as const)('a %s service that copies its open folder loses nothing to the %s cache-admin', async (own, other) => {
  const dir = await newFolder();
  await using service = await startVersion(own, { dir });
  await service.run(set, 'before');
  await service.run(
    (_, from) => void process.getBuiltinModule('fs').cpSync(from, `${from}-copy`, { recursive: true }),
    dir,
  );
  expect(await cacheAdmin(other, { dir }, 'compact', 'plans')).toMatchObject({ status: 0 });
  await service.run(set, 'after');
  await service.kill();

  await using restarted = await startVersion(other, { dir });
  expect(await restarted.run(set, 'last')).toEqual(['after', 'before', 'last']);
});

test('processes and threads that write while each copies the files all the time lose nothing', {
  timeout: 300_000,
}, async () => {
  const dir = await newFolder();
  const times = 40;
  const writers = ['a', 'b'].map((name) =>
    startChild(new URL('./copying-writer.ts', import.meta.url), { dir, times, name }),
  );
  await Promise.all(writers.map((writer) => writer.next()));
  for (const { child } of writers) child.send('go');
  const copies = await Promise.all(writers.map((writer) => writer.next<number>()));
  for (const { child } of writers) child.kill('SIGKILL');
  await Promise.all(writers.map(({ exited }) => exited));

  await using released = await startVersion('released', { dir });
  const sizes = await released.run(async ({ varve, store }) => {
    const names = await store.list();
    return Promise.all(names.map(async (name) => (await varve.openCache(store, { name, generation: 1 })).size));
  });
  expect([sizes, Math.min(...copies) > 0]).toEqual([Array(4).fill(times), true]);
});
