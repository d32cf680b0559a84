import assert from 'node:assert';
import type { ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { connect, openCache } from 'varve';
import { sql } from '../../test/support/servers.ts';
import { type Figure, type Sampled, sampled } from '../figures.ts';
import type { Place } from '../peers/peer.ts';
import { buildPrograms, forkProgram } from '../starts/launch.ts';
import type { Contestant, Job, Load, Tally } from '../starts/writer.ts';

const LEFT_OUT_MS = 2000;
const ROW_MS = 10_000;
const SWEEP_STEP_MS = 3000;
const TABLE = 'Postgres table';

/** With the goals for the median and the p99, as ratios to the table. Those of two processes are the last release's. */
const ROWS = [
  { processes: 2, perSecond: 20, goals: [2.1, 4.7] },
  { processes: 8, perSecond: 20, goals: [5, 10] },
  { processes: 8, perSecond: 50, goals: [8, 10] },
  { processes: 24, perSecond: 5, goals: [8, 10] },
];
const SWEEP = { processes: 8, perSecond: [25, 50, 100, 200, 400] };

interface JointTally extends Tally {
  readonly commits: number;
}

/** New processes each set 1 KB at random moments, whether or not their last write is done. */
export async function run(place: Place): Promise<Figure[]> {
  await sql(place.consensus, 'CREATE TABLE entries (key text PRIMARY KEY, value text)');
  await buildPrograms(['writer']);
  const figures: Figure[] = [];
  for (const { processes, perSecond, goals } of ROWS) {
    const loads = [{ perSecond, durationMs: ROW_MS }];
    const [own] = await measure(place, 'Varve', processes, loads);
    const [table] = await measure(place, TABLE, processes, loads);
    for (const [index, share] of [0.5, 0.99].entries()) {
      const results = [percentile('Varve', own, share), percentile(TABLE, table, share)];
      figures.push({
        group: 'Processes × sets of 1 KB, in one cache',
        measure: `${processes} × ${perSecond}/s, ${index === 0 ? 'median' : 'p99'}`,
        unit: 'ms',
        results,
        goals: [{ what: 'ratio to table', value: results[0].median / results[1].median, atMost: goals[index] }],
      });
    }
  }
  return [...figures, ...(await sweep(place))];
}

/** The shard is saturated where the commits a second stop growing, and each commit takes more sets instead. */
async function sweep(place: Place): Promise<Figure[]> {
  const loads = SWEEP.perSecond.map((perSecond) => ({ perSecond, durationMs: SWEEP_STEP_MS }));
  const tallies = await measure(place, 'Varve', SWEEP.processes, loads);
  return tallies.map((tally, index) => ({
    group: `${SWEEP.processes} processes under a rising load`,
    measure: `${(SWEEP.processes * loads[index].perSecond).toLocaleString('en-US')} sets a second`,
    unit: 'ms',
    results: [percentile('Median', tally, 0.5), percentile('p99', tally, 0.99)],
    goals: [
      { what: 'commits a second', value: tally.commits / (SWEEP_STEP_MS / 1000) },
      { what: "writers' cores", value: tally.cpuMs / SWEEP_STEP_MS },
    ],
  }));
}

function percentile(name: string, { latenciesMs }: Tally, share: number): Sampled {
  return sampled(name, [latenciesMs.toSorted((a, b) => a - b)[Math.round((latenciesMs.length - 1) * share)]]);
}

/** Starts the processes together once all have connected, and gives their joint tally for each load. */
async function measure(
  place: Place,
  contestant: Contestant,
  processes: number,
  counted: Load[],
): Promise<JointTally[]> {
  const name = `${processes}x${counted[0].perSecond}`;
  const loads = [{ perSecond: counted[0].perSecond, durationMs: LEFT_OUT_MS }, ...counted];
  const children = Array.from({ length: processes }, () => forkProgram('writer'));
  await Promise.all(
    children.map((child, index) => ask(child, { place, contestant, name, index, loads } satisfies Job)),
  );
  const [answers, commits] = await Promise.all([
    Promise.all(children.map((child) => ask<Tally[]>(child, 'start'))),
    counted.length > 1 ? countCommits(place, name, loads) : [],
  ]);
  await Promise.all(children.map((child) => ask(child, 'close')));
  const tallies = loads.map((_, index) => ({
    latenciesMs: answers.flatMap((answer) => answer[index].latenciesMs),
    cpuMs: answers.reduce((sum, answer) => sum + answer[index].cpuMs, 0),
    commits: commits[index],
  }));
  const written = tallies.reduce((sum, { latenciesMs }) => sum + latenciesMs.length, 0);
  assert.equal(await takeCount(place, contestant, name), written);
  return tallies.slice(1);
}

/** How far the log grows under each load. */
async function countCommits(place: Place, name: string, loads: readonly Load[]): Promise<number[]> {
  const seqnos = [0];
  let endMs = performance.now();
  for (const { durationMs } of loads) {
    endMs += durationMs;
    await sleep(endMs - performance.now());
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

/** Counts what is stored, and removes it. */
async function takeCount(place: Place, contestant: Contestant, name: string): Promise<number> {
  if (contestant === TABLE) return (await sql(place.consensus, 'DELETE FROM entries RETURNING 1')).length;
  await using store = await connect(place);
  const cache = await openCache(store, { name, generation: 1 });
  const { size } = cache;
  await cache.close();
  await store.drop(name);
  return size;
}
