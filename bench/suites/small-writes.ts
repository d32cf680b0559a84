import assert from 'node:assert';
import { randomBytes } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import pg from 'pg';
import { type Cache, connect, openCache } from 'varve';
import { inChild } from '../child.ts';
import { type Figure, timed, versus } from '../figures.ts';
import type { Place } from '../peers/peer.ts';

const UPSERT = {
  name: 'upsert',
  text: 'INSERT INTO entries VALUES ($1, $2) ON CONFLICT (key) DO UPDATE SET value = excluded.value',
};
const SINGLE_ROUNDS = 10;
const BURSTS = 31;
const PINGS = 100;
/** A commit is alone after the first pause. At the second, the log counts as busy, and is read in portions. */
const [LONE_PAUSE_MS, BUSY_PAUSE_MS] = [100, 10];

/** 1 KB that does not compress. */
export function kilobyte(): string {
  return randomBytes(768).toString('base64');
}

/** The same in every process of one machine. */
function sharedClockMs(): number {
  return Number(process.hrtime.bigint()) / 1e6;
}

export async function run(place: Place): Promise<Figure[]> {
  const store = await connect(place);
  const cache = await openCache<string>(store, { name: 'small', generation: 1 });
  const pool = new pg.Pool({ connectionString: place.consensus, max: 10 });
  await pool.query('CREATE TABLE entries (key text PRIMARY KEY, value text)');
  const writers: Record<string, (key: string, value: string) => Promise<unknown>> = {
    Varve: (key, value): Promise<void> => cache.set(key, value),
    'Postgres upsert': (key, value): Promise<unknown> => pool.query({ ...UPSERT, values: [key, value] }),
  };

  const single: Record<string, number[]> = { Varve: [], 'Postgres upsert': [] };
  const concurrent: Record<string, number[]> = { Varve: [], 'Postgres upsert': [] };
  for (let round = 0; round < 2 * SINGLE_ROUNDS; round++) {
    for (const [name, write] of Object.entries(writers)) {
      for (let index = 0; index < 300; index++) {
        const value = kilobyte();
        const [ms] = await timed(() => write(`one-${round}-${index}`, value));
        // The first half lets the compiler warm up.
        if (round >= SINGLE_ROUNDS) single[name].push(ms);
      }
    }
  }
  for (let round = 0; round <= BURSTS; round++) {
    for (const [name, write] of Object.entries(writers)) {
      const values = Array.from({ length: 1000 }, kilobyte);
      const [ms] = await timed(() => Promise.all(values.map((value, index) => write(`many-${round}-${index}`, value))));
      // Round 0 opens the connections.
      if (round > 0) concurrent[name].push(1e6 / ms);
      // Background work that this round has set off must not slow the other contestant.
      await sleep(200);
    }
  }
  const stored = await openCache(store, { name: 'small', generation: 1 });
  assert.deepEqual(
    [stored.size, (await pool.query('SELECT count(*)::int FROM entries')).rows[0].count],
    Array(2).fill(600 * SINGLE_ROUNDS + 1000 * (BURSTS + 1)),
  );
  await stored.close();
  await pool.end();

  const figures = [
    versus('One durable 1 KB set', 'ms', single, { atMost: 3 }),
    versus('1,000 concurrent durable sets', 'sets/s', concurrent, { atLeast: 5 }),
    warmGet(cache),
  ];
  await cache.close();
  const lone = await propagate(place, await openCache(store, { name: 'lone', generation: 1 }), LONE_PAUSE_MS);
  const busy = await propagate(place, await openCache(store, { name: 'busy', generation: 1 }), BUSY_PAUSE_MS);
  await store.close();
  const seen = (what: string, delays: number[], bound: { atMost?: number }): Figure =>
    versus(`${what} seen by another process`, 'ms', { Varve: delays, 'one durable set': single.Varve }, bound);
  return [
    ...figures,
    seen('A lone commit', lone, { atMost: 10 }),
    { ...seen('One of 100 commits a second', busy, {}), goals: [] },
  ];
}

function warmGet(cache: Cache<string>): Figure {
  const keys = cache
    .keys()
    .slice(0, 10_000)
    .map((key) => Buffer.from(key).toString())
    .sort(() => Math.random() - 0.5);
  const map = new Map(cache.keys().map((key) => [key, cache.get(key)]));
  // Two loops, so that each call site sees one type, as it would in an application.
  const loops = {
    Varve(): number {
      let hits = 0;
      for (let pass = 0; pass < 100; pass++) for (const key of keys) if (cache.get(key) !== undefined) hits++;
      return hits;
    },
    'Map.get'(): number {
      let hits = 0;
      for (let pass = 0; pass < 100; pass++) for (const key of keys) if (map.get(key) !== undefined) hits++;
      return hits;
    },
  };
  const samples: Record<string, number[]> = { Varve: [], 'Map.get': [] };
  for (let round = 0; round < 15; round++) {
    for (const [name, loop] of Object.entries(loops)) {
      const startMs = performance.now();
      assert.equal(loop(), 1e6);
      samples[name].push(performance.now() - startMs);
    }
  }
  return versus('Warm get', 'ns', samples, { atMost: 3 });
}

/** From the call of `set` in this process to the watcher's call in another. */
async function propagate(place: Place, cache: Cache<unknown>, pauseMs: number): Promise<number[]> {
  const delays = inChild<number[]>(import.meta.url, 'follow', place, cache.name);
  while (!cache.has('ready')) await sleep(20);
  await sleep(200);
  for (let ping = 0; ping < PINGS; ping++) {
    const padding = kilobyte();
    await cache.set(`ping-${ping}`, { padding, sentMs: sharedClockMs() });
    await sleep(pauseMs);
  }
  return delays;
}

export async function follow(place: Place, name: string): Promise<number[]> {
  const cache = await openCache<{ sentMs: number }>(await connect(place), { name, generation: 1 });
  await cache.set('ready', { sentMs: 0 });
  const delays: number[] = [];
  cache.watch(({ key }) => delays.push(sharedClockMs() - Number(cache.get(key)?.sentMs)));
  while (delays.length < PINGS) await sleep(100);
  return delays;
}
