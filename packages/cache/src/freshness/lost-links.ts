import type { Entries } from '../entries/dependencies.ts';

/** This many of the latest lost links are remembered even when no computation needs them. */
const ALWAYS_KEPT = 10_000;
/** How many lost links, and how many ids, a value's ancestry may add. The limits bound the work of judging it. */
const MOST_FOLLOWED = 64;
export const MOST_INHERITED = 1000;

interface LostLink {
  /** When the key was last lost. */
  at: number;
  /** When the cache last found that a value of this key, which callers had been given, would not be stored. */
  unstoredAt: number;
  /** When `dependsOn` last had to leave out ids that a value of this key rested on. */
  incompleteAt: number;
  readonly dependsOn: Set<string>;
}

/** How a link was lost. A `sound` value was stored, or only overwritten; an `incomplete` one rests on unknown ids. */
export type Loss = 'sound' | 'unstored' | 'incomplete';

/** What a value may rest on by way of links that are gone. */
export interface Ancestry {
  /** The value's own dependencies, and the dependencies of the lost links among them, however indirect. */
  readonly ids: Set<string>;
  /** The ids beyond its own. Their invalidation can no longer reach the value, unless it depends on them directly. */
  readonly inherited: string[];
  /** False if there were too many lost links to follow. */
  readonly isComplete: boolean;
  /** False if the value may have been made from another value that was not stored. */
  readonly isStored: boolean;
}

/** The dependencies of keys that the cache has stopped keeping, or never kept, by the logical clock of `Freshness`. */
export class LostLinks {
  /** Oldest first. */
  readonly #links = new Map<string, LostLink>();

  get size(): number {
    return this.#links.size;
  }

  add(key: string, dependsOn: readonly string[], at: number, loss: Loss): void {
    const link = this.#links.get(key) ?? { at, unstoredAt: 0, incompleteAt: 0, dependsOn: new Set() };
    link.at = at;
    if (loss !== 'sound') link.unstoredAt = at;
    if (loss === 'incomplete') link.incompleteAt = at;
    for (const id of dependsOn) if (link.dependsOn.size <= MOST_INHERITED) link.dependsOn.add(id);
    if (link.dependsOn.size > MOST_INHERITED) {
      link.incompleteAt = at;
      link.dependsOn.clear();
      for (const id of dependsOn.slice(0, MOST_INHERITED)) link.dependsOn.add(id);
    }
    this.#links.delete(key);
    this.#links.set(key, link);
  }

  /**
   * The ancestry of a value whose computation began at the time `since`. The computation may have read any link that
   * was lost after that. A link that was lost earlier counts too, unless `entries` has a new entry for its key.
   */
  ancestryOf(dependsOn: Iterable<string>, since: number, entries: Entries): Ancestry {
    const ids = new Set(dependsOn);
    const inherited: string[] = [];
    const limit = ids.size + MOST_INHERITED;
    let linksLeft = ids.size + MOST_FOLLOWED;
    let isStored = true;
    for (const id of this.#links.size > 0 ? ids : []) {
      const link = this.#links.get(id);
      if (!link || (link.at <= since && entries.get(id))) continue;
      if (link.unstoredAt > since) isStored = false;
      for (const parent of link.dependsOn) {
        if (!ids.has(parent)) inherited.push(parent);
        ids.add(parent);
      }
      if (--linksLeft < 0 || ids.size > limit || link.incompleteAt > since)
        return { ids, inherited, isComplete: false, isStored };
    }
    return { ids, inherited, isComplete: true, isStored };
  }

  /** Forgets the links lost at `time` or before, except for the latest few. */
  forgetUntil(time: number): void {
    for (const [key, { at }] of this.#links) {
      if (at > time || this.#links.size <= ALWAYS_KEPT) return;
      this.#links.delete(key);
    }
  }
}
