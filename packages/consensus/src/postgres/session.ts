import { KiB, messageOf, VarveError } from '@varve/base';
import type { Client, PoolClient, QueryArrayConfig, QueryArrayResult } from 'pg';
import { sqlStateOf, translate } from './failure.ts';
import { type BoundStatement, type Parsed, Pipeline, type TextRows } from './pipeline.ts';
import { forcingSync, NOT_SYNCHRONOUS, type Statement } from './statement.ts';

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
  /** Whether a session has been found with `synchronous_commit` off, so that each write has to turn it on. */
  forcesSync: boolean;
  /** Whether the server answers on another connection. Never rejects. */
  isReachable(): Promise<boolean>;
}

/** A request gets one more timeout for each this many bytes that it sends, as long as the server can be reached. */
const SENT_BYTES_PER_TIMEOUT = 128 * KiB;

/** Parses every column as text, in place of pg's global parsers. A pool with `binary: true` gives text as a Buffer. */
const AS_TEXT = { getTypeParser: (): typeof String => String };

/** SQLSTATE classes that report a fault of the statement, and leave the connection fit for reuse. */
const CONNECTION_IS_SOUND = /^(22|23|3F|40001|40P01|42(?!P05))/;

/** The SQLSTATEs for a prepared statement that is missing, or that exists already. */
const LOST_STATEMENT = /^(26000|42P05)$/;

/** Kept by client, since several stores may share one pool. */
const parsedByPipelines = new WeakMap<PoolClient, Parsed>();

/** A client's error needs a listener, but no handling, because the query in flight fails with the same error. */
function ignoreClientError(): void {}

/** Settles as `work` does, or fails once `timeoutMs` passes with `isMoving` not true. `work` is not cancelled. */
export function within<T>(
  timeoutMs: number,
  work: Promise<T>,
  keepsProcessAlive = true,
  isMoving?: () => boolean | Promise<boolean>,
): Promise<T> {
  return new Promise((resolve, reject) => {
    let isWaiting = true;
    const timer = setTimeout(async () => {
      if ((await isMoving?.()) && isWaiting) timer.refresh();
      else reject(new Error(`no answer within ${timeoutMs} ms`));
    }, timeoutMs);
    if (!keepsProcessAlive) timer.unref();
    work.then(resolve, reject).finally(() => {
      isWaiting = false;
      clearTimeout(timer);
    });
  });
}

/** One connection of a pool, from `Connections.checkOut` until `release`. It makes one request at a time. */
export class Session {
  /** Set when this server cannot serve the store, as a demoted primary cannot. Another connection may do better. */
  isWrongServer = false;
  /** Set when a statement has failed without effect, and the settings have been changed so that it would now work. */
  mayRepeat = false;
  /** Whether `release` closes the connection. */
  mustClose = false;
  readonly #client: PoolClient & Partial<Pick<Client, 'connection'>> & { processID?: number; pipeline?: boolean };
  readonly #settings: SessionSettings;
  #requests = 0;

  constructor(client: PoolClient, settings: SessionSettings) {
    this.#client = client.on('error', ignoreClientError);
    this.#settings = settings;
  }

  get isInTransaction(): boolean {
    const status = this.#client.getTransactionStatus?.();
    return status === 'T' || status === 'E';
  }

  /** Runs a statement. A text of several statements takes no values, and gives the last result that has columns. */
  async run(statement: Statement, values: readonly unknown[] = []): Promise<Result> {
    const { name, text } = this.#adapted(statement);
    const query = { name, text, values: [...values], rowMode: 'array', types: AS_TEXT } as QueryArrayConfig;
    if (/^\s*BEGIN/i.test(text)) this.#requests++;
    const reply = await this.#request(statement.kind, values, () => this.#client.query(query));
    const results: QueryArrayResult[] = [reply].flat();
    const { rows, rowCount } = results.findLast(({ fields }) => fields?.length > 0) ?? results[0];
    return { rows, count: rowCount ?? 0, processId: this.#client.processID };
  }

  /** Runs steps of a transaction in one round trip, and gives the rows of each step that has values. */
  async runTogether(kind: Statement['kind'], steps: readonly BoundStatement[]): Promise<TextRows[]> {
    const client = this.#client;
    // pg's native client and its pipeline mode take no query class of another's, so there each step is a round trip.
    if (!client.connection || client.pipeline) return this.#runInTurn(steps);
    const parsed: Parsed = parsedByPipelines.get(client) ?? new Map();
    parsedByPipelines.set(client, parsed);
    // Any other use of the connection replaces the unnamed statement.
    if (this.#requests++ === 0) parsed.delete('');
    const adapted = steps.map(({ statement, values }) => ({ statement: this.#adapted(statement), values }));
    const send = (): Promise<TextRows[]> =>
      new Promise((resolve, reject) => {
        client.query(new Pipeline(adapted, parsed, (error, results) => (results ? resolve(results) : reject(error))));
      });
    return this.#request(
      kind,
      steps.flatMap(({ values }) => values ?? []),
      send,
    );
  }

  /** A connection that is still inside a transaction is closed, which rolls the transaction back. */
  release(): void {
    const closes = this.mustClose || this.isWrongServer || this.isInTransaction;
    this.#client.release(closes);
    if (!closes) this.#client.off('error', ignoreClientError);
  }

  async #runInTurn(steps: readonly BoundStatement[]): Promise<TextRows[]> {
    const results: TextRows[] = [];
    for (const { statement, values } of steps) if (values) results.push([...(await this.run(statement, values)).rows]);
    return results;
  }

  #adapted(statement: Statement): Statement {
    const { prepares, forcesSync } = this.#settings;
    const adapted = forcesSync ? forcingSync(statement) : statement;
    return prepares ? adapted : { ...adapted, name: undefined };
  }

  async #request<T>(kind: Statement['kind'], values: readonly unknown[], send: () => Promise<T>): Promise<T> {
    const settings = this.#settings;
    const { place, prepares } = settings;
    const mayBeInTransaction = this.#requests++ > 0;
    try {
      return await within(settings.timeoutMs, send(), true, this.#watchProgress(values));
    } catch (error) {
      const state = sqlStateOf(error) ?? '';
      // pg reports an error before it learns whether the connection is left inside a failed transaction.
      this.mustClose ||= mayBeInTransaction || !CONNECTION_IS_SOUND.test(state);
      this.isWrongServer = state === '25006';
      if (state === '42704' && messageOf(error).includes(NOT_SYNCHRONOUS)) {
        this.mayRepeat = settings.forcesSync = true;
        throw new VarveError('Unavailable', `synchronous_commit has been turned off on ${place}; try again`);
      }
      this.mayRepeat = prepares && LOST_STATEMENT.test(state);
      if (this.mayRepeat) settings.prepares = false;
      throw translate(error, kind === 'decisive' ? 'committing' : 'sent', place);
    }
  }

  /**
   * Returns a function that says whether a request has moved since the function was last called. A reply is seen to
   * arrive. A large request vanishes into the buffers of the system and the network, so it is taken to be on its way.
   */
  #watchProgress(values: readonly unknown[]): () => boolean | Promise<boolean> {
    const socket = this.#client.connection?.stream as { bytesRead?: number } | undefined;
    let seen = socket?.bytesRead;
    let timeouts = 0;
    return (): boolean | Promise<boolean> => {
      const before = seen;
      seen = socket?.bytesRead;
      if (seen !== before) return true;
      const sentBytes = values.reduce((sum: number, value) => sum + (Buffer.isBuffer(value) ? value.length : 0), 0);
      return ++timeouts * SENT_BYTES_PER_TIMEOUT <= sentBytes && this.#settings.isReachable();
    };
  }
}
