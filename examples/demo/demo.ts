import { deepStrictEqual } from 'node:assert';
import { execFile } from 'node:child_process';
import { createHash, randomBytes } from 'node:crypto';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { PGlite } from '@electric-sql/pglite';
import { type CompactReport, connect, openCache, type StoreLocation } from 'varve';

const DEPLOYS = 5;
const CACHE_ADMIN = fileURLToPath(new URL('../../dist/cache-admin.js', import.meta.url));

/** The one view of the demo's own, which the last deploy changes. */
const OWN_VIEW = 'CREATE OR REPLACE VIEW sessions AS SELECT pid, state FROM pg_stat_activity';

type Plans = Map<string, unknown>;
/** A hash of each view's definition, by its name. */
type Fingerprints = Map<string, string>;

interface Demo {
  readonly location: StoreLocation;
  /** Unique, so that the demo touches nothing else in a store that is in use. */
  readonly name: string;
  readonly signal: AbortSignal;
}

async function timed<T>(work: () => Promise<T>): Promise<[T, number]> {
  const startMs = performance.now();
  return [await work(), performance.now() - startMs];
}

async function listViews(planner: PGlite): Promise<Fingerprints> {
  const { rows } = await planner.query<{ view: string; definition: string }>(
    "SELECT format('%I.%I', schemaname, viewname) AS view, definition FROM pg_views ORDER BY 1",
  );
  return new Map(rows.map(({ view, definition }) => [view, createHash('sha256').update(definition).digest('base64')]));
}

async function plan(planner: PGlite, view: string): Promise<unknown> {
  const { rows } = await planner.query<Record<string, unknown>>(`EXPLAIN (FORMAT JSON, VERBOSE) SELECT * FROM ${view}`);
  return rows[0]['QUERY PLAN'];
}

async function planAll(planner: PGlite, views: Fingerprints): Promise<Plans> {
  const plans: Plans = new Map();
  for (const view of views.keys()) plans.set(view, await plan(planner, view));
  return plans;
}

/** Background maintenance is off throughout, or it would leave nothing for `cache-admin compact` to do. */
async function deploy(
  { location, name, signal }: Demo,
  generation: number,
  plans: Plans,
  views: Fingerprints,
): Promise<void> {
  const store = await connect({ ...location, maintenance: false });
  try {
    const cache = await openCache(store, { name, generation, order: generation, signal });
    await cache.setMany(Array.from(plans, ([key, value]) => ({ key, value, fingerprint: views.get(key) })));
    await cache.retirePrevious({ signal });
  } finally {
    await store.close();
  }
}

/** A deploy that starts from the plans of the one before. Resolves to how many it carried over, and the views it planned. */
async function deployChange(
  { location, name, signal }: Demo,
  planner: PGlite,
  views: Fingerprints,
): Promise<[number, string[]]> {
  const store = await connect({ ...location, maintenance: false });
  try {
    const cache = await openCache(store, { name, generation: DEPLOYS + 1, order: DEPLOYS + 1, signal });
    const carried = await cache.carryOver({ signal });
    const planned: string[] = [];
    for (const [view, fingerprint] of views) {
      const compute = (): Promise<unknown> => {
        planned.push(view);
        return plan(planner, view);
      };
      await cache.getOrCompute(view, compute, { fingerprint });
    }
    await cache.retirePrevious({ signal });
    return [carried.length, planned];
  } finally {
    await store.close();
  }
}

/** The time from nothing to every plan decoded. Throws unless they are the planner's own. */
async function restart({ location, name, signal }: Demo, generation: number, plans: Plans): Promise<number> {
  const startMs = performance.now();
  const store = await connect({ ...location, maintenance: false });
  try {
    const cache = await openCache(store, { name, generation, signal });
    const loaded = new Map(cache.keys().map((key) => [key, cache.get(key)]));
    const elapsedMs = performance.now() - startMs;
    deepStrictEqual(loaded, plans);
    return elapsedMs;
  } finally {
    await store.close();
  }
}

async function compact({ location, name, signal }: Demo): Promise<CompactReport> {
  const env = { ...process.env, VARVE_DIR: 'dir' in location ? location.dir : undefined };
  const command = [CACHE_ADMIN, 'compact', name, '--json'];
  return JSON.parse((await promisify(execFile)(process.execPath, command, { env, signal })).stdout);
}

const number = (value: number): string => Math.round(value).toLocaleString('en-US');
const ms = (value: number): string => `${number(value)} ms`;
const row = (label: string, ...cells: string[]): void =>
  console.log(`  ${label.padEnd(10)}${cells.map((cell) => cell.padStart(22)).join('')}`);

async function play(demo: Demo): Promise<void> {
  const [planner, bootMs] = await timed(() => PGlite.create());
  try {
    console.log(
      `PGlite's own boot: ${ms(bootMs)}. A start without the cache pays that too; a start with it does not.\n`,
    );
    await planner.exec(OWN_VIEW);
    await showCompaction(demo, await showDeploys(demo, planner));
    await showCarryOver(demo, planner);
  } finally {
    await planner.close();
  }
}

async function showDeploys(demo: Demo, planner: PGlite): Promise<Plans> {
  const views = await listViews(planner);
  let plans: Plans = new Map();
  row('deploy', 'start without cache', 'start with cache', 'plans');
  for (let generation = 1; generation <= DEPLOYS; generation++) {
    const [planned, planningMs] = await timed(() => planAll(planner, views));
    plans = planned;
    await deploy(demo, generation, plans, views);
    row(String(generation), ms(planningMs), ms(await restart(demo, generation, plans)), number(plans.size));
  }
  console.log('\nWithout: plan every view. With: connect, load the generation and decode every plan.');
  console.log('Each deploy retired the one before.');
  return plans;
}

async function showCompaction(demo: Demo, plans: Plans): Promise<void> {
  console.log(`\n$ cache-admin compact ${demo.name}\n`);
  const { before, after } = await compact(demo);
  row('', 'updates', 'bytes');
  row('before', number(before.updates), number(before.bytes));
  row('after', number(after.updates), number(after.bytes));
  const afterMs = await restart(demo, DEPLOYS, plans);
  console.log(`\nStart with the cache after compaction: ${ms(afterMs)}. All ${plans.size} plans equal the planner's.`);
}

async function showCarryOver(demo: Demo, planner: PGlite): Promise<void> {
  await planner.exec(`${OWN_VIEW} WHERE state = 'active'`);
  const views = await listViews(planner);
  const [[carried, planned], deployMs] = await timed(() => deployChange(demo, planner, views));
  await restart(demo, DEPLOYS + 1, await planAll(planner, views));
  console.log(`\nDeploy ${DEPLOYS + 1} changes one view, and calls carryOver(). It takes ${ms(deployMs)}.`);
  console.log(`Plans carried over: ${carried}. Plans made: ${planned.length} (${planned.join(', ')}).`);
}

async function main(signal: AbortSignal): Promise<void> {
  const { VARVE_CONSENSUS: consensus, VARVE_BLOB: blob } = process.env;
  if (!consensus !== !blob) throw new Error('Set both VARVE_CONSENSUS and VARVE_BLOB, or neither.');
  const name = `demo-${randomBytes(6).toString('hex')}`;
  const where = consensus ? 'Postgres and S3' : 'the embedded store (SQLite and files)';
  console.log(`${DEPLOYS} deploys that cache the query plans of Postgres's built-in views, on ${where}.\n`);
  if (consensus && blob) {
    const store = await connect({ consensus, blob });
    await play({ location: { consensus, blob }, name, signal })
      .finally(() => store.drop(name))
      .finally(() => store.close());
  } else {
    const dir = await mkdtemp(join(tmpdir(), 'varve-demo-'));
    await play({ location: { dir }, name, signal }).finally(() => rm(dir, { recursive: true, force: true }));
  }
}

// An interrupted demo still cleans up.
const interrupted = new AbortController();
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => interrupted.abort());
main(interrupted.signal).catch((error) => {
  console.error(`The demo failed. ${error.message}`);
  process.exitCode = 1;
});
