// When commits are tried, and how: the policy of log/contention.ts, shown by counting requests on a fake clock.
import { type Cache, openCache } from 'varve';
import { expect, test, vi } from 'vitest';
import { timersThatKeepAlive } from './support/caches.ts';
import { freshBackend, gate, useFakeTime } from './support/shards.ts';

const pass = (ms: number) => vi.advanceTimersByTimeAsync(ms);

/** A cache whose appends and locks are recorded, and a rival that stands for the rest of a fleet. */
async function setUp() {
  useFakeTime();
  const backend = freshBackend();
  const connect = () => backend.open({ maintenance: false });
  const plans = { name: 'plans', generation: 1 };
  const [store, rival] = [await connect(), await openCache(await connect(), plans)];
  const cache = await openCache(store, plans);
  const shared = backend.consensus;
  const seen = { appends: [] as ('quiet' | 'hinted')[], locksAtMs: [] as number[], alwaysLoses: false };
  let count = 0;
  const commitRival = () => rival.set(`rival-${count++}`, 0);
  const own = {
    async append(name, parent, entry, options) {
      seen.appends.push(options?.quiet ? 'quiet' : 'hinted');
      if (seen.alwaysLoses) await commitRival();
      return shared.append(name, parent, entry);
    },
    lock(logs) {
      seen.locksAtMs.push(performance.now());
      return shared.lock(logs);
    },
  };
  const consensus = new Proxy(shared, { get: (_, name) => own[name] ?? shared[name]?.bind?.(shared) ?? shared[name] });
  Object.assign(store.backends, { consensus });
  const keepBusy = async (ms: number) => {
    for (let left = ms; left > 0; left -= 20) await Promise.all([commitRival(), pass(20)]);
  };
  return { cache, rival, seen, keepBusy, own };
}

test('a lone process stores a result at once, by one statement that wakes no follower', async () => {
  const { cache, rival, seen } = await setUp();
  await cache.getOrCompute('result', () => 1);
  await pass(0);
  expect([rival.get('result'), seen.appends, seen.locksAtMs]).toEqual([1, ['quiet'], []]);
});

test('beside a rival, results gather into one commit, and keep the process alive until it is made', async () => {
  const { cache, rival, seen, keepBusy } = await setUp();
  await keepBusy(1000);
  const timers = timersThatKeepAlive();
  for (let index = 0; index < 10; index++) {
    await cache.getOrCompute(`result-${index}`, () => index);
    await keepBusy(40);
  }
  expect([seen.appends, timers.size]).toEqual([[], 1]);
  await pass(1100);
  expect([rival.keys('result').length, seen.appends, timers.size]).toEqual([10, ['quiet'], 0]);
});

test.each<[string, (cache: Cache<unknown>) => Promise<unknown>]>([
  ['flush', (cache) => cache.flush()],
  ['close', (cache) => cache.close()],
  ['set', (cache) => cache.set('other', 0)],
  ['invalidate', (cache) => cache.invalidate(['table'])],
])('%s takes the gathered results along at once, and wakes the followers', async (_, call) => {
  const { cache, rival, seen, keepBusy } = await setUp();
  await keepBusy(1000);
  await cache.getOrCompute('result', () => 1);
  await pass(100);
  expect(seen.appends).toEqual([]);
  await call(cache);
  await pass(0);
  expect([rival.get('result'), seen.appends]).toEqual([1, ['hinted']]);
});

test('a result that another process waits for does not gather', async () => {
  const { cache, rival, seen, keepBusy } = await setUp();
  await keepBusy(1000);
  const computed = gate<number>();
  void cache.getOrCompute('result', () => computed.opened, { exclusive: true });
  await pass(0);
  const answered = vi.fn();
  void rival.getOrCompute('result', () => 0, { exclusive: true }).then(answered);
  await pass(0);
  computed.open(1);
  await pass(10);
  expect([answered.mock.calls, seen.appends]).toEqual([[[1]], ['hinted', 'hinted']]);
});

test('a result that always loses pauses between attempts, and takes the lock only after starving', async () => {
  const { cache, rival, seen, keepBusy } = await setUp();
  const timers = timersThatKeepAlive();
  seen.alwaysLoses = true;
  for (let index = 0; index < 20; index++) {
    await keepBusy(index * 20);
    seen.appends.length = seen.locksAtMs.length = 0;
    await cache.getOrCompute(`result-${index}`, () => 1);
    await pass(1900);
    expect([seen.locksAtMs, timers.size]).toEqual([[], 1]);
    await pass(600);
    expect([rival.get(`result-${index}`), seen.locksAtMs.length]).toEqual([1, 1]);
    expect(seen.appends.length).toBeLessThan(20);
  }
});

test('an awaited write that always loses takes the lock after three attempts, without a pause', async () => {
  const { cache, rival, seen } = await setUp();
  seen.alwaysLoses = true;
  await cache.set('awaited', 1);
  await pass(0);
  expect([rival.get('awaited'), seen.appends.length, seen.locksAtMs.length]).toEqual([1, 3, 1]);
});

test.each([
  { rivalEntries: 0, attempts: 3 },
  { rivalEntries: 100, attempts: 1 },
])(
  'the next such write, after $rivalEntries entries of rivals, makes $attempts',
  async ({ rivalEntries, attempts }) => {
    const { cache, rival, seen } = await setUp();
    seen.alwaysLoses = true;
    await cache.set('first', 1);
    for (let count = 0; count < rivalEntries; count++) await rival.set('busy', count);
    await cache.set('second', 1);
    expect([seen.appends.length - 3, seen.locksAtMs.length]).toEqual([attempts, 2]);
  },
);

test('a loop of blocking computations that never lets the event loop turn is made to, so its results are stored', async () => {
  const { cache, rival, keepBusy } = await setUp();
  await keepBusy(1000);
  // The clock moves as it does in a blocked process: no timer fires.
  const { now } = performance;
  let blockedMs = 0;
  vi.spyOn(performance, 'now').mockImplementation(() => now.call(performance) + blockedMs);
  let computations = 0;
  const looping = (async () => {
    while (computations < 60) await cache.getOrCompute(`result-${computations++}`, () => (blockedMs += 50));
  })();
  await pass(0);
  expect(computations).toBeLessThan(10);
  await pass(3000);
  await looping;
  expect(rival.has('result-0')).toBe(true);
});

test('a commit that has lost slowly holds back the next computation, however long the last one blocked', async () => {
  const { cache, rival, seen, own } = await setUp();
  const { append } = own;
  own.append = (...request) => new Promise((resolve) => setTimeout(resolve, 30)).then(() => append(...request));
  seen.alwaysLoses = true;
  await cache.getOrCompute('first', () => 1);
  await pass(30);
  seen.alwaysLoses = false;
  const replied = gate();
  own.append = (...request) => replied.opened.then(() => append(...request));
  await pass(50);
  const answered = vi.fn();
  void cache.getOrCompute('second', () => vi.advanceTimersByTime(200) && 2).then(answered);
  await pass(10);
  expect(answered).not.toHaveBeenCalled();
  replied.open();
  await pass(0);
  expect([rival.get('first'), answered.mock.calls]).toEqual([1, [[2]]]);
});
