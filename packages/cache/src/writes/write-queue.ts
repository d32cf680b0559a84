import { MiB, VarveError } from '@varve/base';
import type { Effect, VisibleEntries } from '../entries/visible-entries.ts';
import type { Draft } from './draft.ts';

const MAX_BACKLOG_BYTES = 256 * MiB;
// What a pending effect costs in memory beyond its key and value.
const EFFECT_OVERHEAD_BYTES = 512;

export interface Write<R> {
  /** Shown at once, and until the write settles. */
  readonly effects: readonly Effect[];
  /** Runs once for each attempt at a commit. If it throws, it has not changed the draft, and fails alone. */
  apply(draft: Draft): R;
  /** Called as its effects are withdrawn, before any later write is planned. */
  onSettled?(hasFailed: boolean): void;
}

interface Pending {
  readonly write: Write<unknown>;
  readonly bytes: number;
  resolve(result: unknown): void;
  reject(error: unknown): void;
  outcome?: { readonly result: unknown } | { readonly error: unknown };
}

/** Commits the draft that `fill` has filled, calling it once for each attempt. */
export type Committer = (fill: (draft: Draft) => void) => Promise<void>;

/** Keeps one commit in flight. The writes that arrive meanwhile go out together in the next, in the order made. */
export class WriteQueue {
  readonly #visible: VisibleEntries;
  readonly #commit: Committer;
  #waiting: Pending[] = [];
  #backlogBytes = 0;
  #isRunning = false;
  #last: Promise<unknown> = Promise.resolve();

  constructor(visible: VisibleEntries, commit: Committer) {
    this.#visible = visible;
    this.#commit = commit;
  }

  /** Throws, before anything is shown, if the backlog is full. */
  submit<R>(write: Write<R>): Promise<R> {
    const bytes = write.effects.reduce(
      (sum, [, entry]) => sum + (entry?.row.bytes ?? 0) + EFFECT_OVERHEAD_BYTES,
      EFFECT_OVERHEAD_BYTES,
    );
    if (this.#backlogBytes > 0 && this.#backlogBytes + bytes > MAX_BACKLOG_BYTES) {
      const message = `More than ${MAX_BACKLOG_BYTES} bytes of writes are waiting to be stored. Await them, or flush(), before making more.`;
      throw new VarveError('LimitExceeded', message);
    }
    this.#backlogBytes += bytes;
    this.#visible.stage(write.effects);
    const result = new Promise<R>((resolve, reject) => this.#waiting.push({ write, bytes, resolve, reject }));
    this.#last = result;
    if (!this.#isRunning) void this.#run();
    return result;
  }

  /** Resolves when every write submitted so far has settled. */
  async drained(): Promise<void> {
    await Promise.allSettled([this.#last]);
  }

  async #run(): Promise<void> {
    this.#isRunning = true;
    // Lets the caller's synchronous code add to the first group.
    await undefined;
    while (this.#waiting.length > 0) {
      const group = this.#waiting;
      this.#waiting = [];
      try {
        await this.#commit((draft) => fill(draft, group));
      } catch (error) {
        for (const pending of group) pending.outcome = { error };
      }
      for (const { write, bytes, outcome, resolve, reject } of group) {
        this.#backlogBytes -= bytes;
        this.#visible.settle(write.effects);
        write.onSettled?.(!outcome || 'error' in outcome);
        if (outcome && 'result' in outcome) resolve(outcome.result);
        else reject(outcome?.error);
      }
    }
    this.#isRunning = false;
  }
}

function fill(draft: Draft, group: readonly Pending[]): void {
  for (const pending of group) {
    try {
      pending.outcome = { result: pending.write.apply(draft) };
    } catch (error) {
      pending.outcome = { error };
    }
  }
}
