import { type Figure, isShort, sampled } from '../figures.ts';
import { besideTable, type FleetTally, percentile, prepareFleets, ROW_MS, runFleet, TABLE } from '../fleet.ts';
import type { Place } from '../peers/peer.ts';

const SWEEP_STEP_MS = 3000;

/** With the goals for the median and the p99, as ratios to the table. Those of two processes are Varve 0.1's. */
const ROWS = [
  { processes: 2, sets: 20, goals: [2.1, 4.7] },
  { processes: 8, sets: 20, goals: [5, 10] },
  { processes: 8, sets: 50, goals: [8, 10] },
  { processes: 24, sets: 5, goals: [8, 10] },
];
const SWEEP = { processes: 8, sets: [25, 50, 100, 200, 400] };

/** New processes each set 1 KB at random moments, whether or not their last write is done. */
export async function run(place: Place): Promise<Figure[]> {
  await prepareFleets(place);
  const both = async (processes: number, sets: number, leftOutMs?: number): Promise<FleetTally[]> => {
    const loads = Array(processes).fill([{ sets, durationMs: ROW_MS }]);
    return [...(await runFleet(place, 'Varve', loads, leftOutMs)), ...(await runFleet(place, TABLE, loads, leftOutMs))];
  };
  const group = 'Processes × awaited sets of 1 KB, in one cache';
  const cpuMs = (await both(1, 20, 0)).map(({ cores, latenciesMs }) => (cores * ROW_MS) / latenciesMs.length);
  const figures = [besideTable({ group, measure: '1 × 20/s, CPU for each set', unit: 'ms' }, cpuMs, 2.5)];
  for (const { processes, sets, goals } of ROWS) {
    const tallies = await both(processes, sets);
    for (const [index, share] of [0.5, 0.99].entries()) {
      const measure = `${processes} × ${sets}/s, ${index === 0 ? 'median' : 'p99'}`;
      const latenciesMs = tallies.map((tally) => percentile(tally, share));
      figures.push(besideTable({ group, measure, unit: 'ms' }, latenciesMs, goals[index]));
    }
  }
  return isShort ? figures : [...figures, ...(await sweep(place))];
}

/** The shard is saturated where the commits a second stop growing, and each commit takes more sets instead. */
async function sweep(place: Place): Promise<Figure[]> {
  const loads = SWEEP.sets.map((sets) => ({ sets, durationMs: SWEEP_STEP_MS }));
  const tallies = await runFleet(place, 'Varve', Array(SWEEP.processes).fill(loads));
  return tallies.map((tally, index) => ({
    group: `${SWEEP.processes} processes under a rising load`,
    measure: `${(SWEEP.processes * loads[index].sets).toLocaleString('en-US')} sets a second`,
    unit: 'ms',
    results: [sampled('Median', [percentile(tally, 0.5)]), sampled('p99', [percentile(tally, 0.99)])],
    goals: [
      { what: 'commits a second', value: tally.commitsPerSecond },
      { what: "writers' cores", value: tally.cores },
    ],
  }));
}
