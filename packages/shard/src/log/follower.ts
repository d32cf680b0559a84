import { hasCode, ignore, MAX_DELAY_MS, outsideContext, Task, Traffic, throwIfAborted } from '@varve/base';
import { type Head, samePosition } from '@varve/consensus';
import type { Backends } from '../backends/backends.ts';
import type { ShardState } from '../state/state.ts';
import { contentionTuning } from '../tuning/tuning.ts';
import type { Machine } from './machine.ts';
import { Poller } from './poller.ts';

/**
 * Keeps a machine up to date for as long as it has followers. A hint has an urgent entry read at once, and a steady
 * stream of hints has the log read in portions. Polls find the entries that send no hint, and those whose hint is lost.
 */
export class Follower {
  readonly #backends: Backends;
  readonly #machine: Machine;
  readonly #followers = new Set<{ onFailure: (error: unknown) => void }>();
  readonly #hints: Traffic;
  /** Ends the pause between two scans of a busy log. */
  readonly #resuming: Task;
  #stopWatching: (() => void) | undefined;
  /** A scan is due while the machine is behind this seqno. */
  #dueSeqno = 0;
  /** True during a scan and the pause that follows it. Hints start no new scan meanwhile. */
  #isScanning = false;
  #failingSinceMs: number | undefined;

  constructor(backends: Backends, machine: Machine) {
    this.#backends = backends;
    this.#machine = machine;
    this.#hints = new Traffic(contentionTuning.busyHintsPerSecond, backends.host.elapsedMs());
    this.#resuming = new Task(backends.host, ignore, { run: (): void => this.#resume() });
  }

  /**
   * Follows until the returned function is called, without keeping the process alive. `onFailure` hears of an outage
   * each time it has lasted for the timeout.
   */
  follow(onFailure: (error: unknown) => void): () => void {
    const follower = { onFailure };
    this.#followers.add(follower);
    this.#stopWatching ??= this.#watch();
    return (): void => {
      this.#followers.delete(follower);
      if (this.#followers.size === 0) this.#stop();
    };
  }

  /** Waits for a state that satisfies `condition`, which may also throw. It keeps the process alive. */
  until(condition: (state: ShardState) => boolean, signal: AbortSignal): Promise<void> {
    const undo: (() => void)[] = [];
    return new Promise<void>((resolve, reject) => {
      const check = (): void => {
        try {
          throwIfAborted(signal);
          this.#machine.assertUsable();
          if (condition(this.#machine.state)) resolve();
        } catch (error) {
          reject(error);
        }
      };
      undo.push(this.#machine.observe(check), this.follow(reject));
      undo.push(this.#backends.host.setTimer(MAX_DELAY_MS, ignore, { keepAlive: true }));
      signal.addEventListener('abort', check);
      undo.push(() => signal.removeEventListener('abort', check));
      check();
    }).finally(() => {
      for (const step of undo) step();
    });
  }

  close(): void {
    this.#followers.clear();
    this.#stop();
  }

  #watch(): () => void {
    const { name, incarnation } = this.#machine;
    const { host, consensus } = this.#backends;
    const poller = Poller.of(this.#backends);
    const stopHints = consensus.watch(incarnation, (seqno) => {
      // A hint of Infinity may mean that hints have stopped, and then polls have to come more often.
      if (seqno === Infinity) poller.schedule();
      if (!this.#machine.lacks(seqno)) return;
      this.#hints.add(1, host.elapsedMs());
      this.#scanUpTo(seqno);
    });
    const stopPolls = poller.add({
      name,
      isDue: (): boolean =>
        !this.#isScanning && host.elapsedMs() - this.#machine.scannedAtMs >= consensus.pollIntervalMs / 4,
      onHead: (head): void => this.#polled(head),
      onFailure: (error): void => this.#failed(error),
    });
    return (): void => {
      stopHints();
      stopPolls();
    };
  }

  #stop(): void {
    this.#stopWatching?.();
    this.#stopWatching = undefined;
  }

  #polled(polled: Head | undefined): void {
    const { position, inbox, isGone } = this.#machine;
    if (polled) this.#machine.sawHead(polled);
    const isNews = !samePosition(position, polled?.head);
    const hasInboxChanged = (polled?.inboxDigest ?? '') !== inbox.digest;
    // It takes a scan to tell a new entry from a drop, a restored database, or a standby that is behind.
    if (isNews || hasInboxChanged || isGone) this.#scanUpTo(Infinity);
    else this.#failingSinceMs = undefined;
  }

  #scanUpTo(seqno: number): void {
    this.#dueSeqno = Math.max(this.#dueSeqno, seqno);
    if (!this.#isScanning && this.#stopWatching && this.#dueSeqno > this.#machine.state.seqno)
      void outsideContext(() => this.#scan());
  }

  async #scan(): Promise<void> {
    this.#isScanning = true;
    this.#dueSeqno = 0;
    try {
      await this.#machine.syncOnce();
      this.#failingSinceMs = undefined;
    } catch (error) {
      this.#failed(error);
    }
    const { host, consensus } = this.#backends;
    if (consensus.scanGapMs > 0 && this.#hints.isBusy(host.elapsedMs())) this.#resuming.runIn(consensus.scanGapMs);
    else this.#resume();
  }

  #resume(): void {
    this.#isScanning = false;
    this.#scanUpTo(0);
  }

  #failed(error: unknown): void {
    const nowMs = this.#backends.host.elapsedMs();
    const isFirst = this.#failingSinceMs === undefined;
    this.#failingSinceMs ??= nowMs;
    const isOver = hasCode(error, 'ShardDropped', 'StoreMismatch', 'Closed');
    const isDue = nowMs - this.#failingSinceMs >= this.#backends.tuning.timeoutMs;
    if (!isOver && !isDue && (!isFirst || hasCode(error, 'Unavailable'))) return;
    this.#failingSinceMs = nowMs;
    for (const { onFailure } of [...this.#followers]) onFailure(error);
    if (isOver) this.close();
  }
}
