import { CallQueue, type Host, ignore, MiB, VarveError } from '@varve/base';
import { type CommitOptions, type KeyedShard, Urgency } from '@varve/shard/keyed';
import type { Effect, VisibleEntries } from '../entries/visible-entries.ts';
import type { Draft } from './draft.ts';

const MAX_BACKLOG_BYTES = 256 * MiB;
// What a queued effect costs in memory beyond its key and value.
const EFFECT_OVERHEAD_BYTES = 512;

export interface Write<R> {
  /** The write's effects, which are shown from `submit` until the write settles. */
  readonly effects?: readonly Effect[];
  /** The cache's own write. It does not count towards the backlog, so it never gets a caller's write refused. */
  readonly isInternal?: boolean;
  /** Whether a caller waits for the write. */
  readonly isUrgent?: boolean;
  /** Writes that prepare this one. They go first, each in another commit, and a failure of theirs is ignored. */
  readonly steps?: readonly Write<unknown>[];
  /** Runs once for each attempt at a commit. If it throws, it must have changed nothing, and only this write fails. */
  apply(draft: Draft): R;
  /** Called as the effects are withdrawn, before the caller hears the outcome and before any later write is planned. */
  onSettled?(hasFailed: boolean): void;
}

interface QueuedWrite {
  readonly write: Write<unknown>;
  readonly bytes: number;
  readonly queuedAtMs: number;
  /** A step is the last write of its commit. */
  readonly isStep?: boolean;
  resolve(result: unknown): void;
  reject(error: unknown): void;
  outcome?: { readonly result: unknown } | { readonly error: unknown };
}

/** Applies the writes of the commit to a draft. With `mayTakeMore`, the writes queued since are added to the commit. */
export type Fill = (draft: Draft, mayTakeMore: boolean) => void;

/** Commits the draft that `fill` has filled, calling it once for each attempt. */
type Committer = (fill: Fill, options: CommitOptions) => Promise<void>;

/**
 * Keeps one commit in flight. The writes that arrive meanwhile go out together, in the order made: in that commit if it
 * is still gathering or has to be planned again, and otherwise in the next. An urgent write makes all before it urgent.
 */
export class WriteQueue {
  readonly #visible: VisibleEntries;
  readonly #host: Host;
  readonly #calls: CallQueue;
  readonly #commit: Committer;
  #waiting: QueuedWrite[] = [];
  #committing: QueuedWrite[] = [];
  #backlogBytes = 0;
  /** Whether anybody waits for the commit in flight. Undefined while there is no commit. */
  #urgency: Urgency | undefined;
  /** Whether anybody waits for a write that is not yet in a commit. */
  #isHurried = false;
  #last: Promise<unknown> = Promise.resolve();

  constructor(visible: VisibleEntries, shard: Pick<KeyedShard, 'host' | 'timeoutMs'>, commit: Committer) {
    this.#visible = visible;
    this.#host = shard.host;
    this.#calls = new CallQueue(shard.host, shard);
    this.#commit = commit;
  }

  /** Throws, before anything is shown, if the backlog is full. */
  submit<R>(write: Write<R>): Promise<R> {
    const { effects = [] } = write;
    const bytes = effects.reduce(
      (sum, { entry }) => sum + (entry?.row.bytes ?? 0) + EFFECT_OVERHEAD_BYTES,
      write.isInternal ? 0 : EFFECT_OVERHEAD_BYTES,
    );
    if (bytes > 0 && this.#backlogBytes > 0 && this.#backlogBytes + bytes > MAX_BACKLOG_BYTES) {
      const message = `More than ${MAX_BACKLOG_BYTES} bytes of writes are waiting to be stored. Await them, or flush(), before making more.`;
      throw new VarveError('LimitExceeded', message);
    }
    this.#backlogBytes += bytes;
    for (const effect of effects) this.#visible.stage(effect);
    const queuedAtMs = this.#host.elapsedMs();
    for (const step of write.steps ?? [])
      this.#waiting.push({ write: step, bytes: 0, queuedAtMs, isStep: true, resolve: ignore, reject: ignore });
    const result = new Promise<R>((resolve, reject) => {
      this.#waiting.push({ write, bytes, queuedAtMs, resolve, reject });
    });
    this.#last = result;
    if (!this.#urgency) void this.#run();
    if (write.isUrgent) this.hurry();
    return result;
  }

  /** Somebody now waits for the writes submitted so far. */
  hurry(): void {
    this.#isHurried = this.#waiting.length > 0;
    this.#urgency?.raise();
  }

  /** Resolves when every write submitted so far has settled. */
  async drained(): Promise<void> {
    this.hurry();
    await Promise.allSettled([this.#last]);
  }

  /**
   * Ends the writes of the commit in flight. The committer calls it the moment that the stored entries show the
   * commit, so that an effect never hides what a later commit does to its key.
   */
  settle(): void {
    for (const { write, bytes, outcome, resolve, reject } of this.#committing.splice(0)) {
      this.#backlogBytes -= bytes;
      for (const effect of write.effects ?? []) this.#visible.withdraw(effect);
      write.onSettled?.(!outcome || 'error' in outcome);
      if (outcome && 'result' in outcome) resolve(outcome.result);
      else reject(outcome?.error);
    }
  }

  async #run(): Promise<void> {
    this.#urgency = new Urgency(this.#host, false);
    // Lets the caller's synchronous code add to the first commit.
    await undefined;
    while (this.#waiting.length > 0) {
      const urgency = new Urgency(this.#host, this.#isHurried);
      this.#urgency = urgency;
      this.#takeWaiting();
      try {
        await this.#calls.run(
          (call) => this.#commit(this.#fill, { ...call, urgency }),
          {},
          this.#committing[0].queuedAtMs,
        );
      } catch (error) {
        for (const queued of this.#committing) queued.outcome = { error };
      }
      this.settle();
    }
    this.#urgency = undefined;
  }

  #takeWaiting(): void {
    if (this.#waiting.length === 0 || this.#committing.at(-1)?.isStep) return;
    const count = this.#waiting.findIndex(({ isStep }) => isStep) + 1 || this.#waiting.length;
    this.#committing = this.#committing.concat(this.#waiting.splice(0, count));
    if (this.#waiting.length === 0) this.#isHurried = false;
  }

  readonly #fill: Fill = (draft, mayTakeMore) => {
    if (mayTakeMore) this.#takeWaiting();
    for (const queued of this.#committing) {
      try {
        queued.outcome = { result: queued.write.apply(draft) };
      } catch (error) {
        queued.outcome = { error };
      }
    }
  };
}
