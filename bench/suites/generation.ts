import assert from 'node:assert';
import { collectGarbage, type Figure, timed, versus } from '../figures.ts';
import { keyvPostgres } from '../peers/keyv-postgres.ts';
import type { Peer, Place } from '../peers/peer.ts';
import { postgresTable } from '../peers/postgres-table.ts';
import { s3Objects } from '../peers/s3-objects.ts';
import { slateDb } from '../peers/slatedb.ts';
import { varve } from '../peers/varve.ts';
import { drawPlans, type PlanEntry } from '../plans.ts';

const PLANS = 10_000;
const ROUNDS = 7;

type Times = Record<'write' | 'load' | 'decode', Record<string, number[]>>;

/** Writing and loading one generation, by each contestant in turn. Round 0 warms up the code, and does not count. */
export async function run(place: Place, templates: string[]): Promise<Figure[]> {
  const slow = s3Objects(place);
  const peers = [
    varve(place),
    await postgresTable(place, 'pglz'),
    await postgresTable(place, 'lz4'),
    keyvPostgres(place),
    slateDb(place),
  ];
  const times: Times = { write: {}, load: {}, decode: {} };
  for (let round = 0; round <= ROUNDS; round++) {
    const entries = drawPlans(templates, round, PLANS);
    // One object a key is so far behind that it runs only once, and last, as it leaves the server busy.
    for (const peer of round === ROUNDS ? [...peers, slow] : peers) {
      const measured = await measure(peer, round, entries);
      if (round === 0) continue;
      for (const step of ['write', 'load', 'decode'] as const)
        times[step][peer.name] = [...(times[step][peer.name] ?? []), measured[step]];
    }
  }
  const decode = versus('Cold open and decode every value', 'ms', times.decode, { atMost: 1 });
  return [
    versus('Cold open, every key then readable', 'ms', times.load, { atMost: 0.5 }),
    { ...decode, goals: [...decode.goals, { what: 'ms', value: decode.results[0].median, atMost: 1000 }] },
    versus('Write a generation', 'ms', times.write, { atMost: 0.4 }),
  ];
}

async function measure(peer: Peer, generation: number, entries: PlanEntry[]): Promise<Record<keyof Times, number>> {
  collectGarbage();
  const [write, close] = await timed(() => peer.write(generation, entries));
  await close();
  const keys = entries.map(({ key }) => key);
  collectGarbage();
  const [load, loaded] = await timed(() => peer.load(generation, keys));
  const [decode, values] = await timed(loaded.decode);
  await loaded.close();
  const isRight = entries.every(({ value }, index) => JSON.stringify(value) === JSON.stringify(values[index]));
  assert(isRight, `${peer.name} read back other data than it wrote`);
  return { write, load, decode: load + decode };
}
