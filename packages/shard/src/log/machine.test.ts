import { MemoryConsensus } from '@varve/consensus';
import { VarveError } from 'varve';
import { expect, test, vi } from 'vitest';
import { tinyTuning } from '../../../../test/support/backends.ts';
import { appendAt, freshShard, gate, rows, strings, useFakeTime } from '../../../../test/support/shards.ts';

const lost = new VarveError('OutcomeUnknown', 'No reply.');

test('after an unknown outcome, a read that does not show the write means that it can no longer land', async () => {
  const { backend, shard } = await freshShard({ timeoutMs: 1 });
  const failing = vi.spyOn(backend.consensus, 'append').mockRejectedValue(lost);
  await expect(appendAt(shard, 0, rows(1))).rejects.toMatchObject({ code: 'OutcomeUnknown' });
  const [inFlight] = failing.mock.calls;
  failing.mockRestore();
  expect((await shard.stats()).upper).toBe(0);
  expect(await backend.consensus.append(...inFlight)).toBe(false);
});

test('a lost reply is settled even if the process was paused past its deadline meanwhile', async () => {
  useFakeTime();
  const { backend, shard } = await freshShard();
  const { append } = backend.consensus;
  vi.spyOn(backend.consensus, 'append').mockImplementationOnce(async (...args) => {
    await append(...args);
    vi.advanceTimersByTime(3_600_000);
    throw lost;
  });
  await Promise.all([
    appendAt(shard, 0, rows(1)),
    vi.waitFor(() => expect(backend.consensus.append).toHaveBeenCalledTimes(2)),
  ]);
  expect((await shard.stats()).updates).toBe(1);
});

test('a call that is waiting its turn can be cancelled, and those behind it keep their order', async () => {
  const { backend, shard } = await freshShard();
  const { append } = backend.consensus;
  const reply = gate();
  backend.consensus.append = (...args) => reply.opened.then(() => append(...args));
  const abort = new AbortController();
  const first = appendAt(shard, 0, []);
  const cancelled = shard.compareAndAppend([], { expectedUpper: 1, newUpper: 9, signal: abort.signal });
  const last = appendAt(shard, 1, []);
  abort.abort();
  await expect(cancelled).rejects.toMatchObject({ code: 'Aborted' });
  reply.open();
  await Promise.all([first, last]);
  expect((await shard.stats()).upper).toBe(2);
});

test.each([0, 20])(
  'a handle that outlives a restore of the database fails, after %i later entries',
  async (entries) => {
    const { backend, shard } = await freshShard({ tuning: tinyTuning });
    const backup = await backend.consensus.scan('orders');
    for (let ts = 0; ts < 3; ts++) await appendAt(shard, ts, rows(1));
    const restored = new MemoryConsensus();
    await restored.create('orders', `${backup?.head.incarnation}`, backup?.entries[0] as never);
    for (const method of ['scan', 'append', 'truncate'] as const)
      Object.assign(backend.consensus, { [method]: restored[method].bind(restored) });
    const other = await (await backend.open({ tuning: tinyTuning })).openShard('orders', strings);
    for (let count = 0; count < entries; count++) await other.hold(`${count}`);
    await expect(appendAt(shard, 3, rows(1))).rejects.toMatchObject({ code: 'StoreMismatch' });
    expect((await other.stats()).upper).toBe(0);
  },
);
