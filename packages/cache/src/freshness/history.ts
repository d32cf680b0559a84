import { declaredIds, idsMarked, type MadeFrom, Mark } from '../entries/made-from.ts';
import { isLive } from '../entries/removal.ts';
import type { Staleness } from '../entries/staleness.ts';
import { thisProcess } from './process.ts';
import { RecentMap } from './recent-map.ts';

/**
 * When one handle saw ids invalidated and links lost, by the logical clock. The ids are kept only while a computation is
 * under way, and within a bound. What has been forgotten counts as invalidated.
 */
export class History {
  /** When the handle last saw an invalidation or lost a link. */
  changedAt = 0;
  /** When it last saw an invalidation that did not come from a transaction of this process. */
  surprisedAt = 0;
  readonly #isNeeded: () => boolean;
  readonly #invalidatedAt = new RecentMap<number>({ onForget: (at): void => this.#forgetUntil(at) });
  readonly #lostAt = new RecentMap<number>({ onForget: (at): void => this.#forgetUntil(at) });
  #reconciled: { readonly at: number; readonly live: ReadonlySet<string> } | undefined;
  #everythingAt = 0;
  /** The ids that each open transaction of this process will invalidate if it commits. */
  readonly #transactions = new Set<ReadonlySet<string>>();

  constructor(isNeeded: () => boolean) {
    this.#isNeeded = isNeeded;
  }

  get hasTransactions(): boolean {
    return this.#transactions.size > 0;
  }

  invalidated({ dependencies = [], prefixes, live }: Staleness, { isExpected = false } = {}): void {
    const at = ++thisProcess.now;
    this.changedAt = at;
    if (!isExpected) this.surprisedAt = at;
    if (!this.#isNeeded()) return;
    for (const id of dependencies) this.#invalidatedAt.set(id, at);
    if (prefixes?.includes('')) this.#forgetUntil(at);
    if (!live) return;
    this.#forgetUntil(this.#reconciled?.at ?? 0);
    this.#reconciled = { at, live: new Set(live) };
  }

  lost(key: string): void {
    this.changedAt = ++thisProcess.now;
    if (this.#isNeeded()) this.#lostAt.set(key, this.changedAt);
  }

  /** Returns a function to call once the handle shows how the transaction ended. */
  transactionOpened(ids: readonly string[]): () => void {
    const set = new Set(ids);
    this.#transactions.add(set);
    return (): void => {
      // Even after a rollback, a callback under way may have read what the transaction wrote.
      if (this.#transactions.delete(set)) this.invalidated({ dependencies: ids }, { isExpected: true });
    };
  }

  /** Whether an open transaction of this process will invalidate the id if it commits. */
  isInDoubt(id: string): boolean {
    for (const ids of this.#transactions) if (ids.has(id)) return true;
    return false;
  }

  /** Whether a value of `key` that was made from these ids has gone stale after the time `since`. */
  isStale(key: string, madeFrom: MadeFrom, since: number): boolean {
    const reconciled = this.#reconciled;
    return (
      this.#everythingAt > since ||
      [key, ...madeFrom.ids].some((id) => (this.#invalidatedAt.get(id) ?? 0) > since) ||
      idsMarked(madeFrom, Mark.open).some((id) => (this.#lostAt.get(id) ?? 0) > since) ||
      (reconciled !== undefined && reconciled.at > since && !isLive(key, declaredIds(madeFrom), reconciled.live))
    );
  }

  /** No computation is under way any more. */
  clear(): void {
    this.#invalidatedAt.clear();
    this.#lostAt.clear();
    this.#reconciled = undefined;
  }

  #forgetUntil(at: number): void {
    this.#everythingAt = Math.max(this.#everythingAt, at);
  }
}
