import { readFile, writeFile } from 'node:fs/promises';
import { cpus, totalmem } from 'node:os';
import { parseArgs } from 'node:util';
import { createServers, sql } from '../test/support/servers.ts';
import { drawChart } from './chart.ts';
import { inChild } from './child.ts';
import type { Figure } from './figures.ts';
import { slateDbEnvironment } from './peers/slatedb.ts';
import { toMarkdown, toText } from './report.ts';

const SUITES = ['generation', 'small-writes', 'deploys', 'round-trips', 'compaction', 'contention', 'scale', 'imports'];
const USAGE = `usage: npm run bench -- [--json] [--save | suite…]
  --json  print the figures as JSON
  --save  write them to bench/results.json, and their table and chart to docs/
  suites: ${SUITES.join(', ')}`;

const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: { json: { type: 'boolean' }, save: { type: 'boolean' } },
});
if (positionals.some((suite) => !SUITES.includes(suite)) || (flags.save && positionals.length > 0)) {
  console.error(USAGE);
  process.exit(2);
}
Object.assign(process.env, slateDbEnvironment(), { AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED: 'true' });

const templates = await inChild<string[]>(new URL('plans.ts', import.meta.url), 'explainBuiltInViews');
const figures: Figure[] = [];
let postgres = '';
for (const suite of positionals.length > 0 ? positionals : SUITES) {
  const { consensus, blob, drop } = await createServers();
  try {
    postgres = (await sql<{ server_version: string }>(consensus, 'SHOW server_version'))[0].server_version;
    const measured = await inChild<Figure[]>(
      new URL(`suites/${suite}.ts`, import.meta.url),
      'run',
      { consensus, blob },
      templates,
    );
    for (const figure of measured) (flags.json ? console.error : console.log)(toText(figure));
    figures.push(...measured);
  } finally {
    await drop();
  }
}

const machine = `${cpus().length} cores of ${cpus()[0].model}, ${Math.round(totalmem() / 2 ** 30)} GiB, Node ${process.versions.node}, Postgres ${Number.parseFloat(postgres)}`;
const json = `${JSON.stringify({ machine, figures }, undefined, 1)}\n`;
process.stdout.write(flags.json ? json : `${machine}\n`);
if (flags.save) {
  await writeFile(new URL('results.json', import.meta.url), json);
  const page = new URL('../docs/performance.md', import.meta.url);
  const table = `<!-- figures -->\nMeasured on ${machine}.\n\n${toMarkdown(figures)}\n<!-- end of figures -->`;
  await writeFile(page, (await readFile(page, 'utf8')).replace(/<!-- figures -->.*<!-- end of figures -->/s, table));
  for (const { series } of figures) if (series) await writeFile(new URL('open-time.svg', page), drawChart(series));
}
