import type { Entry } from '../entries/entry.ts';
import { invalidating } from '../entries/removal.ts';
import type { VisibleEntries } from '../entries/visible-entries.ts';
import { isEmpty, type StaleIds } from '../generations/ledger.ts';

/** The stored entries that pending invalidations reach. They are misses here until a commit removes them. */
export class HiddenEntries {
  readonly #visible: VisibleEntries;
  readonly #hidden = new Set<Entry>();

  constructor(visible: VisibleEntries) {
    this.#visible = visible;
  }

  /**
   * Hides what `ids` reach, and returns the keys that are newly hidden.
   *
   * A hidden entry that is still stored after its ids `wereApplied` has been set again to the same bytes, and is shown
   * again. Any other hidden entry that the ids no longer reach stays a miss, and is left for the sweeper to remove.
   */
  update(ids: StaleIds, wereApplied: boolean): string[] {
    if (this.#hidden.size === 0 && isEmpty(ids)) return [];
    const visible = this.#visible;
    const { stored } = visible;
    const reached = new Set(invalidating(ids)(stored).removed.map((key) => stored.get(key) as Entry));
    for (const entry of this.#hidden) {
      if (reached.has(entry)) continue;
      this.#hidden.delete(entry);
      if (stored.get(entry.key) !== entry) continue;
      if (wereApplied && !entry.isObsolete) visible.revive(entry);
      else entry.isObsolete = true;
    }
    const added = [...reached].filter((entry) => !this.#hidden.has(entry));
    for (const entry of added) {
      visible.kill(entry, 'invalidated');
      this.#hidden.add(entry);
    }
    return added.map(({ key }) => key);
  }
}
