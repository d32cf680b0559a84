import { Socket } from 'node:net';
import type Pg from 'pg';
import { within } from '../session.ts';
import { LoginGuard } from './login.ts';
import type { Route, Target } from './routes.ts';
import type { ServerAddress } from './settings.ts';

const ROLE = "SELECT pg_is_in_recovery()::text AS standby, current_setting('transaction_read_only') AS read_only";

function failure(code: string, message: string): Error {
  return Object.assign(new Error(message), { code });
}

/** A class of pg clients that connect by `route`. A pool takes a class, and makes the clients itself. */
export function clientClassFor(pg: typeof Pg, route: Route): new () => Pg.Client {
  const { host, encryption, login, target, config } = route;
  return class extends pg.Client {
    readonly #socket: Socket;
    readonly #guard: LoginGuard;
    readonly #unreadableFile: unknown;

    constructor() {
      let ssl: Pg.ClientConfig['ssl'] = false;
      let unreadableFile: unknown;
      try {
        if (encryption) ssl = encryption();
      } catch (error) {
        // A pool makes clients inside its own callbacks, where an exception would end the process.
        [ssl, unreadableFile] = [true, error];
      }
      const socket = socketTo(host);
      const guard = new LoginGuard(login, () => socket.destroy());
      super({
        ...config,
        host: host.name,
        port: host.port,
        stream: (): Socket => socket,
        ssl,
        enableChannelBinding: Boolean(ssl) && login.channelBinding !== 'disable',
        password: async (): Promise<unknown> => {
          guard.beforePassword();
          return config.password ?? pg.defaults.password ?? fromPasswordFile(this);
        },
      } as Pg.ClientConfig);
      guard.watch(this.connection);
      this.#socket = socket;
      this.#guard = guard;
      this.#unreadableFile = unreadableFile;
    }

    override connect(): Promise<Pg.Client>;
    override connect(callback: (error: Error) => void): void;
    override connect(callback?: (error: Error) => void): Promise<Pg.Client> | undefined {
      const connected = this.#connect();
      if (!callback) return connected;
      connected.then(() => (callback as () => void)(), callback);
      return undefined;
    }

    async #connect(): Promise<Pg.Client> {
      if (this.#unreadableFile) throw this.#unreadableFile;
      // The pool adds its own listener only after this method has ended.
      this.on('error', () => {});
      try {
        await super.connect();
        this.#guard.afterLogin();
        if (target !== 'any') await within(config.connectionTimeoutMillis ?? 0, checkTarget(this, target), false);
        return this;
      } catch (error) {
        // When a login fails on the client's side, pg leaves the socket open, and with it the process.
        this.#socket.destroy();
        const problem = this.#guard.problemBehind(error);
        throw problem ? failure('VARVE_LOGIN', problem) : error;
      }
    }
  };
}

/** pg has one setting for both the address to connect to and the name that the certificate must have. It gets the name. */
function socketTo({ address, port }: ServerAddress): Socket {
  if (address === undefined) return new Socket();
  return new (class extends Socket {
    override connect(): this {
      return super.connect({ host: address, port });
    }
  })();
}

/** The password that `~/.pgpass`, or the file that `PGPASSFILE` names, has for a client. */
async function fromPasswordFile({ host, port, database, user }: Pg.Client): Promise<string | undefined> {
  // @ts-expect-error: the package has no types
  const { default: pgpass } = await import('pgpass');
  return new Promise((resolve) => pgpass({ host, port, database, user }, resolve));
}

async function checkTarget(client: Pg.Client, target: Target): Promise<void> {
  const types = { getTypeParser: (): typeof String => String };
  const [{ standby, read_only }] = (await client.query({ text: ROLE, types } as Pg.QueryConfig)).rows;
  const kinds = [standby === 'true' ? 'standby' : 'primary', read_only === 'on' ? 'read-only' : 'read-write'];
  if (kinds.includes(target)) return;
  const code = target === 'primary' || target === 'read-write' ? 'VARVE_NO_PRIMARY' : 'VARVE_NO_STANDBY';
  throw failure(code, `the server is a ${kinds[1]} ${kinds[0]}, and target_session_attrs asks for ${target}`);
}
