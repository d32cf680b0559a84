import { hasCode } from '@varve/base';
import type { KeyedShard } from '@varve/shard/keyed';

interface ChoreTerms {
  isDue(): boolean;
  /** Resolves to how long to pause before the next run, if at all. */
  run(): Promise<number | undefined>;
  report(error: unknown): void;
}

/** Background work that any process could do. A random delay means that usually only one process does the work. */
export class Chore {
  readonly #shard: KeyedShard;
  readonly #terms: ChoreTerms;
  #timer: { readonly withinMs: number; cancel(): void } | undefined;
  #running: Promise<void> | undefined;
  /** The shortest wait that has been asked for since the last run began. */
  #askedMs = Infinity;
  #notBeforeMs = 0;
  #isStopped = false;

  constructor(shard: KeyedShard, terms: ChoreTerms) {
    this.#shard = shard;
    this.#terms = terms;
  }

  /** Runs the chore within this time, if it is still due then. The timer does not keep the process alive. */
  schedule(withinMs: number): void {
    if (this.#isStopped || (this.#timer && this.#timer.withinMs <= withinMs) || !this.#terms.isDue()) return;
    this.#askedMs = Math.min(this.#askedMs, withinMs);
    if (this.#running) return;
    const { host } = this.#shard;
    const delayMs = Math.max(0, this.#notBeforeMs - host.elapsedMs()) + withinMs * (0.2 + 0.8 * host.random());
    this.#timer?.cancel();
    this.#timer = { withinMs, cancel: host.setTimer(delayMs, () => this.#start()) };
  }

  /** Stops the chore. If a run is scheduled with a wait of at most `urgentMs`, that run is made first. */
  async close(urgentMs = 0): Promise<void> {
    this.#isStopped = true;
    this.#timer?.cancel();
    await this.#running;
    if (this.#askedMs <= urgentMs) await this.#run();
  }

  #start(): void {
    const askedMs = this.#askedMs;
    this.#timer = undefined;
    this.#askedMs = Infinity;
    this.#running = this.#run().then((hasFailed) => {
      this.#running = undefined;
      const withinMs = Math.min(this.#askedMs, hasFailed ? askedMs : Infinity);
      if (withinMs < Infinity) this.schedule(withinMs);
    });
  }

  /** Runs the chore if it is due. Resolves to whether the run failed. */
  async #run(): Promise<boolean> {
    const { host, timeoutMs } = this.#shard;
    try {
      const pauseMs = this.#shard.isGone || !this.#terms.isDue() ? 0 : await this.#terms.run();
      this.#notBeforeMs = host.elapsedMs() + (pauseMs ?? 0);
      return false;
    } catch (error) {
      if (!hasCode(error, 'ShardDropped', 'Closed')) this.#terms.report(error);
      this.#notBeforeMs = host.elapsedMs() + timeoutMs;
      return true;
    }
  }
}
