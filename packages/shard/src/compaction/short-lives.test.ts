import { expect, test, vi } from 'vitest';
import type { OpenOptions } from '../../../../test/support/backends.ts';
import { appendAt, freshShard, gate, rows, strings, useFakeTime } from '../../../../test/support/shards.ts';

/** A shard whose first process does no maintenance. Time stands still, so no process reaches a timer by itself. */
async function neglected(options: OpenOptions = {}) {
  useFakeTime();
  const fresh = await freshShard({ retain: 0, ...options });
  const start = async () => (await fresh.backend.open({ tuning: options.tuning })).openShard('orders', strings);
  const overwrite = async (times: number) => {
    for (let ts = 0, last = rows(0); ts < times; ts++) {
      const next = rows(3000);
      await appendAt(fresh.shard, ts, [...last.map((row) => ({ ...row, diff: -1 })), ...next]);
      last = next;
    }
  };
  return { ...fresh, start, overwrite };
}

test("a process that only opens and closes frees what a dead one's reader and upload held", async () => {
  const { store, shard, parts, start, overwrite } = await neglected({ leaseDurationMs: 1000 });
  await shard.reader();
  await overwrite(3);
  const builder = shard.batch();
  await builder.add(rows(10));
  await builder.finish({ ttlMs: 1000 });
  const append = vi.spyOn(store.backends.consensus, 'append').mockReturnValue(new Promise(() => {}));
  await vi.advanceTimersByTimeAsync(2000);
  append.mockRestore();
  // The first process hangs in its renewal for good, so the test must not wait for it to close.
  vi.spyOn(store, 'close').mockResolvedValue();

  await (await start()).close();
  expect(await (await start()).stats()).toMatchObject({ holds: [], since: 2, updates: 3000 });
  expect(await parts()).toHaveLength(1);
});

test('a process that appends and never closes starts on overdue work at once', async () => {
  const { shard, start, overwrite } = await neglected();
  await overwrite(3);
  await (await start()).append([]);
  await vi.advanceTimersByTimeAsync(0);
  vi.useRealTimers();
  await expect.poll(async () => (await shard.stats()).updates).toBe(3000);
});

test('garbage whose delay has passed is deleted by a short life', async () => {
  const { shard, parts, start, overwrite } = await neglected({ gcDelayMs: 60_000 });
  await overwrite(2);
  await shard.compact();
  await (await start()).close();
  expect(await parts()).toHaveLength(3);
  await vi.advanceTimersByTimeAsync(70_000);
  await (await start()).close();
  expect(await parts()).toHaveLength(1);
});

test('short lives find a blob that was put after its lease had ended', async () => {
  const { backend, parts, start, overwrite } = await neglected({ tuning: { checkpointEntries: 4 } });
  await overwrite(1);
  const [{ name }] = await parts();
  await backend.blobs.put(name.replace(/\w+-0\.part$/, `${'f'.repeat(24)}-0.part`), Buffer.from('late'));
  for (let life = 0; life < 4; life++) {
    await using shard = await start();
    await shard.append([]);
  }
  expect(await parts()).toMatchObject([{ name }]);
});

test.each([
  { times: 2, outcome: 'is cancelled', updates: 9000 },
  { times: 7, outcome: 'is finished by a writer that found the shard bloated', updates: 3000 },
])('a merge that outlasts the grace of closing $outcome', async ({ times, updates }) => {
  const { backend, shard, start, overwrite } = await neglected();
  await overwrite(times);
  const [asked, slow] = [gate(), gate()];
  const get = backend.blobs.get.bind(backend.blobs);
  vi.spyOn(backend.blobs, 'get').mockImplementation(async (name, ...rest) => {
    if (name.endsWith('.part')) await (asked.open() ?? slow.opened);
    return get(name, ...rest);
  });
  const writer = await start();
  await writer.append([]);
  const closing = writer.close();
  await asked.opened;
  await vi.advanceTimersByTimeAsync(10_000);
  slow.open();
  await closing;
  expect((await shard.stats()).updates).toBe(updates);
});

test("a short life deletes the uploads of a dead process's replace", async () => {
  const { backend, store, shard, parts, start } = await neglected({ tuning: { inlineStateBytes: 1000 } });
  const put = backend.blobs.put.bind(backend.blobs);
  const died = gate();
  vi.spyOn(backend.blobs, 'put').mockImplementationOnce(async (...args) => {
    await put(...args);
    died.open();
    await new Promise(() => {});
  });
  void shard.replace(rows(100));
  await died.opened;
  const append = vi.spyOn(store.backends.consensus, 'append').mockReturnValue(new Promise(() => {}));
  await vi.advanceTimersByTimeAsync(61_000);
  append.mockRestore();
  vi.spyOn(store, 'close').mockResolvedValue();

  expect(await parts()).toHaveLength(1);
  await (await start()).close();
  expect(await parts()).toEqual([]);
});

test('short lives give up the history that retainMs no longer covers, and free its space', async () => {
  const { store, start } = await neglected();
  const keeper = await store.openShard('orders', { ...strings, retainMs: 60_000 });
  for (let time = 0; time < 3; time++) await keeper.replace(rows(3000));
  await keeper.close();
  await vi.advanceTimersByTimeAsync(70_000);
  for (let life = 0; life < 2; life++) await (await start()).close();
  expect(await (await start()).stats()).toMatchObject({ since: 2, updates: 3000 });
});
