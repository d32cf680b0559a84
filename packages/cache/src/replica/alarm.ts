import type { Host } from '@varve/base';

// Gathers entries that expire close together into one commit, and spreads out the processes that would all make it.
const SLACK_MS = 500;

/** Rings a little after the earliest time that it has been given since it last rang. */
export class Alarm {
  readonly #host: Host;
  readonly #ring: () => void;
  #atMs = Infinity;
  #cancel: (() => void) | undefined;

  constructor(host: Host, ring: () => void) {
    this.#host = host;
    this.#ring = ring;
  }

  setFor(atMs: number | undefined): void {
    if (atMs === undefined || atMs >= this.#atMs) return;
    const host = this.#host;
    this.#cancel?.();
    this.#atMs = atMs;
    this.#cancel = host.setTimer(Math.max(0, atMs - host.nowMs()) + SLACK_MS * (1 + host.random()), () => {
      this.#atMs = Infinity;
      this.#ring();
    });
  }

  stop(): void {
    this.#cancel?.();
    this.#atMs = -Infinity;
  }
}
