import { AsyncResource } from 'node:async_hooks';
import { hasCode } from '../errors/error.ts';
import type { Host } from './host.ts';

let backgroundContext = new AsyncResource('varve');

/**
 * Calls `start` outside the caller's async context. Timers and sockets keep the context that they were made in, so one
 * that outlives a request would otherwise go on being counted to that request's trace, or to its cached callback.
 */
export function outsideContext<T>(start: () => T): T {
  return backgroundContext.runInAsyncScope(start);
}

/** Varve itself may have been loaded inside a request. `leave` calls its argument without what that request had set. */
export function leaveLoadingContext(leave: (inside: () => AsyncResource) => AsyncResource): void {
  backgroundContext = outsideContext(() => leave(() => new AsyncResource('varve')));
}

/** A piece of work that no caller waits for. */
export interface Work {
  /** May schedule its own task again. */
  run(): unknown;
  /** Asked when a run is scheduled, and again before it starts, since another process may have done the work. */
  isDue?(): boolean;
  /** After a run has succeeded, the next is made this much later. Every lease and claim is renewed this way. */
  readonly repeatMs?: number;
  /** After a run has failed, the next is made this much later, and no sooner. By default a failure is not retried. */
  readonly retryMs?: number;
  /** Whether closing first makes the run that is scheduled. A short-lived process may never reach the timer. */
  runsOnClose?(): boolean;
}

/**
 * Runs the background work of one owner, such as an open shard, and ends it when the owner closes.
 *
 *     const sweeping = scheduler.add({ isDue: () => dead.size > 0, run: sweep, runsOnClose: () => true });
 *     sweeping.runWithin(1000);
 *
 * Different tasks run side by side, but a task never runs beside itself. A failure goes to `report`, except that of a
 * closed store or a dropped shard, which ends the task.
 */
export class Scheduler {
  readonly #host: Host;
  readonly #report: (error: unknown) => void;
  readonly #tasks: Task[] = [];

  constructor(host: Host, report: (error: unknown) => void) {
    this.#host = host;
    this.#report = report;
  }

  /** The task does nothing until it is scheduled. */
  add(work: Work): Task {
    const task = new Task(this.#host, this.#report, work);
    this.#tasks.push(task);
    return task;
  }

  /** Starts no more runs. Runs under way go on. */
  stop(): void {
    for (const task of this.#tasks) task.stop();
  }

  /** Closes the tasks one by one, in the order added, so a task's last run may schedule a later task. Never rejects. */
  async close(): Promise<void> {
    for (const task of this.#tasks) await task.close();
  }
}

/** One piece of work and its timer. Of several requests for a run, the earliest counts. */
export class Task {
  readonly #host: Host;
  readonly #report: (error: unknown) => void;
  readonly #work: Work;
  /** The next run, if one has been asked for. `withinMs` is the least that `runWithin` has been given for it. */
  #next: { atMs: number; withinMs: number; keepAlive: boolean } | undefined;
  #cancelTimer: (() => void) | undefined;
  #running: Promise<void> | undefined;
  #pausedUntilMs = -Infinity;
  #isStopped = false;

  constructor(host: Host, report: (error: unknown) => void, work: Work) {
    this.#host = host;
    this.#report = report;
    this.#work = work;
  }

  /** Runs the work after `delayMs`, and never within this call. Only with `keepAlive` does the process wait for it. */
  runIn(delayMs: number, { keepAlive = false }: { keepAlive?: boolean } = {}): void {
    if (this.#isStopped || this.#work.isDue?.() === false) return;
    const atMs = this.#host.elapsedMs() + delayMs;
    const next = this.#next ?? { atMs: Infinity, withinMs: Infinity, keepAlive };
    if (next.atMs <= atMs && (next.keepAlive || !keepAlive)) return;
    this.#next = { ...next, atMs: Math.min(atMs, next.atMs), keepAlive: keepAlive || next.keepAlive };
    this.#setTimer();
  }

  /** Runs the work at a random time within `withinMs`, so that of many processes that see it due, usually one does it. */
  runWithin(withinMs: number): void {
    // If every request drew a time, the earliest draw would win, and all processes would start together.
    if (this.#next && this.#next.withinMs <= withinMs) return;
    this.runIn(withinMs * (0.2 + 0.8 * this.#host.random()));
    if (this.#next) this.#next.withinMs = withinMs;
  }

  /** Lets no run start for `pauseMs`, except the one at closing. */
  pause(pauseMs: number): void {
    this.#pausedUntilMs = this.#host.elapsedMs() + pauseMs;
    this.#setTimer();
  }

  /** Forgets the run that is scheduled. The task can be scheduled again. */
  cancel(): void {
    this.#next = undefined;
    this.#setTimer();
  }

  /** Starts no more runs. A run under way goes on. */
  stop(): void {
    this.#isStopped = true;
    this.cancel();
  }

  /** Stops the task, waits for a run under way, and makes the scheduled run if the work asks for that. Never rejects. */
  async close(): Promise<void> {
    const owesRun = this.#next !== undefined && this.#work.runsOnClose?.();
    this.stop();
    if (owesRun) this.#running = Promise.resolve(this.#running).then(() => outsideContext(() => this.#run()));
    await this.#running;
  }

  #setTimer(): void {
    this.#cancelTimer?.();
    this.#cancelTimer = undefined;
    if (!this.#next || this.#running) return;
    const { atMs, keepAlive } = this.#next;
    const delayMs = Math.max(0, Math.max(atMs, this.#pausedUntilMs) - this.#host.elapsedMs());
    this.#cancelTimer = outsideContext(() => this.#host.setTimer(delayMs, () => this.#start(), { keepAlive }));
  }

  #start(): void {
    this.#next = undefined;
    // The work starts in a microtask, so that `#running` is set if the work schedules this task again.
    this.#running = Promise.resolve()
      .then(() => this.#run())
      .then(() => {
        if (this.#isStopped) return;
        this.#running = undefined;
        this.#setTimer();
      });
  }

  async #run(): Promise<void> {
    const { repeatMs, retryMs } = this.#work;
    try {
      if (this.#work.isDue?.() !== false) await this.#work.run();
      if (repeatMs !== undefined) this.runIn(repeatMs);
    } catch (error) {
      if (hasCode(error, 'ShardDropped', 'Closed')) return this.stop();
      this.#report(error);
      if (retryMs === undefined) return;
      this.pause(retryMs);
      this.runIn(retryMs);
    }
  }
}
