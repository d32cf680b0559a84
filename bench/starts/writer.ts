// One process of a fleet that writes. It answers three messages in turn: its job, "start" and "close".
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { setImmediate, setTimeout as sleep } from 'node:timers/promises';
import type { Place } from '../peers/peer.ts';

export type Contestant = 'Varve' | 'Postgres table';

/** What one process does for a while. Rates are calls a second. */
export interface Load {
  readonly durationMs: number;
  /** Awaited sets of new keys. */
  readonly sets?: number;
  /** Computations of new keys, whose results nobody waits to see stored. */
  readonly misses?: number;
  /** Misses follow each other without a pause, and each blocks the event loop for this long. */
  readonly planMs?: number;
  /** Awaited invalidations of one id. */
  readonly invalidations?: number;
}

export interface Job {
  readonly place: Place;
  readonly contestant: Contestant;
  /** Of the cache. */
  readonly name: string;
  readonly index: number;
  readonly loads: readonly Load[];
}

/** Of the calls begun under one load. */
export interface Tally {
  /** Of the sets and the invalidations. */
  readonly latenciesMs: number[];
  /** Each key begins with the id that its entry depends on, and a slash. */
  readonly keys: string[];
  readonly invalidated: string[];
  cpuMs: number;
}

interface Writer {
  set(key: string, value: string): Promise<unknown>;
  miss(key: string, id: string, compute: () => string): Promise<unknown>;
  invalidate(id: string): Promise<unknown>;
  close(): Promise<void>;
}

const IDS = 1000;

async function openVarve({ place, name }: Job): Promise<Writer> {
  const { connect, openCache } = await import('varve');
  const store = await connect(place);
  const cache = await openCache<string>(store, { name, generation: 1 });
  return {
    set: (key, value): Promise<void> => cache.set(key, value),
    miss: (key, id, compute): Promise<string> => cache.getOrCompute(key, compute, { dependsOn: [id] }),
    invalidate: (id): Promise<string[]> => cache.invalidate([id]),
    close: (): Promise<void> => store.close(),
  };
}

async function openTable({ place }: Job): Promise<Writer> {
  const { default: pg } = await import('pg');
  const pool = new pg.Pool({ connectionString: place.consensus, max: 4 });
  await pool.query('SELECT 1');
  const upsert = 'INSERT INTO entries VALUES ($1, $2) ON CONFLICT (key) DO UPDATE SET value = excluded.value';
  const inserts: Promise<unknown>[] = [];
  return {
    set: (key, value): Promise<unknown> => pool.query({ name: 'upsert', text: upsert, values: [key, value] }),
    async miss(key: string, id: string, compute: () => string): Promise<void> {
      const values = [key, compute(), id];
      inserts.push(pool.query({ name: 'insert', text: 'INSERT INTO results VALUES ($1, $2, $3)', values }));
    },
    invalidate: (id): Promise<unknown> =>
      pool.query({ name: 'delete', text: 'DELETE FROM results WHERE id = $1', values: [id] }),
    close: (): Promise<void> => Promise.all(inserts).then(() => pool.end()),
  };
}

/** The moments are a Poisson process, which does not slow down when the calls do. */
async function atRandom(perSecond: number | undefined, endMs: number, call: () => void): Promise<void> {
  const gapMs = (): number => (perSecond ? (-Math.log(1 - Math.random()) * 1000) / perSecond : Infinity);
  for (let dueMs = performance.now() + gapMs(); dueMs < endMs; dueMs += gapMs()) {
    const waitMs = dueMs - performance.now();
    if (waitMs > 0) await sleep(waitMs);
    call();
  }
}

async function write(writer: Writer, { index, loads }: Job): Promise<Tally[]> {
  const tallies: Tally[] = [];
  const calls: Promise<unknown>[] = [];
  const never = new Int32Array(new SharedArrayBuffer(4));
  const drawId = (): string => `t${Math.floor(Math.random() * IDS)}`;
  const kilobyte = (): string => randomBytes(768).toString('base64');
  let endMs = performance.now();
  for (const { durationMs, sets, misses, planMs, invalidations } of loads) {
    const tally: Tally = { latenciesMs: [], keys: [], invalidated: [], cpuMs: 0 };
    const newKey = (id: string): string => {
      const key = `${id}/${index}-${tallies.length}-${tally.keys.length}`;
      tally.keys.push(key);
      return key;
    };
    const time = (call: () => Promise<unknown>): void => {
      const startMs = performance.now();
      calls.push(call().then(() => tally.latenciesMs.push(performance.now() - startMs)));
    };
    const plan = (): string => {
      if (planMs) Atomics.wait(never, 0, 0, planMs);
      return kilobyte();
    };
    const miss = (id = drawId()): Promise<unknown> => writer.miss(newKey(id), id, plan);
    const planWithoutPause = async (): Promise<void> => {
      for (; planMs && performance.now() < endMs; await setImmediate()) await miss();
    };
    const cpu = process.cpuUsage();
    endMs += durationMs;
    await Promise.all([
      atRandom(sets, endMs, (value = kilobyte()) => time(() => writer.set(newKey('none'), value))),
      atRandom(misses, endMs, () => calls.push(miss())),
      atRandom(invalidations, endMs, (id = drawId()) => {
        tally.invalidated.push(id);
        time(() => writer.invalidate(id));
      }),
      planWithoutPause(),
      sleep(Math.max(endMs - performance.now(), 0)),
    ]);
    const { user, system } = process.cpuUsage(cpu);
    tally.cpuMs = (user + system) / 1000;
    tallies.push(tally);
  }
  await Promise.all(calls);
  return tallies;
}

async function answer(message: object): Promise<void> {
  process.send?.(message);
  await once(process, 'message');
}

const [job] = (await once(process, 'message')) as [Job];
const writer = await (job.contestant === 'Varve' ? openVarve(job) : openTable(job));
await answer({});
await answer(await write(writer, job));
await writer.close();
process.send?.({}, () => process.exit(0));
