import { hasCode, systemHost, VarveError } from '@varve/base';
import type { Position } from '../contract/consensus.ts';
import { delays } from '../tuning/tuning.ts';
import type { Connections } from './connections.ts';
import type { Result, Session } from './session.ts';
import { COMMITS_EARLY, type Statement } from './statement.ts';

/**
 * Asks if the server is a standby, and how far its snapshot has got; Aurora refuses functions for a WAL position. It
 * also asks whether commits wait for the disk, so that the first write need not fail to find that out.
 */
const SERVER = `SELECT pg_is_in_recovery()::text AS standby, pg_snapshot_xmin(pg_current_snapshot())::text AS oldest,
  pg_snapshot_xmax(pg_current_snapshot())::text AS next, (${COMMITS_EARLY})::text AS commits_early`;
const ASK_SERVER: Statement = { kind: 'read', text: SERVER };

interface ServerResult extends Result {
  readonly isStandby: boolean;
  /** The answer shows every transaction with a lower id than this. */
  readonly oldestXid: number;
  /** The answer shows no transaction with this id or a higher id. */
  readonly nextXid: number;
}

/** The newest head of a log that this store has read. */
interface Sighting {
  readonly incarnation: string;
  readonly seqno: number;
  /** The transaction that wrote this head has a lower id than this. */
  readonly nextXid: number;
  isFromStandby: boolean;
}

/** A table is absent on a standby, which may not have replayed its creation yet. */
export class NotOnStandbyYet extends VarveError {}

/**
 * Runs reads, and keeps a standby's lag from looking like lost data.
 *
 * Each read also asks which kind of server answered it, since a host name can move between any two connections. An
 * answer from a standby that is behind what this store has seen is `Unavailable`, and its connection is closed. Once a
 * store that may write has met the primary, it treats every standby's answer that way. A primary is always believed, so
 * a restored database is still noticed.
 */
export class Standbys {
  readonly #connections: Connections;
  readonly #mayWrite: boolean;
  readonly #statements = new WeakMap<Statement, Statement>();
  readonly #logs = new Map<string, Sighting>();
  #hasMetPrimary = false;
  #isOnStandby = false;
  #newestXid = 0;
  #lookedForPrimaryAtMs = systemHost.elapsedMs();

  constructor(connections: Connections, mayWrite: boolean) {
    this.#connections = connections;
    this.#mayWrite = mayWrite;
  }

  /** Whether the last answer about this log came from a standby. */
  mayLag(name: string): boolean {
    return this.#logs.get(name)?.isFromStandby ?? this.#isOnStandby;
  }

  /** Runs a SELECT whose first column is never null. */
  read(statement: Statement, values: unknown[] = []): Promise<Result> {
    return this.#read(statement, values, () => false);
  }

  /**
   * As `read`, for rows such as a blob's, which were committed before an earlier answer named them. A standby has
   * replayed such rows once its `nextXid` has reached that answer's, so only then is an empty result believed.
   */
  find(statement: Statement, values: unknown[]): Promise<Result> {
    const newestXid = this.#newestXid;
    return this.#read(statement, values, ({ count, nextXid }) => count === 0 && nextXid < newestXid);
  }

  /** As `read`, for rows that begin with the incarnation and the seqno of the head of the log `name`. */
  async scan(statement: Statement, values: unknown[], name: string, after: Position | undefined): Promise<Result> {
    const seen = this.#logs.get(name);
    const answer = await this.#read(statement, values, ({ rows, oldestXid }) => {
      const [incarnation, seqno] = rows[0] ?? [];
      const lacks = (head: Omit<Position, 'token'>): boolean =>
        incarnation !== head.incarnation || Number(seqno) < head.seqno;
      // A standby that lacks the head although it has replayed the head's transaction shows a real drop or restore.
      if (seen && lacks(seen)) return oldestXid < seen.nextXid;
      return after !== undefined && (!seen || incarnation === after.incarnation) && lacks(after);
    });
    this.#remember(name, answer);
    return answer;
  }

  #remember(name: string, { rows, nextXid, isStandby }: ServerResult): void {
    const [incarnation, seqno] = rows[0] ?? [];
    const seen = this.#logs.get(name);
    if (!incarnation) this.#logs.delete(name);
    else if (seen?.incarnation === incarnation && seen.seqno >= Number(seqno)) seen.isFromStandby = isStandby;
    else this.#logs.set(name, { incarnation, seqno: Number(seqno), nextXid, isFromStandby: isStandby });
  }

  #read(statement: Statement, values: unknown[], isBehind: (answer: ServerResult) => boolean): Promise<ServerResult> {
    const { place } = this.#connections;
    return this.#connections.use(async (session) => {
      const answer = await this.#ask(session, statement, values);
      if (answer.isStandby && this.#mayWrite) this.#leaveStandby(session);
      if (answer.isStandby && isBehind(answer)) {
        session.isWrongServer = true;
        const remedy = 'let it catch up, or connect again if the database was restored';
        throw new VarveError('Unavailable', `${place} is a standby, and behind what this process has seen; ${remedy}`);
      }
      this.#hasMetPrimary ||= !answer.isStandby;
      this.#isOnStandby = answer.isStandby;
      this.#newestXid = Math.max(this.#newestXid, answer.nextXid);
      return answer;
    });
  }

  async #ask(session: Session, statement: Statement, values: unknown[]): Promise<ServerResult> {
    let result: Result;
    try {
      result = await session.run(this.#withServer(statement), values);
    } catch (error) {
      if (!hasCode(error, 'NotFound') || (await session.run(ASK_SERVER)).rows[0][0] !== 'true') throw error;
      session.isWrongServer = true;
      const message = `${this.#connections.place} is a standby that lacks Varve's tables; let it catch up`;
      throw new NotOnStandbyYet('Unavailable', message, { cause: (error as VarveError).cause });
    }
    const [standby, oldestXid, nextXid, commitsEarly, first] = result.rows[0];
    this.#connections.forcesSync ||= commitsEarly === 'true';
    const rows = first === null ? [] : result.rows.map((row) => row.slice(4));
    const server = { isStandby: standby === 'true', oldestXid: Number(oldestXid), nextXid: Number(nextXid) };
    return { ...server, rows, count: rows.length, processId: result.processId };
  }

  /** Handles a standby's answer to a store that may write. It is accepted only if the store has never met a primary. */
  #leaveStandby(session: Session): void {
    if (this.#hasMetPrimary) {
      session.isWrongServer = true;
      const remedy = 'if no switchover is under way, connect to the primary, or open the store read-only';
      throw new VarveError('Unavailable', `${this.#connections.place} is a standby now; ${remedy}`);
    }
    const nowMs = systemHost.elapsedMs();
    if (nowMs - this.#lookedForPrimaryAtMs < delays.lookForPrimaryMs) return;
    this.#lookedForPrimaryAtMs = nowMs;
    session.mustClose = true;
  }

  #withServer(statement: Statement): Statement {
    const joined = this.#statements.get(statement) ?? {
      ...statement,
      ...(statement.name && { name: `${statement.name}_where` }),
      text: `SELECT server.*, answer.* FROM (${SERVER}) server LEFT JOIN (${statement.text}) answer ON true`,
    };
    this.#statements.set(statement, joined);
    return joined;
  }
}
