// How the writers of one log share it. The aim is that work which nobody waits for makes nobody wait.
//
// Every commit is first tried as one statement, which holds nothing while this process does other work, and which loses
// if another writer has got in since the log was read.
//
// - An urgent commit, one that a caller awaits, goes at once. After a few losses it takes the log's lock. On a very busy log
//   one loss is enough, if the commit before it needed the lock too.
// - A background commit first gathers writes, for longer the busier the log is. After a loss it lets later commits
//   pass, and pauses. It takes the lock only once it has starved for seconds, and it wakes no follower.
// - A commit that this process's own computations have slowed holds the next of them back for a moment.
//
// Nothing here affects what a commit does, only when it is tried.
import { type Host, ignore } from '@varve/base';
import { contentionTuning as tuning } from '../tuning/tuning.ts';

/** Whether anybody waits for a commit. A background commit turns urgent when a write that is awaited joins it. */
export class Urgency {
  isUrgent: boolean;
  readonly sinceMs: number;
  readonly #host: Host;
  #wake = ignore;

  constructor(host: Host, isUrgent: boolean) {
    this.#host = host;
    this.isUrgent = isUrgent;
    this.sinceMs = host.elapsedMs();
  }

  raise(): void {
    this.isUrgent = true;
    this.#wake();
  }

  /** Waits for `delayMs`, or until `raise`. It keeps the process alive, so a process that ends loses no write. */
  async wait(delayMs: number): Promise<void> {
    if (this.isUrgent) return;
    await new Promise<void>((resolve) => {
      const cancel = this.#host.setTimer(delayMs, resolve, { keepAlive: true });
      this.#wake = (): void => {
        cancel();
        resolve();
      };
    });
  }
}

/** The attempts of one commit. */
export class Race {
  readonly urgency: Urgency;
  /** Whether the last attempt lost, and the log has not been read since. */
  isBehind = false;
  /** Whether a lost attempt took so long that this process's event loop was probably blocked. */
  isSlow = false;
  /** Whether the commit has to leave the machine's queue, and call `giveWay` before its next attempt. */
  mustGiveWay = false;
  readonly #host: Host;
  readonly #isOverdue: () => boolean;
  #losses = 0;

  constructor(host: Host, urgency: Urgency, isOverdue: () => boolean) {
    this.#host = host;
    this.urgency = urgency;
    this.#isOverdue = isOverdue;
  }

  /** Whether the commit no longer gives way to other writers. */
  get insists(): boolean {
    return this.urgency.isUrgent || this.#starvesInMs <= 0 || this.#isOverdue();
  }

  takesLock({ isCrowded }: Contention): boolean {
    return this.#losses >= (isCrowded ? 1 : tuning.lossesBeforeLock) && this.insists;
  }

  /** Counts a lost attempt. A background commit then pauses, unless computations are being held back for its sake. */
  lost(attemptMs: number, { isHoldingBack }: Contention): void {
    this.#losses++;
    this.isBehind = true;
    this.isSlow ||= attemptMs >= tuning.slowAttemptMs;
    this.mustGiveWay = !this.insists && !isHoldingBack;
  }

  /** Goes back to single statements. A locked attempt has failed with no rival, so its entry may outlast the lock. */
  forgetLosses(): void {
    this.#losses = 0;
  }

  /** Pauses for a random time that grows with the losses, and ends when the commit starves at the latest. */
  giveWay(): Promise<void> {
    this.mustGiveWay = false;
    const pauseMs = tuning.giveWayMs * this.#losses * (1 - this.#host.random() * 0.8);
    return this.urgency.wait(Math.max(Math.min(pauseMs, this.#starvesInMs), 0));
  }

  get #starvesInMs(): number {
    return this.urgency.sinceMs + tuning.starvingMs - this.#host.elapsedMs();
  }
}

/** How busy other writers keep one log, and what this process does about it. */
export class Contention {
  /** Whether this process's last commit was made under the lock. */
  neededLock = false;
  readonly #host: Host;
  /** Other writers' entries a second, averaged over about the last second. */
  #rate = 0;
  #seenAtMs: number;
  /** Whether the commit in flight wants the next computation held back. */
  #needsLoop = false;
  /** What the computations that are held back wait for. */
  #pause: Promise<void> | undefined;
  #endPause = ignore;
  /** When a timer that `pauseBeforeBlocking` has set is due. If it is long overdue, the event loop is not turning. */
  #probeAtMs: number | undefined;

  constructor(host: Host) {
    this.#host = host;
    this.#seenAtMs = host.elapsedMs();
  }

  /** Notes that this process has read the log to its end, and has found `entries` new entries of other writers. */
  saw(entries: number): void {
    const nowMs = this.#host.elapsedMs();
    const seconds = (nowMs - this.#seenAtMs) / 1000;
    this.#rate = (this.#rate + entries) / (1 + seconds);
    this.#seenAtMs = nowMs;
  }

  get hasRivals(): boolean {
    return this.#rate >= tuning.rivalEntriesPerSecond;
  }

  /** Whether the log moves so fast that repeated statements would lose again, and use the cores that the winner needs. */
  get isCrowded(): boolean {
    return this.neededLock && this.#rate >= tuning.crowdedEntriesPerSecond;
  }

  /** Whether a background entry planned now is so likely to lose that a read first is cheaper. */
  get shouldReadFirst(): boolean {
    const unseenEntries = (this.#rate * (this.#host.elapsedMs() - this.#seenAtMs)) / 1000;
    return this.hasRivals && unseenEntries >= tuning.likelyEntries;
  }

  /**
   * How long a background commit gathers writes. The busier the log, the longer each writer gathers, so a fleet's
   * commits a second grow only with the square root of its size, until each process commits about once a second.
   */
  gatherMs(): number {
    if (!this.hasRivals) return 0;
    return Math.min(this.#rate * tuning.gatherMsForEachEntry, tuning.longestGatherMs) * (1 - this.#host.random() / 3);
  }

  get isHoldingBack(): boolean {
    return this.#pause !== undefined;
  }

  /**
   * Holds back the next computation until `letGo`, for a short time at most. A process that blocks for 200 ms between
   * reading the log and appending would lose every race, and under the lock it would hold up every other writer.
   */
  holdBack(): void {
    this.#needsLoop = true;
  }

  letGo(): void {
    this.#needsLoop = false;
    this.#endPause();
  }

  /**
   * What work that may block the event loop should wait for first, if anything. Ask again after each wait. A loop of
   * awaited computations may never let the event loop turn, and no result would then be stored, so it is paused too.
   */
  pauseBeforeBlocking(): Promise<void> | undefined {
    const nowMs = this.#host.elapsedMs();
    if (this.#probeAtMs === undefined) {
      this.#probeAtMs = nowMs + tuning.stuckLoopMs;
      this.#host.setTimer(tuning.stuckLoopMs, () => {
        this.#probeAtMs = undefined;
      });
    }
    if (this.#pause) return this.#pause;
    if (this.#needsLoop) this.#pauseFor(tuning.longestPauseMs);
    else if (nowMs - this.#probeAtMs > tuning.stuckLoopMs) this.#pauseFor(tuning.stuckLoopPauseMs);
    return this.#pause;
  }

  #pauseFor(longestMs: number): void {
    this.#needsLoop = false;
    this.#pause = new Promise((resolve) => {
      const cancel = this.#host.setTimer(longestMs, () => this.#endPause(), { keepAlive: true });
      this.#endPause = (): void => {
        cancel();
        this.#pause = undefined;
        resolve();
      };
    });
  }
}
