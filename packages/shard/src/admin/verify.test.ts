import { expect, test } from 'vitest';
import { memoryBackend } from '../../../../test/support/backends.ts';
import type { Run } from '../part/part.ts';
import { Upload } from '../write/upload.ts';
import { verifyShard } from './verify.ts';

const schema = { kind: 'shard', keyCodec: 'bytes', valueCodec: 'bytes' } as const;

// Every checksum holds in these: they are what a faulty writer would leave.
test.each<[string, string[], (run: Run) => Run[], RegExp]>([
  ['updates out of order', ['a', 'c', 'b', 'd'], (run) => [run], /out of order/],
  ['an update stored twice', ['a', 'a'], (run) => [run], /out of order/],
  ['parts of a run that overlap', ['a', 'b'], ([part]) => [[part, part]], /out of order/],
  ['a part linked twice', ['a'], (run) => [run, run], /linked twice/],
  ['a wrong count', ['a'], ([part]) => [[{ ...part, updates: 2 }]], /disagrees with the state/],
  ['a wrong key bound', ['a', 'b'], ([part]) => [[{ ...part, maxKey: '61' }]], /maxKey disagrees/],
])('verify finds %s', async (_, keys, link, problem) => {
  await using store = await memoryBackend().open({ maintenance: false });
  const opened = await store.openUntyped('shard', { schema });
  const upload = new Upload(opened);
  const updates = keys.map((key) => ({ key: Buffer.from(key), value: Buffer.alloc(0), ts: 0, diff: 1 }));
  const [run] = await upload.writeUpdates(updates, { inline: false });
  upload.finish();
  await opened.machine.commit(() => ({ append: { upper: 1, runs: link(run) } }));
  expect((await verifyShard(opened, {})).problems).toContainEqual(expect.stringMatching(problem));
});
