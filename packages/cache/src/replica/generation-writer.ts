import { type KeyedShard, sameRow } from '@varve/shard/keyed';
import { type Entry, newEntry, withOrigin } from '../entries/entry.ts';
import type { Remover } from '../entries/removal.ts';
import { Effect } from '../entries/visible-entries.ts';
import type { Freshness } from '../freshness/freshness.ts';
import type { Waiting } from '../freshness/waiting-entries.ts';
import { generationRetired } from '../generations/generations.ts';
import { inDependencyOrder } from '../writes/dependency-order.ts';
import type { Draft } from '../writes/draft.ts';
import type { Applier } from './applier.ts';
import type { GenerationReplica } from './generation-replica.ts';
import { QueuedRemoval } from './queued-removal.ts';
import type { Sweeper } from './sweeper.ts';

/** Turns a cache's calls into queued writes. */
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

  /** Stores all of `given` or none. Each takes in what the keys that it declares were made from. */
  set(given: readonly Entry[]): Promise<void> {
    this.assertWritable();
    const batch = new Map(given.map((entry) => [entry.key, entry]));
    const { id, visible } = this.#replica;
    const unknown = new Set<string>();
    for (const entry of inDependencyOrder(batch)) {
      const origin = this.#freshness.origins.ofSet(entry, batch);
      if (!origin.madeFrom || entry.madeFrom.ids.some((each) => unknown.has(each))) unknown.add(entry.key);
      batch.set(entry.key, withOrigin(id, entry, origin));
    }
    for (const { key } of given) Object.assign(batch.get(key) as Entry, { usedAt: ++visible.uses, isSet: true });
    const effects = Array.from(batch, ([key, entry]) => new Effect(key, unknown.has(key) ? undefined : entry));
    return this.#put(effects, this.isAwaited ? 'set' : 'unawaited set', (draft) => {
      this.assertLive();
      const kept = [...batch.values()].filter((entry) => this.#freshness.isWaiting(entry));
      this.overwrite(draft, kept);
      // A value that an invalidation could not reach is not stored, but the value before it goes all the same.
      for (const [key, entry] of batch) if (!this.#freshness.isWaiting(entry)) draft.putNothing(key);
    });
  }

  /** Stores a fresh result, unless the freshness rule revokes it first. A retired generation keeps it in memory. */
  keep(entry: Entry, isAnsweredBy: (stored: Entry) => boolean): Promise<void> {
    this.#shard.assertWritable();
    entry.usedAt = ++this.#replica.visible.uses;
    return this.#put([new Effect(entry.key, entry)], 'result', (draft) => {
      // A pending removal may have hidden the key from the caller, and then not have removed what is stored there.
      const stored = draft.get(entry.key);
      if (!this.#freshness.isWaiting(entry) || (stored && isAnsweredBy(stored))) draft.lose(entry);
      else this.overwrite(draft, [entry]);
    });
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
    else if (removal.wasRetired) this.assertLive();
    return keys;
  }

  #put(effects: readonly Effect[], kind: Waiting['kind'], put: (draft: Draft) => void): Promise<void> {
    const entries = effects.flatMap(({ entry }) => entry ?? []);
    const written = this.#replica.queue.submit({
      effects,
      isUrgent: kind === 'set',
      apply: (draft): void => {
        try {
          put(draft);
        } catch (error) {
          // The writes after this one, in the same commit, may rely on its entries as links.
          for (const entry of entries) draft.lose(entry);
          throw error;
        }
      },
      onSettled: (hasFailed): void => {
        events.settled();
        if (!hasFailed) this.#sweeper.wrote();
      },
    });
    const events = this.#freshness.queued({ kind, effects });
    return written;
  }

  /** Puts entries into a draft, or throws if there is no room for them. */
  overwrite(draft: Draft, given: readonly Entry[]): void {
    const entries = given.map((entry) => this.#unlikeObsolete(entry, draft.nowMs));
    this.#replica.capacity.admit(draft, entries, this.#sweeper.sweepInto);
    for (const entry of entries) draft.put(entry);
  }

  /** Stamps an entry that has an obsolete entry's bytes. Otherwise nothing would change, and it would be swept. */
  #unlikeObsolete(entry: Entry, madeAtMs: number): Entry {
    const stored = this.#replica.visible.stored.get(entry.key);
    if (!stored?.isObsolete || !sameRow(stored.row, entry.row)) return entry;
    const stamped = newEntry(this.#replica.id, entry.key, entry.row.value, { ...entry, madeAtMs });
    return Object.assign(stamped, { usedAt: entry.usedAt, isSet: entry.isSet });
  }

  assertWritable(): void {
    this.#shard.assertWritable();
    this.assertLive();
  }

  assertLive(): void {
    if (this.#replica.isRetired) throw generationRetired(this.#shard.name, this.#replica.options.label);
  }
}
