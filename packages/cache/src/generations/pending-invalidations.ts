import type { Edits, InboxReading, Meta } from '@varve/shard/keyed';
import { NOT_STALE, type Staleness, union } from '../entries/staleness.ts';
import { type Generation, generationById, lastInvalidation } from './generations.ts';
import { appliedBy, clearedIn, Ledger } from './ledger.ts';

/** What is pending after a commit or a read of the inbox, and what of that is news. */
export interface PendingChange {
  /** All that the generation has yet to apply. It stays the same object for as long as it does not change. */
  readonly ids: Staleness;
  /** What this handle has just met for the first time, in the ledger and in the inbox. */
  readonly logged: Staleness;
  readonly unlogged: Staleness;
  /** The invalidations that are only in the inbox, even if the generation is retired and will not apply them. */
  readonly inInbox: readonly Staleness[];
  /** Whether a commit has just applied earlier ids to the generation. */
  readonly wereApplied: boolean;
  readonly isRetired: boolean;
}

/** The log as one handle shows it. */
interface Shown {
  readonly meta: Meta;
  readonly upper: number;
  readonly generation: number;
}

/**
 * The invalidations for all generations that one handle has heard of, and that its generation has not applied.
 *
 * Such an invalidation may begin in the inbox. A commit moves it into the ledger, and a commit to each generation,
 * perhaps the same commit, removes the entries that it reaches there. A handle takes it as news once, at whichever stage
 * it first meets it.
 */
export class PendingInvalidations {
  ids = NOT_STALE;
  /** The invalidations in the inbox that the ledger, as the handle shows it, has not taken in, by token. */
  readonly #unlogged = new Map<string, Staleness>();
  #meta: Meta | undefined;
  #generation: Generation | undefined;
  #isRetired = false;
  /** The last record of the ledger that this handle has met, and the last that its generation has applied. */
  #seen = 0;
  #applied = 0;

  /** Whether a commit has anything to take in or to apply. */
  get isDue(): boolean {
    return this.#unlogged.size > 0 || this.#applied < this.#seen;
  }

  /** Takes in a later state of the log. `isNewReading` says that the inbox has been read anew, perhaps ahead of `shown`. */
  update(shown: Shown, inbox: InboxReading, isNewReading: boolean): PendingChange {
    const { meta } = shown;
    const [seen, applied] = [this.#seen, this.#applied];
    if (meta !== this.#meta) {
      const generation = generationById(meta, shown.generation);
      this.#meta = meta;
      this.#generation = generation?.retired ? undefined : generation;
      this.#isRetired = shown.generation > 0 && !this.#generation;
      this.#seen = lastInvalidation(meta);
      this.#applied = this.#generation ? appliedBy(this.#generation) : this.#seen;
    }
    const logged = this.#seen > seen ? this.#newsAfter(seen, Ledger.of(meta)) : NOT_STALE;
    const added = isNewReading && inbox.invalidations.length > 0 ? Ledger.of(meta).unabsorbed(inbox) : new Map();
    for (const token of this.#unlogged.keys()) added.delete(token);
    for (const [token, ids] of added) this.#unlogged.set(token, ids);
    if (
      this.#dropAbsorbed(shown, inbox) ||
      added.size > 0 ||
      this.#seen !== seen ||
      this.#applied !== applied ||
      this.#isRetired
    ) {
      const lists =
        this.isDue && !this.#isRetired ? [Ledger.of(meta).after(this.#applied), ...this.#unlogged.values()] : [];
      this.ids = union(lists);
    }
    return {
      ids: this.ids,
      logged,
      unlogged: union([...added.values()]),
      inInbox: [...this.#unlogged.values()],
      wereApplied: this.#applied > applied && !this.#isRetired,
      isRetired: this.#isRetired,
    };
  }

  /** The edits of a commit that applies `ids` to the generation, and that invalidates `idsForAll` in all others. */
  edits(meta: Meta, inbox: InboxReading, idsForAll: readonly string[]): Edits<string> {
    if (!this.isDue && idsForAll.length === 0) return [];
    const change = {
      fromInbox: this.#unlogged,
      ids: idsForAll,
      cleared: clearedIn(inbox),
      appliedTo: this.#generation,
    };
    return Ledger.of(meta).edits(change);
  }

  /** The ids of the records after `seen`, except for the records that this handle has already met in the inbox. */
  #newsAfter(seen: number, ledger: Ledger): Staleness {
    return ledger.after(seen, (number) => !ledger.absorbed.get(number)?.every((token) => this.#unlogged.has(token)));
  }

  /** Forgets the invalidations that are in the ledger now, or were folded into another. Returns whether there were any. */
  #dropAbsorbed({ meta, upper }: Shown, inbox: InboxReading): boolean {
    const { size } = this.#unlogged;
    if (size === 0) return false;
    for (const token of Ledger.of(meta).absorbedTokens) this.#unlogged.delete(token);
    if (upper >= inbox.upper) {
      const present = new Set(inbox.invalidations.map(({ token }) => token));
      for (const token of this.#unlogged.keys()) if (!present.has(token)) this.#unlogged.delete(token);
    }
    return this.#unlogged.size < size;
  }
}
