import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmod, mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { freePort } from './servers.ts';

export interface PgBouncer {
  /** The same database and user, through the pooler. */
  readonly url: string;
  stop(): Promise<void>;
}

/** PgBouncer in transaction mode. Its few server connections take turns, so that session state shows up as a failure. */
export async function startPgBouncer(databaseUrl: string): Promise<PgBouncer> {
  const url = new URL(databaseUrl);
  const port = await freePort();
  const directory = await mkdtemp(join(tmpdir(), 'varve-pgbouncer-'));
  await chmod(directory, 0o755);
  await writeFile(
    join(directory, 'users.txt'),
    `"${decodeURIComponent(url.username)}" "${decodeURIComponent(url.password)}"\n`,
  );
  await writeFile(
    join(directory, 'pgbouncer.ini'),
    `[databases]
* = host=${url.hostname.replace(/[[\]]/g, '')} port=${url.port || 5432}
[pgbouncer]
listen_addr = 127.0.0.1
listen_port = ${port}
unix_socket_dir =
auth_type = md5
auth_file = ${join(directory, 'users.txt')}
pool_mode = transaction
default_pool_size = 4
server_round_robin = 1
max_client_conn = 300
log_connections = 0
log_disconnections = 0
`,
  );

  // PgBouncer refuses to run as root.
  const user = process.getuid?.() === 0 ? ['--user', 'nobody'] : [];
  const child = spawn('pgbouncer', [...user, join(directory, 'pgbouncer.ini')], {
    stdio: ['ignore', 'ignore', 'pipe'],
    env: { ...process.env, PATH: `${process.env.PATH}:/usr/sbin` },
  });
  const kill = (): void => void child.kill('SIGKILL');
  process.once('exit', kill);
  const exited = once(child, 'close').finally(async () => {
    process.off('exit', kill);
    await rm(directory, { recursive: true, force: true });
  });
  await new Promise<void>((resolve, reject) => {
    let log = '';
    child.stderr.on('data', (chunk) => {
      log = (log + chunk).slice(-4096);
      if (log.includes('process up')) resolve();
    });
    exited.then(() => reject(new Error(`PgBouncer did not start:\n${log}`)), reject);
  });

  url.host = `127.0.0.1:${port}`;
  return {
    url: url.href,
    async stop() {
      kill();
      await exited;
    },
  };
}
