import { hasCode, ignore, throwIfAborted } from '@varve/base';
import type { Backends } from '../backends/backends.ts';
import type { ShardState } from '../state/state.ts';
import type { Machine } from './machine.ts';

// Reading a busy log in portions costs far less than reading each entry as it comes.
const BUSY_PAUSE_MS = 20;
const KEEP_ALIVE_MS = 2 ** 30;

/** Keeps a machine up to date for as long as anybody wants that. Hints make it prompt; polling makes it certain. */
export class Follower {
  readonly #backends: Backends;
  readonly #machine: Machine;
  readonly #followers = new Set<{ onFailure: (error: unknown) => void }>();
  #stopWatching: (() => void) | undefined;
  #cancelTimer = ignore;
  #hintedSeqno = 0;
  /** Hints wait while a scan is under way, and during the pause after one. */
  #busy = false;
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
    if (!this.#stopWatching) {
      this.#stopWatching = this.#backends.consensus.watch(this.#machine.incarnation, (seqno) => {
        if (seqno <= Math.max(this.#machine.state.seqno, this.#machine.proposedSeqno)) return;
        this.#hintedSeqno = Math.max(this.#hintedSeqno, seqno);
        this.#next();
      });
      this.#next();
    }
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

  #stop(): void {
    this.#stopWatching?.();
    this.#stopWatching = undefined;
    if (!this.#busy) this.#cancelTimer();
  }

  #next(): void {
    if (this.#busy || !this.#stopWatching) return;
    this.#cancelTimer();
    if (this.#hintedSeqno > this.#machine.state.seqno) void this.#scan();
    else
      this.#cancelTimer = this.#backends.host.setTimer(
        this.#backends.consensus.pollIntervalMs,
        () => void this.#scan(),
      );
  }

  async #scan(): Promise<void> {
    const { host } = this.#backends;
    this.#busy = true;
    // A writer that has stepped aside reads all that it missed when it returns.
    await this.#machine.contention.pause;
    const { seqno } = this.#machine.state;
    this.#hintedSeqno = 0;
    try {
      if (this.#stopWatching) await this.#machine.syncOnce();
      this.#failingSinceMs = undefined;
    } catch (error) {
      this.#failed(error);
    }
    const resume = (): void => {
      this.#busy = false;
      this.#next();
    };
    if (this.#machine.state.seqno > seqno + 1) host.setTimer(BUSY_PAUSE_MS, resume);
    else resume();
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
