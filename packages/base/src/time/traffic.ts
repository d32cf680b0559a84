/** A burst of up to this many events is not yet busy. */
const BURST = 8;
/** However many events there were, the count falls below `BURST` soon after the last one. */
const MOST_COUNTED = 3 * BURST;

/** Tells a steady stream of events from lone ones and short bursts. The count of events drains at `busyPerSecond`. */
export class Traffic {
  busyPerSecond: number;
  #count = 0;
  #countedAtMs: number;

  constructor(busyPerSecond: number, nowMs: number) {
    this.busyPerSecond = busyPerSecond;
    this.#countedAtMs = nowMs;
  }

  /** Counts the events that have happened since the last call. */
  add(events: number, nowMs: number): void {
    this.#count = Math.min(Math.max(this.#countAt(nowMs) + events, 0), MOST_COUNTED);
    this.#countedAtMs = nowMs;
  }

  isBusy(nowMs: number): boolean {
    return this.#countAt(nowMs) > BURST;
  }

  #countAt(nowMs: number): number {
    return this.#count - ((nowMs - this.#countedAtMs) * this.busyPerSecond) / 1000;
  }
}
