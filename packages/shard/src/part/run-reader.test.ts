import { randomBytes } from 'node:crypto';
import { KiB } from '@varve/base';
import { expect, test } from 'vitest';
import type { ByteRange } from '../blob/blob-store.ts';
import { defaultTuning } from '../tuning/tuning.ts';
import { ALL_KEYS } from './key-range.ts';
import { readRun } from './run-reader.ts';
import { RunWriter } from './run-writer.ts';

/** Reads 40 blocks of 10 KB. For each block, how many blocks had been asked for when it was handed over. */
async function blocksAskedFor(readAheadBytes: number) {
  const writer = new RunWriter({ ...defaultTuning, blockTargetBytes: 10 * KiB });
  for (let key = 0; key < 40; key++) writer.add({ key: Buffer.of(key), value: randomBytes(10_000), ts: 0, diff: 1 });
  await writer.finish();
  const [{ inline, ...part }] = writer.parts;
  let asked = 0;
  const fetch = async (_: unknown, { offset, length }: ByteRange) => {
    asked += Math.floor(length / 10_000);
    return [inline.subarray(offset, offset + length)];
  };
  const seen = [];
  const blocks = readRun({ shard: 'test', fetch }, [{ ...part, blob: 'a' }], { range: ALL_KEYS, readAheadBytes });
  for await (const _ of blocks) seen.push(asked);
  return seen;
}

test('a small budget goes into one request, and the next is made before that one is used up', async () => {
  expect((await blocksAskedFor(41_000)).slice(0, 9)).toEqual([4, 4, 4, 8, 8, 8, 8, 12, 12]);
});

test('a block that is larger than the budget is not fetched ahead', async () => {
  expect((await blocksAskedFor(5000)).slice(0, 4)).toEqual([1, 2, 3, 4]);
});
