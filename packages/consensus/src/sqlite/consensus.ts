import { resolve } from 'node:path';
import { quote, VarveError } from '@varve/base';
import {
  type Access,
  type Consensus,
  type Entry,
  type Position,
  type Tail,
  TURN_HORIZON_MS,
} from '../contract/consensus.ts';
import { Watchers } from '../contract/watchers.ts';
import { Database } from './database.ts';
import { openLayout } from './layout.ts';

/** Logs in one SQLite file, which any number of processes on one host may share. */
export async function openSqliteConsensus(path: string, options: { access: Access }): Promise<Consensus> {
  if (typeof path !== 'string' || path === '' || path.includes('\0')) {
    throw new VarveError('InvalidArgument', `${quote(String(path))} is not a path`);
  }
  const database = await Database.open(resolve(path), options.access);
  try {
    await openLayout(database, options.access);
    return new SqliteConsensus(database);
  } catch (error) {
    database.close();
    throw error;
  }
}

const MAY_WRITE = `(turn_writer IS NULL OR turn_writer = ? OR turn_until - ? NOT BETWEEN 1 AND ${TURN_HORIZON_MS})`;

class SqliteConsensus implements Consensus {
  /** Hints do not cross processes, and a scan that finds nothing new is cheap. */
  readonly pollIntervalMs = 50;
  readonly #database: Database;
  readonly #watchers = new Watchers();

  constructor(database: Database) {
    this.#database = database;
  }

  create(name: string, incarnation: string, entry: Entry): Promise<boolean> {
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

  async append(name: string, parent: Position, entry: Entry, writer: string): Promise<boolean> {
    const appended = await this.#database.write('decisive', () => {
      const moved = this.#database.run(
        `UPDATE varve_heads
        SET seqno = ?, token = ?, checkpoint_seqno = coalesce(?, checkpoint_seqno), turn_writer = NULL, turn_until = NULL
        WHERE name = ? AND incarnation = ? AND seqno = ? AND token = ? AND ${MAY_WRITE}`,
        ...[entry.seqno, entry.token, entry.checkpoint ? entry.seqno : null],
        ...[name, parent.incarnation, parent.seqno, parent.token, writer, Date.now()],
      );
      if (moved) this.#insert(parent.incarnation, entry);
      return moved === 1;
    });
    if (appended) this.#watchers.hint(parent.incarnation, entry.seqno);
    return appended;
  }

  takeTurn(name: string, writer: string, durationMs: number): Promise<boolean> {
    return this.#database.write('repeatable', () => {
      const sql = `UPDATE varve_heads SET turn_writer = ?, turn_until = ? WHERE name = ? AND ${MAY_WRITE}`;
      const nowMs = Date.now();
      return this.#database.run(sql, writer, nowMs + durationMs, name, writer, nowMs) === 1;
    });
  }

  scan(name: string, after?: Position): Promise<Tail | undefined> {
    return this.#database.read(() => {
      const [row] = this.#database.rows<[Buffer, number, Buffer, number]>(
        'SELECT CAST(incarnation AS BLOB), seqno + 0, CAST(token AS BLOB), checkpoint_seqno + 0 FROM varve_heads WHERE name = ?',
        name,
      );
      if (!row) return undefined;
      const head = { incarnation: String(row[0]), seqno: row[1], token: String(row[2]) };
      const follows = after?.incarnation === head.incarnation && this.#has(after);
      const entries = this.#entries(head, follows ? after.seqno + 1 : row[3], !follows);
      return { head, entries, nowMs: Date.now() };
    });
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

  #insert(incarnation: string, { seqno, token, change, checkpoint }: Entry): void {
    const sql = 'INSERT INTO varve_entries (incarnation, seqno, token, change, checkpoint) VALUES (?, ?, ?, ?, ?)';
    this.#database.run(sql, incarnation, seqno, token, change, checkpoint ?? null);
  }

  #has({ incarnation, seqno, token }: Position): boolean {
    const sql = 'SELECT 1 FROM varve_entries WHERE incarnation = ? AND seqno = ? AND token = ?';
    return this.#database.rows(sql, incarnation, seqno, token).length > 0;
  }

  #entries(head: Position, from: number, withCheckpoint: boolean): Entry[] {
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
