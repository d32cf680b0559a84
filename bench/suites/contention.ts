import assert from 'node:assert';
import { setTimeout as sleep } from 'node:timers/promises';
import { connect, openCache, type Store } from 'varve';
import { inChild } from '../child.ts';
import { type Figure, sampled, timed, versus } from '../figures.ts';
import type { Place } from '../peers/peer.ts';
import { kilobyte } from './small-writes.ts';

const WARM_UP_SETS = 4000;
// Eight processes share the calls that one gets, so their compilers take much longer to settle.
const WINDOW_STARTS_MS = { early: 3000, settled: 20_000 };
const WINDOW_MS = 10_000;

interface Tally {
  readonly all: number;
  readonly early: number;
  readonly settled: number;
  readonly longestMs: number;
}

/** Each process awaits one durable `set` after another, so that nothing is grouped. */
export async function run(place: Place): Promise<Figure[]> {
  const rates: Record<string, number[]> = { 'eight processes': [], 'one process': [] };
  const earlyRates = structuredClone(rates);
  const shares: number[] = [];
  const longest: number[] = [];
  for (let round = 0; round < 3; round++) {
    for (const [label, count] of [
      ['one process', 1],
      ['eight processes', 8],
    ] as const) {
      const name = `contended-${round}-${count}`;
      const tallies = await Promise.all(
        Array.from({ length: count }, (_, index) =>
          inChild<Tally>(import.meta.url, 'write', place, name, index, count),
        ),
      );
      const total = tallies.reduce((sum, { settled }) => sum + settled, 0);
      rates[label].push(total / (WINDOW_MS / 1000));
      earlyRates[label].push(tallies.reduce((sum, { early }) => sum + early, 0) / (WINDOW_MS / 1000));
      const store = await connect(place);
      const cache = await openCache(store, { name, generation: 1 });
      assert.equal(
        cache.size,
        tallies.reduce((sum, { all }) => sum + all + 1, 0),
      );
      await cache.close();
      await store.drop(name);
      await store.close();
      if (count === 1) continue;
      shares.push(Math.min(...tallies.map(({ settled }) => settled)) / (total / count));
      longest.push(Math.max(...tallies.map(({ longestMs }) => longestMs)));
    }
  }
  const figure = versus('Eight processes writing one cache', 'sets/s', rates, { atLeast: 0.5 });
  const others = [
    { what: 'the same ratio in seconds 3 to 13', value: versus('', '', earlyRates, {}).goals[0].value },
    { what: "the slowest one's share of an even split", value: sampled('', shares).median, atLeast: 0.25 },
    { what: 'ms for the longest set', value: sampled('', longest).median },
  ];
  return [{ ...figure, goals: [...figure.goals, ...others] }];
}

/** On a cache of its own, so that each of eight processes has compiled as much of its code as a single one has. */
async function warmUp(store: Store, name: string): Promise<void> {
  const caches = [await openCache(store, { name, generation: 1 }), await openCache(store, { name, generation: 1 })];
  for (let count = 0; count < WARM_UP_SETS; count++) await caches[0].set(`${count}`, kilobyte());
  await Promise.all(caches.map((cache) => cache.close()));
  await store.drop(name);
}

export async function write(place: Place, name: string, index: number, count: number): Promise<Tally> {
  const store = await connect(place);
  await warmUp(store, `${name}-${index}`);
  const cache = await openCache<unknown>(store, { name, generation: 1 });
  await cache.set(`ready-${index}`, Date.now());
  while (cache.keys('ready-').length < count) await sleep(20);
  const startMs = Math.max(...(cache.getMany(cache.keys('ready-')) as number[]));
  const tally = { all: 0, early: 0, settled: 0, longestMs: 0 };
  while (Date.now() < startMs + WINDOW_STARTS_MS.settled + WINDOW_MS) {
    const value = kilobyte();
    const [ms] = await timed(() => cache.set(`${index}-${tally.all++}`, value));
    const elapsedMs = Date.now() - startMs;
    if (elapsedMs < WINDOW_STARTS_MS.early) continue;
    if (elapsedMs >= WINDOW_STARTS_MS.settled) tally.settled++;
    else if (elapsedMs < WINDOW_STARTS_MS.early + WINDOW_MS) tally.early++;
    tally.longestMs = Math.max(tally.longestMs, ms);
  }
  await store.close();
  return tally;
}
