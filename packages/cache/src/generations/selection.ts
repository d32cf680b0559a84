import { IndexedEntries, reach } from '../entries/dependencies.ts';
import { type Entry, sameInAnyGeneration } from '../entries/entry.ts';
import { Mark } from '../entries/made-from.ts';
import type { Exclusions } from './exclusions.ts';

/** What decides, at one time, which entries may be copied. */
export interface Terms {
  /** Ids whose invalidation is still pending in either generation, which may still have the entries that they reach. */
  readonly stale: readonly string[];
  readonly exclusions: Exclusions;
  readonly nowMs: number;
  /** How large the target may become. */
  readonly limitBytes: number;
  readonly isWanted: (entry: Entry) => boolean;
}

/** The entries of one of the two generations. */
export class Side extends IndexedEntries {
  bytes = 0;
  /** The keys that have changed since the last selection. */
  readonly changed = new Set<string>();
  readonly #entries: Map<string, Entry>;

  constructor(entries = new Map<string, Entry>()) {
    super(entries);
    this.#entries = entries;
  }

  put(key: string, entry: Entry | undefined): void {
    const before = this.#entries.get(key);
    this.bytes += (entry?.row.bytes ?? 0) - (before?.row.bytes ?? 0);
    this.index.replace(before, entry);
    this.changed.add(key);
    if (entry) this.#entries.set(key, entry);
    else this.#entries.delete(key);
  }
}

/**
 * The entries of the source to copy into the target. Every key that a copied entry declares, or relies on as a link,
 * is copied too, or is in the target with the very same bytes, or is no key of the source. So an invalidation reaches a
 * copy whenever it would reach the original.
 */
export class Selection {
  readonly source = new Side();
  readonly target = new Side();
  readonly taken = new Map<string, Entry>();
  #exclusions: Exclusions | undefined;
  /** No less than the bytes of `taken`. */
  #bytes = 0;

  /** Selects afresh. */
  choose({ stale, exclusions, nowMs, limitBytes, isWanted }: Terms): void {
    const { source, target, taken } = this;
    const isExpired = ({ expiresAtMs = Infinity }: Entry): boolean => expiresAtMs <= nowMs;
    // An expired entry with dependents is not replaced, because an invalidation must still reach them through it.
    const mayReplace = (entry: Entry): boolean =>
      isExpired(entry) && [...target.dependentsOf(entry.key, Mark.open)].length === 0;
    const leftBehind: string[] = [];
    taken.clear();
    this.#bytes = 0;
    for (const entry of source.all()) {
      const present = target.get(entry.key);
      const isGood = !isExpired(entry) && !exclusions.has(entry);
      if (isGood && present && sameInAnyGeneration(present.row, entry.row)) continue;
      const fits = target.bytes + this.#bytes + entry.row.bytes <= limitBytes;
      if (isGood && fits && (!present || mayReplace(present)) && isWanted(entry)) {
        taken.set(entry.key, entry);
        this.#bytes += entry.row.bytes;
      } else leftBehind.push(entry.key);
    }
    this.#leave(stale, leftBehind, exclusions);
  }

  /**
   * Updates the last selection by leaving out what has changed since, which is quick however many entries there are. So
   * a large copy can be committed beside busy writers, which wait while the commit is planned.
   */
  revise(terms: Terms): void {
    const { stale, exclusions, limitBytes } = terms;
    if (this.taken.size === 0 || this.target.bytes + this.#bytes > limitBytes) {
      this.choose(terms);
      return;
    }
    const newlyExcluded = exclusions.equals(this.#exclusions)
      ? []
      : [...this.source.all()].filter((entry) => exclusions.has(entry));
    this.#leave(
      stale,
      [...this.source.changed, ...this.target.changed, ...newlyExcluded.map(({ key }) => key)],
      exclusions,
    );
  }

  #leave(stale: readonly string[], leftBehind: readonly string[], exclusions: Exclusions): void {
    const keys = [...reach(this.source, stale), ...leftBehind];
    for (const key of reach(this.source, keys, Mark.declared | Mark.open)) this.taken.delete(key);
    this.#exclusions = exclusions;
    this.source.changed.clear();
    this.target.changed.clear();
  }
}
