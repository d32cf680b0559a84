import { VarveError } from '@varve/base';

/** The ids that one committed transaction of an application has left for a log's owner. */
export interface Post {
  /** Identifies the post. No other post has this token, in any store. */
  readonly token: string;
  /** Null stands for every id, when there were too many to keep. */
  readonly ids: readonly string[] | null;
}

/** A connection of the caller's, such as a `pg.Client` inside a transaction. */
export interface SqlClient {
  query(text: string, values: string[]): PromiseLike<unknown>;
}

/**
 * Where other transactions leave posts for a log, by its name, without taking any lock that the log's writers need.
 *
 * Posts have no order, as transactions may commit in any order. `scan` reads the inbox and the log at one instant. So
 * if a process writes a post to the log before it clears the post, every scan finds the post in one or the other. A
 * post may be replaced by another post that includes its ids.
 */
export interface Inbox {
  /** Leaves a post as part of the transaction that `client` is in. The client's own errors pass through. */
  post(client: SqlClient, name: string, ids: readonly string[]): Promise<void>;

  /** Removes posts. It does not wait for other transactions, and so leaves any post that one of them has locked. */
  clear(name: string, tokens: readonly string[]): Promise<void>;
}

export function noTransactions(): VarveError {
  const message =
    'Only a store on Postgres can join a transaction. Here, call invalidate with allGenerations after the commit.';
  return new VarveError('Misconfigured', message);
}
