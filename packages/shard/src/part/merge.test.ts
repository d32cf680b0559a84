import fc from 'fast-check';
import { expect, test } from 'vitest';
import { defaultTuning } from '../tuning/tuning.ts';
import { ByteReader, ByteWriter, compareBuffers } from './bytes.ts';
import { consolidate } from './consolidate.ts';
import { ALL_KEYS, prefixRange, RangeFilter } from './key-range.ts';
import { merge } from './merge.ts';
import type { EncodedUpdate } from './part.ts';
import { readRun } from './run-reader.ts';
import { RunWriter } from './run-writer.ts';

const bytes = fc
  .tuple(fc.constantFrom(0, 0, 60), fc.array(fc.constantFrom(0, 1, 255), { maxLength: 3 }))
  .map(([padding, tail]) => Buffer.concat([Buffer.alloc(padding, 7), Buffer.from(tail)]));
const update = fc.record({
  key: bytes,
  value: bytes,
  ts: fc.constantFrom(0, 1, 2, 2 ** 53 - 1),
  diff: fc.constantFrom(1, -1, 2 ** 40),
});

function plainSum(updates: EncodedUpdate[]): EncodedUpdate[] {
  const sums = new Map<string, EncodedUpdate>();
  for (const { key, value, ts, diff } of updates) {
    const id = `${key.toString('hex')} ${value.toString('hex')} ${ts}`;
    sums.set(id, { key, value, ts, diff: diff + (sums.get(id)?.diff ?? 0) });
  }
  return [...sums.values()]
    .filter(({ diff }) => diff !== 0)
    .sort((a, b) => a.key.compare(b.key) || a.value.compare(b.value) || a.ts - b.ts);
}

test('merging stored runs gives the plain sum, whatever the sizes of blocks and parts', async () => {
  const sizes = fc.record({
    blockTargetBytes: fc.integer({ min: 1, max: 600 }),
    partTargetBytes: fc.integer({ min: 1, max: 900 }),
  });
  const range = fc.oneof(fc.constant(ALL_KEYS), fc.record({ start: bytes, end: bytes }), bytes.map(prefixRange));
  const inputs = fc.array(fc.array(update, { maxLength: 30 }), { maxLength: 6 });
  const property = fc.asyncProperty(
    inputs,
    sizes,
    range,
    fc.constantFrom(0, 1, 2 ** 53 - 1),
    async (inputs, sizes, range, advanceTo) => {
      const blobs: Buffer[] = [];
      const source = {
        shard: 'test',
        fetch: async ({ blob }: { blob?: string }, part?: { offset: number; length: number }) => [
          blobs[Number(blob)].subarray(part?.offset, part && part.offset + part.length),
        ],
      };
      const writing = inputs.map(async (updates) => {
        const writer = new RunWriter({ ...defaultTuning, ...sizes });
        for (const each of consolidate([...updates])) writer.add(each);
        await writer.finish();
        const run = writer.parts.map(({ inline, ...part }) => ({ ...part, blob: String(blobs.push(inline) - 1) }));
        return readRun(source, run, { range, readAheadBytes: 500 });
      });
      const merged: EncodedUpdate[] = [];
      for await (const rows of merge(await Promise.all(writing), {
        range,
        fromTs: 0,
        untilTs: Infinity,
        advanceTo,
        pace: () => undefined,
      })) {
        merged.push(
          ...rows.times.map((ts, index) => ({
            key: rows.key(index),
            value: rows.value(index),
            ts,
            diff: rows.diffs[index],
          })),
        );
      }
      const wanted = inputs
        .flat()
        .filter(({ key }) => key.compare(range.start) >= 0 && !(range.end && key.compare(range.end) >= 0));
      expect(merged).toEqual(plainSum(wanted.map((each) => ({ ...each, ts: Math.max(each.ts, advanceTo) }))));
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 500 });
});

test('bytes compare as Buffer.compare says', () => {
  fc.assert(
    fc.property(bytes, bytes, (a, b) => void expect(Math.sign(compareBuffers(a, b))).toBe(a.compare(b))),
    { seed: 1, numRuns: 1000 },
  );
});

test('every safe integer survives as a varint', () => {
  const property = fc.property(fc.maxSafeNat(), (value) => {
    const writer = new ByteWriter();
    writer.varint(value);
    expect(new ByteReader(writer.view()).varint()).toBe(value);
  });
  fc.assert(property, { seed: 1, numRuns: 1000, examples: [[2 ** 53 - 1], [2 ** 31], [127], [128]] });
});

test('a key longer than its bound is still found', async () => {
  const key = Buffer.alloc(5000, 9);
  const writer = new RunWriter(defaultTuning);
  writer.add({ key, value: Buffer.alloc(0), ts: 0, diff: 1 });
  await writer.finish();
  expect(writer.parts[0].maxKey).toHaveLength(2 * 4096);
  expect(new RangeFilter(prefixRange(key)).touches(writer.parts[0])).toBe(true);
});
