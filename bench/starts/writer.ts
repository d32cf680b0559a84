// One process of the `contention` suite. It answers three messages in turn: its job, "start" and "close".
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Place } from '../peers/peer.ts';

export type Contestant = 'Varve' | 'Postgres table';

export interface Load {
  readonly perSecond: number;
  readonly durationMs: number;
}

export interface Job {
  readonly place: Place;
  readonly contestant: Contestant;
  /** Of the cache. */
  readonly name: string;
  readonly index: number;
  readonly loads: readonly Load[];
}

/** Of the sets begun under one load. */
export interface Tally {
  readonly latenciesMs: number[];
  readonly cpuMs: number;
}

interface Writer {
  set(key: string, value: string): Promise<unknown>;
  close(): Promise<void>;
}

async function open({ place, contestant, name }: Job): Promise<Writer> {
  if (contestant === 'Varve') {
    const { connect, openCache } = await import('varve');
    const store = await connect(place);
    const cache = await openCache<string>(store, { name, generation: 1 });
    return { set: (key, value): Promise<void> => cache.set(key, value), close: (): Promise<void> => store.close() };
  }
  const { default: pg } = await import('pg');
  const pool = new pg.Pool({ connectionString: place.consensus, max: 4 });
  await pool.query('SELECT 1');
  const text = 'INSERT INTO entries VALUES ($1, $2) ON CONFLICT (key) DO UPDATE SET value = excluded.value';
  return {
    set: (key, value): Promise<unknown> => pool.query({ name: 'upsert', text, values: [key, value] }),
    close: (): Promise<void> => pool.end(),
  };
}

/** The moments of the sets are a Poisson process, which does not slow down when the sets do. */
async function write(writer: Writer, { index, loads }: Job): Promise<Tally[]> {
  const tallies: Tally[] = [];
  const sets: Promise<unknown>[] = [];
  let endMs = performance.now();
  for (const { perSecond, durationMs } of loads) {
    const gapMs = (): number => (-Math.log(1 - Math.random()) * 1000) / perSecond;
    const latenciesMs: number[] = [];
    const cpu = process.cpuUsage();
    let dueMs = endMs + gapMs();
    for (endMs += durationMs; dueMs < endMs; dueMs += gapMs()) {
      if (dueMs > performance.now()) await sleep(dueMs - performance.now());
      const value = randomBytes(768).toString('base64');
      const startMs = performance.now();
      sets.push(writer.set(`${index}-${sets.length}`, value).then(() => latenciesMs.push(performance.now() - startMs)));
    }
    await sleep(Math.max(endMs - performance.now(), 0));
    const { user, system } = process.cpuUsage(cpu);
    tallies.push({ latenciesMs, cpuMs: (user + system) / 1000 });
  }
  await Promise.all(sets);
  return tallies;
}

async function answer(message: object): Promise<void> {
  process.send?.(message);
  await once(process, 'message');
}

const [job] = (await once(process, 'message')) as [Job];
const writer = await open(job);
await answer({});
await answer(await write(writer, job));
await writer.close();
process.send?.({}, () => process.exit(0));
