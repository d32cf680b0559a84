import { DependencyIndex } from '../entries/dependencies.ts';
import type { Entry } from '../entries/entry.ts';
import { declaredIds } from '../entries/made-from.ts';
import { isLive } from '../entries/removal.ts';
import type { Staleness } from '../entries/staleness.ts';
import type { Effect } from '../entries/visible-entries.ts';
import { ByKey } from './by-key.ts';

/** An entry that is shown while it waits for its commit. */
export interface Waiting {
  readonly entry: Entry;
  readonly effect: Effect;
  /** The cache has computed a result. A caller has given the value of a set. */
  readonly kind: 'result' | 'set' | 'unawaited set';
  /** When the entry was queued, by the logical clock. */
  readonly queuedAt: number;
}

export function isResult(waiting: Waiting): boolean {
  return waiting.kind === 'result';
}

/** The caller has gone on as if the entry were stored. So what another process removes meanwhile may be meant for it. */
export function isBackground(waiting: Waiting): boolean {
  return waiting.kind !== 'set';
}

/** The entries that wait for their commit, including those that a later write to the same key hides. */
export class WaitingEntries {
  readonly #all = new Map<Entry, Waiting>();
  readonly #byKey = new ByKey<Waiting>();
  readonly #index = new DependencyIndex(() => this.#all.keys());

  get isEmpty(): boolean {
    return this.#all.size === 0;
  }

  has(entry: Entry): boolean {
    return this.#all.has(entry);
  }

  under({ keys, prefixes }: Staleness): Waiting[] {
    return this.#byKey.under(keys, prefixes);
  }

  /** The entries that an invalidation reaches without passing through a link. */
  madeFrom({ dependencies = [], prefixes, live }: Staleness): Waiting[] {
    if (this.isEmpty || prefixes?.includes('')) return [...this.#all.values()];
    const liveIds = new Set(live);
    const isDead = ({ entry }: Waiting): boolean => !isLive(entry.key, declaredIds(entry.madeFrom), liveIds);
    const dead = live ? [...this.#all.values()].filter(isDead) : [];
    return [...dead, ...this.#byKey.under(dependencies), ...dependencies.flatMap((id) => this.dependentsOf(id))];
  }

  dependentsOf(id: string, mark?: number): Waiting[] {
    if (this.#all.size === 0) return [];
    return Array.from(this.#index.dependentsOf(id, mark), (entry) => this.#all.get(entry) as Waiting);
  }

  add(waiting: Waiting): void {
    this.#all.set(waiting.entry, waiting);
    this.#byKey.add(waiting.entry.key, waiting);
    this.#index.replace(undefined, waiting.entry);
  }

  /** Returns whether the entry was waiting. */
  delete(entry: Entry): boolean {
    const waiting = this.#all.get(entry);
    if (!waiting) return false;
    this.#byKey.delete(entry.key, waiting);
    this.#index.replace(entry, undefined);
    return this.#all.delete(entry);
  }
}
