import assert from 'node:assert';
import { setTimeout as sleep } from 'node:timers/promises';
import { connect, openCache } from 'varve';
import { inChild } from '../child.ts';
import { type Figure, sampled, timed } from '../figures.ts';
import type { Place } from '../peers/peer.ts';

const PROCESSES = 16;
const KEYS = 2000;
/** Each computation keeps a core busy for this long, as a planner does. */
const COMPUTE_MS = 0.5;

interface Warming {
  readonly name: string;
  readonly exclusive: boolean;
  readonly isConcurrent: boolean;
}

interface Warmed {
  readonly computations: number;
  readonly ms: number;
}

export async function run(place: Place): Promise<Figure[]> {
  const figures: Figure[] = [];
  for (const isConcurrent of [true, false]) {
    const fleets: Warmed[][] = [];
    for (const exclusive of [true, false]) {
      const warming = { name: `warming-${isConcurrent}-${exclusive}`, exclusive, isConcurrent };
      fleets.push(
        await Promise.all(
          Array.from({ length: PROCESSES }, () => inChild<Warmed>(import.meta.url, 'warm', place, warming)),
        ),
      );
    }
    const totals = fleets.map((fleet) => fleet.reduce((sum, { computations }) => sum + computations, 0));
    const slowest = fleets.map((fleet) => Math.max(...fleet.map(({ ms }) => ms)));
    const results = ([own, other]: number[]): Figure['results'] => [
      sampled('exclusive', [own]),
      sampled('each for itself', [other]),
    ];
    const group = '16 new processes warm the same 2,000 keys';
    const how = isConcurrent ? 'All keys at once' : 'One key after another';
    const goals = [{ what: 'with exclusive', value: totals[0], atMost: 2200 }];
    figures.push({ group, measure: how, unit: 'computations', results: results(totals), goals });
    figures.push({
      group,
      measure: `${how}, until the last is done`,
      unit: 'ms',
      results: results(slowest),
      goals: [],
    });
  }
  return figures;
}

export async function warm(place: Place, { name, exclusive, isConcurrent }: Warming): Promise<Warmed> {
  const store = await connect(place);
  const cache = await openCache<string | number>(store, { name, generation: 1 });
  await cache.set(`ready/${process.pid}`, 0);
  while (cache.keys('ready/').length < PROCESSES) await sleep(20);

  const keys = Array.from({ length: KEYS }, (_, index) => `plan-${index}`);
  const get = (key: string): Promise<unknown> => cache.getOrCompute(key, () => plan(key), { exclusive });
  const [ms, values] = await timed(async () => {
    const got: unknown[] = [];
    if (isConcurrent) return Promise.all(keys.map(get));
    for (const key of keys) got.push(await get(key));
    return got;
  });
  assert.deepEqual(values, keys.map(textOf));
  const { computations } = cache.stats();
  await store.close();
  return { computations, ms };
}

function plan(key: string): string {
  const start = process.cpuUsage();
  for (let used = process.cpuUsage(start); used.user + used.system < COMPUTE_MS * 1000; )
    used = process.cpuUsage(start);
  return textOf(key);
}

function textOf(key: string): string {
  return key.padEnd(1000, ' scan');
}
