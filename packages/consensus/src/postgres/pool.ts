import { quote, VarveError } from '@varve/base';

/** What Varve needs of a `pg.Pool`. */
export interface PostgresPool {
  readonly totalCount: number;
  connect(callback: (error: Error | undefined, client: unknown) => void): void;
  on(event: 'error', listener: () => void): unknown;
  off(event: 'error', listener: () => void): unknown;
}

/** Where connections come from. */
export interface Source {
  readonly pool: PostgresPool;
  /** The server, for messages. */
  readonly place: string;
  /** Makes a client that has the pool's settings but is not one of its clients. */
  readonly newClient: (() => unknown) | undefined;
  release(): Promise<void>;
}

const MAX_CONNECTIONS = 8;
const IDLE_CONNECTION_MS = 60_000;
const KEEPALIVE_DELAY_MS = 10_000;

/** An idle client's error needs a listener, or it ends the process. The pool has dropped the client already. */
function ignoreIdleError(): void {}

/** How many stores use each caller's pool. They share one listener, as Node warns of more than ten. */
const borrowers = new WeakMap<PostgresPool, number>();

/** A caller's pool, which is left as it was found. */
export function borrowPool(pool: PostgresPool): Source {
  if (typeof pool?.connect !== 'function' || typeof pool.totalCount !== 'number') {
    throw new VarveError('InvalidArgument', 'consensus must be a postgres:// URL or a pg.Pool');
  }
  const count = (change: number): number => {
    const stores = (borrowers.get(pool) ?? 0) + change;
    borrowers.set(pool, stores);
    return stores;
  };
  if (count(1) === 1) pool.on('error', ignoreIdleError);
  const { Client, options } = pool as { Client?: new (options: unknown) => unknown; options?: unknown };
  return {
    pool,
    place: 'Postgres',
    newClient: Client && ((): unknown => new Client(options)),
    async release(): Promise<void> {
      if (count(-1) === 0) pool.off('error', ignoreIdleError);
    },
  };
}

/** A pool of Varve's own. It sets no startup parameter that a pooler would refuse. */
export async function createPool(url: string, connectTimeoutMs: number): Promise<Source> {
  checkUrl(url);
  const { default: pg } = await import('pg');

  /** When a login fails on the client's side, pg leaves the socket open, and with it the process. */
  class Client extends pg.Client {
    constructor(config?: object) {
      super(config);
      this.connection.once('error', () => this.connection.stream.destroy());
    }
  }

  const config = {
    connectionString: url,
    connectionTimeoutMillis: connectTimeoutMs,
    fallback_application_name: 'varve',
    keepAlive: true,
    keepAliveInitialDelayMillis: KEEPALIVE_DELAY_MS,
  };
  const place = describe(() => new Client(config));
  const pool = new pg.Pool({
    ...config,
    Client,
    max: MAX_CONNECTIONS,
    idleTimeoutMillis: IDLE_CONNECTION_MS,
    allowExitOnIdle: true,
  });
  pool.on('error', ignoreIdleError);
  return { pool, place, newClient: (): unknown => new Client(config), release: (): Promise<void> => pool.end() };
}

function malformed(why: string): VarveError {
  const form = 'postgres://user:password@host:port/database, with special characters percent-encoded';
  return new VarveError('InvalidArgument', `the Postgres URL ${why}; write it as ${form}`);
}

function checkUrl(url: string): void {
  if (!/^postgres(ql)?:\/\//i.test(url)) throw malformed('does not begin with postgres://');
  // A bare / ? or # in a password would turn the rest of it into a host or database, which messages name.
  if (/^\w+:\/\/[^/?#]*([/?][^=]*|.*#.*)@/s.test(url)) throw malformed('has an @ after its host');
}

/** pg parses the URL, and reads the certificates that it names, when it makes a client. Its errors may quote the URL. */
function describe(newClient: () => { host: string; port: number; database?: string | undefined }): string {
  let client: ReturnType<typeof newClient>;
  try {
    client = newClient();
  } catch (error) {
    const { code, path } = Object(error);
    if (typeof path !== 'string') throw malformed('is malformed');
    throw new VarveError('Misconfigured', `cannot read ${quote(path)} (${code}); correct it in the Postgres URL`);
  }
  if (!(client.port > 0 && client.port < 65_536)) throw malformed('has an invalid port');
  return `Postgres at ${quote(`${client.host}:${client.port}/${client.database ?? ''}`)}`;
}
