import { ignore, sleep, systemHost } from '@varve/base';
import {
  type Append,
  type HintOptions,
  LOCK_MS,
  type Lock,
  type LockRequest,
  type LogEntry,
  samePosition,
  type Tail,
} from '../contract/consensus.ts';
import { delays } from '../tuning/tuning.ts';
import { appendStatement, boundAppend, byName } from './append.ts';
import type { BoundStatement, TextRows } from './pipeline.ts';
import type { Session } from './session.ts';
import type { Statement } from './statement.ts';
import type { Statements } from './statements.ts';

/**
 * No timer of the server ends a transaction that is stuck sending a reply. So a reply under the lock is kept small
 * enough to fit in the sockets' buffers, even if this process has stopped reading: as base64, a page stays under a
 * usual 64 KiB window plus the 16 KiB that a sender starts with. Each further page costs a round trip under the lock.
 */
const PAGE_BYTES = 56 * 1024;

// At a stricter level, the snapshot would be older than the commits that this transaction has waited for.
const BEGIN = command('repeatable', 'BEGIN ISOLATION LEVEL READ COMMITTED');
const LIMIT_SILENCE = command('repeatable', `SET LOCAL idle_in_transaction_session_timeout = ${LOCK_MS}`);
const COMMIT = command('decisive', 'COMMIT');
const ROLLBACK = command('read', 'ROLLBACK');

function command(kind: Statement['kind'], text: string): BoundStatement {
  return { statement: { kind, text }, values: [] };
}

/** What a lock reports to the `PostgresConsensus` that took it. */
export interface LockEvents {
  onAppended(append: Append, options?: HintOptions): void;
  /** Called once, when the connection has gone back to its pool. */
  onEnded(): void;
}

/**
 * The lock on some logs, as one transaction in two round trips: the first begins it, locks the head rows and reads the
 * new entries; the second appends and commits.
 *
 * The server's timer for an idle transaction runs until the first message of a request has arrived whole. So the
 * statement that appends is parsed one round trip ahead, and the second request begins with the message that has the
 * entries. The timer then ends the lock of a process that stops while it is sending them.
 */
export class PostgresLock implements Lock {
  tails: readonly Tail[] = [];
  readonly #session: Session;
  readonly #statements: Statements;
  readonly #logs: readonly LockRequest[];
  readonly #events: LockEvents;
  #isHeld = true;

  /** Takes the lock on `session`, and releases `session` when the lock ends. Undefined if the lock was not taken. */
  static async take(
    session: Session,
    statements: Statements,
    logs: readonly LockRequest[],
    events: LockEvents,
  ): Promise<Lock | undefined> {
    const lock = new PostgresLock(session, statements, logs, events);
    const result = await lock.#begin().catch((error) => {
      lock.#end();
      throw error;
    });
    if (result === 'held') return lock;
    lock.release();
    if (result === 'turn') await sleep(systemHost, delays.turnPauseMs);
    return undefined;
  }

  private constructor(session: Session, statements: Statements, logs: readonly LockRequest[], events: LockEvents) {
    this.#session = session;
    this.#statements = statements;
    this.#logs = logs;
    this.#events = events;
  }

  async append(appends: readonly Append[], options?: HintOptions): Promise<boolean> {
    const tailOf = ({ name }: Append): Tail | undefined => this.tails[this.#logs.findIndex((log) => log.name === name)];
    const follows = (append: Append): boolean => samePosition(append.parent, tailOf(append)?.head);
    if (!this.#isHeld || !appends.every(follows)) {
      this.release();
      return false;
    }
    this.#isHeld = false;
    try {
      const step = boundAppend(this.#statements, appends, this.#logs.length);
      const [appended] = await this.#session.runTogether('decisive', [step, COMMIT]);
      if (appended.length === 0) return false;
    } finally {
      this.#end();
    }
    for (const append of appends) this.#events.onAppended(append, options);
    return true;
  }

  release(): void {
    if (!this.#isHeld) return;
    this.#isHeld = false;
    void this.#session
      .runTogether('read', [ROLLBACK])
      .catch(ignore)
      .then(() => this.#end());
  }

  #end(): void {
    this.#session.release();
    this.#events.onEnded();
  }

  async #begin(): Promise<'held' | 'turn' | 'behind'> {
    const { queue, lockHead, readPage } = this.#statements;
    const readers = this.#logs.map((log) => new TailReader(log));
    const ordered = this.#logs.toSorted(byName);
    const parseAppend = { statement: appendStatement(this.#statements, readers.length) };
    const nextPages = (of: readonly TailReader[]): BoundStatement[] =>
      of.map(({ log, nextSeqno, offset }) => ({
        statement: readPage,
        values: [log.after.incarnation, nextSeqno, offset, Math.ceil(PAGE_BYTES / of.length)],
      }));
    const results = await this.#session.runTogether('repeatable', [
      BEGIN,
      LIMIT_SILENCE,
      ...ordered.map(({ after }) => ({ statement: queue, values: [after.incarnation] })),
      ...ordered.map(({ name, after }) => ({
        statement: lockHead,
        values: [name, after.incarnation, after.seqno, after.token],
      })),
      ...nextPages(readers),
      parseAppend,
    ]);
    let pages = results.splice(-readers.length);
    const heads = results.splice(-readers.length);

    const tails: Tail[] = [];
    for (const { log, entries } of readers) {
      const [head] = heads[ordered.indexOf(log)];
      if (!head) return 'behind';
      const [seqno, token, nowMs, hasTurn] = head as string[];
      if (hasTurn === 'true') return 'turn';
      tails.push({
        head: { incarnation: log.after.incarnation, seqno: Number(seqno), token },
        entries,
        nowMs: Number(nowMs),
      });
    }
    const headOf = (reader: TailReader): number => tails[readers.indexOf(reader)].head.seqno;
    const isUnfinished = (reader: TailReader): boolean => reader.nextSeqno <= headOf(reader);
    const deadlineMs = systemHost.elapsedMs() + delays.longestLockedReadMs;
    for (let reading = readers; ; ) {
      if (!reading.every((reader, index) => !isUnfinished(reader) || reader.take(pages[index]))) return 'behind';
      for (const reader of reading.filter(isUnfinished)) reader.skipKnown();
      reading = reading.filter(isUnfinished);
      if (reading.length === 0) break;
      if (systemHost.elapsedMs() > deadlineMs) return 'behind';
      pages = await this.#session.runTogether('read', [...nextPages(reading), parseAppend]);
    }
    this.tails = tails;
    return 'held';
  }
}

/** Puts a log's new entries together from pages, each of which may end in the middle of an entry. */
class TailReader {
  readonly log: LockRequest;
  readonly entries: LogEntry[] = [];
  nextSeqno: number;
  /** How many bytes of the next entry have come. */
  offset = 0;
  #pieces: Buffer[] = [];

  constructor(log: LockRequest) {
    this.log = log;
    this.nextSeqno = log.after.seqno + 1;
  }

  /**
   * Skips the entries that the caller has meanwhile read on another connection, where a reply may have any size. Reading
   * them page by page would hold the lock longer, while the next writer's entry grows.
   */
  skipKnown(): void {
    const firstUnknown = (this.log.catchUp?.() ?? 0) + 1;
    if (firstUnknown <= this.nextSeqno) return;
    this.entries.length = 0;
    this.nextSeqno = firstUnknown;
    this.#pieces = [];
    this.offset = 0;
  }

  /** Takes in a page. False if the page does not continue the previous page, because the log has been truncated. */
  take(page: TextRows): boolean {
    for (const [seqno, token, length, base64] of page as string[][]) {
      if (Number(seqno) !== this.nextSeqno) return false;
      const piece = Buffer.from(base64, 'base64');
      this.#pieces.push(piece);
      this.offset += piece.length;
      if (this.offset < Number(length)) break;
      const change = this.#pieces.length === 1 ? piece : Buffer.concat(this.#pieces);
      this.entries.push({ seqno: this.nextSeqno++, token, change });
      this.#pieces = [];
      this.offset = 0;
    }
    return page.length > 0;
  }
}
