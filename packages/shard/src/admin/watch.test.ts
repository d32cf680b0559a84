import { expect, test } from 'vitest';
import { memoryBackend, tinyTuning } from '../../../../test/support/backends.ts';
import { codecs } from '../codecs/codecs.ts';
import { ALL_KEYS } from '../part/key-range.ts';
import { watchUpdates } from './watch.ts';

async function watchAfterCompaction(retain: 'holds' | 0) {
  const backend = memoryBackend();
  await using store = await backend.open({ maintenance: false, tuning: tinyTuning });
  await using readOnly = await backend.open({ readOnly: true });
  const shard = await store.openShard('shard', { key: codecs.string, value: codecs.string, retain });
  const behind = await readOnly.openUntyped('shard');
  for (let ts = 0; ts < 20; ts++) {
    const bounds = { expectedUpper: ts, newUpper: ts === 19 ? Infinity : ts + 1 };
    await shard.compareAndAppend([{ key: `k${19 - ts}`, value: 'v', ts, diff: 1 }], bounds);
  }
  await shard.compact();
  const seen: unknown[] = [];
  for await (const event of watchUpdates(behind, ALL_KEYS, new AbortController().signal)) {
    seen.push(...('updates' in event ? event.updates.map(({ ts }) => ts) : [event.missed]));
  }
  return seen;
}

test('a watch that falls behind the log gives every update in order, if history is kept', async () => {
  expect(await watchAfterCompaction('holds')).toEqual([...Array(20).keys()]);
});

test('a watch that falls behind the log says what it missed, if history is gone', async () => {
  expect(await watchAfterCompaction(0)).toEqual([{ lower: 0, upper: Infinity }]);
});
