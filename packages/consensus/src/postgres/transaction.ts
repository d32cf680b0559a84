import { invalid, VarveError } from '@varve/base';
import type { SqlTransaction } from '../contract/inbox.ts';

/** Runs a statement in an application's transaction. The text has `$1`, `$2` and so on, once each and in order. */
type Query = (text: string, values: string[]) => Promise<unknown>;

/** What the libraries below have between them. Each object has only its own library's members. */
interface Members extends Record<Library['method'], (...args: unknown[]) => unknown> {
  readonly [other: string]: unknown;
}

/** How to run SQL through one library. Varve depends on none of them, so it knows each by the name of a method. */
interface Library {
  readonly method: 'query' | '$queryRawUnsafe' | 'executeQuery' | 'unsafe' | 'raw' | 'execute';
  argumentsOf(text: string, values: string[]): unknown[];
  /** Tells the library's root object from its transactions, and names the call that makes a transaction. */
  readonly root?: { is(object: Members): boolean; readonly begin: string };
}

const LIBRARIES: readonly Library[] = [
  // pg, and whatever has its `query`
  { method: 'query', argumentsOf: (text, values) => [text, values] },
  {
    method: '$queryRawUnsafe',
    argumentsOf: (text, values) => [text, ...values],
    root: { is: (prisma) => prisma.$connect !== undefined, begin: 'prisma.$transaction(async (tx) => …)' },
  },
  {
    // The argument is what Kysely's `CompiledQuery.raw` makes.
    method: 'executeQuery',
    argumentsOf: (sql, parameters) => [
      {
        sql,
        parameters,
        query: { kind: 'RawNode', sqlFragments: [sql], parameters: [] },
        queryId: { queryId: 'varve' },
      },
    ],
    root: { is: (kysely) => !kysely.isTransaction, begin: 'db.transaction().execute(async (tx) => …)' },
  },
  {
    method: 'unsafe',
    argumentsOf: (text, values) => [text, values],
    root: { is: (postgresJs) => postgresJs.end !== undefined, begin: 'sql.begin(async (tx) => …)' },
  },
  {
    method: 'raw',
    argumentsOf: (text, values) => [text.replace(/\$\d/g, '?'), values],
    root: { is: (knex) => !knex.isTransaction, begin: 'knex.transaction(async (tx) => …)' },
  },
  {
    // Drizzle takes a string only without parameters. The argument is an `SQLWrapper` that is compiled already.
    method: 'execute',
    argumentsOf: (sql, params) => [{ getSQL: (): unknown => ({ toQuery: (): unknown => ({ sql, params }) }) }],
    root: { is: (drizzle) => drizzle.rollback === undefined, begin: 'db.transaction(async (tx) => …)' },
  },
];

const warnedPools = new WeakSet<object>();

/**
 * Returns a function that runs a statement in `transaction`, and resolves to the first column of its first row. An
 * object that is in no transaction would invalidate at once, before the change that it is meant for, so it is refused.
 */
export function queryIn(transaction: SqlTransaction): Query {
  const object: Members = Object(transaction);
  const library = LIBRARIES.find(({ method }) => typeof object[method] === 'function');
  if (!library) {
    const accepted =
      "an object with pg's query(text, values), or a transaction of Drizzle, Kysely, Prisma, Knex or postgres.js";
    throw invalid('The client', accepted, transaction);
  }
  if (library.root?.is(object)) {
    const message = `invalidateOnCommit was given an object that is in no transaction. Pass the tx of ${library.root.begin}.`;
    throw new VarveError('InvalidArgument', message);
  }
  // Earlier releases took a `pg.Pool`, so it cannot be refused.
  if (typeof object.totalCount === 'number' && !warnedPools.has(object)) {
    warnedPools.add(object);
    const problem = 'invalidateOnCommit was given a pg.Pool, which is in no transaction, so it invalidates at once';
    process.emitWarning(`${problem}. Pass the client from pool.connect() on which you ran BEGIN.`, 'VarveWarning');
  }
  return async (text, values): Promise<unknown> => {
    const result = Object(await object[library.method](...library.argumentsOf(text, values)));
    // A library may rename columns, so the column is taken by its position.
    return Object.values((result.rows ?? result)[0] ?? {})[0];
  };
}

/** The SQLSTATE of an error from `queryIn`'s function. Drizzle and Prisma wrap the driver's error. */
export function sqlStateIn(error: unknown): unknown {
  const { code, cause, meta } = Object(error);
  return meta?.driverAdapterError?.cause?.originalCode ?? meta?.code ?? code ?? cause?.code;
}
