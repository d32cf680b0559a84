import { setTimeout as sleep } from 'node:timers/promises';
import pg from 'pg';
import { connect, openCache } from 'varve';

const { job, location, build, accounts } = JSON.parse(process.argv[2]);
const store = await connect({ ...location, onError: () => {} });
const cache = await openCache<number>(store, { name: 'balances', generation: `build ${build}`, order: build });
const database = new pg.Pool({ connectionString: location.consensus, max: 2 });
const die = () => process.kill(process.pid, 'SIGKILL');

/** Each build reaches the row by a chain of another length. The pause leaves time for the row to change. */
function balanceOf(account: number, depth: number = build): Promise<number> {
  const keyAt = (level: number) => `${account}/${level}`;
  const compute = async () => {
    if (depth > 0) return balanceOf(account, depth - 1);
    const { rows } = await database.query('SELECT balance FROM accounts WHERE id = $1', [account]);
    await sleep(Math.random() * 10);
    return rows[0].balance;
  };
  const dependsOn = [depth > 0 ? keyAt(depth - 1) : `account ${account}`];
  return cache.getOrCompute(keyAt(depth), compute, { dependsOn, fingerprint: 'same in every build' });
}

const balances = () => Promise.all(Array.from({ length: accounts }, (_, account) => balanceOf(account)));

async function deposit(account: number): Promise<pg.PoolClient> {
  const client = await database.connect();
  await client.query('BEGIN');
  await client.query('UPDATE accounts SET balance = balance + 1 WHERE id = $1', [account]);
  await cache.invalidateOnCommit(client, [`account ${account}`]);
  return client;
}

const requests: Record<string, (account: number) => Promise<unknown>> = {
  read: () => cache.sync().then(balances),
  promote: () => cache.retirePrevious(),
  async depositThenInvalidate(account) {
    await database.query('UPDATE accounts SET balance = balance + 1 WHERE id = $1', [account]);
    await cache.invalidate([`account ${account}`], { allGenerations: true });
  },
  depositAndDie: async (account) => (await deposit(account)).query('COMMIT').then(die),
};

if (job === 'crash') {
  // All that the README's example does at its start.
  await cache.carryOver();
  await balances();
  await cache.retirePrevious();
  die();
}
const carried = job === 'serve' ? await cache.carryOver() : [];
process.on('message', async ([request, account]: [string, number]) => {
  process.send?.({ result: await requests[request](account) });
});
process.send?.({ carried });
// Other requests, which never sync, keep computations in flight.
for (; job === 'serve'; await sleep(5)) await balances();
