import { drawRows, type Results, round } from './report.ts';

/** The figures that matter most to a service: each one's suite, its measure there, and its title in the summary. */
const ROWS = [
  ['small-writes', 'Warm get', 'A warm `get`'],
  ['start', '150 plans, to the first value', 'A new process, to the first of 150 plans'],
  ['start', '10,000 plans, to the first value', 'A new process, to the first of 10,000 plans'],
  ['generation', 'Write a generation of 10,000 plans', 'Writing 10,000 plans'],
  ['small-writes', 'One durable 1 KB set', 'An awaited `set`, alone'],
  ['contention', '8 × 20/s, median', 'An awaited `set`, 8 processes × 20/s'],
  ['contention', '24 × 5/s, median', 'An awaited `set`, 24 processes × 5/s'],
  ['misses', '8 × plans of 50 ms without a pause, median', 'An `invalidate`, beside 8 processes that plan'],
  ['misses', '8 × 20 misses/s, median', 'An `invalidate`, 8 processes × 20 misses/s'],
  ['misses', "8 × 20 misses/s, the fleet's CPU", 'The CPU of those 8 processes'],
];

/** The table that opens docs/performance.md. The peer is the Postgres table, or the only other contestant. */
export function toSummary(results: Results): string {
  const rows = ROWS.flatMap(([suite, measure, title]) => {
    const figure = results[suite]?.figures.find((each) => each.measure === measure);
    if (!figure) return [];
    const [own, ...others] = figure.results;
    const peer = others.find(({ name }) => name.startsWith('Postgres')) ?? others[0];
    const cells = [own, peer].map(({ median }) => `${round(median)} ${figure.unit}`);
    return [[title, ...cells, `${round(own.median / peer.median)}×`, peer.name]];
  });
  return drawRows([['', 'Varve', 'Peer', 'Ratio', 'The peer'], ['---', '--:', '--:', '--:', '---'], ...rows]);
}
