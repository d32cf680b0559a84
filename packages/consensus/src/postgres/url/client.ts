import type { Socket } from 'node:net';
import type Pg from 'pg';
import { within } from '../session.ts';
import { guardLogin } from './login.ts';
import type { Route, Target } from './routes.ts';

const ROLE = "SELECT pg_is_in_recovery()::text AS standby, current_setting('transaction_read_only') AS read_only";

function failure(code: string, message: string): Error {
  return Object.assign(new Error(message), { code });
}

/** A class of pg clients that connect by `route`. A pool takes a class, and makes the clients itself. */
export function clientClassFor(pg: typeof Pg, route: Route): new () => Pg.Client {
  const { host, encryption, login, target, config } = route;
  return class extends pg.Client {
    /** Why this client must not be used, whatever the server says next. */
    #refusal: Error | undefined;

    constructor() {
      let ssl: Pg.ClientConfig['ssl'] = false;
      let unreadable: Error | undefined;
      try {
        if (encryption) ssl = encryption();
      } catch (error) {
        // A pool makes clients inside its own callbacks, where an exception would end the process.
        [ssl, unreadable] = [true, error as Error];
      }
      const enableChannelBinding = Boolean(ssl) && login.channelBinding !== 'disable';
      super({ ...config, host: host.name, port: host.port, ssl, enableChannelBinding } as Pg.ClientConfig);
      this.#refusal = unreadable;
      const { connection } = this;
      // When a login fails on the client's side, pg leaves the socket open, and with it the process.
      connection.once('error', (error) => {
        const cannotBind = login.channelBinding === 'require' && error.message.includes('does not support SSL');
        this.#refusal ??= cannotBind ? failure('VARVE_LOGIN', `channel_binding is required. ${error.message}`) : error;
        connection.stream.destroy();
      });
      guardLogin(connection, login, (problem) => {
        this.#refusal ??= failure('VARVE_LOGIN', problem);
        connection.stream.destroy();
      });
      if (host.address === undefined) return;
      // pg has one setting for both the address to connect to and the name that the certificate must have.
      const socket = connection.stream as Socket;
      const connect = socket.connect.bind(socket);
      socket.connect = (): Socket => connect({ port: host.port, host: host.address });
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
      if (this.#refusal) throw this.#refusal;
      // The pool adds its own listener only after this method has ended.
      this.on('error', () => {});
      try {
        await super.connect();
        if (this.#refusal) throw this.#refusal;
        if (target !== 'any') await within(config.connectionTimeoutMillis ?? 0, checkTarget(this, target), false);
        return this;
      } catch (error) {
        this.connection.stream.destroy();
        throw Object(this.#refusal).code === 'VARVE_LOGIN' ? this.#refusal : error;
      }
    }
  };
}

async function checkTarget(client: Pg.Client, target: Target): Promise<void> {
  const types = { getTypeParser: (): typeof String => String };
  const [{ standby, read_only }] = (await client.query({ text: ROLE, types } as Pg.QueryConfig)).rows;
  const kinds = [standby === 'true' ? 'standby' : 'primary', read_only === 'on' ? 'read-only' : 'read-write'];
  if (kinds.includes(target)) return;
  const code = target === 'primary' || target === 'read-write' ? 'VARVE_NO_PRIMARY' : 'VARVE_NO_STANDBY';
  throw failure(code, `the server is a ${kinds[1]} ${kinds[0]}, and target_session_attrs asks for ${target}`);
}
