import type { VarveError } from 'varve';
import { expect, onTestFinished, test, vi } from 'vitest';
import type { OpenOptions } from '../../../../test/support/backends.ts';
import { appendAt, freshShard, rows } from '../../../../test/support/shards.ts';
import { collect } from '../../../../test/support/streams.ts';
import { ScratchFile } from './scratch-file.ts';

const TIMES = 100;
const tuning = {
  blockTargetBytes: 2000,
  partTargetBytes: 20_000,
  readAheadBytes: 40_000,
  listenEventBytes: 40_000,
  sortedMemoryBytes: 40_000,
};

/** One merged batch in which every time has updates all over the keys. */
async function mergedHistory(valueBytes: number, options: OpenOptions = {}) {
  const fresh = await freshShard({ tuning, ...options });
  const updates = Array.from({ length: TIMES }, (_, ts) => rows(50, { ts, valueBytes }));
  for (const [ts, each] of updates.entries()) await appendAt(fresh.shard, ts, each);
  const { after } = await fresh.shard.compact();
  const reader = await fresh.shard.reader();
  fresh.counts.reset();
  return { ...fresh, reader, bytes: after.bytes, later: updates.slice(1).flat() };
}

test.each([0, 200])('a replay fetches a merged batch once, in bounded events (values of %i bytes)', async (size) => {
  const { reader, counts, bytes, later } = await mergedHistory(size);
  const events = await collect(reader.listen(0, { until: TIMES }));
  expect(events.flatMap(({ updates }) => updates)).toEqual(later);
  expect(counts.getBytes).toBeLessThanOrEqual(bytes);
  for (const [index, { updates, upper }] of events.entries()) {
    expect(updates).toHaveLength(50 * (upper - (events[index - 1]?.upper ?? 1)));
    expect(updates.length * (size + 100)).toBeLessThanOrEqual(tuning.listenEventBytes);
  }
});

test('a replay goes on where it was when compaction replaces the batch under it', async () => {
  const { backend, shard, reader, counts, bytes, later } = await mergedHistory(200);
  await appendAt(shard, TIMES, rows(50));
  const get = backend.blobs.get.bind(backend.blobs);
  let compactionBytes = 0;
  const spy = vi.spyOn(backend.blobs, 'get').mockImplementation(async (...args) => {
    if (counts.getBytes > bytes * 0.75) {
      spy.mockRestore();
      const before = counts.getBytes;
      await shard.compact();
      compactionBytes += counts.getBytes - before;
    }
    return get(...args);
  });
  const events = await collect(reader.listen(0, { until: TIMES }));
  expect(events.flatMap(({ updates }) => updates)).toEqual(later);
  expect(compactionBytes).toBeGreaterThan(bytes / 2);
  expect(counts.getBytes - compactionBytes).toBeLessThan(bytes * 1.2);
});

test.each(['cannot be made', 'is damaged'])('a replay is right, and warns, if its temporary file %s', async (how) => {
  const errors: VarveError[] = [];
  const { reader, later } = await mergedHistory(200, { onError: (error) => errors.push(error) });
  onTestFinished(() => void vi.unstubAllEnvs().restoreAllMocks());
  if (how === 'cannot be made') vi.stubEnv('TMPDIR', '/nonexistent');
  else vi.spyOn(ScratchFile.prototype, 'read').mockImplementation(async (_, length) => Buffer.alloc(length));
  const events = await collect(reader.listen(0, { until: TIMES }));
  expect(events.flatMap(({ updates }) => updates)).toEqual(later);
  expect(errors).toMatchObject([{ code: 'StorageFull', message: expect.stringContaining('TMPDIR') }]);
});

test('the temporary file is closed when the consumer leaves, or walks away and closes the reader', async () => {
  const { reader } = await mergedHistory(200);
  const reserve = vi.spyOn(ScratchFile.prototype, 'reserve');
  onTestFinished(() => reserve.mockRestore());
  const isOpen = async () => (await (reserve.mock.contexts.at(-1) as ScratchFile).read(0, 1)) !== undefined;
  for await (const _ of reader.listen(0)) {
    expect(await isOpen()).toBe(true);
    break;
  }
  expect(await isOpen()).toBe(false);
  await reader.listen(0).next();
  expect(await isOpen()).toBe(true);
  await reader.close();
  expect(await isOpen()).toBe(false);
});
