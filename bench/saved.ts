import { readFile, writeFile } from 'node:fs/promises';
import { drawChart } from './chart.ts';
import { type Results, toMarkdown } from './report.ts';
import { toSummary } from './summary.ts';

const RESULTS = new URL('results.json', import.meta.url);
const PAGE = new URL('../docs/performance.md', import.meta.url);

/** Replaces the saved figures of the suites in `measured`, keeps those of the other `suites`, and redraws the page. */
export async function save(measured: Results, suites: readonly string[]): Promise<void> {
  const all: Results = { ...JSON.parse(await readFile(RESULTS, 'utf8')), ...measured };
  const results = Object.fromEntries(suites.filter((suite) => suite in all).map((suite) => [suite, all[suite]]));
  await writeFile(RESULTS, `${JSON.stringify(results, undefined, 1)}\n`);
  const page = (await readFile(PAGE, 'utf8'))
    .replace(/(?<=<!-- summary -->\n).*(?=<!-- end of summary -->)/s, () => `${toSummary(results)}\n`)
    .replace(/(?<=<!-- figures -->\n).*(?=<!-- end of figures -->)/s, () => `${toMarkdown(results)}\n`);
  await writeFile(PAGE, page);
  for (const { series } of Object.values(results).flatMap(({ figures }) => figures)) {
    if (series) await writeFile(new URL('open-time.svg', PAGE), drawChart(series));
  }
}
