import { declaredIds, idsMarked, type MadeFrom, Mark } from '../entries/made-from.ts';
import type { Staleness } from '../entries/note.ts';
import { isLive } from '../entries/removal.ts';
import { RecentMap } from './recent-map.ts';

/** When ids were last invalidated, and links last lost, by a logical clock. What it forgets counts as invalidated. */
export class History {
  #everythingAt = 0;
  #reconciled: { readonly at: number; readonly live: ReadonlySet<string> } | undefined;
  readonly #invalidatedAt = this.#newTimes();
  readonly #lostAt = this.#newTimes();

  invalidated({ dependencies = [], prefixes, live }: Staleness, at: number): void {
    for (const id of dependencies) this.#invalidatedAt.set(id, at);
    if (prefixes?.includes('')) this.#everythingAt = at;
    if (!live) return;
    this.#forget([this.#reconciled?.at ?? 0]);
    this.#reconciled = { at, live: new Set(live) };
  }

  lost(key: string, at: number): void {
    this.#lostAt.set(key, at);
  }

  /** Whether a value of `key` that was made from these ids has gone stale after the time `since`. */
  isStale(key: string, madeFrom: MadeFrom, since: number): boolean {
    const isAfter = (times: RecentMap<number>, id: string): boolean => (times.get(id) ?? 0) > since;
    const reconciled = this.#reconciled;
    return (
      this.#everythingAt > since ||
      [key, ...madeFrom.ids].some((id) => isAfter(this.#invalidatedAt, id)) ||
      idsMarked(madeFrom, Mark.open).some((id) => isAfter(this.#lostAt, id)) ||
      (reconciled !== undefined && reconciled.at > since && !isLive(key, declaredIds(madeFrom), reconciled.live))
    );
  }

  #newTimes(): RecentMap<number> {
    return new RecentMap(
      () => [],
      (times) => this.#forget(times),
    );
  }

  #forget(times: Iterable<number>): void {
    for (const at of times) this.#everythingAt = Math.max(this.#everythingAt, at);
  }
}
