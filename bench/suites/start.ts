import { sql } from '../../test/support/servers.ts';
import { inChild } from '../child.ts';
import { type Figure, isShort, sampled } from '../figures.ts';
import { type LinkSpeed, startLink } from '../link.ts';
import { keyvPostgres } from '../peers/keyv-postgres.ts';
import type { Peer, Place } from '../peers/peer.ts';
import { postgresTable } from '../peers/postgres-table.ts';
import { s3Objects } from '../peers/s3-objects.ts';
import { slateDb } from '../peers/slatedb.ts';
import { varve } from '../peers/varve.ts';
import { ON_POSTGRES_ALONE, WITHOUT_BUCKET } from '../peers/varve-postgres.ts';
import { drawPlans } from '../plans.ts';
import { buildPrograms, launch } from '../starts/launch.ts';
import { digestOf, type Task } from '../starts/start.ts';

const [FEW, MANY] = [150, 10_000];
const [LOOPBACK_ROUNDS, CLOUD_ROUNDS, FLEET_ROUNDS] = [7, 3, 1];
const FLEET = 16;
const CLOUD_POSTGRES: LinkSpeed = { delayMs: 1, bytesPerMs: 100_000 };
const CLOUD_S3: LinkSpeed = { delayMs: 25, bytesPerMs: 100_000 };
/** The first round checks every value, and does not count. Later ones check a sample. */
const SAMPLE_STRIDE = 97;
const TABLE = 'Postgres table with LZ4';

interface Contestant {
  readonly name: string;
  /** Its file in starts/. */
  readonly program: string;
  readonly peerAt: (place: Place) => Peer | Promise<Peer>;
  readonly overrides?: Partial<Place>;
  readonly mostPlans?: number;
}

const CONTESTANTS: readonly Contestant[] = [
  { name: 'Varve', program: 'varve', peerAt: varve },
  { name: ON_POSTGRES_ALONE, program: 'varve', peerAt: varve, overrides: WITHOUT_BUCKET },
  { name: TABLE, program: 'postgres-table', peerAt: (place): Promise<Peer> => postgresTable(place, 'lz4') },
  { name: 'Keyv on Postgres', program: 'keyv-postgres', peerAt: keyvPostgres },
  { name: 'SlateDB', program: 'slatedb', peerAt: slateDb },
  // It is so far behind with 10,000 that it would double the length of this suite.
  { name: 'S3 object a key', program: 's3-objects', peerAt: s3Objects, mostPlans: FEW },
];

/** The servers, as a new process reaches them. */
interface Route {
  readonly place: Place;
  readonly s3: string;
}

type Samples = Record<string, number[]>;
type Work = Omit<Task, 'place'>;
type Start = (contestant: Contestant, route: Route, work: Work) => ReturnType<typeof launch>;

/** The time from spawning a process to its first value, and to all of them. */
export async function run(place: Place, templates: string[]): Promise<Figure[]> {
  await buildPrograms(new Set(CONTESTANTS.map(({ program }) => program)));
  const digests = await inChild<Record<string, string>>(import.meta.url, 'fill', place, templates);
  const start: Start = ({ program, overrides }, route, work) =>
    launch(program, { ...work, place: { ...route.place, ...overrides } }, route.s3, digests[nameOf(work)]);

  const loopback = { place, s3: `${process.env.VARVE_TEST_S3}` };
  await takeTurns(start, loopback, 1, 1);
  const near = await takeTurns(start, loopback, LOOPBACK_ROUNDS, SAMPLE_STRIDE);
  const nearRows = rowsOf('A new process, with the servers on loopback', near, [1.7, 0.8, 0.9]);
  if (isShort) return nearRows;

  const [postgres, s3] = [await startLink(place.consensus, CLOUD_POSTGRES), await startLink(loopback.s3, CLOUD_S3)];
  const cloud = { place: { ...place, consensus: postgres.url }, s3: s3.url };
  const far = await takeTurns(start, cloud, CLOUD_ROUNDS, SAMPLE_STRIDE);
  postgres.close();
  s3.close();
  return [
    ...nearRows,
    ...rowsOf("A new process, with a cloud's delays", far, []),
    ...(await startFleets(start, loopback)),
  ];
}

function entrants(plans: number): Contestant[] {
  if (isShort) return CONTESTANTS.filter(({ name }) => name === 'Varve' || name === TABLE);
  return CONTESTANTS.filter(({ mostPlans = Infinity }) => plans <= mostPlans);
}

function nameOf({ plans, decodesAll, stride }: Work): string {
  return `${plans} ${decodesAll ? stride : 'first'}`;
}

/** Writes both generations for every contestant, and returns the digest that each kind of work must report. */
export async function fill(place: Place, templates: string[]): Promise<Record<string, string>> {
  const digests: Record<string, string> = {};
  for (const plans of [FEW, MANY]) {
    const entries = drawPlans(templates, plans, plans);
    for (const { peerAt, overrides } of entrants(plans)) {
      const close = await (await peerAt({ ...place, ...overrides })).write(plans, entries);
      await close();
    }
    const values = entries.map(({ value }) => value);
    digests[nameOf({ plans, decodesAll: false, stride: 1 })] = digestOf(values.slice(0, 1), 1);
    for (const stride of [1, SAMPLE_STRIDE])
      digests[nameOf({ plans, decodesAll: true, stride })] = digestOf(values, stride);
  }
  // As autovacuum would have done by the time that a service restarts.
  await sql(place.consensus, 'VACUUM ANALYZE');
  return digests;
}

function record(samples: Samples, { name }: Contestant, value: number): void {
  samples[name] = [...(samples[name] ?? []), value];
}

/** In turns, so that whatever else the machine does hits all alike. */
async function takeTurns(start: Start, route: Route, rounds: number, stride: number): Promise<Samples[]> {
  const [few, many, decoded]: Samples[] = [{}, {}, {}];
  for (let round = 0; round < rounds; round++) {
    for (const contestant of entrants(FEW)) {
      record(few, contestant, (await start(contestant, route, { plans: FEW, decodesAll: true, stride })).firstMs);
    }
    for (const contestant of entrants(MANY)) {
      const { firstMs, allMs } = await start(contestant, route, { plans: MANY, decodesAll: true, stride });
      record(many, contestant, firstMs);
      record(decoded, contestant, allMs);
    }
  }
  return [few, many, decoded];
}

function rowsOf(group: string, samples: Samples[], goals: number[]): Figure[] {
  const measures = ['150 plans, to the first value', '10,000 plans, to the first value', '10,000 plans, all decoded'];
  return measures.map((measure, row) => versusTable({ group, measure, unit: 'ms' }, samples[row], goals[row]));
}

function versusTable(title: Pick<Figure, 'group' | 'measure' | 'unit'>, samples: Samples, atMost?: number): Figure {
  const results = Object.entries(samples).map(([name, values]) => sampled(name, values));
  const value = results[0].median / sampled(TABLE, samples[TABLE]).median;
  return { ...title, results, goals: [{ what: 'ratio to table', value, atMost }] };
}

async function startFleets(start: Start, route: Route): Promise<Figure[]> {
  const startAll = async (contestant: Contestant, by: Route): Promise<number> => {
    const startOne = async (): Promise<number> =>
      (await start(contestant, by, { plans: MANY, decodesAll: false, stride: 1 })).firstMs;
    const beganAtMs = performance.now();
    const readyAfter = async (): Promise<number> => performance.now() - beganAtMs + (await startOne());
    return Math.max(...(await Promise.all(Array.from({ length: FLEET }, readyAfter))));
  };
  const [times, megabytes]: Samples[] = [{}, {}];
  // Counting takes a proxy, which would slow most those that read most. So that round is not timed.
  for (const contestant of entrants(MANY)) {
    const link = await startLink(route.place.consensus, { delayMs: 0, bytesPerMs: Infinity });
    await startAll(contestant, { ...route, place: { ...route.place, consensus: link.url } });
    record(megabytes, contestant, link.replyBytes / 1e6);
    link.close();
  }
  for (let round = 0; round < FLEET_ROUNDS; round++) {
    for (const contestant of entrants(MANY)) record(times, contestant, await startAll(contestant, route));
  }
  const group = `${FLEET} processes that start at once, with 10,000 plans`;
  return [
    versusTable({ group, measure: 'Until the last has its first value', unit: 'ms' }, times),
    versusTable({ group, measure: 'Sent by Postgres', unit: 'MB' }, megabytes),
  ];
}
