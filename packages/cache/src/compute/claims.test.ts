import { VarveError } from 'varve';
import { expect, test, vi } from 'vitest';
import { freshCache, timersThatKeepAlive } from '../../../../test/support/caches.ts';
import { gate, useFakeTime } from '../../../../test/support/shards.ts';

const exclusive = { exclusive: true };

async function fleet(size: number) {
  const fresh = await freshCache();
  return { ...fresh, caches: await Promise.all(Array.from({ length: size }, () => fresh.open())) };
}

/** Moves the fake clock on until `promise` settles, and gives its value and how long that took. */
async function waited<T>(promise: Promise<T>) {
  const startMs = Date.now();
  let isSettled = false;
  const settled = promise.finally(() => {
    isSettled = true;
  });
  settled.catch(() => {});
  while (!isSettled) await vi.advanceTimersByTimeAsync(25);
  return { value: await settled, ms: Date.now() - startMs };
}

test.each(['at once', 'one by one'])('a fleet that warms the same keys %s computes each once', async (how) => {
  useFakeTime();
  const { backend, caches } = await fleet(4);
  const keys = Array.from({ length: 150 }, (_, index) => `k${index}`);
  const computed: string[] = [];
  const warm = async (cache) => {
    const get = (key: string) => cache.getOrCompute(key, () => computed.push(key) && key, exclusive);
    if (how === 'at once') return Promise.all(keys.map(get));
    const values: string[] = [];
    for (const key of keys) values.push(await get(key));
    return values;
  };
  const { value } = await waited(Promise.all(caches.map(warm)));
  expect([value, computed.length]).toEqual([Array(4).fill(keys), 150]);
  await waited(Promise.all(caches.map((cache) => cache.close())));
  const { machine } = await (await backend.open()).openUntyped('plans');
  expect([...machine.state.meta.keys()].filter((name) => name.startsWith('claim'))).toEqual([]);
});

test('a slow holder keeps its claim, and one that fails hands it to one other at once', async () => {
  useFakeTime();
  const {
    caches: [holder, ...others],
  } = await fleet(4);
  const [started, failing] = [gate(), gate()];
  const failed = holder.getOrCompute(
    'k',
    () => (started.open() ?? failing.opened).then(() => JSON.parse('{')),
    exclusive,
  );
  await waited(started.opened);
  const compute = vi.fn(() => 'second');
  const results = Promise.all(others.map((cache) => cache.getOrCompute('k', compute, exclusive)));
  await waited(new Promise((resolve) => setTimeout(resolve, 10_000)));
  expect(compute).not.toHaveBeenCalled();
  failing.open();
  await expect(failed).rejects.toThrow(SyntaxError);
  const { value, ms } = await waited(results);
  expect([value, compute.mock.calls.length, ms < 1000]).toEqual([Array(3).fill('second'), 1, true]);
});

test('a result that cannot be stored has each process compute for itself, and not in turn', async () => {
  useFakeTime();
  const { caches } = await fleet(8);
  const compute = () => new Promise((resolve) => setTimeout(resolve, 1000, Symbol.for('unfit')));
  const { value, ms } = await waited(Promise.all(caches.map((cache) => cache.getOrCompute('k', compute, exclusive))));
  expect([value.length, ms < 4000]).toEqual([8, true]);
});

test('while the database is away, each computes for itself, and only the first call waits', async () => {
  useFakeTime();
  const { backend, cache } = await freshCache({}, { timeoutMs: 8000 });
  for (const call of ['append', 'scan', 'lock', 'poll'] as const) {
    vi.spyOn(backend.consensus, call).mockRejectedValue(new VarveError('Unavailable', 'Away.'));
  }
  const first = await waited(cache.getOrCompute('a', () => 1, exclusive));
  const second = await waited(cache.getOrCompute('b', () => 2, exclusive));
  expect([first.value, first.ms < 3200, second.value, second.ms <= 25]).toEqual([1, true, 2, true]);
  await waited(cache.close().catch(() => {}));
});

test('a waiter is bound by its own timeoutMs, and another fingerprint or generation does not wait', async () => {
  useFakeTime();
  const {
    caches: [holder, waiter],
    open,
  } = await fleet(2);
  const started = gate();
  void holder.getOrCompute('k', () => started.open() ?? new Promise(() => {}), exclusive);
  await waited(started.opened);
  await expect(waited(waiter.getOrCompute('k', () => 1, { ...exclusive, timeoutMs: 200 }))).rejects.toThrow(
    'timed out',
  );
  const next = await open({ generation: 'v2' });
  const calls = [
    next.getOrCompute('k', () => 2, exclusive),
    waiter.getOrCompute('k', () => 3, { ...exclusive, fingerprint: 'f' }),
  ];
  expect((await waited(Promise.all(calls))).value).toEqual([2, 3]);
});

test('a cycle that spans two processes ends in an error', async () => {
  useFakeTime();
  const { open } = await freshCache({}, { timeoutMs: 2000 });
  const pause = () => new Promise((resolve) => setTimeout(resolve, 500));
  const get = (cache, key) =>
    cache.getOrCompute(key, () => pause().then(() => get(cache, key === 'a' ? 'b' : 'a')), exclusive);
  const { value } = await waited(Promise.allSettled([get(await open(), 'a'), get(await open(), 'b')]));
  expect(value).toMatchObject(Array(2).fill({ reason: { message: expect.stringContaining('cycle') } }));
});

test('a process stays alive while it waits for another, also right after a long computation of its own', async () => {
  useFakeTime();
  const { cache: holder, open } = await freshCache();
  const waiter = await open();
  const timers = timersThatKeepAlive();
  const [theirs, own] = [gate<number>(), gate<number>()];
  void holder.getOrCompute('theirs', () => theirs.opened, exclusive);
  const first = waiter.getOrCompute('own', () => own.opened, exclusive);
  await waited(new Promise((resolve) => setTimeout(resolve, 600)));
  own.open(1);
  await first;
  expect(timers.size).toBe(0);
  const second = waiter.getOrCompute('theirs', () => 0, exclusive);
  expect(timers.size).toBe(1);
  theirs.open(2);
  expect((await waited(second)).value).toBe(2);
});

test('a waiter takes the result that it waited for, though that is already due for a refresh', async () => {
  useFakeTime();
  const { caches } = await fleet(3);
  const compute = vi.fn(() => 1);
  await waited(
    Promise.all(caches.map((cache) => cache.getOrCompute('k', compute, { ...exclusive, refreshAfterMs: 0 }))),
  );
  expect(compute).toHaveBeenCalledTimes(1);
});
