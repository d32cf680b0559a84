// A fleet stores results beside a process that awaits its writes. Requests take uneven times, and none fails.
import { openCache } from 'varve';
import { expect, test } from 'vitest';
import { Oracle, SHARD } from './oracle.ts';
import { Process } from './process.ts';
import { World } from './world.ts';

const RUN_MS = 6000;

/** `setGapMs` is the pause between the awaited writes. With none, they leave a background commit no gap to win in. */
async function simulate(seed: number, processes: number, setGapMs: number) {
  const world = new World({ tape: [], faultPercent: 0, seed });
  const delay = () => Math.floor(world.random() * 4);
  // Each direction of a request takes 1 to 3 ms.
  world.draw = () => 100 * (delay() + 8 * delay());
  const oracle = new Oracle(world);
  const connect = () => {
    const process = new Process(world, oracle);
    return { process, store: process.connect({ maintenance: false, tuning: {} }) };
  };
  const options = { name: SHARD, generation: 1 };
  const seen = { commits: 0, hints: 0, results: 0, longestMs: 0, agesAtLockMs: [] as number[] };
  /** When each result that is not yet durable was computed, oldest first. */
  const waiting = new Map<string, number>();
  oracle.onAppend = (updates) => {
    const keys = updates.flatMap(({ key }) => /result \d+\/\d+/.exec(key) ?? []);
    if (keys.length > 0) seen.commits++;
    for (const key of keys) {
      seen.longestMs = Math.max(seen.longestMs, world.nowMs - (waiting.get(key) as number));
      waiting.delete(key);
    }
  };

  const open = async () => {
    const { process, store } = connect();
    return { process, store, cache: await openCache(store, options) };
  };
  type Member = Awaited<ReturnType<typeof open>>;
  const compute = async ({ process, store, cache }: Member, index: number) => {
    const { consensus } = store.backends;
    const { append, lock } = consensus;
    let lastWinAtMs = world.nowMs;
    const noting = (won: boolean) => {
      if (won) lastWinAtMs = world.nowMs;
      return won;
    };
    consensus.append = (...request) => {
      if (!request[3]?.quiet) seen.hints++;
      return append(...request).then(noting);
    };
    consensus.lock = async (logs) => {
      seen.agesAtLockMs.push(world.nowMs - lastWinAtMs);
      const held = await lock(logs);
      return held && { ...held, append: (appends) => held.append(appends).then(noting) };
    };
    for (const endMs = world.nowMs + RUN_MS; world.nowMs < endMs; await process.sleep(world.random() * 400)) {
      const key = `result ${index}/${seen.results++}`;
      waiting.set(key, world.nowMs);
      await cache.getOrCompute(key, () => 0);
    }
  };
  const set = async ({ process, cache }: Member) => {
    for (const endMs = world.nowMs + RUN_MS; world.nowMs < endMs; ) {
      await cache.set('awaited', world.nowMs);
      if (setGapMs > 0) await process.sleep(setGapMs);
    }
  };
  const run = async () => {
    const fleet: Member[] = [];
    while (fleet.length <= processes) fleet.push(await open());
    await Promise.all([set(fleet[0]), ...fleet.slice(1).map(compute)]);
    // Nobody flushes or closes.
    await world.sleep(3000);
  };
  await world.runUntil(run());
  expect([waiting.size, seen.hints]).toEqual([0, 0]);
  expect(seen.longestMs).toBeLessThan(3000);
  return seen;
}

test.each([4, 24])('%i processes commit their results about once a second each, and take no lock', async (size) => {
  for (const seed of [1, 2]) {
    const { commits, results, agesAtLockMs } = await simulate(seed, size, 100);
    expect(agesAtLockMs).toEqual([]);
    expect(commits).toBeLessThan(results / 2);
    expect(commits / (RUN_MS / 1000)).toBeLessThan(size + 4);
  }
});

test('beside a writer that never pauses, results take the lock after seconds, and are durable within three', async () => {
  for (const seed of [1, 2]) {
    const { agesAtLockMs } = await simulate(seed, 4, 0);
    expect(agesAtLockMs.length).toBeGreaterThan(0);
    expect(Math.min(...agesAtLockMs)).toBeGreaterThan(1900);
  }
});
