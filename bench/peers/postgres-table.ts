import pg from 'pg';
import type { PlanEntry } from '../plans.ts';
import { chunksOf, type Loaded, loadedFrom, type Peer, type Place } from './peer.ts';

/** Bulk upserts on two connections, so that encoding overlaps with storing, and one SELECT. `pglz` is the default. */
export async function postgresTable({ consensus }: Place, compression: 'pglz' | 'lz4'): Promise<Peer> {
  const table = `plans_${compression}`;
  const setUp = new pg.Pool({ connectionString: consensus });
  await setUp.query(
    `CREATE TABLE IF NOT EXISTS ${table} (generation int, key text, value text COMPRESSION ${compression}, PRIMARY KEY (generation, key))`,
  );
  await setUp.end();
  const upsert = `INSERT INTO ${table} SELECT $1, * FROM unnest($2::text[], $3::text[])
    ON CONFLICT (generation, key) DO UPDATE SET value = excluded.value`;
  return {
    name: compression === 'lz4' ? 'Postgres table with LZ4' : 'Postgres table',
    async write(generation: number, entries: readonly PlanEntry[]): Promise<() => Promise<void>> {
      const pool = new pg.Pool({ connectionString: consensus, max: 2 });
      const chunks = chunksOf(entries, 500).values();
      const send = async (): Promise<void> => {
        for (const chunk of chunks) {
          await pool.query(upsert, [
            generation,
            chunk.map(({ key }) => key),
            chunk.map(({ value }) => JSON.stringify(value)),
          ]);
        }
      };
      await Promise.all([send(), send()]);
      return (): Promise<void> => pool.end();
    },
    ...tableReader({ consensus }, table),
  };
}

/** For a table that is there already. */
export function tableReader({ consensus }: Pick<Place, 'consensus'>, table = 'plans_lz4'): Pick<Peer, 'load'> {
  return {
    async load(generation: number, keys: readonly string[]): Promise<Loaded> {
      const client = new pg.Client(consensus);
      await client.connect();
      const text = `SELECT key, value FROM ${table} WHERE generation = $1`;
      const { rows } = await client.query<[string, string]>({ text, values: [generation], rowMode: 'array' });
      return loadedFrom(new Map(rows), keys, () => client.end());
    },
  };
}
