import { randomUUID } from 'node:crypto';
import { resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { ignore, quote, VarveError } from '@varve/base';
import {
  type Access,
  type Append,
  type Consensus,
  type Head,
  LOCK_MS,
  type Lock,
  type LockRequest,
  type LogEntry,
  type Position,
  type Tail,
  TURN_HORIZON_MS,
} from '../contract/consensus.ts';
import { HintWatchers } from '../contract/watchers.ts';
import { delays } from '../tuning/tuning.ts';
import { SqliteDatabase } from './database.ts';
import { openLayout } from './layout.ts';

/** Logs in one SQLite file, which any number of processes on one host may share. */
export async function openSqliteConsensus(path: string, options: { access: Access }): Promise<Consensus> {
  if (typeof path !== 'string' || path === '' || path.includes('\0')) {
    throw new VarveError('InvalidArgument', `${quote(String(path))} is not a path`);
  }
  const database = await SqliteDatabase.open(resolve(path), options.access);
  try {
    await openLayout(database, options.access);
    return new SqliteConsensus(database);
  } catch (error) {
    database.close();
    throw error;
  }
}

/** An SQL condition: the head row has no live turn. Its one parameter is the current time. */
const HAS_NO_TURN = `(turn_writer IS NULL OR turn_until - ? NOT BETWEEN 1 AND ${TURN_HORIZON_MS})`;
const HEAD_COLUMNS = 'CAST(incarnation AS BLOB), seqno + 0, CAST(token AS BLOB)';
const LOCK_TRIES = 25;

/**
 * No server is there to end the transaction of a process that has stopped. So a lock is not a transaction here, but a
 * turn in the head row, which lapses by the clock.
 */
class SqliteConsensus implements Consensus {
  /** Hints do not cross processes, and a poll is cheap. */
  readonly pollIntervalMs = 50;
  readonly scanGapMs = 20;
  readonly #database: SqliteDatabase;
  readonly #watchers = new HintWatchers();

  constructor(database: SqliteDatabase) {
    this.#database = database;
  }

  create(name: string, incarnation: string, entry: LogEntry): Promise<boolean> {
    return this.#database.write('decisive', () => {
      const created = this.#database.run(
        `INSERT INTO varve_heads (name, incarnation, seqno, token, checkpoint_seqno) VALUES (?1, ?2, ?3, ?4, ?3)
        ON CONFLICT (name) DO NOTHING`,
        ...[name, incarnation, entry.seqno, entry.token],
      );
      if (created) this.#insert(incarnation, entry);
      return created === 1;
    });
  }

  append(name: string, parent: Position, entry: LogEntry): Promise<boolean> {
    return this.appendAll([{ name, parent, entry }]);
  }

  appendAll(appends: readonly Append[]): Promise<boolean> {
    return this.#write(appends, () => this.#append(appends, null));
  }

  async lock(logs: readonly LockRequest[]): Promise<Lock | undefined> {
    const holder = randomUUID();
    for (let tries = 0; tries < LOCK_TRIES; tries++) {
      const tails = await this.#database.write('repeatable', () => this.#takeTurns(logs, holder));
      if (tails !== 'taken') return tails && this.#lockOf(logs, holder, tails);
      await sleep(delays.longestSqliteTurnPauseMs * Math.random());
    }
    return undefined;
  }

  scan(name: string, after?: Position): Promise<Tail | undefined> {
    return this.#database.read(() => this.#scan(name, after));
  }

  async poll(names: readonly string[]): Promise<(Head | undefined)[]> {
    const sql = `SELECT ${HEAD_COLUMNS}, asked.key FROM json_each(?) asked CROSS JOIN varve_heads ON name = asked.value`;
    const rows = await this.#database.read(() => this.#database.rows<HeadRow>(sql, JSON.stringify(names)));
    const heads = new Map(rows.map((row) => [row[3], { head: positionOf(row), nowMs: Date.now() }]));
    return names.map((_, index) => heads.get(index));
  }

  async truncate(name: string, incarnation: string, seqno: number): Promise<void> {
    const sql = `DELETE FROM varve_entries WHERE incarnation = ?2
      AND seqno < (SELECT min(?3, checkpoint_seqno) FROM varve_heads WHERE name = ?1 AND incarnation = ?2)`;
    await this.#database.write('repeatable', () => this.#database.run(sql, name, incarnation, seqno));
  }

  remove(name: string, incarnation: string): Promise<void> {
    return this.#database.write('repeatable', () => {
      if (this.#database.run('DELETE FROM varve_heads WHERE name = ? AND incarnation = ?', name, incarnation)) {
        this.#database.run('DELETE FROM varve_entries WHERE incarnation = ?', incarnation);
      }
    });
  }

  list(): Promise<string[]> {
    const sql = 'SELECT CAST(name AS BLOB) FROM varve_heads';
    return this.#database.read(() => this.#database.rows<[Buffer]>(sql).map(([name]) => String(name)));
  }

  watch(incarnation: string, onHint: (seqno: number) => void): () => void {
    return this.#watchers.add(incarnation, onHint);
  }

  async close(): Promise<void> {
    this.#watchers.clear();
    this.#database.close();
  }

  #takeTurns(logs: readonly LockRequest[], holder: string): Tail[] | 'taken' | undefined {
    const nowMs = Date.now();
    // The turn may be the holder's own, if this transaction is being repeated.
    const taken = `SELECT 1 FROM varve_heads WHERE name = ? AND turn_writer != ? AND NOT ${HAS_NO_TURN}`;
    if (logs.some(({ name }) => this.#database.rows(taken, name, holder, nowMs).length > 0)) return 'taken';
    const tails = logs.flatMap(({ name, after }) => this.#scan(name, after) ?? []);
    if (tails.length < logs.length || tails.some(({ entries }) => entries[0]?.checkpoint)) return undefined;
    const take = 'UPDATE varve_heads SET turn_writer = ?, turn_until = ? WHERE name = ?';
    for (const { name } of logs) this.#database.run(take, holder, nowMs + LOCK_MS, name);
    return tails;
  }

  #lockOf(logs: readonly LockRequest[], holder: string, tails: readonly Tail[]): Lock {
    const database = this.#database;
    const endTurns = (): void => {
      const sql = 'UPDATE varve_heads SET turn_writer = NULL, turn_until = NULL WHERE name = ? AND turn_writer = ?';
      for (const { name } of logs) database.run(sql, name, holder);
    };
    // A lapsed turn is still good while it is in the head row, since any other writer's append or turn replaces it.
    const holds = ({ name }: LockRequest): boolean =>
      database.rows('SELECT 1 FROM varve_heads WHERE name = ? AND turn_writer = ?', name, holder).length > 0;
    let isHeld = true;
    const release = (): void => {
      if (isHeld) database.write('repeatable', endTurns).catch(ignore);
      isHeld = false;
    };
    const append = async (appends: readonly Append[]): Promise<boolean> => {
      if (!isHeld) return false;
      try {
        const appended = await this.#write(appends, () => {
          const isLocked = logs.every(holds) && appends.every(({ name }) => logs.some((log) => log.name === name));
          const applies = isLocked && this.#append(appends, holder);
          endTurns();
          return applies;
        });
        isHeld = false;
        return appended;
      } finally {
        release();
      }
    };
    return { tails, append, release };
  }

  /** Runs `append` as a transaction, and hints at the entries if it has appended them. */
  async #write(appends: readonly Append[], append: () => boolean): Promise<boolean> {
    const appended = await this.#database.write('decisive', append);
    if (appended) for (const { parent, entry } of appends) this.#watchers.hint(parent.incarnation, entry.seqno);
    return appended;
  }

  #append(appends: readonly Append[], holder: string | null): boolean {
    const isHead = `SELECT 1 FROM varve_heads
      WHERE name = ? AND incarnation = ? AND seqno = ? AND token = ? AND (turn_writer = ? OR ${HAS_NO_TURN})`;
    const follows = ({ name, parent: { incarnation, seqno, token } }: Append): boolean =>
      this.#database.rows(isHead, name, incarnation, seqno, token, holder, Date.now()).length > 0;
    if (!appends.every(follows)) return false;
    for (const { name, parent, entry } of appends) {
      this.#database.run(
        `UPDATE varve_heads
        SET seqno = ?, token = ?, checkpoint_seqno = coalesce(?, checkpoint_seqno), turn_writer = NULL, turn_until = NULL
        WHERE name = ?`,
        ...[entry.seqno, entry.token, entry.checkpoint ? entry.seqno : null, name],
      );
      this.#insert(parent.incarnation, entry);
    }
    return true;
  }

  #scan(name: string, after: Position | undefined): Tail | undefined {
    const sql = `SELECT ${HEAD_COLUMNS}, checkpoint_seqno + 0 FROM varve_heads WHERE name = ?`;
    const [row] = this.#database.rows<HeadRow>(sql, name);
    if (!row) return undefined;
    const head = positionOf(row);
    const follows = after?.incarnation === head.incarnation && this.#has(after);
    const entries = this.#entries(head, follows ? after.seqno + 1 : row[3], !follows);
    return { head, entries, nowMs: Date.now() };
  }

  #insert(incarnation: string, { seqno, token, change, checkpoint }: LogEntry): void {
    const sql = 'INSERT INTO varve_entries (incarnation, seqno, token, change, checkpoint) VALUES (?, ?, ?, ?, ?)';
    this.#database.run(sql, incarnation, seqno, token, change, checkpoint ?? null);
  }

  #has({ incarnation, seqno, token }: Position): boolean {
    const sql = 'SELECT 1 FROM varve_entries WHERE incarnation = ? AND seqno = ? AND token = ?';
    return this.#database.rows(sql, incarnation, seqno, token).length > 0;
  }

  #entries(head: Position, from: number, withCheckpoint: boolean): LogEntry[] {
    const rows = this.#database.rows<[number, Buffer | null, Buffer | null, Buffer | null]>(
      `SELECT seqno + 0, CAST(token AS BLOB), CAST(change AS BLOB), CASE WHEN seqno = ? THEN CAST(checkpoint AS BLOB) END
      FROM varve_entries WHERE incarnation = ? AND seqno >= ? ORDER BY seqno`,
      ...[withCheckpoint ? from : null, head.incarnation, from],
    );
    // SQLite has no checksums, so a damaged page can lose rows without an error.
    if (rows.length !== head.seqno - from + 1) throw this.#damaged();
    return rows.map(([seqno, token, change, checkpoint], index) => {
      if (seqno !== from + index || !token || !change) throw this.#damaged();
      return { seqno, token: String(token), change, ...(checkpoint && { checkpoint }) };
    });
  }

  #damaged(): VarveError {
    return new VarveError('Corrupt', `a log in ${quote(this.#database.path)} lacks entries; restore it from a backup`);
  }
}

/** `HEAD_COLUMNS`, and one number that the query adds. */
type HeadRow = [incarnation: Buffer, seqno: number, token: Buffer, more: number];

function positionOf([incarnation, seqno, token]: HeadRow): Position {
  return { incarnation: String(incarnation), seqno, token: String(token) };
}
