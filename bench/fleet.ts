import assert from 'node:assert';
import type { ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { connect, openCache } from 'varve';
import { sql } from '../test/support/servers.ts';
import { type Figure, isShort, sampled } from './figures.ts';
import type { Place } from './peers/peer.ts';
import { buildPrograms, forkProgram } from './starts/launch.ts';
import type { Contestant, Job, Load, Tally } from './starts/writer.ts';

export const TABLE = 'Postgres table';
/** How long the load of one row counts. */
export const ROW_MS = isShort ? 4000 : 10_000;
const LEFT_OUT_MS = 2000;

/** What a whole fleet did under one load. */
export interface FleetTally {
  readonly latenciesMs: readonly number[];
  readonly cores: number;
  /** Zero for the table. */
  readonly commitsPerSecond: number;
}

export async function prepareFleets(place: Place): Promise<void> {
  await sql(place.consensus, 'CREATE TABLE entries (key text PRIMARY KEY, value text)');
  await sql(place.consensus, 'CREATE TABLE results (key text PRIMARY KEY, value text, id text)');
  await sql(place.consensus, 'CREATE INDEX ON results (id)');
  await buildPrograms(['writer']);
}

/**
 * Starts a new process for each list of loads, sets them off together once all have connected, and tallies each step.
 * Before the first step, its load runs for `leftOutMs` and does not count.
 */
export async function runFleet(
  place: Place,
  contestant: Contestant,
  counted: readonly (readonly Load[])[],
  leftOutMs = LEFT_OUT_MS,
): Promise<FleetTally[]> {
  const name = 'fleet';
  const jobs = counted.map((loads, index): Job => {
    return { place, contestant, name, index, loads: [{ ...loads[0], durationMs: leftOutMs }, ...loads] };
  });
  if (contestant !== TABLE) await createCache(place, name);
  const children = jobs.map(() => forkProgram('writer'));
  await Promise.all(children.map((child, index) => ask(child, jobs[index])));
  const [answers, commits] = await Promise.all([
    Promise.all(children.map((child) => ask<Tally[]>(child, 'start'))),
    contestant === TABLE ? [] : countCommits(jobs[0]),
  ]);
  await Promise.all(children.map((child) => ask(child, 'close')));
  checkStored(await takeKeys(jobs[0]), answers.flat());
  return counted[0].map(({ durationMs }, step) => ({
    latenciesMs: answers.flatMap((tallies) => tallies[step + 1].latenciesMs),
    cores: answers.reduce((sum, tallies) => sum + tallies[step + 1].cpuMs, 0) / durationMs,
    commitsPerSecond: ((commits[step + 1] ?? 0) * 1000) / durationMs,
  }));
}

export function percentile({ latenciesMs }: FleetTally, share: number): number {
  return latenciesMs.toSorted((a, b) => a - b)[Math.round((latenciesMs.length - 1) * share)];
}

/** One line of the report, from Varve's figure and the table's. */
export function besideTable(
  title: Pick<Figure, 'group' | 'measure' | 'unit'>,
  [own, table]: readonly number[],
  atMost?: number,
): Figure {
  const results = [sampled('Varve', [own]), sampled(TABLE, [table])];
  return { ...title, results, goals: [{ what: 'ratio to table', value: own / table, atMost }] };
}

/** How far the log grows under each load. */
async function countCommits({ place, name, loads }: Job): Promise<number[]> {
  const seqnos = [0];
  let endMs = performance.now();
  for (const { durationMs } of loads) {
    endMs += durationMs;
    await sleep(Math.max(endMs - performance.now(), 0));
    const text = 'SELECT seqno::int FROM varve.varve_heads WHERE name = $1';
    seqnos.push((await sql<{ seqno: number }>(place.consensus, text, [name]))[0].seqno);
  }
  return loads.map((_, index) => seqnos[index + 1] - seqnos[index]);
}

async function ask<T>(child: ChildProcess, message: object | string): Promise<T> {
  const gone = new AbortController();
  const onExit = (): void => gone.abort(new Error('a writer failed'));
  child.once('exit', onExit).send(message);
  const [answer] = await once(child, 'message', { signal: gone.signal });
  child.off('exit', onExit);
  return answer;
}

/** Lists what is stored, and removes it. */
async function takeKeys({ place, contestant, name }: Job): Promise<string[]> {
  if (contestant === TABLE) {
    const rows = await sql<{ key: string }>(place.consensus, 'SELECT key FROM entries UNION SELECT key FROM results');
    await sql(place.consensus, 'TRUNCATE entries, results');
    return rows.map(({ key }) => key);
  }
  await using store = await connect(place);
  const cache = await openCache(store, { name, generation: 1 });
  const keys = cache.keys();
  await cache.close();
  await store.drop(name);
  return keys;
}

/** The cache is there before the fleet starts, as the table is. */
async function createCache(place: Place, name: string): Promise<void> {
  await using store = await connect(place);
  await openCache(store, { name, generation: 1 });
}

/** Of the entries whose id nobody invalidated, exactly those that were written must be stored. */
function checkStored(stored: readonly string[], tallies: readonly Tally[]): void {
  const invalidated = new Set(tallies.flatMap((tally) => tally.invalidated));
  const untouched = (keys: readonly string[]): string[] =>
    keys.filter((key) => !invalidated.has(key.split('/')[0])).sort();
  assert.deepEqual(untouched(stored), untouched(tallies.flatMap(({ keys }) => keys)));
}
