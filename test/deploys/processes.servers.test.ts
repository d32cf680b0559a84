import { openCache } from 'varve';
import { expect, onTestFinished, test } from 'vitest';
import { serverBackend } from '../support/backends.ts';
import { startChild } from '../support/children.ts';
import { sql } from '../support/servers.ts';

const ACCOUNTS = 4;

test('two deploys overlap, an old build crashes in a loop, and writers die at their COMMIT', async () => {
  const backend = await serverBackend();
  onTestFinished(backend.dispose);
  const { consensus, blob } = backend.servers;
  await sql(consensus, `CREATE TABLE accounts AS SELECT id, 0 AS balance FROM generate_series(0, ${ACCOUNTS - 1}) id`);
  const spawn = (job: string, build: number) =>
    startChild(new URL('worker.ts', import.meta.url), {
      job,
      build,
      location: { consensus, blob },
      accounts: ACCOUNTS,
    });
  async function start(job: string, build: number) {
    const worker = spawn(job, build);
    const { carried } = await worker.next<{ carried: string[] }>();
    const ask = async (request: string, account?: number) => {
      worker.child.send([request, account]);
      return (await worker.next<{ result: unknown }>()).result;
    };
    return { ...worker, carried, ask };
  }

  /** The test's own count of the deposits that were committed. */
  const truth = Array(ACCOUNTS).fill(0);
  const serving = [await start('serve', 2)];
  const check = async () =>
    expect(await Promise.all(serving.map(({ ask }) => ask('read')))).toEqual(serving.map(() => truth));
  let turn = 0;
  async function change(writer: Awaited<ReturnType<typeof start>>) {
    for (const server of [...serving, ...serving]) {
      const account = turn++ % ACCOUNTS;
      await server.ask('depositThenInvalidate', account);
      truth[account]++;
      await check();
    }
    const account = turn++ % ACCOUNTS;
    writer.child.send(['depositAndDie', account]);
    expect(await writer.exited).toBe(null);
    truth[account]++;
    await check();
  }

  let isOver = false;
  const crashLoop = (async () => {
    let crashes = 0;
    for (; !isOver; crashes++) await spawn('crash', 1).exited;
    return crashes;
  })();
  const writers = await Promise.all([2, 2, 2].map((build) => start('write', build)));
  const [green] = await Promise.all([start('serve', 3), change(writers[0])]);
  expect(green.carried.length).toBeGreaterThan(0);
  serving.push(green);
  await change(writers[1]);

  // The old deploy goes on serving and writing after it has been retired.
  expect(await green.ask('promote')).toContain('build 2');
  await change(writers[2]);
  isOver = true;
  expect(await crashLoop).toBeGreaterThan(0);
  await spawn('crash', 1).exited;
  await check();

  const observer = await openCache(await backend.open({ readOnly: true }), { name: 'balances', generation: 'build 3' });
  expect((await observer.generations()).map(({ label }) => label)).toEqual(['build 1', 'build 3']);
  expect(truth.map((_, account) => observer.get(`${account}/3`))).toEqual(truth);
  expect(await sql(consensus, 'SELECT balance FROM accounts ORDER BY id')).toEqual(
    truth.map((balance) => ({ balance })),
  );
});
