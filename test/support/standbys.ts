import { execFile } from 'node:child_process';
import { writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { type PrivatePostgres, sql, startPostgres } from './servers.ts';

async function until(url: string, condition: string, values?: unknown[]): Promise<void> {
  while (!(await sql<{ met: boolean }>(url, `SELECT ${condition} AS met`, values))[0].met) await sleep(20);
}

/** Names the server that `server` streams from whenever it is a standby. */
async function follow(server: PrivatePostgres, primary: PrivatePostgres): Promise<void> {
  await sql(server.url, `ALTER SYSTEM SET primary_conninfo = '${primary.url}'`);
  await sql(server.url, 'SELECT pg_reload_conf()');
}

/** Streaming standbys, made from copies of the primary's files. The primary is stopped meanwhile. */
export async function startStandbys(primary: PrivatePostgres, count: number): Promise<PrivatePostgres[]> {
  await follow(primary, primary);
  await sql(primary.url, "ALTER SYSTEM SET wal_retrieve_retry_interval = '50ms'");
  await sql(primary.url, "ALTER SYSTEM SET wal_keep_size = '256MB'");
  await primary.stop();
  const copy = async (folder: string): Promise<void> => {
    await promisify(execFile)('cp', ['-pR', `${dirname(primary.data)}/.`, folder]);
    await writeFile(join(folder, 'data', 'standby.signal'), '');
  };
  const standbys = await Promise.all(Array.from({ length: count }, () => startPostgres(copy)));
  await primary.up();
  return standbys;
}

/** Resolves once `standby` shows all that `primary` had committed at the call. */
export async function caughtUp(standby: PrivatePostgres, primary: PrivatePostgres): Promise<void> {
  const [{ lsn }] = await sql(primary.url, 'SELECT pg_current_wal_flush_lsn() AS lsn');
  await until(standby.url, 'pg_last_wal_replay_lsn() >= $1', [lsn]);
}

/** Keeps a standby at what it shows now, while it goes on receiving. */
export async function pauseReplay({ url }: PrivatePostgres): Promise<void> {
  await sql(url, 'SELECT pg_wal_replay_pause()');
  await until(url, "pg_get_wal_replay_pause_state() = 'paused'");
}

export async function resumeReplay({ url }: PrivatePostgres): Promise<void> {
  await sql(url, 'SELECT pg_wal_replay_resume()');
}

/** Swaps the roles of two servers, and loses nothing. `meanwhile` is called while there is no primary. */
export async function switchOver(
  primary: PrivatePostgres,
  standby: PrivatePostgres,
  meanwhile?: () => void,
): Promise<void> {
  await caughtUp(standby, primary);
  await until(primary.url, "EXISTS (SELECT FROM pg_stat_replication WHERE state = 'streaming')");
  await follow(primary, standby);
  await primary.stop();
  meanwhile?.();
  await sql(standby.url, 'SELECT pg_promote()');
  await writeFile(join(primary.data, 'standby.signal'), '');
  await primary.up();
}
