import { cpus, totalmem } from 'node:os';
import { parseArgs } from 'node:util';
import { createServers, sql } from '../test/support/servers.ts';
import { inChild } from './child.ts';
import { type Figure, timed } from './figures.ts';
import { slateDbEnvironment } from './peers/slatedb.ts';
import { type Results, toText } from './report.ts';
import { save } from './saved.ts';

const SUITES = [
  'misses',
  'start',
  'generation',
  'small-writes',
  'deploys',
  'deploy-bytes',
  'round-trips',
  'compaction',
  'replace',
  'replace-scale',
  'contention',
  'warming',
  'scale',
];
const USAGE = `usage: npm run bench -- [--json] [--save | --short] [suite…]
  --json   print the figures as JSON
  --save   replace those suites' figures in bench/results.json, and their tables and chart in docs/
  --short  run misses, start, contention and warming briefly, for a first look
  suites: ${SUITES.join(', ')}`;

const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: { json: { type: 'boolean' }, save: { type: 'boolean' }, short: { type: 'boolean' } },
});
if (positionals.some((suite) => !SUITES.includes(suite)) || (flags.save && flags.short)) {
  console.error(USAGE);
  process.exit(2);
}
Object.assign(process.env, slateDbEnvironment(), {
  AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED: 'true',
  VARVE_BENCH_SHORT: String(flags.short),
});

const templates = await inChild<string[]>(new URL('plans.ts', import.meta.url), 'explainBuiltInViews');
const hardware = `${cpus().length} cores of ${cpus()[0].model}, ${Math.round(totalmem() / 2 ** 30)} GiB`;
const print = flags.json ? console.error : console.log;
const results: Results = {};
for (const suite of positionals.length > 0 ? positionals : SUITES) {
  const { consensus, blob, drop } = await createServers();
  try {
    const [{ server_version }] = await sql<{ server_version: string }>(consensus, 'SHOW server_version');
    const machine = `${hardware}, Node ${process.versions.node}, Postgres ${Number.parseFloat(server_version)}`;
    const module = new URL(`suites/${suite}.ts`, import.meta.url);
    const [ms, figures] = await timed(() => inChild<Figure[]>(module, 'run', { consensus, blob }, templates));
    for (const figure of figures) print(toText(figure));
    print(`${suite} took ${Math.round(ms / 1000)} s on ${machine}\n`);
    results[suite] = { machine, figures };
    // At once, so that a later suite that fails does not lose these.
    if (flags.save) await save(results, SUITES);
  } finally {
    await drop();
  }
}
if (flags.json) console.log(JSON.stringify(results, undefined, 1));
