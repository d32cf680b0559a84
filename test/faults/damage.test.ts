import fc from 'fast-check';
import { openCache } from 'varve';
import { describe, expect, test } from 'vitest';
import { freshBackend, strings } from '../support/shards.ts';
import {
  answersOf,
  damage,
  damaged,
  expectCorrupt,
  type Image,
  imageOf,
  readErrors,
  restore,
  SEED,
  specimenImage,
  specimenTuning,
} from './specimen.ts';

const image = await specimenImage();
const right = await answersOf((await restore(image)).store);
const parts = [...image.blobs].filter(([name]) => name.endsWith('.part'));
const anyPart = fc.nat(parts.length - 1);
const fileOf = (name: string) => name.split('/')[1];

test('the specimen has several parts, and a checkpoint with entries after it', () => {
  expect(parts.length).toBeGreaterThan(5);
  expect(image.entries.length).toBeGreaterThan(3);
  expect(image.entries[0].seqno).toBeGreaterThan(1);
  expect(Object.values(right).map((answer) => answer.length)).toEqual([31, 61, 10, 31, 1, 63]);
});

describe('damaged parts', () => {
  /** Reads fail by name or are right, and compaction neither hides the damage nor deletes anything. */
  async function expectNoticed(changes: [string, Buffer | undefined][]) {
    const blobs = new Map(image.blobs);
    for (const [name, bytes] of changes) bytes ? blobs.set(name, bytes) : blobs.delete(name);
    const { backend, store } = await restore({ ...image, blobs });
    const culprit = new RegExp(changes.map(([name]) => `Part ${fileOf(name)}`).join('|'));

    const errors = await readErrors(store, right);
    for (const error of errors) expectCorrupt(error, culprit);
    const shard = await store.openShard('orders', strings);
    const failure = await shard.compact().then(
      () => undefined,
      (error) => error,
    );
    if (failure) {
      expectCorrupt(failure, culprit);
      expect((await imageOf(backend)).blobs).toEqual(blobs);
    } else expect(await answersOf(store)).toEqual(right);
    await backend.dispose();
    return errors.length > 0 && failure !== undefined;
  }

  test('flipped, cut and swapped bytes give an error that names the shard and the part', async () => {
    const property = fc.asyncProperty(anyPart, damage, async (index, how) => {
      const [name, original] = parts[index];
      const bytes = damaged(original, how);
      // Bytes after a part's end need never be read.
      const isIntact = bytes.subarray(0, original.length).equals(original);
      expect((await expectNoticed([[name, bytes]])) || isIntact).toBe(true);
    });
    await fc.assert(property, { seed: SEED, numRuns: 300 });
  });

  test('so does a part that is missing, or that has changed places with another', async () => {
    const property = fc.asyncProperty(anyPart, anyPart, async (first, second) => {
      const [[a, aBytes], [b, bBytes]] = [parts[first], parts[second]];
      const swapped: [string, Buffer][] = [
        [a, bBytes],
        [b, aBytes],
      ];
      expect(await expectNoticed(a === b ? [[a, undefined]] : swapped)).toBe(true);
    });
    await fc.assert(property, { seed: SEED, numRuns: 40, examples: parts.map((_, index) => [index, index]) });
  });

  test('a cache with a damaged part does not open with some of its entries', async () => {
    const backend = freshBackend();
    const store = await backend.open({ maintenance: false, tuning: specimenTuning });
    const options = { name: 'orders', generation: 1 };
    const entries = Array.from({ length: 60 }, (_, index) => ({ key: `k${index}`, value: `${index};`.repeat(30) }));
    await (await openCache(store, options)).setMany(entries);
    const cache = await imageOf(backend);
    const stored = [...cache.blobs].filter(([name]) => name.endsWith('.part'));
    expect(stored.length).toBeGreaterThan(1);

    const property = fc.asyncProperty(fc.constantFrom(...stored), damage, async ([name, original], how) => {
      const bytes = damaged(original, how);
      fc.pre(!bytes.subarray(0, original.length).equals(original));
      const copy = await restore({ ...cache, blobs: new Map(cache.blobs).set(name, bytes) });
      expectCorrupt(await openCache(copy.store, options).catch((error) => error), fileOf(name));
    });
    await fc.assert(property, { seed: SEED, numRuns: 100 });
  });
});

describe('damaged log entries', () => {
  /** The first entry is read for its checkpoint, and the others for their changes. */
  const fieldOf = (index: number) => (index === 0 ? 'checkpoint' : 'change');
  const bytesOf = (index: number) => image.entries[index][fieldOf(index)] as Buffer;
  const anyEntry = fc.nat(image.entries.length - 1);

  async function expectRefused(entries: Image['entries'], index: number) {
    const { backend, store } = await restore({ ...image, entries });
    const before = await imageOf(backend);
    const [error] = await readErrors(store, right);
    expectCorrupt(error, `Log entry ${entries[index].seqno} `);
    expect(await imageOf(backend)).toEqual(before);
  }

  test('flipped, cut and swapped bytes give an error that names the shard and the entry', async () => {
    const property = fc.asyncProperty(anyEntry, damage, async (index, how) => {
      const entry = { ...image.entries[index], [fieldOf(index)]: damaged(bytesOf(index), how) };
      await expectRefused(image.entries.with(index, entry), index);
    });
    await fc.assert(property, { seed: SEED, numRuns: 500 });
  });

  test('so do whole and valid bytes that belong to another entry', async () => {
    for (const [index, entry] of image.entries.entries()) {
      for (const [otherIndex, { token }] of image.entries.entries()) {
        if (index === otherIndex) continue;
        const moved = { ...entry, [fieldOf(index)]: bytesOf(otherIndex) };
        await expectRefused(image.entries.with(index, moved), index);
        await expectRefused(image.entries.with(index, { ...moved, token }), index);
      }
    }
  });
});
