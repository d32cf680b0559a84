import { Backoff, hasCode, quote, systemHost, VarveError } from '@varve/base';
import type { Access } from '../contract/consensus.ts';
import { HintWatchers } from '../contract/watchers.ts';
import { Connections } from './connections.ts';
import { isLikelyMistake, USE_THE_PRIMARY } from './failure.ts';
import { type Layout, openLayout } from './layout.ts';
import { Listener } from './listener.ts';
import { borrowPool, type ConnectionSource, createPool, type PostgresPool } from './pool.ts';
import { NotOnStandbyYet, Standbys } from './standbys.ts';
import type { Statement } from './statement.ts';
import { type Statements, statementsFor } from './statements.ts';

const IS_READ_ONLY: Statement = { kind: 'read', text: "SELECT current_setting('transaction_read_only')" };

export interface DatabaseOptions {
  /** Default: `varve`. */
  readonly schema?: string | undefined;
  readonly access: Access;
  /** Bounds the wait for a connection, and again the wait for a statement. */
  readonly attemptTimeoutMs: number;
  /** How long opening waits for a server that is away, switching over or catching up. Default: one attempt. */
  readonly patienceMs?: number | undefined;
  /** Refuses a server that takes no writes, at the cost of one more query. */
  readonly checksWritable?: boolean | undefined;
  /** Hears of a fault that the store works in spite of. */
  readonly warn?: ((error: VarveError) => void) | undefined;
}

/** One schema of one Postgres database, with Varve's tables in it, and the connections that reach it. */
export interface Database extends Layout {
  readonly source: ConnectionSource;
  readonly connections: Connections;
  readonly standbys: Standbys;
  readonly statements: Statements;
  readonly schema: string;
  readonly access: Access;
  readonly watchers: HintWatchers;
  readonly listener: Listener | undefined;
}

/** Opens a URL, or a `pg.Pool` that stays the caller's to end. Opening takes one query if the tables are there. */
export async function openDatabase(location: string | PostgresPool, options: DatabaseOptions): Promise<Database> {
  const { schema = 'varve', access, attemptTimeoutMs, patienceMs = 0, checksWritable, warn } = options;
  const statements = statementsFor(schema);
  const mayWrite = access !== 'read';
  const source =
    typeof location === 'string' ? await createPool(location, attemptTimeoutMs, mayWrite) : borrowPool(location);
  const connections = new Connections(source, attemptTimeoutMs);
  const standbys = new Standbys(connections, mayWrite);
  const parts = { source, connections, standbys, statements, schema, access };
  try {
    const layout = await patiently(patienceMs, async () => {
      if (checksWritable && mayWrite) await checkWritable(connections);
      return openLayout({ ...parts, warn });
    });
    // A pooler moves a client from one session to another, away from its LISTEN and its prepared statements.
    connections.prepares = layout.direct;
    const watchers = new HintWatchers();
    const listener =
      layout.direct && source.newClient ? new Listener(source.newClient, watchers, attemptTimeoutMs) : undefined;
    connections.onWrongServer = (): void => listener?.reconnect();
    return { ...parts, ...layout, watchers, listener };
  } catch (error) {
    await source.release();
    if (!(error instanceof NotOnStandbyYet)) throw error;
    const problem = `there is no Varve store in schema ${quote(schema)} of ${source.place}, which is a standby`;
    if (access === 'create') throw new VarveError('Misconfigured', `${problem}; ${USE_THE_PRIMARY}`);
    throw new VarveError('NotFound', `${problem}; check the database and the schema, or let it catch up`);
  }
}

class ReadOnlyServer extends VarveError {}

function checkWritable(connections: Connections): Promise<void> {
  return connections.use(async (session) => {
    session.isWrongServer = (await session.run(IS_READ_ONLY)).rows[0][0] === 'on';
    if (!session.isWrongServer) return;
    const problem = `${connections.place} is a standby, or read-only`;
    throw new ReadOnlyServer('Misconfigured', `${problem}; connect to the primary, with a role that may write`);
  });
}

async function patiently<T>(patienceMs: number, attempt: () => Promise<T>): Promise<T> {
  const endMs = systemHost.elapsedMs() + patienceMs;
  for (const backoff = new Backoff(systemHost, patienceMs); ; await backoff.pause()) {
    try {
      return await attempt();
    } catch (error) {
      const mayPass = error instanceof ReadOnlyServer || (hasCode(error, 'Unavailable') && !isLikelyMistake(error));
      if (!mayPass || systemHost.elapsedMs() >= endMs) throw error;
    }
  }
}
