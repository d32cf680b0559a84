import { realpathSync, statSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import type Libsql from 'libsql';
import { Busy } from './failure.ts';
import { type LockCheck, watchLocks } from './locks.ts';

/** The WAL is checkpointed when it grows past this size, and is cut back to it. Varve 0.1 waits for twice as much. */
const WAL_BYTES = 2 * 1024 * 1024;
/** Opening the file reads the whole WAL, so the WAL of a file that is reopened often is emptied at this size. */
const REOPENED_WAL_BYTES = 256 * 1024;

/** On macOS a plain fsync does not reach the disk. With no spilling, nothing is written to the WAL before COMMIT. */
const SETTINGS = 'PRAGMA fullfsync = ON; PRAGMA wal_autocheckpoint = 0; PRAGMA cache_spill = OFF';
const FILE_SETTINGS = `PRAGMA store.synchronous = FULL; PRAGMA store.journal_size_limit = ${WAL_BYTES}`;

export type OpenMode = 'ro' | 'rw' | 'rwc';

/**
 * A connection to an empty database in memory, to which the file is attached as the schema `store`. libsql's `close()`
 * leaves a file open until the garbage collector has taken every statement, whereas DETACH closes it at once.
 *
 * A writer attaches the file a second time, read-only, as `keeper`, which closes last. SQLite's last connection to
 * close deletes the WAL unless it is read-only, and a process that has lost its locks may still be using that WAL.
 */
export class SqliteConnection {
  readonly #engine: Libsql.Database;
  readonly #path: string;
  readonly #statements = new Map<string, Libsql.Statement<unknown[]>>();
  #mode: OpenMode;
  /** SQLite keeps its other files beside the target of a symbolic link. */
  #realPath: string;
  #schemas: string[] = [];
  #locks: LockCheck | undefined;
  #hasSeenLocks = false;
  #hasLostLocks = false;

  constructor(Engine: typeof Libsql, path: string, mode: OpenMode) {
    this.#engine = new Engine(':memory:', { timeout: 0 });
    this.#path = path;
    this.#realPath = path;
    this.#mode = mode;
    this.exec(SETTINGS);
  }

  get realPath(): string {
    return this.#realPath;
  }

  get attached(): boolean {
    return this.#schemas.length > 0;
  }

  get inTransaction(): boolean {
    return this.#engine.inTransaction;
  }

  /** Whether a loss of the locks would be noticed. If not, the file must be detached before other code can run. */
  get watchesLocks(): boolean {
    return this.#locks !== undefined;
  }

  /** Whether the locks have ever been lost, which suggests that they will be again. */
  get hasLostLocks(): boolean {
    return this.#hasLostLocks;
  }

  lostLocks(): boolean {
    const lost = this.#locks?.areHeld() === false;
    this.#hasLostLocks ||= lost;
    return lost;
  }

  detachIfUnsafe(): void {
    if (this.lostLocks() || this.#locks?.areOnItsFiles() === false) this.detach();
  }

  /** Opens the file and takes its locks. After a failure, call `detach`. */
  attach(): void {
    const readOnly = this.#mode === 'ro';
    if (this.#mode === 'rwc') {
      this.#attachAs('store', 'rwc');
      // A file that disappears later is not made again.
      this.#mode = 'rw';
    }
    this.#realPath = realpathSync(this.#path);
    if (!this.attached) this.#attachAs('store', this.#mode);
    if (!readOnly) this.exec(FILE_SETTINGS);
    // A new file has no WAL yet, and then SQLite keeps no lock between transactions.
    if (String(this.prepare('PRAGMA store.journal_mode', true).all([])) !== 'wal') return;
    if (!readOnly) this.#attachAs('keeper', 'ro');
    const locks = watchLocks(this.#realPath, { readOnly, seenBefore: this.#hasSeenLocks });
    if (locks === 'lost') {
      const cause = 'this process lost its locks on the file, as it does when it copies it, and cannot take them again';
      throw new Busy(cause, 'close every other connection to it in this process, or restart the process');
    }
    if (locks === 'unknown') return;
    this.#locks = locks;
    this.#hasSeenLocks = true;
  }

  /** Closes the file, and changes nothing in it. */
  detach(): void {
    this.#locks = undefined;
    while (this.attached) {
      this.exec(`DETACH ${this.#schemas[0]}`);
      this.#schemas.shift();
    }
  }

  exec(sql: string): void {
    this.#engine.exec(sql);
  }

  prepare(sql: string, returnsRows: boolean): Libsql.Statement<unknown[]> {
    let statement = this.#statements.get(sql);
    if (!statement) {
      statement = this.#engine.prepare(sql);
      if (returnsRows) statement.raw(true);
      this.#statements.set(sql, statement);
    }
    return statement;
  }

  checkpointIfDue(): void {
    if (this.watchesLocks) this.#checkpoint('PASSIVE', WAL_BYTES);
    else this.emptyWal(REOPENED_WAL_BYTES);
  }

  /** Moves everything into the main file and empties the WAL, unless another connection is using it. */
  emptyWal(aboveBytes = 0): void {
    this.#checkpoint('PASSIVE', aboveBytes);
    this.#checkpoint('TRUNCATE', aboveBytes);
  }

  close(): void {
    this.detach();
    this.#statements.clear();
    this.#engine.close();
  }

  /**
   * Before SQLite 3.51.3, commits are lost if a writer restarts the WAL just as a checkpoint begins to copy from it. A
   * read that stays open during the checkpoint rules that out. If the read needs the WAL, no writer can restart the
   * WAL. If the read needs only the main file, the checkpoint cannot copy anything.
   */
  #checkpoint(kind: 'PASSIVE' | 'TRUNCATE', aboveBytes: number): void {
    try {
      if (statSync(`${this.#realPath}-wal`).size <= aboveBytes) return;
      this.exec('BEGIN; PRAGMA keeper.schema_version');
      this.exec(`PRAGMA store.wal_checkpoint(${kind})`);
    } catch {
      // What was not moved into the main file is safe in the WAL.
    } finally {
      if (this.inTransaction) this.exec('ROLLBACK');
    }
  }

  #attachAs(schema: string, mode: OpenMode): void {
    // The path is given as a URL, so that no part of it is taken for SQL or for options.
    this.exec(`ATTACH '${pathToFileURL(this.#path).href.replaceAll("'", '%27')}?mode=${mode}' AS ${schema}`);
    this.#schemas.push(schema);
  }
}
