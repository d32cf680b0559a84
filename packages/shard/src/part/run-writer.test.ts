import { randomBytes } from 'node:crypto';
import { expect, test } from 'vitest';
import { defaultTuning } from '../tuning/tuning.ts';
import { blocksOf } from './run-reader.ts';
import { RunWriter } from './run-writer.ts';

/** Writes a block for each value, and says which of them were stored compressed. */
async function compressedAmong(values: Buffer[]) {
  const writer = new RunWriter({ ...defaultTuning, blockTargetBytes: 1000 });
  for (const [index, value] of values.entries()) {
    writer.add({ key: Buffer.of(index), value, ts: 0, diff: 1 });
    if (writer.isBehind) await writer.collect();
  }
  await writer.finish();
  const blocks = writer.parts.flatMap((part) => [...blocksOf('test', part, [part.inline])]);
  expect(blocks.map((block) => block.value(0).toString('hex'))).toEqual(values.map((value) => value.toString('hex')));
  return blocks.map(({ info }) => info.values.bytes < info.values.rawBytes);
}

const noise = () => randomBytes(1000);
const text = () => Buffer.alloc(1000, 'plan');

test('compression resumes after a long stretch that does not compress', async () => {
  const compressed = await compressedAmong([
    ...Array.from({ length: 100 }, noise),
    ...Array.from({ length: 100 }, text),
  ]);
  expect(compressed.slice(100, 110)).not.toContain(true);
  expect(compressed.slice(125)).not.toContain(false);
});

test('among blocks that do not compress, those that do are compressed', async () => {
  const isText = Array.from({ length: 200 }, (_, index) => index % 7 === 3);
  expect(await compressedAmong(isText.map((each) => (each ? text() : noise())))).toEqual(isText);
});
