import { VarveError } from '@varve/base';

/** The ids that one committed transaction of an application has left for a log's owner. */
export interface Invalidation {
  /** Identifies the invalidation. No other has this token, in any store. */
  readonly token: string;
  /** Null stands for every id, when there were too many to keep. */
  readonly ids: readonly string[] | null;
}

/** A connection with pg's `query`, such as a `pg.Client` inside a transaction. */
export interface SqlClient {
  query(text: string, values: string[]): PromiseLike<unknown>;
}

/** An open transaction on Postgres: a pg client, or a transaction of Drizzle, Kysely, Prisma, Knex or postgres.js. */
export type SqlTransaction =
  | SqlClient
  // Drizzle
  | { execute(query: never): unknown; rollback(): unknown }
  // Kysely
  | { executeQuery(query: never): unknown; readonly isTransaction: true }
  // Prisma
  | { $queryRawUnsafe(text: string, ...values: string[]): unknown; $connect?: undefined }
  // Knex
  | { raw(text: string, values: string[]): unknown; commit(): unknown }
  // postgres.js, from `begin` or `reserve`
  | ({ unsafe(text: string, values: string[]): unknown } & ({ savepoint: unknown } | { release: unknown }));

/**
 * Where an application's transactions leave invalidations for a log, by its name, without taking any lock that the
 * log's writers need.
 *
 * Invalidations have no order, as transactions may commit in any order. `scan` reads the inbox and the log at one
 * instant. So if a process writes an invalidation to the log before it clears it from the inbox, every scan finds it in
 * one or the other. An invalidation may be replaced by another that includes its ids.
 */
export interface Inbox {
  /**
   * Leaves an invalidation as part of `transaction`, whose own errors pass through. Resolves to the transaction's id,
   * for `ended`, or to undefined if there are no ids or the client returns no rows.
   */
  add(transaction: SqlTransaction, name: string, ids: readonly string[]): Promise<string | undefined>;

  /**
   * Of these transactions, those that have committed or rolled back, or that the server lost in a failover. A scan that
   * begins after the answer finds what the committed ones added.
   */
  ended(transactionIds: readonly string[]): Promise<string[]>;

  /** Removes invalidations. It waits for no other transaction, and so leaves any row that one of them has locked. */
  clear(name: string, tokens: readonly string[]): Promise<void>;
}

export function noTransactions(): VarveError {
  const message =
    'Only a store on Postgres can join a transaction. Here, call invalidate with allGenerations after the commit.';
  return new VarveError('Misconfigured', message);
}
