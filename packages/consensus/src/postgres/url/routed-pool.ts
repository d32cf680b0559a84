import { ignore } from '@varve/base';
import type Pg from 'pg';
import { delays } from '../../tuning/tuning.ts';
import { translate } from '../failure.ts';
import { clientClassFor } from './client.ts';
import type { Route } from './routes.ts';
import type { ServerAddress } from './settings.ts';

export const POOL_SIZE = 8;

const HAS_NO_TLS = /does not support SSL/;
/** Refusals that may go away if the same host is tried with TLS turned on, or turned off. */
const DEPENDS_ON_TLS = /^28000 |support SSL|SSL (connection is )?required|connection is insecure|requires TLS/i;

type Callback = (error: Error | undefined, client: unknown) => void;

interface Lane {
  readonly route: Route;
  readonly Client: new () => Pg.Client;
  readonly pool: Pg.Pool;
}

/**
 * A pool over all the routes of a URL. It keeps to the route that last worked, and when that route fails it tries all
 * routes in order. Each route has a `pg.Pool` of its own, which opens nothing until it is asked.
 */
export class RoutedPool {
  readonly #visits: readonly (readonly Lane[])[];
  #current: Lane;

  /** Each item of `visits` has the routes to one host. */
  constructor(pg: typeof Pg, visits: readonly (readonly Route[])[], waitMs: number) {
    const laneFor = (route: Route): Lane => {
      const Client = clientClassFor(pg, route);
      const pool = new pg.Pool({
        Client,
        max: POOL_SIZE,
        connectionTimeoutMillis: waitMs,
        idleTimeoutMillis: delays.idleConnectionMs,
        allowExitOnIdle: true,
      });
      // An idle client's error needs a listener, or it ends the process. The pool has dropped the client already.
      pool.on('error', ignore);
      // A last-resort server is used only until one of its connections is closed. Then the search starts again.
      if (route.isLastResort) pool.on('release', (isClosed) => isClosed && this.#startOver(route));
      return { route, Client, pool };
    };
    this.#visits = visits.map((routes) => routes.map(laneFor));
    this.#current = this.#visits[0][0];
  }

  get totalCount(): number {
    return this.#current.pool.totalCount;
  }

  get idleCount(): number {
    return this.#current.pool.idleCount;
  }

  /** A client on the route that last worked, which does not belong to the pool. */
  newClient(): Pg.Client {
    return new this.#current.Client();
  }

  connect(callback: Callback): void {
    const first = this.#current;
    first.pool.connect((error, client) => {
      // A pool whose connections are all busy is no reason to leave its server.
      if (!error || (first.pool.totalCount >= POOL_SIZE && /timeout exceeded/.test(error.message))) {
        return callback(error, client);
      }
      this.#search(first, error).then(
        (found) => callback(undefined, found),
        (failure) => callback(failure, undefined),
      );
    });
  }

  async end(): Promise<void> {
    await Promise.all(this.#visits.flat().map(({ pool }) => pool.end()));
  }

  #startOver(route: Route): void {
    if (this.#current.route === route) this.#current = this.#visits[0][0];
  }

  /** Tries each host. As in libpq, a host that is down or of the wrong kind is skipped; a refused login is final. */
  async #search(failed: Lane, firstError: Error): Promise<Pg.PoolClient> {
    const away = new Set<ServerAddress>();
    const connect = (lane: Lane): Promise<Pg.PoolClient> =>
      lane === failed ? Promise.reject(firstError) : lane.pool.connect();
    let telling: unknown;
    for (const lanes of this.#visits) {
      const { host } = lanes[0].route;
      if (away.has(host)) continue;
      try {
        return await this.#visit(lanes, connect);
      } catch (error) {
        if (translate(error, 'connecting', '').code !== 'Unavailable' && !HAS_NO_TLS.test(textOf(error))) throw error;
        if (!isWrongKind(error)) away.add(host);
        // The error of a server that answered is more useful than the error of a server that did not.
        if (!isWrongKind(telling) || isWrongKind(error)) telling = error;
      }
    }
    throw telling;
  }

  /** Tries one host with each encryption, for as long as the encryption may be why it refuses. */
  async #visit(lanes: readonly Lane[], connect: (lane: Lane) => Promise<Pg.PoolClient>): Promise<Pg.PoolClient> {
    const [lane, ...others] = lanes;
    try {
      const client = await connect(lane);
      this.#current = lane;
      return client;
    } catch (error) {
      if (others.length === 0 || !DEPENDS_ON_TLS.test(textOf(error))) throw error;
      return this.#visit(others, connect).catch((second) => {
        // If the second attempt failed only because the server has no TLS, the first attempt's error is more useful.
        throw HAS_NO_TLS.test(textOf(second)) ? error : second;
      });
    }
  }
}

function isWrongKind(error: unknown): boolean {
  return textOf(error).startsWith('VARVE_NO_');
}

function textOf(error: unknown): string {
  return `${Object(error).code} ${Object(error).message}`;
}
