import { reach } from '../entries/dependencies.ts';
import type { Entry } from '../entries/entry.ts';
import { Mark } from '../entries/made-from.ts';
import { invalidating } from '../entries/removal.ts';
import { isEmpty, NOT_STALE, type Staleness, toIdsOrNull } from '../entries/staleness.ts';
import type { VisibleEntries } from '../entries/visible-entries.ts';
import type { PendingChange } from '../generations/pending-invalidations.ts';

/** The stored entries that pending invalidations reach. They are misses here until a commit removes them. */
export class HiddenEntries {
  readonly #visible: VisibleEntries;
  readonly #hidden = new Set<Entry>();
  /** The hidden entries that were made from the ids. The others only name the key of such an entry, and never had its value. */
  readonly #stale = new Set<Entry>();
  #pending: PendingChange | undefined;

  constructor(visible: VisibleEntries) {
    this.#visible = visible;
  }

  /** Hides what is pending, of which `news` is new. Returns the keys that are newly hidden. */
  update(pending: PendingChange, news: Staleness, haveEntriesChanged: boolean): string[] {
    const { ids, wereApplied, isRetired } = pending;
    const isSame = !haveEntriesChanged && !wereApplied && ids === this.#pending?.ids && isEmpty(news);
    this.#pending = pending;
    if (isSame) return [];
    const keys = this.#hide(isRetired ? news : ids, wereApplied);
    // No commit will apply the ids to a retired generation, so what they reach is obsolete at once.
    if (isRetired) this.#hide(NOT_STALE, false);
    return keys;
  }

  /**
   * A hidden entry that is still stored after its ids `wereApplied` has been set again to the same bytes, and is shown
   * again. Otherwise a stale entry that the ids no longer reach stays a miss, and is left for the sweeper to remove.
   */
  #hide(ids: Staleness, wereApplied: boolean): string[] {
    if (this.#hidden.size === 0 && isEmpty(ids)) return [];
    const visible = this.#visible;
    const { stored } = visible;
    const list = toIdsOrNull(ids);
    const reached = new Set(invalidating(list)(stored).removed.map((key) => stored.get(key) as Entry));
    for (const entry of this.#hidden) {
      if (reached.has(entry)) continue;
      this.#hidden.delete(entry);
      const isStale = this.#stale.delete(entry) && !wereApplied;
      if (stored.get(entry.key) !== entry) continue;
      if (isStale || entry.isObsolete) entry.isObsolete = true;
      else visible.revive(entry);
    }
    const listing = list?.flatMap((id) => [id, ...Array.from(stored.dependentsOf(id), ({ key }) => key)]);
    const staleKeys = listing && reach(stored, listing, Mark.open);
    for (const entry of reached) if (staleKeys?.has(entry.key) ?? true) this.#stale.add(entry);
    const added = [...reached].filter((entry) => !this.#hidden.has(entry));
    for (const entry of added) {
      visible.kill(entry, 'invalidated');
      this.#hidden.add(entry);
    }
    return added.map(({ key }) => key);
  }
}
