import assert from 'node:assert';
import { setImmediate, setTimeout as sleep } from 'node:timers/promises';
import { connect, openCache } from 'varve';
import { inChild } from '../child.ts';
import { type Figure, type Goal, isShort, sampled, timed } from '../figures.ts';
import type { Place } from '../peers/peer.ts';

/** How a fleet of new processes asks for one list of keys. */
interface Warming {
  readonly processes: number;
  readonly keys: number;
  readonly order: 'at once' | 'the same' | 'its own';
  /** How long a computation blocks the event loop. A short one keeps a core busy, and a long one sleeps. */
  readonly planMs: number;
  readonly measure: string;
  readonly mostComputations?: number;
  /** The goal for the time with `exclusive`, as a ratio to the time without. */
  readonly mostRatio?: number;
}

const MANY_KEYS = { processes: 16, keys: 2000, planMs: 0.5, mostComputations: 2200 };
const WARMINGS: readonly Warming[] = [
  { processes: 8, keys: 300, planMs: 50, order: 'its own', measure: '8 × 300 plans of 50 ms, shuffled', mostRatio: 1 },
  { ...MANY_KEYS, order: 'at once', measure: '16 × 2,000 plans of 0.5 ms, all at once' },
  { ...MANY_KEYS, order: 'the same', measure: '16 × 2,000 plans of 0.5 ms, in one order' },
];

interface Warmed {
  readonly computations: number;
  readonly ms: number;
}

export async function run(place: Place): Promise<Figure[]> {
  const figures: Figure[] = [];
  for (const warming of isShort ? WARMINGS.slice(0, 1) : WARMINGS) {
    const fleets: Warmed[][] = [];
    for (const exclusive of [true, false]) {
      const start = (): Promise<Warmed> => inChild(import.meta.url, 'warm', place, warming, exclusive);
      fleets.push(await Promise.all(Array.from({ length: warming.processes }, start)));
    }
    const totals = fleets.map((fleet) => fleet.reduce((sum, { computations }) => sum + computations, 0));
    const slowest = fleets.map((fleet) => Math.max(...fleet.map(({ ms }) => ms)));
    const figure = (measure: string, unit: string, [own, other]: number[], goal: Goal): Figure => ({
      group: 'New processes warm the same keys',
      measure,
      unit,
      results: [sampled('exclusive', [own]), sampled('each for itself', [other])],
      goals: [goal],
    });
    const { measure, mostComputations, mostRatio } = warming;
    const ratio = { what: 'ratio to each for itself', value: slowest[0] / slowest[1], atMost: mostRatio };
    figures.push(
      figure(measure, 'computations', totals, { what: 'with exclusive', value: totals[0], atMost: mostComputations }),
      figure(`${measure}, until the last is done`, 'ms', slowest, ratio),
    );
  }
  return figures;
}

export async function warm(place: Place, warming: Warming, exclusive: boolean): Promise<Warmed> {
  const { processes, order, planMs } = warming;
  const store = await connect(place);
  const name = `warming-${order}-${exclusive}`;
  const cache = await openCache<string | number>(store, { name, generation: 1 });
  await cache.set(`ready/${process.pid}`, 0);
  while (cache.keys('ready/').length < processes) await sleep(20);

  const keys = Array.from({ length: warming.keys }, (_, index) => `plan-${index}`);
  if (order === 'its own') shuffle(keys);
  const get = (key: string): Promise<unknown> => cache.getOrCompute(key, () => plan(key, planMs), { exclusive });
  const [ms, values] = await timed(async () => {
    const got: unknown[] = [];
    if (order === 'at once') return Promise.all(keys.map(get));
    for (const key of keys) {
      got.push(await get(key));
      // A process that never let its event loop turn would not hear of the others' results.
      if (order === 'its own') await setImmediate();
    }
    return got;
  });
  assert.deepEqual(values, keys.map(textOf));
  const { computations } = cache.stats();
  await store.close();
  return { computations, ms };
}

function shuffle(keys: string[]): void {
  for (let index = keys.length - 1; index > 0; index--) {
    const other = Math.floor(Math.random() * (index + 1));
    [keys[index], keys[other]] = [keys[other], keys[index]];
  }
}

function plan(key: string, planMs: number): string {
  const start = process.cpuUsage();
  if (planMs >= 1) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, planMs);
  else
    for (let used = process.cpuUsage(start); used.user + used.system < planMs * 1000; ) used = process.cpuUsage(start);
  return textOf(key);
}

function textOf(key: string): string {
  return key.padEnd(1000, ' scan');
}
