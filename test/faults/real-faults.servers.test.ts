import { randomInt } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import { type FaultProxy, startProxy } from '../support/proxy.ts';
import { createBucket, type PrivatePostgres, sql, startPostgres } from '../support/servers.ts';
import { caughtUp, pauseReplay, resumeReplay, startStandbys, switchOver } from '../support/standbys.ts';
import { audit } from './audit.ts';
import { Fleet, ROLES } from './fleet.ts';
import { verdictOn } from './history.ts';
import { APPEND, MERGE } from './interference.ts';
import { blobRows, keysOf } from './references.ts';
import { setUp } from './workload.ts';

const SECONDS = Number(process.env.VARVE_SOAK_SECONDS ?? 12);
if (!(SECONDS > 0)) throw new Error('VARVE_SOAK_SECONDS must be a positive number of seconds.');
/** A soak is a series of rounds, each audited and then deleted, so that its length is not limited by the servers' space. */
const ROUNDS = Math.ceil(SECONDS / 60);
/** For starting, settling and auditing a round, and for each fault to get its turn, on a slow machine. */
const SLACK_MS = 240_000;
/** More than a reply's headers, and less than a part that is not inline. */
const INTO_THE_BODY = 900;
const GET_WHOLE_PART = /^GET \S+\.part(?!.*\r\nrange:)/is;

/** Resolves to false if the fault found nothing to hit. */
type Faults = Record<string, () => Promise<unknown>>;

function armed(proxy: FaultProxy, arm: () => Promise<unknown>) {
  return () => Promise.race([arm(), sleep(2000, false)]).finally(() => proxy.heal());
}

function resetting(proxy: FaultProxy) {
  return async () => {
    const { connections } = proxy;
    proxy.resetConnections();
    return connections > 0;
  };
}

/** Two servers that take turns as the primary. */
interface Cluster {
  primary: PrivatePostgres;
  standby: PrivatePostgres;
}

function postgresFaults(proxy: FaultProxy, cluster: Cluster): Faults {
  let target = cluster.primary;
  proxy.route = () => target.url;
  return {
    async switchovers() {
      const { primary, standby } = cluster;
      await switchOver(primary, standby);
      Object.assign(cluster, { primary: standby, standby: primary });
      // The name goes on pointing at the demoted primary, and the connections made meanwhile stay there.
      await sleep(randomInt(300, 1000));
      target = cluster.primary;
    },
    async 'visits to a lagging standby'() {
      await caughtUp(cluster.standby, cluster.primary);
      await pauseReplay(cluster.standby);
      await sleep(500);
      target = cluster.standby;
      proxy.resetConnections();
      await sleep(randomInt(300, 1000));
      target = cluster.primary;
      await resumeReplay(cluster.standby);
    },
    async 'Postgres crashes'() {
      await cluster.primary.crash();
      // Now and then the outage outlasts the workers' leases and deadlines.
      await sleep(randomInt(4) === 0 ? 3000 : 0);
      await cluster.primary.up();
      await sleep(1500);
    },
    'Postgres resets': resetting(proxy),
    'swallowed append replies': armed(proxy, () => proxy.swallowReply(APPEND)),
    'swallowed merge replies': armed(proxy, () => proxy.swallowReply(MERGE)),
    'late commits': armed(proxy, async () => {
      const deliver = await proxy.holdRequest(APPEND);
      setTimeout(deliver, randomInt(900, 1500));
    }),
  };
}

function s3Faults(proxy: FaultProxy): Faults {
  return {
    'S3 resets': resetting(proxy),
    'stalled bodies': armed(proxy, () => proxy.stallReply(INTO_THE_BODY, GET_WHOLE_PART)),
    'cut bodies': armed(proxy, () => proxy.cutReply(INTO_THE_BODY, GET_WHOLE_PART)),
    'swallowed PUT replies': armed(proxy, () => proxy.swallowReply(/^PUT /)),
    '503s': armed(proxy, () => Promise.all(Array.from({ length: 5 }, () => proxy.answer503()))),
  };
}

function blobTableFaults(proxy: FaultProxy): Faults {
  // Prepared statements go by name.
  const [get, put] = ['varve_get_', 'varve_put_'];
  return {
    'stalled reads': armed(proxy, () => proxy.stallReply(INTO_THE_BODY, get)),
    'cut reads': armed(proxy, () => proxy.cutReply(INTO_THE_BODY, get)),
    'swallowed put replies': armed(proxy, () => proxy.swallowReply(put)),
  };
}

/** Injects faults one after another in random order, for `durationMs` and until each has hit. */
async function inject(faults: Faults, durationMs: number, count: (what: string) => void): Promise<void> {
  const endMs = performance.now() + durationMs;
  const missing = new Set(Object.keys(faults));
  while (performance.now() < endMs + (missing.size > 0 ? SLACK_MS / 2 : 0)) {
    const names = missing.size > 0 ? [...missing] : Object.keys(faults);
    const name = names[randomInt(names.length)];
    await sleep(randomInt(800));
    if ((await faults[name]()) === false) continue;
    missing.delete(name);
    count(name);
  }
  expect([...missing], 'the faults that never happened').toEqual([]);
}

async function round(
  cluster: Cluster,
  isAlone: boolean,
  durationMs: number,
  count: (what: string) => void,
): Promise<void> {
  const bucket = await createBucket();
  const blob = isAlone ? 'postgres' : bucket.url;
  const location = () => ({ consensus: cluster.primary.url, blob });
  const [toPostgres, toS3] = await Promise.all([
    startProxy(cluster.primary.url),
    startProxy(`${process.env.VARVE_TEST_S3}`),
  ]);
  // The faults of the blobs' table have a proxy of their own, as a fault that ends disarms all those of its proxy.
  const inFront = await startProxy(toPostgres.url);
  try {
    await sql(cluster.primary.url, 'DROP SCHEMA IF EXISTS varve CASCADE');
    await setUp(location());
    const fleet = new Fleet([...ROLES, 'shard writer', 'cache writer'], {
      location: { consensus: (isAlone ? inFront : toPostgres).url, blob },
      s3Endpoint: toS3.url,
    });
    await fleet.progress();
    const kills = Object.fromEntries(ROLES.map((role) => [`killed ${role}s`, () => fleet.kill(role)]));
    const lanes = [kills, postgresFaults(toPostgres, cluster), isAlone ? blobTableFaults(inFront) : s3Faults(toS3)];
    // All lanes end before a failure is thrown, or one could start Postgres again after the test has removed it.
    for (const lane of await Promise.allSettled(lanes.map((faults) => inject(faults, durationMs, count)))) {
      if (lane.status === 'rejected') throw lane.reason;
    }
    await fleet.progress();
    const history = await fleet.stop();

    const codes = ['Unavailable', 'OutcomeUnknown', 'LeaseExpired'];
    await audit(location(), history, {
      listBlobs: () => (isAlone ? blobRows(cluster.primary.url) : keysOf(bucket)),
      codes,
    });
    for (const call of history) {
      if (call.rows || call.kind === 'update') count(`${verdictOn(call)} writes`);
      else if (call.outcome === 'ok' && call.kind !== 'open') count(`${call.kind} runs`);
    }
  } finally {
    await Promise.all([toPostgres.close(), toS3.close(), inFront.close()]);
    // After a failure, the last requests of the workers may keep the bucket from being deleted.
    await bucket.drop().catch(() => onTestFinished(bucket.drop));
  }
}

const first = await startPostgres();
afterAll(first.down);
const [second] = await startStandbys(first, 1);
afterAll(second.down);
const servers: Cluster = { primary: first, standby: second };

test.for([
  ['S3', SECONDS * (2 / 3)],
  ['Postgres', SECONDS / 3],
] as const)(
  'under real faults with parts in %s, every acknowledged write is present once, every refused one absent, and no blob leaks',
  {
    timeout: SECONDS * 1000 + ROUNDS * SLACK_MS,
  },
  async ([parts, seconds]) => {
    const counts = new Map<string, number>();
    const count = (what: string) => void counts.set(what, (counts.get(what) ?? 0) + 1);

    for (let done = 0; done < ROUNDS; done++)
      await round(servers, parts === 'Postgres', (seconds * 1000) / ROUNDS, count);

    const summary = [...counts.keys()].sort().map((what) => `${counts.get(what)} ${what}`);
    process.stdout.write(`${Math.round(seconds)} s of real faults, with parts in ${parts}: ${summary.join(', ')}\n`);
  },
);
