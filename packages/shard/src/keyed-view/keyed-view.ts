import { abortable, hasCode, ignore, Sequence, Task } from '@varve/base';
import type { OpenShard } from '../lifecycle/open-shard.ts';
import type { CommitOptions } from '../log/machine.ts';
import type { Meta } from '../state/state.ts';
import { KeyedCommit, type Plan } from './keyed-commit.ts';
import type { Keyed } from './keyed-rows.ts';
import { ViewContents, type ViewDelegate } from './view-contents.ts';

export type { Mutation } from './keyed-commit.ts';
export type { ViewDelegate, ViewEvent } from './view-contents.ts';

/**
 * A key range of a shard as a map in memory, which follows the log and commits against it.
 *
 * It holds no `since` and no lease: when it has missed log entries, or a part is gone, it loads the range again.
 * `entries`, `meta` and `upper` change together, between awaits, and always show a state that the shard has had.
 */
export class KeyedView<E extends Keyed> {
  readonly entries: Map<string, E>;
  readonly #shard: OpenShard;
  readonly #delegate: ViewDelegate<E>;
  readonly #contents: ViewContents<E>;
  /** Every task that changes the contents runs in this queue. */
  readonly #moves = new Sequence();
  readonly #stop: (() => void)[] = [];
  /** The next commit waits for this promise, which takes long only if merging has fallen far behind. */
  #maintained: Promise<void> | undefined;
  readonly #retry: Task;
  /** Whether a catch-up is queued, or is to be retried. */
  #isWaking = false;

  constructor(shard: OpenShard, delegate: ViewDelegate<E>) {
    this.#shard = shard;
    this.#delegate = delegate;
    this.#contents = new ViewContents(shard, delegate);
    this.entries = this.#contents.entries;
    const retry = (): void => {
      this.#isWaking = false;
      this.#wake();
    };
    this.#retry = new Task(shard.backends.host, ignore, { run: retry });
  }

  get meta(): Meta {
    return this.#contents.meta;
  }

  get upper(): number {
    return this.#contents.upper;
  }

  /** The size of all keys and values, uncompressed. */
  get bytes(): number {
    return this.#contents.bytes;
  }

  /** Loads the view as of the machine's state, and starts to follow. */
  async open(signal?: AbortSignal): Promise<void> {
    const { machine, follower } = this.#shard;
    let lower = machine.state.upper;
    this.#stop.push(
      machine.observe((state, change) => {
        if (state.upper === lower) return;
        this.#contents.enqueue(lower, state, change);
        lower = state.upper;
        this.#wake();
      }),
    );
    await this.#moves.run(() => this.#contents.catchUp(signal));
    this.#stop.push(follower.follow((error) => this.#delegate.onError(error)));
  }

  /** Brings the view up to everything that was committed before this call. */
  async sync(signal?: AbortSignal): Promise<void> {
    await this.#shard.machine.sync(signal);
    if (!this.#contents.isBehind) return;
    await abortable(
      this.#moves.run(() => this.#contents.catchUp()),
      signal,
    );
  }

  /**
   * Commits what `plan` returns, provided that the view that `plan` saw is still the latest; otherwise `plan` runs
   * again on a newer view. A plan that returns nothing or throws counts only on a view no older than this call. The
   * call resolves right after the view has shown the commit.
   *
   * The view's owner makes one commit at a time, and waits for it before closing the view. Beside rivals, a commit
   * with an `urgency` that is not raised waits for up to a second before it runs `plan`, so that more writes can join.
   */
  async commit(plan: Plan, call: CommitOptions = {}): Promise<void> {
    const { backends, machine, maintenance } = this.#shard;
    const gatherMs = call.urgency?.isUrgent === false ? machine.contention.gatherMs() : 0;
    if (gatherMs > 0) await call.urgency?.wait(gatherMs);
    await backends.telemetry.measure('append', machine.name, async () => {
      backends.assertWritable();
      await this.#maintained;
      await new KeyedCommit(this.#shard, this.#contents, this.#moves, plan, call).run();
      this.#maintained = maintenance.appended();
    });
  }

  /** Before work that may block the event loop, await this until it returns nothing, so that commits get through. */
  giveWay(): Promise<void> | undefined {
    return this.#shard.machine.contention.pauseBeforeBlocking();
  }

  /** Lets go of the entries for good. A commit that is under way still ends as it would have. */
  forget(): void {
    this.#contents.forget();
  }

  /** Stops following. */
  async close(): Promise<void> {
    for (const stop of this.#stop.splice(0)) stop();
    this.#retry.stop();
    await this.#moves.drained();
  }

  /** Catches up in the background. After a failure it waits for the retry. */
  #wake(): void {
    if (this.#isWaking) return;
    this.#isWaking = true;
    const catchUp = (): Promise<void> => {
      this.#isWaking = false;
      return this.#contents.catchUp(this.#shard.closing);
    };
    this.#moves.run(catchUp).catch((error) => this.#failed(error));
  }

  #failed(error: unknown): void {
    const { backends, closing } = this.#shard;
    if (closing.aborted) return;
    this.#delegate.onError(error);
    if (hasCode(error, 'ShardDropped')) return;
    this.#isWaking = true;
    this.#retry.runIn(hasCode(error, 'Unavailable') ? backends.tuning.viewRetryMs : backends.tuning.timeoutMs);
  }
}
