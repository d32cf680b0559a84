import { randomFillSync } from 'node:crypto';
import { hostname } from 'node:os';
import { setImmediate } from 'node:timers/promises';

/** This process's clocks, timers and random numbers, injected so that a simulation can choose them. */
export interface Host {
  /** This process's host name and process id, for an operator. */
  readonly owner: string;
  /** The wall clock, which may jump. */
  nowMs(): number;
  /** A clock for durations, which never goes back. */
  elapsedMs(): number;
  /** A random number in [0, 1). */
  random(): number;
  /** 24 hex digits that no process has used or will use. */
  randomId(): string;
  /** Calls `callback` after `delayMs`. Returns a function that cancels the timer. */
  setTimer(delayMs: number, callback: () => void, options?: { keepAlive: boolean }): () => void;
  /** Awaited between slices of long work. It yields to the event loop if the last yield was a while ago. */
  pace(): Promise<void> | undefined;
}

const SLICE_MS = 2;
const ID_BYTES = 12;
/** Node fires a timer at once if its delay does not fit in 31 bits. */
export const MAX_DELAY_MS = 2 ** 31 - 1;

const entropy = Buffer.alloc(ID_BYTES * 128);
let entropyUsed = entropy.length;
let sliceStartMs = 0;

export const systemHost: Host = {
  owner: `${hostname()}:${process.pid}`,
  nowMs: (): number => Date.now(),
  elapsedMs: (): number => performance.now(),
  random: Math.random,

  randomId(): string {
    if (entropyUsed === entropy.length) {
      randomFillSync(entropy);
      entropyUsed = 0;
    }
    entropyUsed += ID_BYTES;
    return entropy.toString('hex', entropyUsed - ID_BYTES, entropyUsed);
  },

  setTimer(delayMs: number, callback: () => void, options?: { keepAlive: boolean }): () => void {
    const timer = setTimeout(callback, Math.min(delayMs, MAX_DELAY_MS));
    if (!options?.keepAlive) timer.unref();
    return (): void => clearTimeout(timer);
  },

  pace(): Promise<void> | undefined {
    if (performance.now() - sliceStartMs < SLICE_MS) return undefined;
    return setImmediate().then(() => {
      sliceStartMs = performance.now();
    });
  },
};
