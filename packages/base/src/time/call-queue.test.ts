import { expect, test, vi } from 'vitest';
import { useFakeTime } from '../../../../test/support/shards.ts';
import { VarveError } from '../errors/error.ts';
import { type Call, CallQueue } from './call-queue.ts';
import { systemHost } from './host.ts';
import { Backoff, sleep } from './waiting.ts';

/** Each call retries until `isDown` is false, and then works for `workMs`. It gives its fate and when it met it. */
function setUp(isDown: (nowMs: number) => boolean) {
  useFakeTime();
  const queue = new CallQueue(systemHost, { timeoutMs: 1000 });
  const startMs = performance.now();
  const nowMs = () => performance.now() - startMs;
  const task = async (workMs: number, { deadlineMs }: Call) => {
    const backoff = new Backoff(systemHost, 1000, deadlineMs);
    while (isDown(nowMs())) await backoff.after(new VarveError('Unavailable', 'Down.'));
    await sleep(systemHost, workMs);
  };
  return async (atMs: number, workMs = 0) => {
    await sleep(systemHost, atMs);
    const fate = await queue.run((call) => task(workMs, call)).catch((error) => error.code);
    return [fate ?? 'done', Math.round(nowMs() / 100) * 100];
  };
}

async function fatesOf(calls: Promise<unknown>[]) {
  await vi.runAllTimersAsync();
  return Promise.all(calls);
}

test('in an outage each call fails one timeout after it was made', async () => {
  const call = setUp(() => true);
  const times = [0, 0, 0, 400, 400, 900, 2500];
  expect(await fatesOf(times.map((atMs) => call(atMs)))).toEqual(times.map((atMs) => ['Unavailable', atMs + 1000]));
});

test('a backlog that is older than the timeout is not failed, and has a whole timeout once an outage begins', async () => {
  const call = setUp((nowMs) => nowMs >= 6000);
  expect(await fatesOf([call(0, 3000), call(0, 3000), call(0), call(0)])).toEqual([
    ['done', 3000],
    ['done', 6000],
    ['Unavailable', 7000],
    ['Unavailable', 7000],
  ]);
});

test('once a call has succeeded, the outage no longer counts against those behind it', async () => {
  const call = setUp((nowMs) => nowMs < 1005 || (nowMs > 4000 && nowMs < 5400));
  const fates = await fatesOf([call(0), call(900, 4000), call(900)]);
  expect(fates.map(([fate]) => fate)).toEqual(['Unavailable', 'done', 'done']);
});
