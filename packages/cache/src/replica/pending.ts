import type { KeyedShard, Meta, ViewEvent } from '@varve/shard/keyed';
import { covers, type Entries } from '../entries/dependencies.ts';
import type { Entry } from '../entries/entry.ts';
import { EVERYTHING } from '../entries/note.ts';
import { invalidating, type Removal } from '../entries/removal.ts';
import type { VisibleEntries } from '../entries/visible-entries.ts';
import type { Freshness } from '../freshness/freshness.ts';
import { barring } from '../generations/barred.ts';
import { type Generation, generationById, lastInvalidation } from '../generations/generations.ts';
import { appliedBy, clearedIn, isEmpty, Ledger, type StaleIds, union } from '../generations/ledger.ts';
import type { Draft } from '../writes/draft.ts';

/** The parts of a generation's replica that pending invalidations act on. */
interface Replica {
  readonly id: number;
  readonly isRetired: boolean;
  readonly view: { readonly meta: Meta; readonly upper: number };
  readonly storedEntries: Entries;
  readonly visible: VisibleEntries;
  readonly freshness: Freshness;
}

/**
 * The invalidations for all generations that one replica has heard of, and that its generation has not applied.
 *
 * Such an invalidation may begin as a post in the inbox. A commit moves the post into the ledger, and a commit to each
 * generation, perhaps the same commit, removes the entries that it reaches there. A replica acts at whichever stage it
 * first meets the invalidation, without a write: it tells `Freshness` once, and hides the stored entries reached. Every
 * commit of the replica begins by removing those entries, so that no later write is taken for stale.
 */
export class Pending {
  readonly #shard: KeyedShard;
  readonly #replica: Replica;
  /** The posts that the ledger, as the view shows it, has not taken in. */
  readonly #posts = new Map<string, StaleIds>();
  readonly #hidden = new Set<Entry>();
  /** Entries of queued writes that a post reaches. A post has no place in the log, so it counts as after the write. */
  readonly #overtaken = new Set<Entry>();
  #meta: Meta | undefined;
  /** The last record of the ledger that this replica has met, and the last that its generation has applied. */
  #seen = 0;
  #applied = 0;
  #ids: StaleIds = [];

  constructor(shard: KeyedShard, replica: Replica) {
    this.#shard = shard;
    this.#replica = replica;
  }

  /** Whether a commit has anything to take in or to apply. */
  get isDue(): boolean {
    return this.#posts.size > 0 || this.#applied < this.#seen;
  }

  /**
   * Must be called once the replica shows an event. Returns whether the event brought an invalidation that is new to
   * the replica, in which case the caller must read the commit's whole note.
   */
  onEvent({ changes, cause }: ViewEvent<Entry>): boolean {
    const { meta } = this.#replica.view;
    const [seen, applied] = [this.#seen, this.#applied];
    if (meta !== this.#meta) {
      this.#meta = meta;
      this.#seen = lastInvalidation(meta);
      const generation = this.#seen > 0 ? this.#generation() : undefined;
      this.#applied = generation ? appliedBy(generation) : this.#seen;
    }
    const news = cause === 'other' && this.#seen > seen ? this.#newsAfter(seen) : [];
    this.#announce(news);
    const hasMoved =
      this.#dropPosts() ||
      this.#seen !== seen ||
      this.#applied !== applied ||
      (this.#replica.isRetired && !isEmpty(this.#ids));
    if (hasMoved) this.#collectIds();
    if (hasMoved || changes.length > 0) this.#hide(cause === 'reload' || this.#applied > applied);
    if (cause === 'load') this.onInbox();
    return !isEmpty(news);
  }

  /** To be called whenever a read has found the inbox changed. The view may still be behind that read. */
  onInbox(): void {
    if (this.#shard.inbox.posts.length === 0 && this.#posts.size === 0) return;
    const unabsorbed = Ledger.of(this.#replica.view.meta).unabsorbed(this.#shard.inbox);
    for (const token of this.#posts.keys()) unabsorbed.delete(token);
    for (const [token, ids] of unabsorbed) this.#posts.set(token, ids);
    if (!this.#dropPosts() && unabsorbed.size === 0) return;

    const { visible, storedEntries } = this.#replica;
    for (const key of this.#announce(union([...unabsorbed.values()]))) {
      const entry = visible.get(key);
      if (!entry || entry === storedEntries.get(key)) continue;
      this.#overtaken.add(entry);
      visible.kill(entry);
    }
    this.#collectIds();
    this.#hide(false);
  }

  /** Removes from a draft what is pending, calls `fill` to add the writes, and records both in the draft's meta. */
  plan(draft: Draft, fill: () => void): void {
    if (!isEmpty(this.#ids)) draft.apply(removalOf(this.#ids, draft));
    fill();
    if (this.#overtaken.size > 0) this.#removeOvertaken(draft);
    const { id, isRetired, view } = this.#replica;
    if (isRetired) return;

    const edits = [...barring(view.meta, id, draft.staleHere)];
    if (this.isDue || draft.idsForAll.length > 0) {
      const change = { posts: this.#posts, ids: draft.idsForAll, cleared: clearedIn(this.#shard.inbox) };
      edits.push(...Ledger.of(view.meta).edits({ ...change, appliedTo: this.#generation() }));
    }
    for (const [name, value] of edits) draft.editMeta(name, value);
  }

  /**
   * Whether the draft deletes or overwrites a link that other entries depend on. A post that was committed before that
   * call must still pass through the link, so the inbox has to be read first.
   */
  needsInbox(draft: Draft): boolean {
    if (!this.#shard.hasInbox) return false;
    for (const [key, after] of draft.changes) {
      const dependsOn = this.#replica.storedEntries.get(key)?.dependsOn;
      if (dependsOn?.length && !covers(after, dependsOn)) for (const _ of draft.dependentsOf(key)) return true;
    }
    return false;
  }

  #generation(): Generation | undefined {
    const generation = generationById(this.#replica.view.meta, this.#replica.id);
    return generation?.retired ? undefined : generation;
  }

  /** The ids of the records after `seen`, except for the records that the replica has already met as posts. */
  #newsAfter(seen: number): StaleIds {
    const ledger = Ledger.of(this.#replica.view.meta);
    return ledger.after(seen, (number) => !ledger.absorbed.get(number)?.every((token) => this.#posts.has(token)));
  }

  /** Tells `Freshness` of the ids, and returns the keys that they reach. A retired generation drops those entries. */
  #announce(ids: StaleIds): readonly string[] {
    if (isEmpty(ids)) return [];
    const { visible, storedEntries, freshness, isRetired } = this.#replica;
    const stored = removalOf(ids, storedEntries);
    // A queued write may hide a link that is stored, and may add links of its own.
    const shown = removalOf(ids === 'all' ? ids : (stored.stale.keys ?? []), visible);
    freshness.committed(shown.stale);
    if (isRetired) for (const key of stored.removed) this.#condemn(storedEntries.get(key) as Entry);
    return shown.removed;
  }

  /** Forgets the posts that are in the ledger now, or were replaced by another post. Returns whether there were any. */
  #dropPosts(): boolean {
    const { size } = this.#posts;
    if (size === 0) return false;
    const { inbox } = this.#shard;
    const { meta, upper } = this.#replica.view;
    for (const token of Ledger.of(meta).absorbedTokens) this.#posts.delete(token);
    if (upper >= inbox.upper) {
      const present = new Set(inbox.posts.map(({ token }) => token));
      for (const token of this.#posts.keys()) if (!present.has(token)) this.#posts.delete(token);
    }
    return this.#posts.size < size;
  }

  #collectIds(): void {
    const { view, isRetired } = this.#replica;
    this.#ids =
      this.isDue && !isRetired ? union([Ledger.of(view.meta).after(this.#applied), ...this.#posts.values()]) : [];
  }

  /**
   * Hides the entries that the pending ids reach. A hidden entry that is still stored after the ids were applied was
   * set again to the same bytes, and is shown again. Any other entry that they stop reaching has lost a link, and is
   * removed.
   */
  #hide(wereApplied: boolean): void {
    if (this.#hidden.size === 0 && isEmpty(this.#ids)) return;
    const { visible, storedEntries, freshness, isRetired } = this.#replica;
    const reached = new Set(removalOf(this.#ids, storedEntries).removed.map((key) => storedEntries.get(key) as Entry));
    for (const entry of this.#hidden) {
      if (reached.has(entry)) continue;
      this.#hidden.delete(entry);
      if (storedEntries.get(entry.id) !== entry) continue;
      if (wereApplied && !isRetired && !entry.isCondemned) visible.revive(entry);
      else this.#condemn(entry);
    }
    // A later commit can bring an entry within reach of the ids, and a result under way may have been made from it.
    freshness.lost([...reached].filter((entry) => !this.#hidden.has(entry)));
    for (const entry of reached) {
      if (!entry.isDead) visible.kill(entry);
      this.#hidden.add(entry);
    }
  }

  #condemn(entry: Entry): void {
    entry.isCondemned = true;
    if (!entry.isDead) this.#replica.visible.kill(entry);
  }

  #removeOvertaken(draft: Draft): void {
    // The draft may hold a copy of the entry, with the same value and more facts.
    const drafted = [...this.#overtaken].flatMap((entry) => {
      const written = draft.get(entry.id);
      return written && (written === entry || draft.changes.get(entry.id)?.row.value === entry.row.value)
        ? written
        : [];
    });
    draft.discard(drafted);
    for (const entry of this.#overtaken)
      if (this.#replica.visible.get(entry.id) !== entry) this.#overtaken.delete(entry);
  }
}

function removalOf(ids: StaleIds, entries: Entries): Removal {
  if (ids !== 'all') return invalidating(ids)(entries);
  return { removed: Array.from(entries.all(), ({ id }) => id), stale: EVERYTHING };
}
