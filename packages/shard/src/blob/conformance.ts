import { randomBytes } from 'node:crypto';
import { getEventListeners } from 'node:events';
import { afterAll, beforeEach, describe, expect, test } from 'vitest';
import type { BlobStore } from './blob-store.ts';

/** Calls `get`, and joins the pieces into one buffer. */
export async function getWhole(store: BlobStore, ...args: Parameters<BlobStore['get']>): Promise<Buffer | undefined> {
  const pieces = await store.get(...args);
  return pieces && Buffer.concat(pieces);
}

/** What every `BlobStore` must do. */
export function describeBlobStore(title: string, store: BlobStore): void {
  describe(`${title} as a BlobStore`, () => {
    let folder: string;
    beforeEach(() => {
      folder = randomBytes(8).toString('hex');
    });
    afterAll(() => store.close());

    const names = async (prefix: string): Promise<string[]> =>
      (await store.list(prefix)).map(({ name }) => name).sort();

    test.each([0, 1, 70_000, 3_000_001])('gives back %i bytes', async (size) => {
      const bytes = randomBytes(size + 5).subarray(5);
      await store.put(`${folder}/a-1.part`, bytes);
      expect((await getWhole(store, `${folder}/a-1.part`))?.equals(bytes)).toBe(true);
      expect(await store.list(`${folder}/`)).toEqual([{ name: `${folder}/a-1.part`, bytes: size }]);
    });

    test('an absent blob is undefined', async () => {
      expect(await getWhole(store, `${folder}/a`)).toBeUndefined();
      expect(await getWhole(store, `${folder}/a`, { offset: 5, length: 5 })).toBeUndefined();
      expect(await store.list(`${folder}/`)).toEqual([]);
    });

    test.each([
      [10, 0, 1],
      [10, 3, 4],
      [10, 0, 10],
      [10, 9, 2 ** 40],
      [10, 10, 1],
      [10, 99, 5],
      [0, 0, 5],
      [400_000, 70_001, 200_000],
    ])('of %i bytes, reads from %i a range of %i', async (size, offset, length) => {
      const bytes = randomBytes(size);
      await store.put(`${folder}/a`, bytes);
      const read = await getWhole(store, `${folder}/a`, { offset, length });
      expect(read?.toString('hex')).toBe(bytes.subarray(offset, offset + length).toString('hex'));
    });

    test('the caller owns its buffers', async () => {
      const bytes = Buffer.from('abc');
      await store.put(`${folder}/a`, bytes);
      bytes.fill(0);
      for (const piece of (await store.get(`${folder}/a`)) ?? []) piece.fill(0);
      expect(await getWhole(store, `${folder}/a`)).toEqual(Buffer.from('abc'));
    });

    test('a blob that is put again and again is always whole', async () => {
      const bytes = randomBytes(300_000);
      const putAndGet = async (): Promise<boolean | undefined> => {
        await store.put(`${folder}/a`, bytes);
        return (await getWhole(store, `${folder}/a`))?.equals(bytes);
      };
      expect(await Promise.all(Array.from({ length: 6 }, putAndGet))).toEqual(Array(6).fill(true));
      expect(await names(`${folder}/`)).toEqual([`${folder}/a`]);
    });

    test('lists by prefix', async () => {
      const all = [`${folder}/a-1`, `${folder}/a-2`, `${folder}/b-1`, `${folder}0/a-1`];
      await Promise.all(all.map((name) => store.put(name, Buffer.from(name))));
      expect(await names(`${folder}/`)).toEqual(all.slice(0, 3));
      expect(await names(`${folder}/a-`)).toEqual(all.slice(0, 2));
    });

    test('deletes what it is told to, present or not', async () => {
      for (const file of ['a', 'ab', 'c']) await store.put(`${folder}/${file}`, Buffer.from(file));
      await store.delete([]);
      await store.delete([`${folder}/a`, `${folder}/absent`, `${folder}0/a`, `${folder}/c`]);
      expect(await names(`${folder}/`)).toEqual([`${folder}/ab`]);
      expect(await getWhole(store, `${folder}/a`)).toBeUndefined();
    });

    test('does nothing once the signal has fired, and leaves no listener on one that has not', async () => {
      const { signal } = new AbortController();
      await store.put(`${folder}/a`, Buffer.from('a'), signal);
      await getWhole(store, `${folder}/a`, undefined, signal);
      expect(getEventListeners(signal, 'abort')).toEqual([]);

      const fired = AbortSignal.abort();
      const results = await Promise.allSettled([
        store.put(`${folder}/b`, Buffer.from('b'), fired),
        store.get(`${folder}/a`, undefined, fired),
        store.list(`${folder}/`, fired),
        store.delete([`${folder}/a`], fired),
      ]);
      expect(results).toMatchObject(Array(4).fill({ reason: { code: 'Aborted' } }));
      expect(await names(`${folder}/`)).toEqual([`${folder}/a`]);
    });
  });
}
