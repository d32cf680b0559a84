import { ignore } from '@varve/base';
import type { PoolClient } from 'pg';
import { translate } from './failure.ts';
import type { ConnectionSource } from './pool.ts';
import { type Result, Session, type SessionSettings, within } from './session.ts';
import type { Statement } from './statement.ts';

const LEAKED_TRANSACTION = 'the pool gave out a client inside a transaction';
const PING: Statement = { kind: 'read', text: 'SELECT' };

/** Runs statements on a pool. Getting a connection and running a statement each have a deadline. */
export class Connections implements SessionSettings {
  readonly place: string;
  readonly timeoutMs: number;
  prepares = false;
  forcesSync = false;
  /** Called when a connection is dropped because its server cannot serve this store. */
  onWrongServer: () => void = ignore;
  readonly #source: ConnectionSource;

  constructor(source: ConnectionSource, timeoutMs: number) {
    this.#source = source;
    this.place = source.place;
    this.timeoutMs = timeoutMs;
  }

  /** Runs a statement as a transaction of its own. */
  run(statement: Statement, values: unknown[] = []): Promise<Result> {
    return this.use(async (session) => {
      const result = await session.run(statement, values);
      if (!session.isInTransaction) return result;
      throw translate(new Error(LEAKED_TRANSACTION), statement.kind === 'decisive' ? 'committing' : 'sent', this.place);
    });
  }

  /**
   * Runs `work` on one connection, and again at once if it failed for a reason that another connection may not have. So
   * after a switchover, a single call closes all the idle connections to the old primary.
   */
  async use<T>(work: (session: Session) => Promise<T>): Promise<T> {
    const { pool } = this.#source;
    for (let others = pool.totalCount; ; ) {
      const session = await this.#connect();
      try {
        return await work(session);
      } catch (error) {
        if (session.isWrongServer) this.onWrongServer();
        const { idleCount = 0 } = pool as { idleCount?: number };
        const mayTryAnother = session.isWrongServer && idleCount > 0 && others-- > 0;
        if (!mayTryAnother && !session.mayRepeat) throw error;
      } finally {
        session.release();
      }
    }
  }

  /** Whether the server answers on another connection. True if the pool has no connection to spare for the question. */
  async isReachable(): Promise<boolean> {
    const { pool, size } = this.#source;
    if (pool.totalCount >= size && !(pool as { idleCount?: number }).idleCount) return true;
    return this.run(PING).then(
      () => true,
      () => false,
    );
  }

  /** One connection, for a transaction of several statements. The caller must release it. */
  async checkOut(): Promise<Session> {
    const session = await this.#connect();
    if (!session.isInTransaction) return session;
    session.release();
    throw translate(new Error(LEAKED_TRANSACTION), 'sent', this.place);
  }

  async #connect(): Promise<Session> {
    // A callback, since the client can emit an error before a promise's continuation would run.
    const arriving = new Promise<Session>((resolve, reject) => {
      this.#source.pool.connect((error, client) => {
        if (error) reject(error);
        else resolve(new Session(client as PoolClient, this));
      });
    });
    try {
      return await within(this.timeoutMs, arriving);
    } catch (error) {
      arriving.then((late) => late.release(), ignore);
      throw translate(error, 'connecting', this.place);
    }
  }
}
