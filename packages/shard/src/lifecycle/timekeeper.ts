import { ignore, Scheduler, type Task } from '@varve/base';
import type { CommitOptions } from '../log/machine.ts';
import type { StoredShard } from '../log/stored-shard.ts';
import { readMark } from '../read/time-at.ts';
import { isUnmarked, lastMarkOf, marking, marksOf, retainMsOf } from '../state/history.ts';
import { HISTORY_HOLD, latestTime } from '../state/since.ts';

/** History may outlive `retainMs` by this share, so that an idle shard gives it up in a few commits and not many. */
const EXPIRY_SLACK = 1 / 32;

/**
 * Dates the commits of a shard that has `retainMs`, and gives up the history that has grown too old.
 *
 * The first commit after a quiet second is marked before it is acknowledged, so its process may be killed right away.
 * Further commits are marked together, every `markGapMs` and at closing. Every process that may write also marks the
 * commits that it finds unmarked: those of Varve 0.2, and the last ones of a process that was killed.
 */
export class Timekeeper {
  readonly #shard: StoredShard;
  readonly #scheduler: Scheduler;
  readonly #task: Task;
  /** Each process is late by its own amount, so that usually one marks and the others find it done. */
  #jitterMs: number | undefined;
  /** The latest time when this process last committed. The process stays alive until that time is marked. */
  #ownTs = -1;
  #isClosing = false;
  /** The update that calls of `dated` share. */
  #awaited: Promise<void> | undefined;

  constructor(shard: StoredShard) {
    const { backends, machine } = shard;
    this.#shard = shard;
    this.#scheduler = new Scheduler(backends.host, (error) => backends.report(error));
    this.#task = this.#scheduler.add({
      run: (): Promise<void> => this.#run(),
      retryMs: backends.tuning.markRetryMs,
      runsOnClose: (): boolean => true,
    });
    if (backends.access === 'read') this.stop();
    machine.observe(() => this.#schedule());
    this.#schedule();
  }

  /** Marks the latest time and gives up old history, now. It makes no request unless the shard has `retainMs`. */
  async update(options: CommitOptions = {}): Promise<void> {
    const { signal } = options;
    const { backends, machine } = this.#shard;
    while (retainMsOf(machine.state) !== undefined) {
      const before = lastMarkOf(machine.state);
      const mark = await backends.retry('consensus', () => readMark(this.#shard, signal), signal);
      await machine.commit((state) => marking(state, mark), options);
      // Marks must rise in both time and date. If another process has just stored a mark with an earlier time and a
      // later date, this mark was refused, and the clock has to be read again.
      const { ts } = lastMarkOf(machine.state);
      if (ts >= mark.ts || ts <= before.ts) return;
    }
  }

  /** To be awaited between a commit and its acknowledgement. It never fails, and waits for a second at most. */
  dated(): Promise<void> | undefined {
    const { backends, machine } = this.#shard;
    const { state } = machine;
    if (retainMsOf(state) === undefined || !isUnmarked(state) || backends.access === 'read') return undefined;
    this.#ownTs = latestTime(state);
    this.#schedule();
    const quietMs = 2 * backends.tuning.markGapMs;
    if (machine.nowMs() - lastMarkOf(state).atMs < quietMs) return undefined;
    this.#awaited ??= new Promise<void>((resolve) => {
      const cancel = backends.host.setTimer(quietMs, resolve, { keepAlive: true });
      // After a failure the scheduled run tries again, and reports what goes wrong.
      this.update().catch(ignore).then(cancel).then(resolve);
    }).then(() => {
      this.#awaited = undefined;
    });
    return this.#awaited;
  }

  /** For a handle that must not write. */
  stop(): void {
    this.#scheduler.stop();
  }

  close(): Promise<void> {
    this.#isClosing = true;
    return this.#scheduler.close();
  }

  async #run(): Promise<void> {
    if (this.#dueInMs() <= 0 || (this.#isClosing && this.#owesMark())) {
      await this.update({ isBackground: !this.#isClosing });
      this.#task.pause(this.#shard.backends.tuning.markGapMs);
    }
    this.#schedule();
  }

  #schedule(): void {
    const { host, tuning } = this.#shard.backends;
    const dueInMs = this.#dueInMs();
    if (dueInMs === Infinity) return;
    this.#jitterMs ??= (host.random() * tuning.markGapMs) / 2;
    // A mark is due later than this only if the database's clock has gone back, and no process should wait for that.
    const keepAlive = this.#owesMark() && dueInMs <= 2 * tuning.markGapMs;
    this.#task.runIn(Math.max(0, dueInMs) + this.#jitterMs, { keepAlive });
  }

  #owesMark(): boolean {
    return this.#ownTs > lastMarkOf(this.#shard.machine.state).ts;
  }

  /** How long until the shard needs an update, if nothing else is committed. */
  #dueInMs(): number {
    const { backends, machine } = this.#shard;
    const { markGapMs } = backends.tuning;
    const { state } = machine;
    const retainMs = retainMsOf(state);
    if (retainMs === undefined || machine.isGone) return Infinity;
    // The hold is missing after an import, and after an operator has released it with Varve 0.2.
    const hold = state.holds.get(HISTORY_HOLD);
    if (!hold) return 0;
    if (isUnmarked(state)) return lastMarkOf(state).atMs + markGapMs - machine.nowMs();
    const next = backends.maintenance && marksOf(state).find(({ ts }) => ts > hold.since);
    return next ? next.atMs + retainMs * (1 + EXPIRY_SLACK) + markGapMs - machine.nowMs() : Infinity;
  }
}
