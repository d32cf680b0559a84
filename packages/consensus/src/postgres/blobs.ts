import { abortable, hasCode, ignore, KiB, quote, throwIfAborted, VarveError } from '@varve/base';
import pLimit, { type LimitFunction } from 'p-limit';
import type { Consensus } from '../contract/consensus.ts';
import { PostgresConsensus } from './consensus.ts';
import { type Database, type DatabaseOptions, openDatabase } from './database.ts';
import { sqlStateOf } from './failure.ts';
import { LOST_THE_RACE } from './layout.ts';
import type { PostgresPool } from './pool.ts';
import type { Result } from './session.ts';
import { COMMIT_SYNCHRONOUSLY, type Statement } from './statement.ts';
import { prepared, quoteSchema } from './statements.ts';

/** A blob is read in rows of this size. pg turns each field into a string, and V8 frees small strings cheaply. */
const ROW_BYTES = 48 * KiB;
/** An offset larger than a Postgres field can hold, and so past the end of any blob. */
const BEYOND_ANY_BLOB = 2 ** 30;
/** Few blobs are deleted at a time, because Postgres stores each large blob as thousands of TOAST rows. */
const BLOBS_PER_DELETE = 16;

/** Blobs take at most half of a pool, however many stores share it, so that a commit always finds a connection. */
const shares = new WeakMap<object, LimitFunction>();

function blobStatements(schema: string): Record<'createTable' | 'put' | 'get' | 'list' | 'delete', Statement> {
  const blobs = `${quoteSchema(schema)}.varve_blobs`;
  return {
    // Parts are compressed already. If Postgres stores them uncompressed, it can read a range without the rest.
    createTable: {
      kind: 'repeatable',
      text: `
        CREATE TABLE ${blobs} (name text COLLATE "C" PRIMARY KEY, bytes bytea NOT NULL);
        ALTER TABLE ${blobs} ALTER bytes SET STORAGE EXTERNAL`,
    },
    put: prepared(
      'put',
      'repeatable',
      `INSERT INTO ${blobs} (name, bytes) VALUES ($1, $2) ON CONFLICT DO NOTHING RETURNING ${COMMIT_SYNCHRONOUSLY}`,
    ),
    // Reads the bytes from offset $2 up to $3. A range past the end gives one empty row, and an absent blob none.
    get: prepared(
      'get',
      'read',
      `SELECT start::text, encode(substring(bytes FROM start + 1 FOR least(${ROW_BYTES}, $3::int - start)), 'base64')
      FROM ${blobs}, generate_series($2::int, greatest($2::int, least($3::int, octet_length(bytes)) - 1), ${ROW_BYTES}) start
      WHERE name = $1`,
    ),
    // No name has a character that sorts after the tilde.
    list: {
      kind: 'read',
      text: `SELECT name, octet_length(bytes)::text FROM ${blobs} WHERE name >= $1 AND name < $1 || '~'`,
    },
    delete: { kind: 'repeatable', text: `DELETE FROM ${blobs} WHERE name = ANY ($1::text[])` },
  };
}

/** Opens a database for its logs and its blobs, which share its connections. */
export async function openPostgresAlone(
  location: string | PostgresPool,
  options: DatabaseOptions,
): Promise<[Consensus, PostgresBlobs]> {
  const database = await openDatabase(location, options);
  const blobs = new PostgresBlobs(database);
  // The process that sets up the schema creates this table too, so that grants can cover it. Otherwise `put` does.
  if (database.isNew) await blobs.createTable().catch(ignore);
  return [new PostgresConsensus(database), blobs];
}

/** The shard package's `BlobStore`, as one row for each blob in the table `varve_blobs`. No table means no blobs. */
class PostgresBlobs {
  readonly location: string;
  readonly #database: Database;
  readonly #statements: ReturnType<typeof blobStatements>;
  readonly #limit: LimitFunction;
  #lastOutage: unknown;
  #isClosed = false;

  constructor(database: Database) {
    const { pool, size } = database.source;
    this.location = `${database.schema}.varve_blobs in Postgres`;
    this.#database = database;
    this.#statements = blobStatements(database.schema);
    this.#limit = shares.get(pool) ?? pLimit(Math.max(1, Math.floor(size / 2)));
    shares.set(pool, this.#limit);
  }

  async put(name: string, bytes: Buffer, signal?: AbortSignal): Promise<void> {
    const insert = (): Promise<Result> => this.#database.connections.run(this.#statements.put, [name, bytes]);
    await this.#request(signal, async () => {
      if (!(await insert().catch(unlessNoTable))) await this.createTable().then(insert);
    });
  }

  async get(
    name: string,
    range?: { readonly offset: number; readonly length: number },
    signal?: AbortSignal,
  ): Promise<Buffer[] | undefined> {
    const { offset = 0, length = Infinity } = range ?? {};
    const bounds = [offset, offset + length].map((bound) => Math.min(bound, BEYOND_ANY_BLOB));
    const result = await this.#request(signal, () =>
      this.#database.standbys.find(this.#statements.get, [name, ...bounds]).catch(unlessNoTable),
    );
    if (!result?.count) return undefined;
    const rows = result.rows.toSorted(([a], [b]) => Number(a) - Number(b));
    return rows.flatMap(([, text]) => (text ? Buffer.from(text, 'base64') : []));
  }

  async list(prefix: string, signal?: AbortSignal): Promise<{ name: string; bytes: number }[]> {
    const result = await this.#request(signal, () =>
      this.#database.standbys.read(this.#statements.list, [prefix]).catch(unlessNoTable),
    );
    return (result?.rows ?? []).map(([name, bytes]) => ({ name: name as string, bytes: Number(bytes) }));
  }

  async delete(names: readonly string[], signal?: AbortSignal): Promise<void> {
    for (let start = 0; start < names.length; start += BLOBS_PER_DELETE) {
      const some = names.slice(start, start + BLOBS_PER_DELETE);
      await this.#request(signal, () =>
        this.#database.connections.run(this.#statements.delete, [some]).catch(unlessNoTable),
      );
    }
  }

  /** Refuses further requests. The connections are released by the `Consensus` that was opened with this store. */
  async close(): Promise<void> {
    this.#isClosed = true;
  }

  async createTable(): Promise<void> {
    const { connections, schema } = this.#database;
    try {
      await connections.run(this.#statements.createTable);
    } catch (error) {
      if (LOST_THE_RACE.has(sqlStateOf(error) ?? '')) return;
      if (!hasCode(error, 'AccessDenied')) throw error;
      const problem = `this role cannot create varve_blobs in schema ${quote(schema)} of ${connections.place}`;
      const remedy = "grant it CREATE on the schema, or let the schema's owner create a shard with blob: 'postgres'";
      throw new VarveError('AccessDenied', `${problem}; ${remedy}`, { cause: (error as VarveError).cause });
    }
  }

  /** Queues a request. If a request ahead of it meets an outage it fails too, or each would time out in turn. */
  #request<T>(signal: AbortSignal | undefined, send: () => Promise<T>): Promise<T> {
    const outageBefore = this.#lastOutage;
    const turn = this.#limit(async () => {
      throwIfAborted(signal);
      if (this.#isClosed) throw new VarveError('Closed', 'the store is closed');
      if (this.#lastOutage !== outageBefore) throw this.#lastOutage;
      try {
        return await send();
      } catch (error) {
        if (hasCode(error, 'Unavailable')) this.#lastOutage = error;
        throw error;
      }
    });
    return abortable(turn, signal);
  }
}

function unlessNoTable(error: unknown): undefined {
  if (!hasCode(error, 'NotFound')) throw error;
  return undefined;
}
