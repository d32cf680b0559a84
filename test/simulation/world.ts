import { setImmediate } from 'node:timers/promises';

/** What fast-check chose for one run, apart from the clients' scripts. Zeros are the tamest choices. */
export interface Choices {
  /** One number for each request to a store, which sets its delays and its fault. When they run out, faults stop. */
  tape: number[];
  faultPercent: number;
  /** For the jitter of the code under test. */
  seed: number;
}

interface Event {
  atMs: number;
  run: (() => void) | undefined;
}

/** How often each rare path was reached, over all runs. */
export const reached = new Map<string, number>();

export function reach(path: string) {
  reached.set(path, (reached.get(path) ?? 0) + 1);
}

/** Virtual time. Nothing in a run waits on anything but this queue, so the same choices give the same run. */
export class World {
  nowMs = 0;
  readonly choices: Choices;
  /** The first broken check. Checks run inside the simulated stores, where throwing would only look like a fault. */
  violation: Error | undefined;
  /** Latest first. */
  readonly #events: Event[] = [];
  #drawn = 0;
  #random: number;
  #ids = 0;

  constructor(choices: Choices) {
    this.choices = choices;
    this.#random = choices.seed + 1;
  }

  draw(): number {
    return this.choices.tape[this.#drawn++] ?? 0;
  }

  stopFaults() {
    this.#drawn = Infinity;
  }

  random(): number {
    this.#random = (this.#random * 48271) % 0x7fffffff;
    return this.#random / 0x7fffffff;
  }

  id(): string {
    return (++this.#ids).toString(16).padStart(24, '0');
  }

  check(condition: unknown, problem: string | (() => string)): void {
    if (!condition)
      this.violation ??= new Error(`At ${this.nowMs} ms: ${typeof problem === 'string' ? problem : problem()}`);
  }

  /** Returns a function that cancels it. Events for one time run in the order scheduled. */
  schedule(delayMs: number, run: () => void): () => void {
    const event: Event = { atMs: this.nowMs + Math.ceil(delayMs), run };
    this.#events.splice(this.#events.findLastIndex(({ atMs }) => atMs > event.atMs) + 1, 0, event);
    return () => {
      event.run = undefined;
    };
  }

  /** Runs events until `work` has settled. Fails if that takes too long, which is how a hang shows. */
  async runUntil(work: Promise<unknown>, limitMs = 600_000) {
    let done = false;
    work.then(
      () => {
        done = true;
      },
      (error) => {
        this.violation ??= error;
      },
    );
    const deadlineMs = this.nowMs + limitMs;
    for (await setImmediate(); !done && !this.violation; await setImmediate()) {
      let event = this.#events.pop();
      while (event && !event.run) event = this.#events.pop();
      if (!event || event.atMs > deadlineMs) throw new Error(`No progress by ${this.nowMs} ms.`);
      this.nowMs = event.atMs;
      event.run?.();
    }
    if (this.violation) throw this.violation;
  }

  sleep(delayMs: number): Promise<void> {
    return new Promise((resolve) => this.schedule(delayMs, resolve));
  }
}
