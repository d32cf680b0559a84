import type { Figure } from '../figures.ts';
import { besideTable, type FleetTally, percentile, prepareFleets, ROW_MS, runFleet, TABLE } from '../fleet.ts';
import type { Place } from '../peers/peer.ts';
import type { Load } from '../starts/writer.ts';

/** For the whole fleet. */
const INVALIDATIONS_PER_SECOND = 10;
const PLANNERS = 8;

/** With the goals for the median and for the cores, as ratios to the table. */
const ROWS = [
  { processes: 8, misses: 20, goals: [5, 2.5] },
  { processes: 24, misses: 5, goals: [10, 4] },
  { processes: 16, misses: 50, goals: [60, 2] },
];

/** How long an awaited invalidation takes while new processes store results that nobody waits for. */
export async function run(place: Place): Promise<Figure[]> {
  await prepareFleets(place);
  const both = async (fleet: readonly Omit<Load, 'durationMs'>[]): Promise<FleetTally[]> => {
    const loads = fleet.map((load) => [{ ...load, durationMs: ROW_MS }]);
    return [...(await runFleet(place, 'Varve', loads)), ...(await runFleet(place, TABLE, loads))];
  };
  const group = 'An awaited invalidation, while new processes store results';
  const latency = (measure: string, tallies: FleetTally[], share: number, goal: number): Figure => {
    const latenciesMs = tallies.map((tally) => percentile(tally, share));
    return besideTable({ group, measure, unit: 'ms' }, latenciesMs, goal);
  };
  const figures: Figure[] = [];
  for (const planMs of [50, 200]) {
    const tallies = await both([...Array(PLANNERS).fill({ planMs }), { invalidations: INVALIDATIONS_PER_SECOND }]);
    const load = `${PLANNERS} × plans of ${planMs} ms without a pause`;
    figures.push(latency(`${load}, median`, tallies, 0.5, 5), latency(`${load}, p90`, tallies, 0.9, 10));
  }
  for (const { processes, misses, goals } of ROWS) {
    const tallies = await both(Array(processes).fill({ misses, invalidations: INVALIDATIONS_PER_SECOND / processes }));
    const load = `${processes} × ${misses} misses/s`;
    const cores = tallies.map((tally) => tally.cores);
    figures.push(
      latency(`${load}, median`, tallies, 0.5, goals[0]),
      besideTable({ group, measure: `${load}, the fleet's CPU`, unit: 'cores' }, cores, goals[1]),
    );
  }
  return figures;
}
