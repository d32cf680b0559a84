import { quote, VarveError } from '@varve/base';
import { POOL_SIZE, RoutedPool } from './url/routed-pool.ts';
import { routesOf } from './url/routes.ts';
import { readSettings } from './url/settings.ts';

/** What Varve needs of a `pg.Pool`. */
export interface PostgresPool {
  readonly totalCount: number;
  connect(callback: (error: Error | undefined, client: unknown) => void): void;
  on(event: 'error', listener: () => void): unknown;
  off(event: 'error', listener: () => void): unknown;
}

/** Where connections come from. */
export interface ConnectionSource {
  readonly pool: Pick<PostgresPool, 'connect' | 'totalCount'>;
  /** The most connections that the pool opens. */
  readonly size: number;
  /** The server, for messages. */
  readonly place: string;
  /** Makes a client that has the pool's settings but does not belong to the pool. */
  readonly newClient: (() => unknown) | undefined;
  release(): Promise<void>;
}

/** An idle client's error needs a listener, or it ends the process. The pool has dropped the client already. */
function ignoreIdleError(): void {}

/** How many stores use each caller's pool. They share one listener, as Node warns of more than ten. */
const borrowers = new WeakMap<PostgresPool, number>();

/** Uses a caller's pool, and leaves the pool as it was found on `release`. */
export function borrowPool(pool: PostgresPool): ConnectionSource {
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
    size: Object(options).max ?? POOL_SIZE,
    place: 'Postgres',
    newClient: Client && ((): unknown => new Client(options)),
    async release(): Promise<void> {
      if (count(-1) === 0) pool.off('error', ignoreIdleError);
    },
  };
}

/** A pool of Varve's own. It sets no startup parameter that a pooler would refuse. */
export async function createPool(
  url: string,
  connectTimeoutMs: number,
  prefersPrimary: boolean,
): Promise<ConnectionSource> {
  const settings = readSettings(url, process.env);
  const routes = routesOf(settings, { connectTimeoutMs, prefersPrimary });
  const { default: pg } = await import('pg');
  const pool = new RoutedPool(pg, routes, connectTimeoutMs);
  const database = settings.values.get('dbname') ?? settings.values.get('user') ?? pg.defaults.user ?? '';
  const hosts = settings.hosts.map(({ name, port }) => `${name}:${port}`).join(',');
  return {
    pool,
    size: POOL_SIZE,
    place: `Postgres at ${quote(`${hosts}/${database}`)}`,
    newClient: (): unknown => pool.newClient(),
    release: (): Promise<void> => pool.end(),
  };
}
