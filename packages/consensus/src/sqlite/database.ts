import { mkdir, open, stat } from 'node:fs/promises';
import { dirname } from 'node:path';
import { clearInterval, setInterval } from 'node:timers';
import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import { quote, VarveError } from '@varve/base';
import type { Access } from '../contract/consensus.ts';
import { delays } from '../tuning/tuning.ts';
import { SqliteConnection } from './connection.ts';
import { loadEngine } from './engine.ts';
import { Busy, isBusy, translate, translateCommit } from './failure.ts';
import { withinGate } from './gate.ts';

const MODES = { read: 'ro', write: 'rw', create: 'rwc' } as const;
const LOCKS_LOST = 'this process lost its locks on the file, as it does when it copies it';

type SqliteValue = string | number | Buffer | null;
type TransactionKind = 'read' | 'repeatable' | 'decisive';

/**
 * Transactions on a SQLite file, whose schema is named `store`. libsql is synchronous, so a transaction runs within
 * one turn of the event loop, and a lock that another process holds is waited for here, on timers, and never inside
 * SQLite. A transaction's `work` may run more than once.
 *
 * A transaction counts only if the process held its locks from start to end (see locks.ts). Once they are lost, the
 * file is closed and opened again. Where a loss cannot be noticed, the file is open only during a transaction.
 */
export class SqliteDatabase {
  readonly path: string;
  readonly #access: Access;
  readonly #idleCheck: NodeJS.Timeout;
  #connection: SqliteConnection | undefined;
  /** Until the first write, the file may be another application's, and closing must leave it alone. */
  #hasWritten = false;

  private constructor(path: string, access: Access, connection: SqliteConnection) {
    this.path = path;
    this.#access = access;
    this.#connection = connection;
    this.#idleCheck = setInterval(() => connection.detachIfUnsafe(), delays.sqliteLockCheckMs).unref();
  }

  /** `path` is absolute. */
  static async open(path: string, access: Access): Promise<SqliteDatabase> {
    const engine = await loadEngine();
    try {
      await prepareFile(path, access);
      return new SqliteDatabase(path, access, new SqliteConnection(engine, path, MODES[access]));
    } catch (error) {
      throw translate(error, path);
    }
  }

  /** Select text as `CAST(… AS BLOB)`: libsql aborts the process on text that damage has made invalid UTF-8. */
  rows<Row>(sql: string, ...values: SqliteValue[]): Row[] {
    return this.#open().prepare(sql, true).all(values) as Row[];
  }

  /** Returns how many rows it changed. */
  run(sql: string, ...values: SqliteValue[]): number {
    return this.#open().prepare(sql, false).run(values).changes;
  }

  exec(sql: string): void {
    this.#open().exec(sql);
  }

  /** Changes a setting of the file, which cannot be done inside a transaction. */
  configure(pragma: string): Promise<void> {
    return this.#attempt('repeatable', (connection) => connection.exec(pragma));
  }

  read<T>(work: () => T): Promise<T> {
    return this.#attempt('read', (connection) => this.#transaction(connection, 'read', work));
  }

  /** A `decisive` write is one whose caller must be told when its outcome is unknown. */
  async write<T>(kind: 'decisive' | 'repeatable', work: () => T): Promise<T> {
    if (this.#access === 'read') throw new VarveError('ReadOnly', 'the store was opened read-only');
    return this.#attempt(kind, (connection) => this.#transaction(connection, kind, work));
  }

  /** Leaves no descriptor open, except those that SQLite keeps for other connections in this process. */
  close(): void {
    const connection = this.#connection;
    if (!connection) return;
    this.#connection = undefined;
    clearInterval(this.#idleCheck);
    try {
      if (this.#hasWritten) this.#withLocks(connection, 'repeatable', () => connection.emptyWal());
    } catch {
      // What was not moved into the main file is safe in the WAL.
    }
    connection.close();
  }

  /** Runs `work` again for as long as it meets a lock. */
  async #attempt<T>(kind: TransactionKind, work: (connection: SqliteConnection) => T): Promise<T> {
    const deadline = performance.now() + delays.sqliteBusyTimeoutMs;
    for (let pauseMs = 1; ; pauseMs = Math.min(pauseMs * 2, delays.longestSqliteBusyPauseMs)) {
      try {
        const connection = this.#open();
        const result = this.#withLocks(connection, kind, () => work(connection));
        // Without this pause a caller's loop would starve every timer, including the timers that renew leases.
        await nextTurn();
        return result;
      } catch (error) {
        if (!isBusy(error) || performance.now() > deadline) throw translate(error, this.path);
      }
      await sleep(pauseMs * Math.random());
    }
  }

  /**
   * Runs `work` with the file open and locked. Writes go through the gate (see gate.ts). So does opening the file,
   * which can reset the WAL's index, and so do reads once locks have been lost, since such a reset could crash them.
   */
  #withLocks<T>(connection: SqliteConnection, kind: TransactionKind, work: () => T): T {
    const visit = (): T => {
      try {
        if (!connection.attached) connection.attach();
        return work();
      } finally {
        if (!connection.watchesLocks) connection.detach();
      }
    };
    if (kind === 'read' && connection.attached && !connection.hasLostLocks && !connection.lostLocks()) return visit();
    if (kind !== 'read') this.#hasWritten = true;
    return withinGate(connection.realPath, kind === 'read' ? 'reader' : 'writer', () => {
      connection.detachIfUnsafe();
      return visit();
    });
  }

  #transaction<T>(connection: SqliteConnection, kind: TransactionKind, work: () => T): T {
    let result: T;
    try {
      // The lock is taken here, because a prepared statement that meets a lock stays open, and so would its snapshot.
      connection.exec(kind === 'read' ? 'BEGIN; PRAGMA store.schema_version' : 'BEGIN IMMEDIATE');
      try {
        result = work();
      } catch (error) {
        // Without locks the pages can change during a read, which looks like damage.
        throw connection.lostLocks() ? new Busy(LOCKS_LOST) : error;
      }
      if (connection.lostLocks()) throw new Busy(LOCKS_LOST);
      if (kind === 'read') connection.exec('COMMIT');
      else this.#commit(connection, kind);
    } finally {
      // After some errors SQLite has rolled back by itself.
      if (connection.inTransaction) connection.exec('ROLLBACK');
    }
    if (kind !== 'read') connection.checkpointIfDue();
    return result;
  }

  #commit(connection: SqliteConnection, kind: TransactionKind): void {
    try {
      connection.exec('COMMIT');
    } catch (error) {
      throw kind === 'decisive' && !isBusy(error) ? translateCommit(error, this.path) : error;
    }
    if (!connection.lostLocks()) return;
    // The commit may have gone into a WAL that another process has deleted. Only opening the file again can tell.
    if (kind !== 'decisive') throw new Busy(LOCKS_LOST);
    const message = `a commit to ${quote(this.path)} may or may not be applied: ${LOCKS_LOST}`;
    throw new VarveError('OutcomeUnknown', `${message}; copy the folder only while it is closed`);
  }

  #open(): SqliteConnection {
    if (!this.#connection) throw new VarveError('Closed', 'the store is closed');
    return this.#connection;
  }
}

export function noStore(path: string): VarveError {
  return new VarveError('NotFound', `there is no Varve store at ${quote(path)}; check the path`);
}

/** Checks the path, and creates its folder. It never opens the file, as closing that descriptor would drop locks. */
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
