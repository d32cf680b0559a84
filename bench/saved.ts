import { readFile, writeFile } from 'node:fs/promises';
import { drawChart } from './chart.ts';
import { type Results, toMarkdown } from './report.ts';

const RESULTS = new URL('results.json', import.meta.url);
const PAGE = new URL('../docs/performance.md', import.meta.url);

/** Replaces the saved figures of the suites in `measured`, keeps those of the other `suites`, and redraws the page. */
export async function save(measured: Results, suites: readonly string[]): Promise<void> {
  const all: Results = { ...JSON.parse(await readFile(RESULTS, 'utf8')), ...measured };
  const results = Object.fromEntries(suites.filter((suite) => suite in all).map((suite) => [suite, all[suite]]));
  await writeFile(RESULTS, `${JSON.stringify(results, undefined, 1)}\n`);
  const tables = (): string => `<!-- figures -->\n${toMarkdown(results)}\n<!-- end of figures -->`;
  await writeFile(PAGE, (await readFile(PAGE, 'utf8')).replace(/<!-- figures -->.*<!-- end of figures -->/s, tables));
  for (const { series } of Object.values(results).flatMap(({ figures }) => figures)) {
    if (series) await writeFile(new URL('open-time.svg', PAGE), drawChart(series));
  }
}
