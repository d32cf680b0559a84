import type { Task } from '@varve/base';
import type { KeyedShard } from '@varve/shard/keyed';
import type { Entry, RemovalCause } from '../entries/entry.ts';
import { delays } from '../tuning/tuning.ts';
import type { Draft } from '../writes/draft.ts';
import type { GenerationReplica } from './generation-replica.ts';

const MOST_IN_ONE_COMMIT = 50_000;

/**
 * Removes dead entries from the store. That removes them for every process, so the database's clock decides whether
 * an entry has expired, and not this host's.
 */
export class Sweeper {
  readonly #shard: KeyedShard;
  readonly #replica: GenerationReplica;
  readonly #task: Task;
  readonly #slackMs: number;
  #hasSwept = false;
  #isQueued = false;

  constructor(shard: KeyedShard, replica: GenerationReplica) {
    this.#shard = shard;
    this.#replica = replica;
    this.#slackMs = delays.sweepSlackMs * (1 + shard.host.random());
    this.#task = replica.scheduler.add({
      run: (): Promise<void> => this.sweep().then(() => this.#schedule()),
      retryMs: shard.timeoutMs,
      // A process that lives only briefly never reaches the timer.
      runsOnClose: (): boolean => !this.#hasSwept,
    });
    if (shard.isReadOnly) this.#task.stop();
    replica.observe(() => this.#schedule());
  }

  /** Makes an entry a miss at once, and has it removed from the store, if this process may write. */
  remove(entry: Entry, cause: RemovalCause): void {
    entry.isObsolete = true;
    this.#replica.visible.kill(entry, cause);
    if (this.#shard.isReadOnly) return;
    this.#sweepNow();
  }

  /** Called after each write. A process that ends without closing still sweeps once, after its first write. */
  wrote(): void {
    if (!this.#hasSwept) this.#sweepNow();
  }

  /** Removes all that is due now. */
  async sweep({ isUrgent = false } = {}): Promise<void> {
    this.#hasSwept = true;
    const apply = (draft: Draft): boolean => {
      const due = this.#due(MOST_IN_ONE_COMMIT).filter((entry) => draft.get(entry.key) === entry);
      draft.discard(due);
      return due.length === MOST_IN_ONE_COMMIT;
    };
    let isMoreDue = this.#due(1).length > 0;
    while (isMoreDue) {
      isMoreDue = await this.#replica.queue.submit({ apply, isInternal: true, isUrgent });
      isMoreDue &&= !this.#shard.lifetime.closing.aborted;
    }
  }

  /** Discards all due entries in a draft that is short of room. */
  readonly sweepInto = (draft: Draft): void => {
    if (!draft.isSwept) draft.discard(this.#due(Infinity));
    draft.isSwept = true;
  };

  #due(most: number): Entry[] {
    const { visible, clock } = this.#replica;
    const storeNowMs = this.#shard.storeNowMs();
    visible.expire(Math.max(clock.checkedNowMs(), storeNowMs));
    const due: Entry[] = [];
    for (const entry of visible.dead) {
      if ((entry.isObsolete || (entry.expiresAtMs ?? Infinity) <= storeNowMs) && due.push(entry) === most) break;
    }
    return due;
  }

  /** Queues the sweep within this call, so that a `flush` or `sync` which follows waits for it. */
  #sweepNow(): void {
    if (this.#isQueued) return;
    this.#isQueued = true;
    void this.sweep()
      .catch(() => this.#task.runIn(0))
      .then(() => {
        this.#isQueued = false;
      });
  }

  #schedule(): void {
    const { visible } = this.#replica;
    const nextMs = visible.dead.size > 0 ? 0 : visible.nextExpiryMs;
    if (nextMs < Infinity) this.#task.runIn(Math.max(0, nextMs - this.#shard.storeNowMs()) + this.#slackMs);
  }
}
