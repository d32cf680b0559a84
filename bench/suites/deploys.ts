import assert from 'node:assert';
import { connect, openCache } from 'varve';
import { sql } from '../../test/support/servers.ts';
import { collectGarbage, type Figure, sampled, timed } from '../figures.ts';
import type { Peer, Place } from '../peers/peer.ts';
import { postgresTable } from '../peers/postgres-table.ts';
import { varve } from '../peers/varve.ts';
import { drawPlans, type PlanEntry } from '../plans.ts';

const PLANS = 1000;
const MEASURED_AFTER = [1, 10, 20, 30, 40, 50, 60, 70, 80, 90, 100];

interface Contestant {
  readonly name: string;
  readonly peer: Peer;
  deploy(generation: number, entries: PlanEntry[]): Promise<unknown>;
}

/** Cold opens after more and more deploys, each of which retires the one before. */
export async function run(place: Place, templates: string[]): Promise<Figure[]> {
  const table = await postgresTable(place, 'lz4');
  const contestants = [
    deploying(place, 'forced compaction', { maintenance: true, forced: true }),
    deploying(place, 'background compaction', { maintenance: true, forced: false }),
    deploying(place, 'no compaction', { maintenance: false, forced: false }),
    {
      name: table.name,
      peer: table,
      async deploy(generation: number, entries: PlanEntry[]): Promise<void> {
        await (await table.write(generation, entries))();
        await sql(place.consensus, 'DELETE FROM plans_lz4 WHERE generation < $1', [generation]);
      },
    },
  ];
  const first = deploying(place, 'first deploy', { maintenance: true, forced: false });
  await first.deploy(1, drawPlans(templates, 1, PLANS));

  const series: Figure['series'] = {};
  let latest: number[][] = [];
  for (let generation = 1; generation <= 100; generation++) {
    const entries = drawPlans(templates, generation, PLANS);
    for (const contestant of contestants) await contestant.deploy(generation, entries);
    if (!MEASURED_AFTER.includes(generation)) continue;
    const opens = [...contestants.map(({ peer }) => ({ peer, generation })), { peer: first.peer, generation: 1 }];
    if (generation === 1) await timeOpens(opens, templates, 40);
    latest = await timeOpens(opens, templates, generation === 100 ? 61 : 21);
    for (const [index, { name }] of contestants.entries()) {
      series[name] = [...(series[name] ?? []), [generation, sampled(name, latest[index]).median]];
    }
  }
  const results = [...contestants, first].map(({ name }, index) => sampled(name, latest[index]));
  const ratio = (index: number): { what: string; value: number } => ({
    what: `ratio to the first, with ${results[index].name}`,
    value: results[index].median / results[4].median,
  });
  const goals = [{ ...ratio(0), atMost: 1.1 }, { ...ratio(1), atMost: 1.5 }, ratio(2)];
  return [{ measure: 'Cold open after 100 deploys of 1,000 plans', unit: 'ms', results, goals, series }];
}

function deploying(
  place: Place,
  name: string,
  { maintenance, forced }: { maintenance: boolean; forced: boolean },
): Contestant {
  return {
    name,
    peer: varve({ ...place, maintenance } as Place, name),
    async deploy(generation: number, entries: PlanEntry[]): Promise<void> {
      const store = await connect({ ...place, maintenance });
      const cache = await openCache(store, { name, generation });
      await cache.setMany(entries);
      await cache.retirePrevious();
      if (forced) await cache.compact();
      await store.close();
    },
  };
}

/** In turns, so that whatever else the machine does hits all alike. */
async function timeOpens(
  opens: { peer: Peer; generation: number }[],
  templates: string[],
  rounds: number,
): Promise<number[][]> {
  const keys = Array.from({ length: PLANS }, (_, index) => `u${index}`);
  const samples = opens.map((): number[] => []);
  for (let round = 0; round < rounds; round++) {
    await collectGarbage();
    for (const turn of opens.keys()) {
      const index = (turn + round) % opens.length;
      const { peer, generation } = opens[index];
      const [ms, loaded] = await timed(() => peer.load(generation, keys));
      if (round === 0)
        assert.deepEqual(
          loaded.decode(),
          drawPlans(templates, generation, PLANS).map(({ value }) => value),
        );
      await loaded.close();
      samples[index].push(ms);
    }
  }
  return samples;
}
