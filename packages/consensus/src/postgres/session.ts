import type { Client, PoolClient, QueryArrayConfig, QueryArrayResult } from 'pg';
import { sqlStateOf, translate } from './failure.ts';
import type { Statement } from './statement.ts';

export interface Result {
  readonly rows: readonly (string | null)[][];
  /** How many rows the statement wrote or returned. */
  readonly count: number;
  /** The process id that the connection's handshake gave. A pooler makes one up. */
  readonly processId: number | undefined;
}

/** What the sessions of one store share. */
export interface SessionSettings {
  /** The server, for messages. */
  readonly place: string;
  readonly timeoutMs: number;
  /** Whether a connection keeps its prepared statements from one call to the next. */
  prepares: boolean;
}

/** For a statement that moves many bytes, and so may take longer than the usual deadline. */
export interface Transfer {
  /** Extra time for sending the statement. The deadline also starts again for as long as the reply keeps arriving. */
  readonly extraMs: number;
}

/** Parses every column as text, in place of pg's global parsers. A pool with `binary: true` gives text as a Buffer. */
const AS_TEXT = { getTypeParser: (): typeof String => String };

/** SQLSTATE classes that report a fault of the statement, and leave the connection fit for reuse. */
const CONNECTION_IS_SOUND = /^(22|23|3F|40001|40P01|42(?!P05))/;

/** The SQLSTATEs for a prepared statement that is missing, or that exists already. */
const LOST_STATEMENT = /^(26000|42P05)$/;

/** The names that scripts have prepared. They are kept by client, since several stores may share one pool. */
const preparedByScripts = new WeakMap<PoolClient, Set<string>>();

/** A client's error needs a listener, but no handling, because the query in flight fails with the same error. */
function ignoreClientError(): void {}

/** Settles as `work` does, or fails once `timeoutMs` passes with `isMoving` not true. `work` is not cancelled. */
export function within<T>(
  timeoutMs: number,
  work: Promise<T>,
  keepsProcessAlive = true,
  isMoving?: () => boolean,
): Promise<T> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => {
      if (isMoving?.()) timer.refresh();
      else reject(new Error(`no answer within ${timeoutMs} ms`));
    }, timeoutMs);
    if (!keepsProcessAlive) timer.unref();
    work.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}

/** One connection of a pool, from `Connections.checkOut` until `release`. It runs one statement at a time. */
export class Session {
  /** Set when this server cannot serve the store, as a demoted primary cannot. Another connection may do better. */
  isWrongServer = false;
  /** Set when something has reset the session behind pg's back, so that a prepared statement did not run. */
  hasLostStatement = false;
  /** Whether `release` closes the connection. */
  mustClose = false;
  readonly #client: PoolClient;
  readonly #settings: SessionSettings;
  #count = 0;

  constructor(client: PoolClient, settings: SessionSettings) {
    this.#client = client.on('error', ignoreClientError);
    this.#settings = settings;
  }

  get isInTransaction(): boolean {
    const status = this.#client.getTransactionStatus?.();
    return status === 'T' || status === 'E';
  }

  /** The names that scripts have prepared on this connection. Undefined if it does not keep them. */
  get prepared(): Set<string> | undefined {
    if (!this.#settings.prepares) return undefined;
    const names = preparedByScripts.get(this.#client) ?? new Set();
    preparedByScripts.set(this.#client, names);
    return names;
  }

  /** Runs a statement. A text of several statements takes no values, and gives the last result that has columns. */
  async run(statement: Statement, values: unknown[] = [], transfer?: Transfer): Promise<Result> {
    const results = await this.#query(statement, values, transfer);
    const { rows, rowCount } = results.findLast(({ fields }) => fields?.length > 0) ?? results[0];
    return { rows, count: rowCount ?? 0, processId: (this.#client as { processID?: number }).processID };
  }

  /** Resolves to the rows of each statement that has columns. */
  async runScript(script: Statement): Promise<(string | null)[][][]> {
    try {
      return (await this.#query(script, [])).filter(({ fields }) => fields?.length > 0).map(({ rows }) => rows);
    } catch (error) {
      this.mustClose = true;
      if (LOST_STATEMENT.test(sqlStateOf(error) ?? '')) this.#settings.prepares = false;
      throw error;
    }
  }

  /** A connection that is still inside a transaction is closed, which rolls the transaction back. */
  release(): void {
    const closes = this.mustClose || this.isWrongServer || this.isInTransaction;
    this.#client.release(closes);
    if (!closes) this.#client.off('error', ignoreClientError);
  }

  async #query(statement: Statement, values: unknown[], transfer?: Transfer): Promise<QueryArrayResult[]> {
    const { place, timeoutMs, prepares } = this.#settings;
    const name = prepares ? statement.name : undefined;
    const query = { name, text: statement.text, values, rowMode: 'array', types: AS_TEXT } as QueryArrayConfig;
    const mayBeInTransaction = this.#count++ > 0 || /^\s*BEGIN/i.test(statement.text);
    try {
      const reply = this.#client.query(query);
      const limitMs = timeoutMs + (transfer?.extraMs ?? 0);
      return [await within(limitMs, reply, true, transfer && this.#watchReply())].flat();
    } catch (error) {
      const state = sqlStateOf(error) ?? '';
      // pg reports an error before it learns whether the connection is left inside a failed transaction.
      this.mustClose ||= mayBeInTransaction || !CONNECTION_IS_SOUND.test(state);
      this.isWrongServer = state === '25006';
      this.hasLostStatement = name !== undefined && LOST_STATEMENT.test(state);
      if (this.hasLostStatement) this.#settings.prepares = false;
      throw translate(error, statement.kind === 'decisive' ? 'committing' : 'sent', place);
    }
  }

  /** Returns a function that says whether bytes have arrived since it was last called. */
  #watchReply(): () => boolean {
    const socket = (this.#client as Partial<Client>).connection?.stream as { bytesRead?: number } | undefined;
    let seen = socket?.bytesRead;
    return (): boolean => {
      const before = seen;
      seen = socket?.bytesRead;
      return seen !== before;
    };
  }
}
