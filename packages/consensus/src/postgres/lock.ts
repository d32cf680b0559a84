import { ignore, sleep, systemHost } from '@varve/base';
import {
  type Append,
  type AppendOptions,
  LOCK_MS,
  type Lock,
  type LockRequest,
  type LogEntry,
  samePosition,
  type Tail,
} from '../contract/consensus.ts';
import { Script } from './script.ts';
import type { Session } from './session.ts';
import type { LockStatements } from './statements.ts';

/**
 * No timer of the server ends a transaction that is stuck sending a reply. So a reply under the lock is kept small
 * enough to fit in the sockets' buffers, even if this process has stopped reading: as base64, a page stays under a
 * usual 64 KiB window plus the 16 KiB that a sender starts with. Each further page costs a round trip under the lock.
 */
const PAGE_BYTES = 56 * 1024;
/** A writer that is still reading after this long gives the lock up, and catches up without it. */
const LONGEST_READ_MS = LOCK_MS / 2;
/** The pause after meeting another writer's turn. Nothing announces the end of a turn, so the caller tries again. */
const TURN_PAUSE_MS = 10;

type Rows = readonly (string | null)[][];

/** What a lock reports to the `PostgresConsensus` that took it. */
export interface LockEvents {
  /** `missed` is how many entries of other writers the lock had to read first. */
  onAppended(append: Append, missed: number, options?: AppendOptions): void;
  /** Called once, when the connection has gone back to its pool. */
  onEnded(): void;
}

/**
 * The lock on some logs, as one transaction in two round trips: the first begins it, locks the head rows and reads the
 * new entries; the second appends and commits.
 */
export class PostgresLock implements Lock {
  tails: readonly Tail[] = [];
  readonly #session: Session;
  readonly #statements: LockStatements;
  readonly #logs: readonly LockRequest[];
  readonly #events: LockEvents;
  #isHeld = true;

  /** Takes the lock on `session`, and releases `session` when the lock ends. Undefined if the lock was not taken. */
  static async take(
    session: Session,
    statements: LockStatements,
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
    if (result === 'turn') await sleep(systemHost, TURN_PAUSE_MS);
    return undefined;
  }

  private constructor(session: Session, statements: LockStatements, logs: readonly LockRequest[], events: LockEvents) {
    this.#session = session;
    this.#statements = statements;
    this.#logs = logs;
    this.#events = events;
  }

  async append(appends: readonly Append[], options?: AppendOptions): Promise<boolean> {
    const tailOf = ({ name }: Append): Tail | undefined => this.tails[this.#logs.findIndex((log) => log.name === name)];
    const follows = (append: Append): boolean => samePosition(append.parent, tailOf(append)?.head);
    if (!this.#isHeld || !appends.every(follows)) {
      this.release();
      return false;
    }
    this.#isHeld = false;
    try {
      const script = new Script(this.#session);
      for (const { name, parent, entry } of appends) {
        const { seqno, token, change, checkpoint } = entry;
        const values = [name, parent.token, seqno, token, change, checkpoint, checkpoint !== undefined];
        script.execute(this.#statements.append, values);
      }
      await script.add('COMMIT').run('decisive');
    } finally {
      this.#end();
    }
    for (const append of appends) this.#events.onAppended(append, tailOf(append)?.entries.length ?? 0, options);
    return true;
  }

  release(): void {
    if (!this.#isHeld) return;
    this.#isHeld = false;
    void new Script(this.#session)
      .add('ROLLBACK')
      .run('read')
      .catch(ignore)
      .then(() => this.#end());
  }

  #end(): void {
    this.#session.release();
    this.#events.onEnded();
  }

  async #begin(): Promise<'held' | 'turn' | 'behind'> {
    const { queue, lockHead, readPage, append } = this.#statements;
    // At a stricter level, the snapshot would be older than the commits that this transaction has waited for.
    const script = new Script(this.#session).add('BEGIN ISOLATION LEVEL READ COMMITTED');
    for (const template of [queue, lockHead, readPage, append]) script.prepare(template);
    // Every writer locks in the order of the names, so none can deadlock with another.
    const readers = this.#logs.map((log) => new TailReader(log));
    const ordered = readers.toSorted((a, b) => (a.log.name < b.log.name ? -1 : 1));
    const pageBytes = Math.ceil(PAGE_BYTES / readers.length);
    for (const { name, after } of ordered.map(({ log }) => log)) {
      script.execute(queue, [after.incarnation]);
      script.execute(lockHead, [name, after.incarnation, after.seqno, after.token]);
      script.execute(readPage, [after.incarnation, after.seqno + 1, 0, pageBytes]);
    }
    const results = await script.run('repeatable');

    const deadlineMs = systemHost.elapsedMs() + LONGEST_READ_MS;
    const tails = new Map<TailReader, Tail>();
    for (const [index, reader] of ordered.entries()) {
      const [, [headRow], firstPage] = results.slice(3 * index);
      if (!headRow) return 'behind';
      const [seqno, token, nowMs, hasTurn] = headRow as string[];
      if (hasTurn === 'true') return 'turn';
      const head = { incarnation: reader.log.after.incarnation, seqno: Number(seqno), token };
      for (let page: Rows = firstPage; reader.nextSeqno <= head.seqno; ) {
        if (!reader.take(page) || systemHost.elapsedMs() > deadlineMs) return 'behind';
        if (reader.nextSeqno > head.seqno) break;
        const values = [head.incarnation, reader.nextSeqno, reader.offset, PAGE_BYTES];
        [page] = await new Script(this.#session).execute(readPage, values).run('read');
      }
      tails.set(reader, { head, entries: reader.entries, nowMs: Number(nowMs) });
    }
    this.tails = readers.map((reader) => tails.get(reader) as Tail);
    return 'held';
  }
}

/** Puts a log's new entries together from pages, each of which may end in the middle of an entry. */
class TailReader {
  readonly log: LockRequest;
  readonly entries: LogEntry[] = [];
  /** How many bytes of the next entry have come. */
  offset = 0;
  #pieces: Buffer[] = [];

  constructor(log: LockRequest) {
    this.log = log;
  }

  get nextSeqno(): number {
    return this.log.after.seqno + 1 + this.entries.length;
  }

  /** Takes in a page. False if the page does not continue the previous page, because the log has been truncated. */
  take(page: Rows): boolean {
    for (const [seqno, token, length, base64] of page as string[][]) {
      if (Number(seqno) !== this.nextSeqno) return false;
      const piece = Buffer.from(base64, 'base64');
      this.#pieces.push(piece);
      this.offset += piece.length;
      if (this.offset < Number(length)) break;
      const change = this.#pieces.length === 1 ? piece : Buffer.concat(this.#pieces);
      this.entries.push({ seqno: Number(seqno), token, change });
      this.#pieces = [];
      this.offset = 0;
    }
    return page.length > 0;
  }
}
