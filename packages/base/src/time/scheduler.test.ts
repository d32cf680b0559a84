import { AsyncLocalStorage } from 'node:async_hooks';
import { afterEach, expect, test, vi } from 'vitest';
import { VarveError } from '../errors/error.ts';
import { systemHost } from './host.ts';
import { Scheduler } from './scheduler.ts';

afterEach(() => void vi.useRealTimers());

function onFakeTime(random = () => 0.5) {
  vi.useFakeTimers({ now: 0 });
  const reported: unknown[] = [];
  const host = { ...systemHost, elapsedMs: () => Date.now(), random };
  return { scheduler: new Scheduler(host, (error) => reported.push(error)), reported };
}

test('the earliest request counts, and one made during a run waits for that run', async () => {
  const { scheduler } = onFakeTime();
  const starts: number[] = [];
  const task = scheduler.add({ run: () => starts.push(Date.now()) && new Promise((end) => setTimeout(end, 100)) });
  for (const delayMs of [50, 20, 70]) task.runIn(delayMs);
  await vi.advanceTimersByTimeAsync(30);
  task.runIn(10);
  await vi.advanceTimersByTimeAsync(1000);
  expect(starts).toEqual([20, expect.closeTo(120, -1)]);
});

test('repeated requests for a random time draw once, and work that is no longer due is skipped', async () => {
  const draws = [1, 0, 0];
  const { scheduler } = onFakeTime(() => draws.shift() ?? 0);
  let isDue = true;
  const run = vi.fn();
  const task = scheduler.add({ run, isDue: () => isDue });
  for (let i = 0; i < 3; i++) task.runWithin(1000);
  await vi.advanceTimersByTimeAsync(900);
  isDue = false;
  await vi.advanceTimersByTimeAsync(1000);
  expect(run).not.toHaveBeenCalled();
});

test('a failure is reported and retried after a pause, and a closed store ends the task', async () => {
  const { scheduler, reported } = onFakeTime();
  const errors = [new VarveError('Unavailable', 'Away.'), new VarveError('Closed', 'Closed.')];
  const starts: number[] = [];
  const task = scheduler.add({ retryMs: 500, run: () => Promise.reject(errors[starts.push(Date.now()) - 1]) });
  for (let i = 0; i < 20; i++) {
    task.runIn(10);
    await vi.advanceTimersByTimeAsync(100);
  }
  expect([starts, reported]).toEqual([[10, 510], [errors[0]]]);
});

test('closing makes the scheduled runs that ask for it, in order, and leaves no timer', async () => {
  const { scheduler } = onFakeTime();
  const ran: string[] = [];
  const runsOnClose = () => true;
  scheduler.add({ runsOnClose, run: () => ran.push('first') && second.runIn(1000) }).runIn(1000);
  const second = scheduler.add({ runsOnClose, run: () => ran.push('second') });
  scheduler.add({ runsOnClose, run: () => ran.push('never scheduled') });
  scheduler.add({ run: () => ran.push('can wait') }).runIn(1000);
  await scheduler.close();
  second.runIn(0);
  expect([ran, vi.getTimerCount()]).toEqual([['first', 'second'], 0]);
});

test('work does not run in the async context that scheduled it', async () => {
  const request = new AsyncLocalStorage<string>();
  const seen = await new Promise((resolve) =>
    request.run('a trace', () => {
      const task = new Scheduler(systemHost, () => {}).add({ run: () => resolve(request.getStore()) });
      task.runIn(0, { keepAlive: true });
    }),
  );
  expect(seen).toBeUndefined();
});
