import type { Runtime } from '@varve/shard';

// Gathers entries that expire close together into one commit, and spreads out the processes that would all make it.
const SLACK_MS = 500;

/** Rings a little after the earliest time that it has been given since it last rang. */
export class Alarm {
  readonly #runtime: Runtime;
  readonly #ring: () => void;
  #atMs = Infinity;
  #cancel: (() => void) | undefined;

  constructor(runtime: Runtime, ring: () => void) {
    this.#runtime = runtime;
    this.#ring = ring;
  }

  setFor(atMs: number | undefined): void {
    if (atMs === undefined || atMs >= this.#atMs) return;
    const runtime = this.#runtime;
    this.#cancel?.();
    this.#atMs = atMs;
    this.#cancel = runtime.setTimer(Math.max(0, atMs - runtime.nowMs()) + SLACK_MS * (1 + runtime.random()), () => {
      this.#atMs = Infinity;
      this.#ring();
    });
  }

  stop(): void {
    this.#cancel?.();
    this.#atMs = -Infinity;
  }
}
