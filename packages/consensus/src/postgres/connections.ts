import type { PoolClient, QueryArrayConfig, QueryArrayResult } from 'pg';
import { sqlStateOf, translate } from './failure.ts';
import type { Source } from './pool.ts';
import type { Statement } from './statements.ts';

export interface Result {
  readonly rows: readonly (string | null)[][];
  /** How many rows the statement wrote or returned. */
  readonly count: number;
  /** The process id that the connection's handshake gave. A pooler makes one up. */
  readonly processId: number | undefined;
}

/** In place of the global parsers. A pool with `binary: true` hands over text as a Buffer. */
const AS_TEXT = { getTypeParser: (): typeof String => String };

/** SQLSTATE classes that say nothing against the connection they came over. */
const CONNECTION_IS_SOUND = /^(22|23|3F|40001|40P01|42(?!P05))/;

/** The query in flight fails with the same error. */
function ignoreClientError(): void {}

/** Settles as `work` does, or fails after `timeoutMs`. Nothing is cancelled. */
export function within<T>(timeoutMs: number, work: Promise<T>, keepsProcessAlive = true): Promise<T> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => reject(new Error(`no answer within ${timeoutMs} ms`)), timeoutMs);
    if (!keepsProcessAlive) timer.unref();
    work.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}

/** Runs single statements on a pool. Getting a connection and running the statement each have a deadline. */
export class Connections {
  /** Whether a connection keeps its prepared statements from one call to the next. */
  prepares = false;
  readonly #source: Source;
  readonly #timeoutMs: number;

  constructor(source: Source, timeoutMs: number) {
    this.#source = source;
    this.#timeoutMs = timeoutMs;
  }

  async run(statement: Statement, values: unknown[] = []): Promise<Result> {
    const name = this.prepares ? statement.name : undefined;
    const query = { name, text: statement.text, values, rowMode: 'array', types: AS_TEXT } as QueryArrayConfig;
    const client = await this.#checkOut();
    let discard = false;
    try {
      const { rows, rowCount }: QueryArrayResult = await within(this.#timeoutMs, client.query(query));
      if (client.getTransactionStatus?.() === 'T') throw new Error('the pool gave out a client inside a transaction');
      return { rows, count: rowCount ?? 0, processId: (client as { processID?: number }).processID };
    } catch (error) {
      const state = sqlStateOf(error) ?? '';
      discard = !CONNECTION_IS_SOUND.test(state);
      if (name === undefined || (state !== '26000' && state !== '42P05')) {
        throw translate(error, statement.kind === 'decisive' ? 'committing' : 'sent', this.#source.place);
      }
    } finally {
      checkIn(client, discard);
    }
    // Something resets sessions behind pg's back. The statement did not run, and does without a name from now on.
    this.prepares = false;
    return this.run(statement, values);
  }

  async #checkOut(): Promise<PoolClient> {
    // A callback, since the client can emit an error before a promise's continuation would run.
    const arriving = new Promise<PoolClient>((resolve, reject) => {
      this.#source.pool.connect((error, client) => {
        if (error) reject(error);
        else resolve((client as PoolClient).on('error', ignoreClientError));
      });
    });
    try {
      return await within(this.#timeoutMs, arriving);
    } catch (error) {
      arriving.then((late) => checkIn(late, false), ignoreClientError);
      throw translate(error, 'connecting', this.#source.place);
    }
  }
}

function checkIn(client: PoolClient, discard: boolean): void {
  client.release(discard);
  if (!discard) client.off('error', ignoreClientError);
}
