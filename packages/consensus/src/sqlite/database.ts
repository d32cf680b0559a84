import { mkdir, open, stat } from 'node:fs/promises';
import { dirname } from 'node:path';
import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import { messageOf, quote, VarveError } from '@varve/base';
import type Libsql from 'libsql';
import type { Access } from '../contract/consensus.ts';
import { isBusy, translate, translateCommit } from './failure.ts';

const LOCK_TIMEOUT_MS = 10_000;
const LONGEST_PAUSE_MS = 16;
const MODES = { read: 'ro', write: 'rw', create: 'rwc' };

type Value = string | number | Buffer | null;

/**
 * One connection to a SQLite file. libsql is synchronous, so a transaction runs within one turn of the event loop,
 * and a lock that another process holds is waited for here, on timers, and never inside SQLite.
 */
export class Database {
  readonly path: string;
  readonly #access: Access;
  readonly #statements = new Map<string, Libsql.Statement<unknown[]>>();
  #connection: Libsql.Database | undefined;

  private constructor(path: string, access: Access, connection: Libsql.Database) {
    this.path = path;
    this.#access = access;
    this.#connection = connection;
  }

  /** `path` is absolute. */
  static async open(path: string, access: Access): Promise<Database> {
    const { default: Connection } = await import('libsql').catch((cause: unknown) => {
      const message = `cannot load libsql: ${quote(messageOf(cause))}; reinstall with optional dependencies`;
      throw new VarveError('Misconfigured', message, { cause });
    });
    try {
      await prepareFile(path, access);
      // As a URL, so that no path is taken for a remote database or for options, and only `create` creates.
      return new Database(path, access, new Connection(`${pathToFileURL(path)}?mode=${MODES[access]}`, { timeout: 0 }));
    } catch (error) {
      throw translate(error, path);
    }
  }

  /** Select text as `CAST(… AS BLOB)`: libsql aborts the process on text that damage has made invalid UTF-8. */
  rows<Row>(sql: string, ...values: Value[]): Row[] {
    return this.#prepare(sql, true).all(values) as Row[];
  }

  /** Returns how many rows it changed. */
  run(sql: string, ...values: Value[]): number {
    return this.#prepare(sql, false).run(values).changes;
  }

  exec(sql: string): void {
    this.#open().exec(sql);
  }

  /** Runs `work` outside any transaction, and again for as long as it meets a lock. */
  async attempt<T>(work: () => T): Promise<T> {
    const deadline = performance.now() + LOCK_TIMEOUT_MS;
    for (let pauseMs = 1; ; pauseMs = Math.min(pauseMs * 2, LONGEST_PAUSE_MS)) {
      try {
        const result = work();
        // Or a caller's loop would starve every timer, those that renew leases among them.
        await nextTurn();
        return result;
      } catch (error) {
        if (!isBusy(error) || performance.now() > deadline) throw translate(error, this.path);
      }
      await sleep(pauseMs * Math.random());
    }
  }

  read<T>(work: () => T): Promise<T> {
    return this.attempt(() => this.#transaction('DEFERRED', work, translate));
  }

  /** A `decisive` write is one whose caller must be told when its outcome is unknown. */
  async write<T>(kind: 'decisive' | 'repeatable', work: () => T): Promise<T> {
    if (this.#access === 'read') throw new VarveError('ReadOnly', 'the store was opened read-only');
    return this.attempt(() => this.#transaction('IMMEDIATE', work, kind === 'decisive' ? translateCommit : translate));
  }

  /** libsql cannot finalize a statement, so the file stays open, with no transaction, until they are collected. */
  close(): void {
    const connection = this.#connection;
    this.#connection = undefined;
    this.#statements.clear();
    try {
      if (this.#access !== 'read') connection?.exec('PRAGMA wal_checkpoint(TRUNCATE)');
    } catch {
      // What was not moved into the main file is safe in the WAL.
    }
    connection?.close();
  }

  #transaction<T>(mode: 'DEFERRED' | 'IMMEDIATE', work: () => T, explainCommit: typeof translate): T {
    const connection = this.#open();
    connection.exec(`BEGIN ${mode}`);
    try {
      const result = work();
      try {
        connection.exec('COMMIT');
      } catch (error) {
        throw isBusy(error) ? error : explainCommit(error, this.path);
      }
      return result;
    } finally {
      // After some errors SQLite has rolled back by itself.
      if (connection.inTransaction) connection.exec('ROLLBACK');
    }
  }

  #prepare(sql: string, returnsRows: boolean): Libsql.Statement<unknown[]> {
    let statement = this.#statements.get(sql);
    if (!statement) {
      statement = this.#open().prepare(sql);
      if (returnsRows) statement.raw(true);
      this.#statements.set(sql, statement);
    }
    return statement;
  }

  #open(): Libsql.Database {
    if (!this.#connection) throw new VarveError('Closed', 'the store is closed');
    return this.#connection;
  }
}

export function noStore(path: string): VarveError {
  return new VarveError('NotFound', `there is no Varve store at ${quote(path)}; check the path`);
}

/** Never opens the file itself: closing any descriptor of it would drop this process's locks on it. */
async function prepareFile(path: string, access: Access): Promise<void> {
  const found = await stat(path).catch((error: NodeJS.ErrnoException) => {
    if (error.code !== 'ENOENT') throw error;
  });
  if (found && !found.isFile()) throw new VarveError('Misconfigured', `${quote(path)} is not a file; check the path`);
  if (found) return;
  if (access !== 'create') throw noStore(path);
  const firstCreated = await mkdir(dirname(path), { recursive: true });
  if (firstCreated === undefined || process.platform === 'win32') return;
  // SQLite syncs the file's own folder, but not the entries that lead to it.
  for (let folder = dirname(path); folder.length >= firstCreated.length; folder = dirname(folder)) {
    const parent = await open(dirname(folder), 'r');
    await parent.sync().finally(() => parent.close());
  }
}
