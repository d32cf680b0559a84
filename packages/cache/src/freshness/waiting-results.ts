import type { Entry } from '../entries/entry.ts';
import type { Effect } from '../entries/visible-entries.ts';
import { ByKey } from './by-key.ts';
import { MOST_INHERITED } from './lost-links.ts';

/** How many ids all the waiting results together may have taken over. */
const MOST_INHERITED_IN_ALL = 1_000_000;

interface Waiting {
  readonly effect: Effect;
  /** The result's own dependencies, and then those that it has taken over. */
  readonly dependsOn: Set<string>;
}

/** The computed results that are shown while they wait for their commit. */
export class WaitingResults {
  readonly #all = new Map<Entry, Waiting>();
  readonly #byKey = new ByKey<Entry>();
  readonly #byDependency = new ByKey<Entry>();
  #inheritedInAll = 0;

  get size(): number {
    return this.#all.size;
  }

  all(): Iterable<Entry> {
    return this.#all.keys();
  }

  has(entry: Entry): boolean {
    return this.#all.has(entry);
  }

  withKey(key: string): Entry[] {
    return [...this.#byKey.get(key)];
  }

  dependentsOf(id: string): Entry[] {
    return [...this.#byDependency.get(id)];
  }

  /** The entry's own dependencies, followed by those that it has taken over while it waited. */
  dependenciesOf(entry: Entry): readonly string[] {
    const dependsOn = this.#all.get(entry)?.dependsOn;
    return dependsOn && dependsOn.size > entry.dependsOn.length ? [...dependsOn] : entry.dependsOn;
  }

  add(entry: Entry, effect: Effect): void {
    this.#all.set(entry, { effect, dependsOn: new Set(entry.dependsOn) });
    this.#byKey.add(entry.id, entry);
    for (const id of entry.dependsOn) this.#byDependency.add(id, entry);
  }

  /** Returns the effect that shows the result, or undefined if the result was not waiting. */
  delete(entry: Entry): Effect | undefined {
    const waiting = this.#all.get(entry);
    if (!waiting) return undefined;
    this.#all.delete(entry);
    this.#inheritedInAll -= waiting.dependsOn.size - entry.dependsOn.length;
    this.#byKey.delete(entry.id, entry);
    for (const id of waiting.dependsOn) this.#byDependency.delete(id, entry);
    return waiting.effect;
  }

  /** Has a result take over what `key` depended on, and so on through the other `links`. False if that is too much. */
  inherit(entry: Entry, key: string, links: ByKey<string>): boolean {
    const dependsOn = this.#all.get(entry)?.dependsOn;
    if (!dependsOn) return true;
    const keys = [key];
    for (const each of keys) {
      for (const id of links.get(each)) {
        if (dependsOn.has(id)) continue;
        if (dependsOn.size >= entry.dependsOn.length + MOST_INHERITED) return false;
        if (this.#inheritedInAll >= MOST_INHERITED_IN_ALL) return false;
        this.#inheritedInAll++;
        dependsOn.add(id);
        this.#byDependency.add(id, entry);
        keys.push(id);
      }
    }
    return true;
  }
}
