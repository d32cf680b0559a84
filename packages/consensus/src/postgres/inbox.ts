import { hasCode, invalid, messageOf, quote, VarveError } from '@varve/base';
import type { Tail } from '../contract/consensus.ts';
import type { Inbox, SqlTransaction } from '../contract/inbox.ts';
import type { Database } from './database.ts';
import { sqlStateOf } from './failure.ts';
import { INBOX_APPEARED, OTHER_DATABASE } from './inbox-layout.ts';
import { setUpInbox } from './layout.ts';
import type { Result } from './session.ts';
import type { Statement } from './statement.ts';
import { queryIn, sqlStateIn } from './transaction.ts';

/** The SQLSTATEs for a missing function, table or schema. */
const IS_MISSING = new Set(['42883', '42P01', '3F000']);
const IS_DENIED = '42501';

type RunStatement = (statement: Statement, values: unknown[]) => Promise<Result>;

/** The table `varve_invalidations`. A store that Varve 0.1 set up lacks the table until a process creates it. */
export class PostgresInbox implements Inbox {
  readonly #database: Database;
  readonly #run: RunStatement;
  #exists: boolean;

  constructor(database: Database, run: RunStatement) {
    this.#database = database;
    this.#run = run;
    this.#exists = database.hasInbox;
  }

  /**
   * Runs a SELECT whose last column comes from `inboxColumn`. A statement cannot name a missing table, so the SELECT
   * has two forms, and the form without the inbox reports when the inbox has appeared.
   */
  async select(run: (hasInbox: boolean) => Promise<Result>): Promise<Result> {
    if (this.#exists) {
      try {
        return await run(true);
      } catch (error) {
        if (!IS_MISSING.has(sqlStateOf(error) ?? '') && !hasCode(error, 'NotFound')) throw error;
      }
    }
    const result = await run(false);
    this.#exists = result.rows.some((row) => row.at(-1) === INBOX_APPEARED);
    return this.#exists ? run(true) : result;
  }

  async add(transaction: SqlTransaction, name: string, ids: readonly string[]): Promise<string | undefined> {
    const query = queryIn(transaction);
    // Postgres would refuse a NUL, and a lone surrogate would become another character and match nothing.
    const unfit = ids.find((id) => id.includes('\0') || !id.isWellFormed());
    if (unfit !== undefined) throw invalid('An id that goes through Postgres', 'Unicode text without NUL', unfit);
    if (ids.length === 0) return undefined;
    if (!this.#exists) await this.#create();
    const { statements, databaseName, schema } = this.#database;
    const where = `database ${quote(databaseName)}, schema ${quote(schema)}`;
    const elsewhere = `The client does not reach Varve's tables (${where}). Use a connection to that database.`;
    const answer = await query(statements.invalidate.text, [name, JSON.stringify(ids), databaseName]).catch((cause) => {
      const state = sqlStateIn(cause);
      if (IS_MISSING.has(String(state))) throw new VarveError('Misconfigured', elsewhere, { cause });
      if (state !== IS_DENIED) throw cause;
      const message = `The client's role may not invalidate. Roll back, and have an owner run:\n${statements.allowInvalidating.text}`;
      throw new VarveError('AccessDenied', message, { cause });
    });
    if (answer === OTHER_DATABASE) throw new VarveError('Misconfigured', elsewhere);
    return /^\d+$/.test(String(answer)) ? String(answer) : undefined;
  }

  async ended(transactionIds: readonly string[]): Promise<string[]> {
    // Once this store has met a primary, a standby's answer is refused, here and in the scan that follows.
    const { rows } = await this.#run(this.#database.statements.findEnded, [transactionIds]);
    return rows.map(([id]) => id as string);
  }

  async clear(name: string, tokens: readonly string[]): Promise<void> {
    await this.#run(this.#database.statements.clearInbox, [name, tokens]);
  }

  async #create(): Promise<void> {
    const { statements, schema } = this.#database;
    const { state, failure } = await setUpInbox(statements, (statement) => this.#run(statement, []));
    this.#exists = state === 'present' || state === 'exposed';
    if (this.#exists) return;
    if (!hasCode(failure, 'AccessDenied')) throw failure;
    const { cause } = failure as VarveError;
    const problem = `Schema ${quote(schema)} has no varve_invalidate yet, and this role may not create it (${messageOf(cause)})`;
    throw new VarveError('AccessDenied', `${problem}. Have its owner run:\n${statements.createInbox.text}`, { cause });
  }
}

/** What a scan's last row says of the inbox. */
export function parseInbox(column: string | null | undefined): Pick<Tail, 'inboxDigest' | 'invalidations'> {
  if (!column) return {};
  // `posts` is the name that the released function `varve_inbox` gives them.
  const { digest, posts } = JSON.parse(column);
  return { inboxDigest: digest, invalidations: posts };
}
