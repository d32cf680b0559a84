import { type Host, systemHost } from '@varve/base';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { memoryBackend, type OpenOptions } from '../../../../test/support/backends.ts';
import { contents, gate, strings, useFakeTime } from '../../../../test/support/shards.ts';
import { applyChange } from '../state/change.ts';
import { marking, marksOf, settingRetainMs, timeBy } from '../state/history.ts';
import { initialState } from '../state/state.ts';
import type { Shard } from './shard.ts';

const HOUR_MS = 3_600_000;
const DAY_MS = 24 * HOUR_MS;
const gone = { code: 'SinceAdvanced' };
const pass = (ms: number) => vi.advanceTimersByTimeAsync(ms);

/** A store on fake time, whose database clock can be set apart from it. */
function setUp() {
  useFakeTime();
  const clock = { skewMs: 0, now: () => Date.now() + clock.skewMs };
  const host: Host = { ...systemHost, nowMs: clock.now, pace: () => undefined };
  const backend = memoryBackend(host);
  onTestFinished(backend.dispose);
  const open = async (settings: { retainMs?: number | null; retain?: number }, options: OpenOptions = {}) =>
    (await backend.open({ maintenance: false, ...options })).openShard('orders', { ...strings, ...settings });
  return { backend, clock, open };
}

/** Overwrites the one key, so that each time can be told by its value. */
async function write(shard: Shard<string, string>) {
  const { upper } = await shard.stats();
  const retraction = upper > 0 ? [{ key: 'k', value: `v${upper - 1}`, diff: -1 }] : [];
  return (await shard.append([...retraction, { key: 'k', value: `v${upper}`, diff: 1 }])).ts;
}

describe('timeAt', () => {
  test('is never late, and at most a second early, beside two busy writers', async () => {
    const { clock, open } = setUp();
    const writers = [await open({ retainMs: HOUR_MS }), await open({})];
    const committedAt: number[] = [];
    for (let index = 0; index < 200; index++) {
      committedAt[await write(writers[index % 3 ? 0 : 1])] = clock.now();
      await pass([7, 130, 40, 2500, 1, 610][index % 6]);
    }
    await pass(1000);
    const reader = await open({}, { readOnly: true });
    for (let date = committedAt[0] + 1; date < clock.now(); date += 173) {
      const ts = await reader.timeAt(new Date(date));
      expect(committedAt[ts]).toBeLessThan(date);
      expect(ts).toBeGreaterThanOrEqual(committedAt.findLastIndex((at) => at < date - 1000));
    }
    await expect(reader.timeAt(committedAt[0])).rejects.toMatchObject(gone);
  });

  test('does not date a commit by when its writer began it', async () => {
    const { backend, clock, open } = setUp();
    const shard = await open({ retainMs: HOUR_MS });
    await write(shard);
    await pass(5000);
    const stall = gate();
    const append = backend.consensus.append.bind(backend.consensus);
    vi.spyOn(backend.consensus, 'append').mockImplementationOnce((...args) => stall.opened.then(() => append(...args)));
    const writing = write(shard);
    await pass(20_000);
    const before = clock.now();
    stall.open();
    await writing;
    await pass(5000);
    expect([await shard.timeAt(before), await shard.timeAt(before + 1)]).toEqual([0, 1]);
  });

  test('knows a lone commit once it is acknowledged, and the rest of a burst once the handle has closed', async () => {
    const { clock, open } = setUp();
    const shard = await open({ retainMs: HOUR_MS });
    const reader = await open({}, { readOnly: true });
    await write(shard);
    clock.skewMs += 10;
    expect(await reader.timeAt(clock.now() - 1)).toBe(0);
    for (let index = 0; index < 5; index++) await write(shard);
    await shard.close();
    clock.skewMs += 10;
    expect(await reader.timeAt(clock.now() - 1)).toBe(5);
  });

  test('gives the latest time for a date to come, also without retainMs, which a past date needs', async () => {
    const { clock, open } = setUp();
    const shard = await open({});
    await write(shard);
    await pass(5000);
    expect(await shard.timeAt(clock.now() + 1)).toBe(0);
    await expect(shard.timeAt(clock.now() - 1)).rejects.toThrow(/Open it with retainMs/);
  });

  test('does not take a clock that has gone back for an earlier commit', async () => {
    const { clock, open } = setUp();
    const shard = await open({ retainMs: HOUR_MS });
    await write(shard);
    await pass(60_000);
    const between = clock.now() - 10_000;
    await write(shard);
    clock.skewMs = -30_000;
    await write(shard);
    await pass(5000);
    expect(await shard.timeAt(between)).toBe(0);
    await pass(30_000);
    expect([await shard.timeAt(between), await shard.timeAt(clock.now())]).toEqual([0, 2]);
  });

  test.each(['yesterday', new Date(Number.NaN), undefined, 1e300])('refuses the date %s', async (date) => {
    const shard = await setUp().open({ retainMs: 1 });
    await expect(shard.timeAt(date as Date)).rejects.toMatchObject({ code: 'InvalidArgument' });
  });
});

describe('retainMs', () => {
  test.each([undefined, 0])('with retain %s, keeps its span through compaction, and no more', async (retain) => {
    const { clock, open } = setUp();
    const shard = await open({ retainMs: 10_000, retain });
    for (let index = 0; index < 30; index++) {
      await write(shard);
      await pass(2000);
      await shard.compact();
      if (index < 5) continue;
      const ts = await shard.timeAt(clock.now() - 10_000);
      expect(await contents(shard, ts)).toMatchObject([{ value: `v${index - 5}` }]);
      expect(await shard.stats()).toMatchObject({ since: index - 5, retainMs: 10_000, holds: [] });
    }
    await expect(shard.timeAt(clock.now() - 13_000)).rejects.toMatchObject(gone);
  });

  test('frees an idle shard, in the background or when a later process compacts', async () => {
    const { open } = setUp();
    const first = await open({ retainMs: HOUR_MS }, { maintenance: true });
    for (let index = 0; index < 5; index++) await write(first);
    await pass(HOUR_MS - 1);
    expect(await first.stats()).toMatchObject({ since: 0, updates: 9 });
    await pass(HOUR_MS / 10);
    expect(await first.stats()).toMatchObject({ since: 4, updates: 1 });
    await write(first);
    await first.close();
    await pass(2 * HOUR_MS);
    expect(await (await open({})).compact()).toMatchObject({ since: 5, after: { updates: 1 }, blockedBy: [] });
  });

  test('is kept up by processes that only open and close', async () => {
    const { open } = setUp();
    const writer = await open({ retainMs: HOUR_MS });
    for (let index = 0; index < 3; index++) await write(writer);
    await writer.close();
    await pass(2 * HOUR_MS);
    await (await open({}, { maintenance: true })).close();
    expect((await (await open({}, { readOnly: true })).stats()).since).toBe(2);
  });

  test('protects what a retain given with it would give up, can be removed, and does not stop finalize', async () => {
    const { open } = setUp();
    const plain = await open({});
    for (let index = 0; index < 3; index++) await write(plain);
    expect((await (await open({ retain: 0, retainMs: HOUR_MS })).stats()).since).toBe(0);
    await expect(plain.hold('varve:retainMs')).rejects.toMatchObject({ code: 'InvalidArgument' });
    const stats = await (await open({ retainMs: null })).stats();
    expect([stats.since, stats.retainMs]).toEqual([2, undefined]);
    await (await open({ retainMs: HOUR_MS })).finalize();
    await pass(5000);
    expect(await (await open({ retainMs: HOUR_MS })).stats()).toMatchObject({ since: Infinity, holds: [] });
  });

  test.each([-1, 1.5, '1', Number.NaN])('refuses %s', async (retainMs) => {
    await expect(setUp().open({ retainMs: retainMs as number })).rejects.toMatchObject({ code: 'InvalidArgument' });
  });

  test('stays small over years, exact for the last minutes, and within a few percent of a date’s age', () => {
    const retainMs = 3 * 365 * DAY_MS;
    let state = initialState('s', { kind: 'shard', keyCodec: '', valueCodec: '' }, { retain: 0, gcDelayMs: 0 });
    state = applyChange(state, { ...settingRetainMs(state, retainMs, 0) });
    const committedAt: number[] = [];
    let nowMs = 0;
    for (const [gapMs, commits] of [
      [3 * DAY_MS, 400],
      [HOUR_MS, 200],
      [60_000, 100],
      [600, 450],
    ]) {
      for (let count = 0; count < commits; count++) {
        nowMs += gapMs;
        state = applyChange(state, { append: { upper: committedAt.push(nowMs), runs: [] } });
        state = applyChange(state, { ...marking(state, { ts: state.upper - 1, atMs: nowMs }) });
      }
    }
    expect(JSON.stringify([...state.meta]).length).toBeLessThan(32_000);
    for (let ageMs = retainMs; ageMs > 1; ageMs *= 0.9) {
      const ts = timeBy(marksOf(state), nowMs - ageMs) as number;
      const slackMs = ageMs < 200_000 ? 0 : ageMs * 0.06;
      expect(ts).toBeGreaterThanOrEqual(state.since);
      expect(committedAt[ts]).toBeLessThan(nowMs - ageMs);
      expect(committedAt[ts + 1]).toBeGreaterThanOrEqual(nowMs - ageMs - slackMs);
    }
    expect(nowMs - committedAt[state.since]).toBeLessThan(retainMs * 1.06);
  });
});
