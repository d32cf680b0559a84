import assert from 'node:assert';
import { randomBytes } from 'node:crypto';
import pg from 'pg';
import { codecs, connect } from 'varve';
import { collectGarbage, type Figure, timed, versus } from '../figures.ts';
import type { Place } from '../peers/peer.ts';

interface Row {
  readonly key: string;
  readonly value: string;
}

interface Case {
  readonly measure: string;
  /** The rows that are stored, of which `range` are replaced at a time, with `changed` new values among them. */
  readonly stored: number;
  readonly valueBytes: number;
  readonly range: number;
  readonly changed: number;
  readonly rounds: number;
}

/** Makes the keys from `start` up to `end` equal to `rows`. */
type Replace = (rows: readonly Row[], start: string, end: string) => Promise<unknown>;

const CASES: Case[] = [
  { measure: 'One row of 40,000', stored: 40_000, valueBytes: 100, range: 1, changed: 1, rounds: 300 },
  { measure: '1,000 rows, 10 changed', stored: 40_000, valueBytes: 100, range: 1000, changed: 10, rounds: 40 },
  { measure: '40 MB, one row changed', stored: 40_000, valueBytes: 1000, range: 40_000, changed: 1, rounds: 3 },
  { measure: '40 MB, all rows changed', stored: 40_000, valueBytes: 1000, range: 40_000, changed: 40_000, rounds: 3 },
];

const keyOf = (index: number): string => `row-${String(index).padStart(8, '0')}`;
const noise = (bytes: number): string => randomBytes((bytes * 3) / 4).toString('base64');

/**
 * The two ways in which a table does it. Each takes a lock, without which two racing calls would leave a mix of their
 * rows. A single row needs no lock, and is a plain upsert.
 */
async function tables(client: pg.Client): Promise<Record<string, Replace>> {
  const inRange = 'key >= $1 AND key < $2';
  const upsert = (table: string, rows: string): string => `INSERT INTO ${table} ${rows}
    ON CONFLICT (key) DO UPDATE SET value = excluded.value WHERE ${table}.value <> excluded.value`;
  const ways: Record<string, (table: string, bounds: string[], keys: string[], values: string[]) => Promise<void>> = {
    async 'Postgres, the difference'(table: string, bounds: string[], keys: string[], values: string[]): Promise<void> {
      const isUnwanted = `NOT EXISTS (SELECT FROM unnest($3::text[]) wanted (key) WHERE wanted.key = ${table}.key)`;
      await client.query(`DELETE FROM ${table} WHERE ${inRange} AND ${isUnwanted}`, [...bounds, keys]);
      await client.query(upsert(table, 'SELECT * FROM unnest($1::text[], $2::text[])'), [keys, values]);
    },
    async 'Postgres, delete and insert'(table: string, bounds: string[], ...columns: string[][]): Promise<void> {
      await client.query(`DELETE FROM ${table} WHERE ${inRange}`, bounds);
      await client.query(`INSERT INTO ${table} SELECT * FROM unnest($1::text[], $2::text[])`, columns);
    },
  };
  const contestants: Record<string, Replace> = {};
  for (const [index, [name, way]] of Object.entries(ways).entries()) {
    const table = `rows_${index}`;
    await client.query(`DROP TABLE IF EXISTS ${table}`);
    await client.query(`CREATE TABLE ${table} (key text COLLATE "C" PRIMARY KEY, value text NOT NULL)`);
    contestants[name] = async (rows, start, end): Promise<unknown> => {
      const [keys, values] = [rows.map(({ key }) => key), rows.map(({ value }) => value)];
      if (rows.length === 1) return client.query(upsert(table, 'VALUES ($1, $2)'), [keys[0], values[0]]);
      await client.query('BEGIN; SELECT pg_advisory_xact_lock(1)');
      await way(table, [start, end], keys, values);
      return client.query('COMMIT');
    };
  }
  return contestants;
}

export async function run(place: Place): Promise<Figure[]> {
  const client = new pg.Client(place.consensus);
  await client.connect();
  const store = await connect(place);
  const figures: Figure[] = [];
  for (const { measure, stored, valueBytes, range, changed, rounds } of CASES) {
    const shard = await store.openShard('rows', { key: codecs.string, value: codecs.string, retain: 0 });
    const contestants: Record<string, Replace> = {
      async Varve(rows: readonly Row[], start: string, end: string): Promise<void> {
        const { ts, added } = await shard.replace(rows, { range: { start, end } });
        assert.equal(added, ts === 0 ? stored : changed);
      },
      ...(await tables(client)),
    };
    const rows = Array.from({ length: stored }, (_, index) => ({ key: keyOf(index), value: noise(valueBytes) }));
    for (const replace of Object.values(contestants)) await replace(rows, keyOf(0), keyOf(stored));
    await client.query('ANALYZE');
    const times = Object.fromEntries(Object.keys(contestants).map((name) => [name, [] as number[]]));
    for (let round = 0; round < rounds; round++) {
      const first = ((round * 7919) % (stored / range)) * range;
      for (let index = first; index < first + range; index += range / changed) rows[index].value = noise(valueBytes);
      const wanted = rows.slice(first, first + range);
      for (const [name, replace] of Object.entries(contestants)) {
        if (range === stored) await collectGarbage();
        times[name].push((await timed(() => replace(wanted, keyOf(first), keyOf(first + range))))[0]);
        // Or the merge that cancels the old rows would run during the next contestant's turn.
        if (changed === stored && name === 'Varve') await shard.compact();
      }
    }
    await store.drop('rows');
    const { goals, ...figure } = versus(measure, 'ms', times, { atMost: 1 });
    figures.push({ ...figure, group: 'Replacing a range', goals: goals.map(({ what, value }) => ({ what, value })) });
  }
  await Promise.all([store.close(), client.end()]);
  return figures;
}
