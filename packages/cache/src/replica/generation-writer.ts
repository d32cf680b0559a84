import { type KeyedShard, sameRow } from '@varve/shard/keyed';
import { type Entry, newEntry, withDependencies } from '../entries/entry.ts';
import type { Remover } from '../entries/removal.ts';
import { Effect } from '../entries/visible-entries.ts';
import type { Freshness } from '../freshness/freshness.ts';
import { generationRetired } from '../generations/generations.ts';
import type { Draft } from '../writes/draft.ts';
import type { Applier } from './applier.ts';
import type { GenerationReplica } from './generation-replica.ts';
import { QueuedRemoval } from './queued-removal.ts';
import type { Sweeper } from './sweeper.ts';

/** Turns a cache's calls into queued writes, and tells the freshness rule of each. */
export class GenerationWriter {
  /** Whether the caller of the next `set` or `remove` may wait for it. */
  isAwaited = true;
  readonly #shard: KeyedShard;
  readonly #replica: GenerationReplica;
  readonly #freshness: Freshness;
  readonly #sweeper: Sweeper;
  readonly #applier: Applier;

  constructor(shard: KeyedShard, replica: GenerationReplica, sweeper: Sweeper, applier: Applier) {
    this.#shard = shard;
    this.#replica = replica;
    this.#freshness = replica.freshness;
    this.#sweeper = sweeper;
    this.#applier = applier;
  }

  /** Stores all of `entries` or none. */
  set(entries: readonly Entry[]): Promise<void> {
    this.#assertWritable();
    const setAt = this.#freshness.now;
    const written = this.#put(entries, entries.map(this.#toEffect), this.isAwaited, (draft) => {
      this.#assertLive();
      this.#overwrite(draft, entries, setAt);
    });
    this.#freshness.queued({ keys: entries.map((entry) => entry.id) });
    return written;
  }

  /** Stores a fresh result, unless the freshness rule revokes it first. A retired generation keeps it in memory. */
  keep(entry: Entry, isAnsweredBy: (stored: Entry) => boolean): Promise<void> {
    this.#shard.assertWritable();
    const effect = this.#toEffect(entry);
    const written = this.#put([entry], [effect], false, (draft) => {
      // A pending removal may have hidden the key from the caller, and then not have removed what is stored there.
      const stored = draft.get(entry.id);
      if (stored && isAnsweredBy(stored) && this.#freshness.holds(entry)) this.#freshness.unstored([entry]);
      if (!this.#freshness.holds(entry)) return;
      const inherited = this.#freshness.inheritedWhileHeld(entry);
      const result = inherited.length > 0 ? withDependencies(this.#replica.id, entry, inherited) : entry;
      this.#replica.capacity.admit(draft, [result], this.#sweeper.sweepInto);
      draft.makeWayFor([result], 'result');
      // Making room may have removed a link that the result itself rests on.
      if (this.#freshness.holds(entry)) draft.put(result);
    });
    this.#freshness.hold(entry, effect);
    this.#freshness.queued({ keys: [entry.id] });
    return written;
  }

  /** Stores the entry that `change` makes from the stored entry, and resolves to `change`'s second result. */
  update<R>(key: string, change: (stored: Entry | undefined) => [Entry, R]): Promise<R> {
    this.#assertWritable();
    const setAt = this.#freshness.now;
    // `change` runs again only if this very key has changed, so a slow `change` seldom runs under the log's lock.
    let last: { stored: Entry | undefined; wasLive: boolean | undefined; made: [Entry, R] } | undefined;
    const written = this.#replica.queue.submit({
      isUrgent: true,
      apply: (draft): R => {
        this.#assertLive();
        const stored = draft.get(key);
        const wasLive = stored?.isLiveAt(draft.nowMs);
        if (!last || last.stored !== stored || last.wasLive !== wasLive)
          last = { stored, wasLive, made: change(stored) };
        const [entry, result] = last.made;
        entry.usedAt = ++this.#replica.uses;
        this.#overwrite(draft, [entry], setAt);
        return result;
      },
      onSettled: (): void => updated(),
    });
    const updated = this.#freshness.updating(key);
    return written;
  }

  /**
   * Resolves to the keys of the live entries removed. `idsForAll` are invalidated in all other generations too. A retired
   * generation removes the entries from memory, and rejects unless there are others to tell.
   */
  async remove(remover: Remover, idsForAll?: readonly string[]): Promise<string[]> {
    this.#shard.assertWritable();
    const removal = new QueuedRemoval(this.#replica, remover);
    const keys = await removal.submit(this.isAwaited, idsForAll);
    if (removal.wasRetired && idsForAll) await this.#applier.record(idsForAll);
    else if (removal.wasRetired) this.#assertLive();
    return keys;
  }

  #put(
    entries: readonly Entry[],
    effects: readonly Effect[],
    isUrgent: boolean,
    put: (draft: Draft) => void,
  ): Promise<void> {
    return this.#replica.queue.submit({
      effects,
      isUrgent,
      apply: (draft): void => {
        try {
          put(draft);
        } catch (error) {
          // The writes after this one, in the same commit, may have been made from its entries.
          this.#freshness.unstored(entries);
          throw error;
        }
      },
      onSettled: (hasFailed): void => {
        if (hasFailed) this.#freshness.unstored(entries);
        else {
          this.#freshness.release(entries[0]);
          this.#sweeper.wrote();
        }
      },
    });
  }

  /** Stores a caller's entries, which are never withheld. Each takes over the dependencies of lost links under it. */
  #overwrite(draft: Draft, given: readonly Entry[], setAt: number): void {
    const entries = given.map((entry) => this.#unlikeCondemned(entry, draft.nowMs));
    this.#replica.capacity.admit(draft, entries, this.#sweeper.sweepInto);
    draft.makeWayFor(entries, 'overwrite');
    for (const entry of entries) draft.put(entry);
    for (const entry of entries) {
      if (entry.dependsOn.length === 0 || draft.get(entry.id) !== entry) continue;
      const inherited = this.#freshness.inheritedBy(entry, setAt, draft);
      if (inherited.length > 0) draft.put(withDependencies(this.#replica.id, entry, inherited));
    }
  }

  /** Stamps an entry that has a condemned entry's bytes. Otherwise nothing would change, and it would be swept. */
  #unlikeCondemned(entry: Entry, madeAtMs: number): Entry {
    const stored = this.#replica.stored.entries.get(entry.id);
    if (!stored?.isCondemned || !sameRow(stored.row, entry.row)) return entry;
    const stamped = newEntry(this.#replica.id, entry.id, entry.row.value, { ...entry, madeAtMs });
    return Object.assign(stamped, { usedAt: entry.usedAt });
  }

  readonly #toEffect = (entry: Entry): Effect => {
    entry.usedAt = ++this.#replica.uses;
    return new Effect(entry.id, entry);
  };

  #assertWritable(): void {
    this.#shard.assertWritable();
    this.#assertLive();
  }

  #assertLive(): void {
    if (this.#replica.isRetired) throw generationRetired(this.#shard.name, this.#replica.options.label);
  }
}
