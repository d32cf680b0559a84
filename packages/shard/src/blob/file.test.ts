import { existsSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { type FileHandle, open } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, afterEach, expect, test, vi } from 'vitest';
import { describeBlobStore, getWhole } from './conformance.ts';
import { openFileBlobStore } from './file.ts';

const root = mkdtempSync(join(tmpdir(), 'varve-blobs-'));
afterAll(() => rmSync(root, { recursive: true }));
afterEach(() => vi.restoreAllMocks());

const anyFile = await open(new URL(import.meta.url));
const fileHandle: FileHandle = Object.getPrototypeOf(anyFile);
await anyFile.close();

const bytes = Buffer.from('bytes');
const newStore = () => openFileBlobStore(join(mkdtempSync(join(root, 'store-')), 'deep', 'blobs'));

describeBlobStore('files', newStore());

test('creates nothing before the first put, and removes a folder with its last blob', async () => {
  const store = newStore();
  await Promise.all([store.get('a/b'), store.list('a/'), store.delete(['a/b'])]);
  expect(existsSync(join(store.location, '..'))).toBe(false);
  await store.put('a/b', bytes);
  await store.delete(['a/b']);
  expect(readdirSync(store.location)).toEqual([]);
});

test('syncs the file before it has its name, and its folders after', async () => {
  const store = newStore();
  await store.put('a/first', bytes);
  const named: boolean[] = [];
  vi.spyOn(fileHandle, 'sync').mockImplementation(async () => void named.push(existsSync(join(store.location, 'b/c'))));
  await store.put('b/c', bytes);
  expect(named).toEqual([false, true, true]);
});

test('an unfinished put is listed under the name of its blob, and can be deleted', async () => {
  const store = newStore();
  const resume = await new Promise<() => Promise<void>>((paused) => {
    vi.spyOn(fileHandle, 'sync').mockImplementationOnce(
      () => new Promise((proceed) => paused(() => Promise.resolve(proceed()).then(() => put))),
    );
    const put = store.put('a/lease-1', bytes);
  });
  const left = await store.list('a/lease-1');
  expect(left).toEqual([{ name: expect.stringMatching(/^a\/lease-1\..+\.tmp$/), bytes: 5 }]);
  expect(await getWhole(store, 'a/lease-1')).toBeUndefined();
  await store.delete([left[0].name]);
  expect(readdirSync(store.location)).toEqual([]);
  await resume();
  expect(await getWhole(store, 'a/lease-1')).toEqual(bytes);
});

test('puts succeed beside deletes that keep removing their folder', async () => {
  const store = newStore();
  const churn = async (name: string) => {
    for (let round = 0; round < 40; round++) {
      await store.put(name, bytes);
      expect(await getWhole(store, name)).toEqual(bytes);
      await store.delete([name]);
    }
  };
  await Promise.all(['a/b', 'a/c', 'a/d'].map(churn));
});

test('a full disk is StorageFull, and leaves no file', async () => {
  const store = newStore();
  vi.spyOn(fileHandle, 'writeFile').mockRejectedValue(Object.assign(new Error('no space'), { code: 'ENOSPC' }));
  await expect(store.put('a/b', bytes)).rejects.toMatchObject({ code: 'StorageFull' });
  expect(await store.list('a/')).toEqual([]);
});

test('a file in place of the directory is Misconfigured, not empty', async () => {
  writeFileSync(join(root, 'file'), '');
  const store = openFileBlobStore(join(root, 'file'));
  const results = await Promise.allSettled([store.put('a/b', bytes), store.get('a/b'), store.list('a/')]);
  expect(results).toMatchObject(Array(3).fill({ reason: { code: 'Misconfigured' } }));
});

test.each(['../a', 'a/..', 'a/b/c', 'a', '/a', 'a\\b/c'])('%s is not a name', async (name) => {
  const store = newStore();
  const results = await Promise.allSettled([store.put(name, bytes), store.get(name), store.delete([name])]);
  expect(results).toMatchObject(Array(3).fill({ reason: { code: 'InvalidArgument' } }));
});
