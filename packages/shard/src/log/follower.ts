import { hasCode, ignore, throwIfAborted } from '@varve/base';
import { type Head, samePosition } from '@varve/consensus';
import type { Backends } from '../backends/backends.ts';
import type { ShardState } from '../state/state.ts';
import type { Machine } from './machine.ts';
import { Poller } from './poller.ts';

const KEEP_ALIVE_MS = 2 ** 30;
/** A process that queues for the lock reads this many times less often, and leaves the time to the lock's holder. */
const QUEUE_GAP_FACTOR = 3;

/**
 * Keeps a machine up to date for as long as it has followers. Hints bring news promptly, and polls catch what hints
 * miss. A lone entry is read at once, and a busy log is read in portions, which costs far less.
 */
export class Follower {
  readonly #backends: Backends;
  readonly #machine: Machine;
  readonly #followers = new Set<{ onFailure: (error: unknown) => void }>();
  #stopWatching: (() => void) | undefined;
  /** A scan is due while the machine is behind this seqno. */
  #wantedSeqno = 0;
  /** True during a scan and the pause that follows it. Hints start no new scan meanwhile. */
  #isScanning = false;
  #failingSinceMs: number | undefined;

  constructor(backends: Backends, machine: Machine) {
    this.#backends = backends;
    this.#machine = machine;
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
      undo.push(this.#backends.host.setTimer(KEEP_ALIVE_MS, ignore, { keepAlive: true }));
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
    const poller = Poller.of(this.#backends);
    const stopHints = this.#backends.consensus.watch(incarnation, (seqno) => {
      // A hint of Infinity may mean that hints have stopped, and then polls have to come more often.
      if (seqno === Infinity) poller.schedule();
      if (this.#machine.sawHint(seqno)) this.#want(seqno);
    });
    const stopPolls = poller.add({
      name,
      isWanted: (): boolean => !this.#isScanning,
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
    const hasOtherPosts = (polled?.inboxDigest ?? '') !== inbox.digest;
    // It takes a scan to tell a new entry from a drop, a restored database, or a standby that is behind.
    if (isNews || hasOtherPosts || isGone) this.#want(Infinity);
    else this.#failingSinceMs = undefined;
  }

  #want(seqno: number): void {
    this.#wantedSeqno = Math.max(this.#wantedSeqno, seqno);
    if (!this.#isScanning && this.#stopWatching && this.#wantedSeqno > this.#machine.state.seqno) void this.#scan();
  }

  async #scan(): Promise<void> {
    this.#isScanning = true;
    this.#wantedSeqno = 0;
    try {
      await this.#machine.syncOnce();
      this.#failingSinceMs = undefined;
    } catch (error) {
      this.#failed(error);
    }
    this.#afterScan();
  }

  /**
   * A busy log is read again after a pause, hint or no hint, unless a commit has read it meanwhile. The pause varies,
   * so that the followers of one log do not all work at the same moment.
   */
  #afterScan(): void {
    const { host, consensus } = this.#backends;
    const machine = this.#machine;
    if (consensus.scanGapMs === 0 || !machine.isBusy || !this.#stopWatching) {
      this.#isScanning = false;
      this.#want(0);
      return;
    }
    const { scannedAtMs } = machine;
    const gapMs = consensus.scanGapMs * (machine.hasQueue ? QUEUE_GAP_FACTOR : 1);
    const dueAtMs = scannedAtMs + gapMs * (1 + host.random() / 4);
    host.setTimer(Math.max(dueAtMs - host.elapsedMs(), 0), () => {
      if (this.#stopWatching && machine.scannedAtMs === scannedAtMs) void this.#scan();
      else this.#afterScan();
    });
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
