import { createHash } from 'node:crypto';
import { MemoryConsensus } from '@varve/consensus';
import { codecs, type Shard } from 'varve';
import { beforeEach, expect, test, vi } from 'vitest';
import { meter } from '../support/metering.ts';
import { Oracle } from './oracle.ts';
import { type Link, Process } from './process.ts';
import { World } from './world.ts';

// These run the default sizes and timeouts on virtual time, without faults.

// Virtual time would run on while another thread compresses a large block, and no two runs would be alike.
vi.mock('../../packages/shard/src/part/lz4.ts', async (original) => {
  const lz4 = await original<typeof import('../../packages/shard/src/part/lz4.ts')>();
  return { ...lz4, compressAside: async (raw: Buffer) => lz4.compress(raw) };
});

type Rows = Shard<string, Uint8Array>;

function simulated(seed = 1) {
  const world = new World({ tape: [], faultPercent: 0, seed });
  const oracle = new Oracle(world);
  const consensus = new MemoryConsensus({
    nowMs: () => 1e12 + world.nowMs,
    setTimer: (delayMs, run) => world.schedule(delayMs, run),
  });
  async function start(count: number, link?: Link, maintenance = true) {
    const process = new Process(world, oracle);
    const store = process.connect({ maintenance, consensus, tuning: {} });
    const shards: Rows[] = [];
    for (let at = 0; at < count; at++)
      shards.push(await store.openShard(`s${at}`, { key: codecs.string, value: codecs.bytes }));
    process.link = link;
    return { process, store, shards };
  }
  const run = (work: () => Promise<unknown>) => world.runUntil(work(), 3_600_000);
  return { world, consensus, start, run };
}

// The values do not compress. They are the same on every run, as their checksums' digits change how long a send takes.
let rows = 0;
beforeEach(() => {
  rows = 0;
});
const noise = (outputLength: number) => createHash('shake256', { outputLength }).update(`${rows++}`).digest();
const row = (bytes: number) => ({ key: 'k', value: noise(bytes), diff: 1 });
const at = (ts: number) => ({ expectedUpper: ts, newUpper: ts + 1 });
const rowsAt = (shards: Rows[], ts: number, bytes: number) =>
  shards.map((shard) => ({ shard, updates: [{ ...row(bytes), ts }] }));

test('a lone appendAll lands however long it takes to send, also on a state that is out of date', async () => {
  const { start, run } = simulated();
  await run(async () => {
    const { store, shards } = await start(6, { bytesPerMs: 10, roundTripMs: 50 });
    const other = await start(1);
    for (let ts = 0; ts < 3; ts++) {
      if (ts > 0) await other.shards[0].hold(`hold ${ts}`);
      expect(await store.appendAll(rowsAt(shards, ts, 60_000), at(ts))).toEqual({ ok: true });
    }
  });
});

test('shards whose checkpoints fall due together all get them, one with each commit', async () => {
  const { world, consensus, start, run } = simulated();
  await run(async () => {
    const { process, store, shards } = await start(4, undefined, false);
    for (let ts = 0; ts < 7; ts++) await store.appendAll(rowsAt(shards, ts, 60_000), at(ts));
    process.link = { bytesPerMs: 1000, roundTripMs: 0 };
    for (let ts = 7; ts < 265; ts++) {
      const startMs = world.nowMs;
      await store.appendAll(rowsAt(shards, ts, 1), at(ts));
      expect(world.nowMs - startMs).toBeLessThan(600);
    }
    for (const { name } of shards) expect((await consensus.scan(name))?.entries.length).toBeLessThan(12);
  });
});

test.each([
  { roundTripMs: 20, bytesPerMs: Infinity, thinkMs: 0 },
  { roundTripMs: 100, bytesPerMs: 1000, thinkMs: 0 },
  { roundTripMs: 20, bytesPerMs: Infinity, thinkMs: 600 },
  // The slowest link on which docs/guarantees.md promises progress beside busy writers.
  { roundTripMs: 100, bytesPerMs: 40, thinkMs: 0 },
])('equal callers of appendAll all get their share: %o', async ({ thinkMs, ...link }) => {
  const { start, run } = simulated();
  await run(async () => {
    const writers = [await start(4, link), await start(4, link), await start(4, link)];
    const wins = writers.map(() => 0);
    await Promise.all(
      writers.map(async ({ process, store, shards }, index) => {
        for (let ts = 0; ts < 40; await process.sleep(thinkMs)) {
          const result = await store.appendAll(rowsAt(shards, ts, 4000), at(ts));
          if (result.ok) wins[index]++;
          ts = result.ok ? ts + 1 : result.uppers[0];
        }
      }),
    );
    expect(Math.min(...wins), `${wins}`).toBeGreaterThanOrEqual(3);
  });
});

test('a call that rivals have kept busy past its timeout still reports the conflict', async () => {
  const { start, run } = simulated(2);
  await run(async () => {
    const link = { roundTripMs: 100, bytesPerMs: 10 };
    const writers = [await start(4, link), await start(4, link), await start(4, link)];
    const appending = writers.map(async ({ process, store, shards }) => {
      for (let ts = 0; ts < 40; await process.sleep(0)) {
        const result = await store.appendAll(rowsAt(shards, ts, 4000), at(ts));
        ts = result.ok ? ts + 1 : result.uppers[0];
      }
    });
    await expect(Promise.all(appending)).resolves.toHaveLength(3);
  });
});

test('a caller that is only ever behind does not hold a busy one back', async () => {
  const { world, start, run } = simulated();
  await run(async () => {
    const [busy, late] = [await start(2), await start(2)];
    for (let ts = 0; ts < 20; ts++) {
      const startMs = world.nowMs;
      await busy.store.appendAll(rowsAt(busy.shards, ts, 1), at(ts));
      expect(world.nowMs - startMs).toBeLessThan(100);
      if (ts > 5)
        expect(await late.store.appendAll(rowsAt(late.shards, ts - 5, 1), at(ts - 5))).toMatchObject({ ok: false });
    }
  });
});

test('appendAll without bounds lands over a slow link, beside a writer that never pauses', async () => {
  const { start, run } = simulated();
  await run(async () => {
    const slow = await start(4, { bytesPerMs: 100, roundTripMs: 50 });
    const busy = await start(1, { bytesPerMs: Infinity, roundTripMs: 40 });
    let isDone = false;
    const appending = (async () => {
      while (!isDone) await busy.shards[0].append([row(1)]);
    })();
    const { ts } = await slow.store.appendAll(slow.shards.map((shard) => ({ shard, updates: [row(60_000)] })));
    isDone = true;
    await appending;
    expect((await slow.shards[3].stats()).upper).toBe(ts + 1);
  });
});

test('a handle that is far behind downloads no more of the log than a new one', async () => {
  const { start, run } = simulated();
  await run(async () => {
    const [old, writer] = [await start(1, undefined, false), await start(1)];
    for (let count = 0; count < 100; count++) await writer.shards[0].append([row(40_000)]);
    await writer.store.close();
    const counts = meter(old.store);
    expect((await old.shards[0].stats()).upper).toBe(100);
    const { scanBytes } = counts;
    counts.reset();
    await old.store.openUntyped('s0');
    expect(scanBytes).toBe(counts.scanBytes);
  });
});

test.each([
  { beside: 'appends that are uploaded', count: 1, rivalBytes: 40_000, bytes: 1 },
  { beside: 'appends whose merges are uploaded', count: 1, rivalBytes: 8000, bytes: 100_000 },
  { beside: 'appendAll', count: 2, rivalBytes: 40_000, bytes: 1 },
])('a replace lands beside $beside, with keys all around its range', async ({ count, rivalBytes, bytes }) => {
  const { world, start, run } = simulated();
  await run(async () => {
    const far = await start(1, { bytesPerMs: Infinity, roundTripMs: 100 });
    const rivals = [await start(count), await start(count)];
    let isBusy = true;
    const writing = rivals.map(async ({ process, store, shards }) => {
      const updates = ['a', 'z'].map((key) => ({ ...row(rivalBytes), key }));
      for (; isBusy; await process.sleep(20)) await store.appendAll(shards.map((shard) => ({ shard, updates })));
    });
    await far.process.sleep(200);
    const [startMs, wanted] = [world.nowMs, row(bytes)];
    const { ts } = await far.shards[0].replace([wanted], { range: { key: 'k' } }).finally(() => {
      isBusy = false;
    });
    expect(world.nowMs - startMs).toBeLessThan(5000);
    await Promise.all(writing);
    const { leases } = (await far.store.openUntyped('s0')).machine.state;
    expect([...leases.values()].filter(({ job }) => job?.startsWith('replace'))).toEqual([]);
    const found = await (await far.shards[0].reader()).get('k', ts);
    expect(found.map(({ value, diff }) => [wanted.value.equals(value), diff])).toEqual([[true, 1]]);
  });
});
