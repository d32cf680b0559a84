import pg from 'pg';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import { startPgBouncer } from '../../../../test/support/pgbouncer.ts';
import { createServers, sql, startPostgres } from '../../../../test/support/servers.ts';
import { caughtUp, startStandbys } from '../../../../test/support/standbys.ts';
import { openPostgresConsensus } from './consensus.ts';

const servers = await createServers();
afterAll(() => servers.drop());

async function open(url: string) {
  const consensus = await openPostgresConsensus(url, { access: 'create', attemptTimeoutMs: 30_000 });
  onTestFinished(() => consensus.close());
  return consensus;
}

async function begin(url: string) {
  const client = new pg.Client(url);
  await client.connect();
  onTestFinished(() => client.end());
  await client.query('BEGIN');
  return client;
}

test.each(['directly', 'through PgBouncer'])(
  'a transaction has ended once it commits or rolls back, %s',
  async (how) => {
    const pgBouncer = how === 'directly' ? undefined : await startPgBouncer(servers.consensus);
    onTestFinished(() => pgBouncer?.stop());
    const consensus = await open(pgBouncer?.url ?? servers.consensus);
    const { inbox } = consensus;
    await consensus.create(how, how, { seqno: 0, token: 't', change: Buffer.of(), checkpoint: Buffer.of() });
    const clients = [await begin(servers.consensus), await begin(servers.consensus), await begin(servers.consensus)];
    await clients[0].query('SAVEPOINT inner_part');
    const ids: string[] = [];
    for (const [index, client] of clients.entries()) ids.push(await inbox.add(client, how, [`id ${index}`]));
    expect(await inbox.ended(ids)).toEqual([]);

    await clients[1].query('ROLLBACK');
    expect(await inbox.ended(ids)).toEqual([ids[1]]);
    await clients[0].query('COMMIT');
    expect(await inbox.ended(ids)).toEqual([ids[0], ids[1]]);
    expect((await consensus.scan(how)).invalidations).toMatchObject([{ ids: ['id 0'] }]);
  },
);

test('an id that the server never gave out counts as ended, however far ahead it is', async () => {
  const { inbox } = await open(servers.consensus);
  const id = await inbox.add(await begin(servers.consensus), 'plans', ['a']);
  const lost = [10n ** 6n, 2n ** 31n + 10n ** 6n, 2n ** 40n].map((ahead) => String(BigInt(id) + ahead));
  expect(await inbox.ended([id, ...lost])).toEqual(lost);
});

test('on a standby, a transaction has ended only once its end has been replayed', async () => {
  const primary = await startPostgres();
  onTestFinished(() => primary.down());
  const [standby] = await startStandbys(primary, 1);
  onTestFinished(() => standby.down());
  const { inbox } = await open(primary.url);
  const client = await begin(primary.url);
  const id = await inbox.add(client, 'plans', ['a']);
  // A later transaction ends first, so that the open one lies inside the standby's snapshot.
  await sql(primary.url, 'CREATE TABLE later ()');
  await caughtUp(standby, primary);
  const onStandby = (await open(standby.url)).inbox;
  expect(await onStandby.ended([id, String(BigInt(id) + 1000n)])).toEqual([]);
  await client.query('COMMIT');
  await expect.poll(() => onStandby.ended([id])).toEqual([id]);
});

test('a client that returns no rows gives no id', async () => {
  const { inbox } = await open(servers.consensus);
  const client = await begin(servers.consensus);
  for (const result of [undefined, 1, 'OK', [], { rows: [] }]) {
    const query = (text, values) => client.query(text, values).then(() => result);
    expect(await inbox.add({ query }, 'plans', ['a'])).toBeUndefined();
  }
});
