import pg from 'pg';
import { afterAll, expect, onTestFinished, test, vi } from 'vitest';
import { startPgBouncer } from '../../../../test/support/pgbouncer.ts';
import { startProxy } from '../../../../test/support/proxy.ts';
import { createDatabase } from '../../../../test/support/servers.ts';
import { randomId, TestLog } from '../contract/conformance.ts';
import type { Consensus } from '../contract/consensus.ts';
import { openPostgresConsensus } from './consensus.ts';
import { Notifier } from './notifier.ts';
import type { PostgresPool } from './pool.ts';

const database = await createDatabase();
afterAll(() => database.drop());

async function open(source: string | PostgresPool = database.url) {
  const consensus = await openPostgresConsensus(source, { access: 'create', attemptTimeoutMs: 30_000 });
  onTestFinished(() => consensus.close());
  return consensus;
}

async function proxyTo(url: string) {
  const proxy = await startProxy(url);
  onTestFinished(() => proxy.close());
  return proxy;
}

async function listen(consensus: Consensus, log: TestLog): Promise<number[]> {
  const hints: number[] = [];
  consensus.watch(log.incarnation, (seqno) => hints.push(seqno));
  await expect.poll(() => hints).toContain(Infinity);
  return hints;
}

test('one connection hears of several logs, whatever their incarnations, and close sends what is owed', async () => {
  const proxy = await proxyTo(database.url);
  const [writer, follower] = [await open(), await open(proxy.url)];
  const logs = [await TestLog.create(writer), await TestLog.create(writer, randomId(), `"; ${'X'.repeat(99)}`)];
  expect([follower.pollIntervalMs, proxy.connections]).toEqual([250, 1]);
  const hints = [await listen(follower, logs[0]), await listen(follower, logs[1])];
  expect([follower.pollIntervalMs, proxy.connections]).toEqual([500, 2]);
  for (const index of [0, 1, 0]) await logs[index].append(writer);
  await writer.close();
  await expect.poll(() => hints.map((heard) => heard.at(-1))).toEqual([3, 2]);
  await follower.close();
  await expect.poll(() => proxy.connections).toBe(0);
});

test('a follower polls while its connection is lost, and then listens again', async () => {
  const proxy = await proxyTo(database.url);
  const [writer, follower] = [await open(), await open(proxy.url)];
  const log = await TestLog.create(writer);
  const hints = await listen(follower, log);
  await proxy.down();
  await expect.poll(() => [follower.pollIntervalMs, hints]).toEqual([250, [Infinity, Infinity]]);
  await proxy.up();
  await expect.poll(() => [follower.pollIntervalMs, hints.length]).toEqual([500, 3]);
  await log.append(writer);
  await expect.poll(() => hints).toContain(2);
});

test("listening takes no client from a caller's pool", async () => {
  const { hostname: host, port, username: user, password } = new URL(database.url);
  const pool = new pg.Pool({ host, port: Number(port), user, password, database: database.name, max: 1 });
  onTestFinished(() => pool.on('error', () => {}).end());
  const follower = await open(pool);
  const log = await TestLog.create(follower);
  const hints = await listen(follower, log);
  expect([pool.totalCount, pool.idleCount]).toEqual([1, 1]);
  await log.append(await open());
  await expect.poll(() => hints).toContain(2);
});

test('behind PgBouncer nothing is listened to or prepared, and hints are still sent', async () => {
  const pgBouncer = await startPgBouncer(database.url);
  onTestFinished(() => pgBouncer.stop());
  const proxy = await proxyTo(pgBouncer.url);
  let sent = '';
  proxy.onRequest = (chunk) => (sent += chunk);
  const pooled = await open(proxy.url);
  const log = await TestLog.create(pooled);
  pooled.watch(log.incarnation, () => {});
  const hints = await listen(await open(), log);
  await log.append(pooled);
  await expect.poll(() => hints).toContain(2);
  expect(sent).not.toMatch(/LISTEN|varve_append/);
  expect(pooled.pollIntervalMs).toBe(250);
});

test('an append does not wait for its hint', async () => {
  const proxy = await proxyTo(database.url);
  const writer = await open(proxy.url);
  const log = await TestLog.create(writer);
  const held = proxy.holdRequest('pg_notify');
  expect([await log.append(writer), await log.append(writer)]).toEqual([true, true]);
  (await held)();
});

test('the first hint goes at once, and the next are merged even if it failed', async () => {
  const sent: string[] = [];
  const notifier = new Notifier(async (hints) => {
    sent.push(hints.map(({ channel, seqno }) => channel + seqno).join());
    throw new Error('lost');
  });
  notifier.notify({ channel: 'a', name: 'a', seqno: 1 });
  expect(sent).toEqual(['a1']);
  for (const seqno of [2, 4, 3]) notifier.notify({ channel: 'a', name: 'a', seqno });
  notifier.notify({ channel: 'b', name: 'b', seqno: 9 });
  await expect.poll(() => sent).toEqual(['a1', 'a4,b9']);
});

test("on a busy log a hint waits, and is dropped only if another process's hint covers it", async () => {
  vi.useFakeTimers();
  onTestFinished(() => void vi.useRealTimers());
  const sent: number[] = [];
  const notifier = new Notifier(async ([{ seqno }]) => sent.push(seqno));
  const append = async (seqno: number, heard: number) => {
    notifier.notify({ channel: 'a', name: 'a', seqno });
    notifier.heard('a', heard);
    await vi.advanceTimersByTimeAsync(160);
  };
  notifier.heard('a', 1);
  await append(30, 30);
  await append(60, 59);
  await append(90, Infinity);
  expect(sent).toEqual([60, 90]);
  await vi.advanceTimersByTimeAsync(500);
  notifier.notify({ channel: 'a', name: 'a', seqno: 91 });
  expect(sent).toEqual([60, 90, 91]);
});

test('a quiet append is hinted at in its own process only, with the lock or without', async () => {
  const [writer, follower] = [await open(), await open()];
  const [quiet, loud] = [await TestLog.create(writer), await TestLog.create(writer)];
  const [own, theirs, theirsOfLoud] = [
    await listen(writer, quiet),
    await listen(follower, quiet),
    await listen(follower, loud),
  ];
  const first = quiet.next();
  await writer.append(quiet.name, quiet.head, first, { quiet: true });
  quiet.entries.push(first);
  const lock = await TestLog.lock(writer, quiet);
  await lock.append([{ name: quiet.name, parent: quiet.head, entry: quiet.next() }], { quiet: true });
  await loud.append(writer);
  await expect.poll(() => theirsOfLoud).toContain(2);
  expect([own, theirs].map((hints) => hints.filter(Number.isFinite))).toEqual([[2, 3], []]);
});
