import { DependencyIndex, type Entries, reach } from '../entries/dependencies.ts';
import { type Entry, sameInAnyGeneration } from '../entries/entry.ts';
import { Mark } from '../entries/made-from.ts';
import type { Barred } from './barred.ts';

/** What decides, at one time, which entries may be copied. */
export interface Terms {
  /** Ids whose invalidation is still pending in either generation, which may still have the entries that they reach. */
  readonly stale: readonly string[];
  readonly barred: Barred;
  readonly nowMs: number;
  /** How large the target may become. */
  readonly limitBytes: number;
  readonly isWanted: (entry: Entry) => boolean;
}

/** The entries of one of the two generations. */
export class Side implements Entries {
  bytes = 0;
  /** The keys that have changed since the last selection. */
  readonly changed = new Set<string>();
  readonly #entries = new Map<string, Entry>();
  readonly #index = new DependencyIndex(() => this.all());

  get(key: string): Entry | undefined {
    return this.#entries.get(key);
  }

  all(): Iterable<Entry> {
    return this.#entries.values();
  }

  dependentsOf(id: string, mark?: number): Iterable<Entry> {
    return this.#index.dependentsOf(id, mark);
  }

  put(key: string, entry: Entry | undefined): void {
    const before = this.#entries.get(key);
    this.bytes += (entry?.row.bytes ?? 0) - (before?.row.bytes ?? 0);
    this.#index.replace(before, entry);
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
  #barred: Barred | undefined;
  /** No less than the bytes of `taken`. */
  #bytes = 0;

  /** Selects afresh. */
  choose({ stale, barred, nowMs, limitBytes, isWanted }: Terms): void {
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
      const isGood = !isExpired(entry) && !barred.bars(entry);
      if (isGood && present && sameInAnyGeneration(present.row, entry.row)) continue;
      const fits = target.bytes + this.#bytes + entry.row.bytes <= limitBytes;
      if (isGood && fits && (!present || mayReplace(present)) && isWanted(entry)) {
        taken.set(entry.key, entry);
        this.#bytes += entry.row.bytes;
      } else leftBehind.push(entry.key);
    }
    this.#leave(stale, leftBehind, barred);
  }

  /**
   * Updates the last selection by leaving out what has changed since, which is quick however many entries there are. So
   * a large copy can be committed beside busy writers, which wait while the commit is planned.
   */
  revise(terms: Terms): void {
    const { stale, barred, limitBytes } = terms;
    if (this.taken.size === 0 || this.target.bytes + this.#bytes > limitBytes) {
      this.choose(terms);
      return;
    }
    const newlyBarred = barred.equals(this.#barred) ? [] : [...this.source.all()].filter((entry) => barred.bars(entry));
    this.#leave(stale, [...this.source.changed, ...this.target.changed, ...newlyBarred.map(({ key }) => key)], barred);
  }

  #leave(stale: readonly string[], leftBehind: readonly string[], barred: Barred): void {
    const keys = [...reach(this.source, stale), ...leftBehind];
    for (const key of reach(this.source, keys, Mark.declared | Mark.open)) this.taken.delete(key);
    this.#barred = barred;
    this.source.changed.clear();
    this.target.changed.clear();
  }
}
