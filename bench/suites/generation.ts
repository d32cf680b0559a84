import assert from 'node:assert';
import { collectGarbage, type Figure, sampled, timed, versus } from '../figures.ts';
import { keyvPostgres } from '../peers/keyv-postgres.ts';
import type { Place } from '../peers/peer.ts';
import { postgresTable } from '../peers/postgres-table.ts';
import { slateDb } from '../peers/slatedb.ts';
import { varve } from '../peers/varve.ts';
import { ON_POSTGRES_ALONE, varvePostgres } from '../peers/varve-postgres.ts';
import { drawPlans } from '../plans.ts';
import { digestOf } from '../starts/start.ts';

const PLANS = 10_000;
const ROUNDS = 3;

/** Writing a generation. Round 0 warms up the code and does not count, and the last round is read back. */
export async function run(place: Place, templates: string[]): Promise<Figure[]> {
  const peers = [
    varve(place),
    varvePostgres(place),
    await postgresTable(place, 'lz4'),
    keyvPostgres(place),
    slateDb(place),
  ];
  const samples = Object.fromEntries(peers.map(({ name }): [string, number[]] => [name, []]));
  for (let round = 0; round <= ROUNDS; round++) {
    const entries = drawPlans(templates, round, PLANS);
    for (const peer of peers) {
      await collectGarbage();
      const [ms, close] = await timed(() => peer.write(round, entries));
      await close();
      if (round > 0) samples[peer.name].push(ms);
    }
  }
  const written = drawPlans(templates, ROUNDS, PLANS);
  const keys = written.map(({ key }) => key);
  const digest = digestOf(
    written.map(({ value }) => value),
    1,
  );
  for (const peer of peers) {
    const loaded = await peer.load(ROUNDS, keys);
    assert.equal(digestOf(loaded.decode(), 1), digest, `${peer.name} read back other data than it wrote`);
    await loaded.close();
  }
  // The goal is a ratio to the best rival, and Varve is no rival of its own.
  const { [ON_POSTGRES_ALONE]: alone, ...rivals } = samples;
  const figure = versus('Write a generation of 10,000 plans', 'ms', rivals, { atMost: 0.4 });
  return [{ ...figure, results: figure.results.toSpliced(1, 0, sampled(ON_POSTGRES_ALONE, alone)) }];
}
