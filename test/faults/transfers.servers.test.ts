import { randomInt } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { StoreLocation } from 'varve';
import { expect, onTestFinished, test } from 'vitest';
import { backendAt, embeddedBackend, serverBackend } from '../support/backends.ts';
import { startChild } from '../support/children.ts';
import { startProxy } from '../support/proxy.ts';
import { Accounts } from '../support/transfers.ts';

async function onServers() {
  const backend = await serverBackend();
  onTestFinished(backend.dispose);
  return { backend, location: { consensus: backend.servers.consensus, blob: backend.servers.blob } };
}

async function embedded() {
  const backend = await embeddedBackend();
  onTestFinished(backend.dispose);
  return { backend, location: { dir: backend.dir } };
}

test.each([
  ['Postgres and S3', onServers],
  ['an embedded store', embedded],
])('on %s, transfers keep their sum at every time while their processes are killed', async (_, create) => {
  const { backend, location } = await create();
  const accounts = await Accounts.open(await backend.open({ maintenance: false }), 'account');
  const told: { id: string; ok: boolean }[] = [];

  async function runAndKill(name: string, reversed: boolean, at: StoreLocation) {
    const { child, exited } = startChild(new URL('./transfer-worker.ts', import.meta.url), {
      name,
      location: at,
      reversed,
    });
    child.on('message', (outcome: (typeof told)[number]) => told.push(outcome));
    const wins = () => told.filter(({ id, ok }) => ok && id.startsWith(`${name}/`)).length;
    await expect.poll(() => child.exitCode ?? wins() >= 5, { timeout: 100_000 }).toBe(true);
    await sleep(randomInt(200));
    child.kill('SIGKILL');
    await exited;
    expect(child.signalCode).toBe('SIGKILL');
  }
  const lane = async (index: number) => {
    for (const life of [0, 1]) await runAndKill(`p${index}.${life}`, index === 1, location);
  };
  await Promise.all([0, 1].map(lane));

  const ids = await accounts.audit();
  expect(new Set(ids).size).toBe(ids.length);
  expect(told.filter(({ id, ok }) => ok !== ids.includes(id))).toEqual([]);
});

test('a group whose reply is lost is acknowledged, and is in both shards once', async () => {
  const { backend, location } = await onServers();
  const proxy = await startProxy(location.consensus);
  const behind = backendAt({ ...location, consensus: proxy.url }, () => proxy.close());
  onTestFinished(behind.dispose);
  const accounts = await Accounts.open(await behind.open({ maintenance: false }), 'account');
  const swallowed = proxy.swallowReply(/varve_appendall/);
  expect(await Promise.all([accounts.transfer('lost', 1), swallowed])).toEqual([true, undefined]);
  expect(await accounts.transfer('next', 1)).toBe(true);
  expect(await (await Accounts.open(await backend.open(), 'account')).audit()).toEqual(['lost', 'next']);
});

test('a slow caller does not starve beside one that transfers without a pause', async () => {
  const { backend } = await onServers();
  const fast = await Accounts.open(await backend.open({ maintenance: false }), 'account');
  const slow = await Accounts.open(await backend.open({ maintenance: false }), 'account', true);
  const wins = { fast: 0, slow: 0 };
  const goesOn = () => wins.slow < 3 && wins.fast < 300;
  const hurry = async () => {
    while (goesOn()) if (await fast.transfer('fast', 1)) wins.fast++;
  };
  // Unless the fast caller is held back, it always gets a transfer in while the slow one prepares its next.
  const dawdle = async () => {
    while (goesOn()) {
      const [seen, untilMs] = [wins.fast, performance.now() + 100];
      while (wins.fast < seen + 2 && performance.now() < untilMs) await sleep(5);
      if (await slow.transfer('slow', 1)) wins.slow++;
    }
  };
  await Promise.all([hurry(), dawdle()]);
  expect(wins.slow).toBe(3);
});
