import assert from 'node:assert';
import { createHash, type Hash } from 'node:crypto';
import { inChild } from '../child.ts';
import { collectGarbage, type Figure, timed, versus } from '../figures.ts';
import { keyvPostgres } from '../peers/keyv-postgres.ts';
import type { Peer, Place } from '../peers/peer.ts';
import { postgresTable } from '../peers/postgres-table.ts';
import { s3Objects } from '../peers/s3-objects.ts';
import { slateDb } from '../peers/slatedb.ts';
import { varve } from '../peers/varve.ts';
import { drawPlans } from '../plans.ts';

const PLANS = 10_000;
const ROUNDS = 7;

type Samples = Record<string, number[]>;

/** Writing and loading a generation. A process that starts has no plans in memory, so the loads get one of their own. */
export async function run(place: Place, templates: string[]): Promise<Figure[]> {
  const [writes, digests] = await inChild<[Samples, string[]]>(import.meta.url, 'write', place, templates);
  const [loads, decodes] = await inChild<[Samples, Samples]>(import.meta.url, 'load', place, digests);
  const decode = versus('Cold open and decode every value', 'ms', decodes, { atMost: 1 });
  return [
    versus('Cold open, every key then readable', 'ms', loads, { atMost: 0.5 }),
    { ...decode, goals: [...decode.goals, { what: 'ms', value: decode.results[0].median, atMost: 1000 }] },
    versus('Write a generation', 'ms', writes, { atMost: 0.4 }),
  ];
}

/** Each round is a generation. One object a key is so far behind that it runs in the last round only. */
async function contestantsOf(place: Place): Promise<Peer[][]> {
  const tables = [await postgresTable(place, 'pglz'), await postgresTable(place, 'lz4')];
  const peers = [varve(place), ...tables, keyvPostgres(place), slateDb(place)];
  return Array.from({ length: ROUNDS + 1 }, (_, round) => (round === ROUNDS ? [...peers, s3Objects(place)] : peers));
}

/** Round 0 warms up the code, and does not count. */
function record(samples: Samples, { name }: Peer, round: number, ms: number): void {
  if (round > 0) samples[name] = [...(samples[name] ?? []), ms];
}

function digestOf(values: readonly unknown[]): string {
  return values
    .reduce((hash: Hash, value) => hash.update(`${JSON.stringify(value)}\n`), createHash('sha256'))
    .digest('hex');
}

export async function write(place: Place, templates: string[]): Promise<[Samples, string[]]> {
  const samples: Samples = {};
  const digests: string[] = [];
  for (const [round, peers] of (await contestantsOf(place)).entries()) {
    const entries = drawPlans(templates, round, PLANS);
    digests.push(digestOf(entries.map(({ value }) => value)));
    for (const peer of peers) {
      await collectGarbage();
      const [ms, close] = await timed(() => peer.write(round, entries));
      await close();
      record(samples, peer, round, ms);
    }
  }
  return [samples, digests];
}

export async function load(place: Place, digests: string[]): Promise<[Samples, Samples]> {
  const [loads, decodes]: Samples[] = [{}, {}];
  const keys = Array.from({ length: PLANS }, (_, index) => `u${index}`);
  const measure = async (peer: Peer, round: number): Promise<void> => {
    const [loadMs, loaded] = await timed(() => peer.load(round, keys));
    const [decodeMs, values] = await timed(loaded.decode);
    await loaded.close();
    assert.equal(digestOf(values), digests[round], `${peer.name} read back other data than it wrote`);
    record(loads, peer, round, loadMs);
    record(decodes, peer, round, loadMs + decodeMs);
  };
  for (const [round, peers] of (await contestantsOf(place)).entries()) {
    for (const peer of peers) {
      await collectGarbage();
      await measure(peer, round);
    }
  }
  return [loads, decodes];
}
