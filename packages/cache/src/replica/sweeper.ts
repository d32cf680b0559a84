import { hasCode } from '@varve/base';
import type { KeyedShard } from '@varve/shard/keyed';
import type { Entry } from '../entries/entry.ts';
import type { Draft } from '../writes/draft.ts';
import type { GenerationReplica } from './generation-replica.ts';

// This delay gathers entries that expire close together into one commit, and spreads out the sweeping processes.
const SLACK_MS = 500;
const MOST_IN_ONE_COMMIT = 50_000;

/**
 * Removes dead entries from the store. That removes them for every process, so the database's clock decides whether
 * an entry has expired, and not this host's.
 */
export class Sweeper {
  readonly #shard: KeyedShard;
  readonly #replica: GenerationReplica;
  /** When the next sweep is due, by the database's clock. */
  #alarmAtMs = Infinity;
  #cancelAlarm: (() => void) | undefined;
  #hasSwept = false;
  #isSweeping = false;

  constructor(shard: KeyedShard, replica: GenerationReplica) {
    this.#shard = shard;
    this.#replica = replica;
    if (shard.isReadOnly) this.stop();
    replica.observe(() => this.#setAlarm());
  }

  stop(): void {
    this.#cancelAlarm?.();
    this.#alarmAtMs = -Infinity;
  }

  /** Makes an entry a miss at once, and has it removed, with its dependents, if this process may write. */
  condemn(entry: Entry): void {
    entry.isCondemned = true;
    this.#replica.visible.kill(entry);
    if (this.#alarmAtMs > -Infinity) this.#sweepInBackground();
  }

  /** Called after each write. A short-lived process may exit before its alarm, so it sweeps after its first write. */
  wrote(): void {
    if (!this.#hasSwept && this.#alarmAtMs > -Infinity) this.#sweepInBackground();
  }

  /** Removes all that is due now. */
  async sweep(): Promise<void> {
    this.#hasSwept = true;
    const apply = (draft: Draft): boolean => {
      const due = this.#due(MOST_IN_ONE_COMMIT).filter((entry) => draft.get(entry.id) === entry);
      draft.discard(due);
      return due.length === MOST_IN_ONE_COMMIT;
    };
    let isMoreDue = this.#due(1).length > 0;
    while (isMoreDue)
      isMoreDue = (await this.#replica.queue.submit({ apply, isBackground: true })) && this.#alarmAtMs > -Infinity;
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
      if ((entry.isCondemned || (entry.expiresAtMs ?? Infinity) <= storeNowMs) && due.push(entry) === most) break;
    }
    return due;
  }

  #sweepInBackground(): void {
    if (this.#isSweeping) return;
    this.#isSweeping = true;
    const ended = (pauseMs: number): void => {
      this.#isSweeping = false;
      this.#setAlarm(pauseMs);
    };
    this.sweep().then(
      () => ended(0),
      (error) => {
        if (hasCode(error, 'ShardDropped', 'Closed')) return;
        this.#replica.options.report(error);
        ended(this.#shard.timeoutMs);
      },
    );
  }

  #setAlarm(leastDelayMs = 0): void {
    const { visible } = this.#replica;
    const nextMs = visible.dead.size > 0 ? 0 : visible.nextExpiryMs;
    if (nextMs >= this.#alarmAtMs || this.#isSweeping) return;
    const { host } = this.#shard;
    const delayMs = Math.max(leastDelayMs, nextMs - this.#shard.storeNowMs());
    this.#cancelAlarm?.();
    // An alarm that is already due is not set again, or a stream of commits would put it off for ever.
    this.#alarmAtMs = delayMs > leastDelayMs ? nextMs : 0;
    this.#cancelAlarm = host.setTimer(delayMs + SLACK_MS * (1 + host.random()), () => {
      this.#alarmAtMs = Infinity;
      this.#sweepInBackground();
    });
  }
}
