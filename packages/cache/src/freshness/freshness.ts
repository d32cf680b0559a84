import { covers, DependencyIndex, type Entries } from '../entries/dependencies.ts';
import type { Entry } from '../entries/entry.ts';
import type { Staleness } from '../entries/note.ts';
import type { Effect, VisibleEntries } from '../entries/visible-entries.ts';
import { ByKey } from './by-key.ts';
import { LostLinks } from './lost-links.ts';
import { StaleIds } from './stale-ids.ts';

const LEAST_PRUNED_RECORDS = 20_000;
// Past this, the computations under way are given up on, so that one which hangs cannot fill memory.
const MOST_RECORDS = 1_000_000;

/** One run of a `getOrCompute` callback, as far as freshness goes. */
export interface Computation {
  readonly key: string;
  readonly startedAt: number;
  /** The ids that the result rests on. The set may grow until the computation ends. */
  readonly dependsOn: Set<string>;
  /** Whether an `update` of the key was pending when the computation began, so the result would overwrite it. */
  readonly isBehindUpdate: boolean;
  /** Whether the key has been written or removed since the computation began. */
  isOverwritten: boolean;
}

/** `stale`: an id under the result was invalidated. `withheld`: the result is right, but must not be stored. */
export type Verdict =
  { readonly is: 'stale' | 'withheld' } | { readonly is: 'fresh'; readonly dependsOn: readonly string[] };

/**
 * The one rule that keeps a cache from answering with what has been invalidated. docs/freshness.md explains it.
 *
 * Stored entries need no rule: an invalidation removes all that it reaches, in one commit. This class looks after the
 * values that no such commit can reach. A computation under way is judged when it ends, against the logical times at
 * which ids went stale. A result that waits for its commit is revoked as soon as an id under it goes stale.
 *
 * Every call takes time in proportion to the ids that it is given and the results that it revokes.
 */
export class Freshness {
  /** The logical time at which any id last went stale. */
  invalidatedAt = 0;
  #now = 0;
  readonly #visible: VisibleEntries;
  readonly #stale = new StaleIds();
  readonly #lost = new LostLinks();
  #pruneAtSize = LEAST_PRUNED_RECORDS;
  /** The computations under way, oldest first. */
  readonly #running = new Set<Computation>();
  /** The computations under way whose key has not been overwritten yet. */
  readonly #runningByKey = new ByKey<Computation>();
  readonly #pending = new Map<Entry, Effect>();
  readonly #pendingByKey = new ByKey<Entry>();
  readonly #pendingIndex = new DependencyIndex(() => this.#pending.keys());
  readonly #updates = new ByKey<object>();

  constructor(visible: VisibleEntries) {
    this.#visible = visible;
  }

  get now(): number {
    return this.#now;
  }

  begin(key: string, dependsOn: Iterable<string>): Computation {
    const computation = {
      key,
      startedAt: this.#now,
      dependsOn: new Set(dependsOn),
      isBehindUpdate: this.#updates.get(key).size > 0,
      isOverwritten: false,
    };
    this.#running.add(computation);
    this.#runningByKey.add(key, computation);
    return computation;
  }

  /** Whether a new caller may wait for the computation, going by the dependencies declared so far. */
  isCurrent(computation: Computation): boolean {
    if (computation.startedAt === this.#now) return true;
    return !this.#isOverwritten(computation) && this.judge(computation).is !== 'stale';
  }

  judge(computation: Computation): Verdict {
    const { key, startedAt, dependsOn } = computation;
    if (this.#stale.isStale(key, dependsOn, startedAt)) return { is: 'stale' };
    const { ids, inherited, isComplete, isStored } = this.#lost.ancestryOf(dependsOn, startedAt, this.#visible);
    if (ids.size > dependsOn.size && this.#stale.isStale(key, ids, startedAt)) return { is: 'stale' };
    // Where not all of the ids are known, any invalidation may have been of one of them.
    if (!isComplete && this.invalidatedAt > startedAt) return { is: 'stale' };
    const isOvertaken = computation.isBehindUpdate || this.#isOverwritten(computation);
    if (!isComplete || !isStored || isOvertaken) return { is: 'withheld' };
    return { is: 'fresh', dependsOn: [...dependsOn, ...inherited] };
  }

  /** Ends a computation. Unless `hold` takes its result, `handOut` must be told of it. */
  end(computation: Computation): void {
    this.#running.delete(computation);
    this.#runningByKey.delete(computation.key, computation);
    if (this.#running.size === 0 && this.#stale.size > 0) this.#stale.forgetUntil(this.#now);
  }

  /** The computation's callers get its result, which is not stored. So no invalidation could pass through its key. */
  handOut(computation: Computation, { is }: Verdict): void {
    const { key, dependsOn } = computation;
    if (is === 'stale') this.#markStale(key);
    if (is === 'withheld' && computation.isOverwritten && !computation.isBehindUpdate) {
      const { inherited, isComplete, isStored } = this.#lost.ancestryOf(
        dependsOn,
        computation.startedAt,
        this.#visible,
      );
      if (isComplete && isStored && this.#isSucceeded(key, [...dependsOn, ...inherited])) return;
    }
    this.#lose(key, [...dependsOn], false);
  }

  /** Watches over a result that is shown by `effect` while it waits for its commit. */
  hold(entry: Entry, effect: Effect): void {
    this.#pending.set(entry, effect);
    this.#pendingByKey.add(entry.id, entry);
    this.#pendingIndex.replace(undefined, entry);
  }

  /** False once the result has been revoked or released. */
  holds(entry: Entry): boolean {
    return this.#pending.has(entry);
  }

  release(entry: Entry): void {
    if (!this.#pending.delete(entry)) return;
    this.#pendingByKey.delete(entry.id, entry);
    this.#pendingIndex.replace(entry, undefined);
  }

  /** An update shows nothing until it is committed. Returns a function to call then. */
  updating(key: string): () => void {
    const update = {};
    this.queued({ keys: [key] });
    this.#updates.add(key, update);
    return (): void => this.#updates.delete(key, update);
  }

  /** Records a write that this process has queued. Results that already wait come before it, so none is revoked. */
  queued({ keys = [], prefixes = [], dependencies = [], live }: Staleness): void {
    if (this.#running.size === 0) return;
    for (const key of keys) {
      for (const computation of this.#runningByKey.get(key)) {
        computation.isOverwritten = true;
        this.#runningByKey.delete(key, computation);
      }
    }
    const at = ++this.#now;
    for (const id of dependencies) this.#stale.add(id, at);
    for (const prefix of prefixes) this.#stale.addPrefix(prefix, at);
    if (live) this.#stale.addAllBut(new Set(live), at);
    if (prefixes.includes('')) this.#stale.addEverything(at);
    if (dependencies.length > 0 || live || prefixes.includes('')) this.invalidatedAt = at;
    this.#prune();
  }

  /** Records a write that comes before all waiting results, and revokes those that it overwrites or makes stale. */
  committed(staleness: Staleness): void {
    this.queued(staleness);
    if (this.#pending.size === 0) return;
    const { keys = [], prefixes = [], dependencies = [] } = staleness;
    const live = staleness.live && new Set(staleness.live);
    const stale = dependencies.flatMap((id) => [...this.#pendingIndex.dependentsOf(id)]);
    const overwritten = keys.flatMap((key) => [...this.#pendingByKey.get(key)]);
    for (const entry of live || prefixes.length > 0 ? this.#pending.keys() : []) {
      if (live && ![entry.id, ...entry.dependsOn].every((id) => live.has(id))) stale.push(entry);
      else if (prefixes.some((prefix) => entry.id.startsWith(prefix))) overwritten.push(entry);
    }
    this.#revoke(stale, true);
    for (const entry of overwritten) {
      if (this.#withdraw(entry) && !this.#isSucceeded(entry.id, entry.dependsOn)) this.unstored([entry]);
    }
  }

  /** The cache has stopped keeping these entries, although no call asked it to. */
  lost(entries: readonly Entry[]): void {
    for (const { id, dependsOn } of entries) {
      if (dependsOn.length === 0) continue;
      this.#lose(id, dependsOn, true);
      this.#revoke([...this.#pendingIndex.dependentsOf(id)], false);
    }
  }

  /** Another process has deleted or overwritten these links. What is under way here may still rest on them. */
  cut(links: readonly Entry[]): void {
    if (this.#running.size > 0 || this.#pending.size > 0) this.lost(links);
  }

  /** These entries were shown, and will not be stored after all. */
  unstored(entries: readonly Entry[]): void {
    for (const entry of entries) {
      this.#withdraw(entry);
      this.#lose(entry.id, entry.dependsOn, false);
      this.#revoke([...this.#pendingIndex.dependentsOf(entry.id)], false);
    }
  }

  /** Whether any link has been lost after the logical time `since`. */
  hasLostSince(since: number): boolean {
    return this.#lost.lastAt > since;
  }

  /** The dependencies that an entry, set at the logical time `since`, must take over from links that are gone. */
  inheritedBy(entry: Entry, since: number, entries: Entries): string[] {
    return this.#lost.ancestryOf(entry.dependsOn, since, entries).inherited;
  }

  /**
   * Whether the key's present entry can stand in as a link for an overwritten result with these dependencies. A pending
   * `set` cannot, since an invalidation that is committed before the `set` would not pass through it. Nor can any entry
   * if one of the dependencies may yet turn out not to be stored: nothing would then lead to what rests on the result.
   */
  #isSucceeded(key: string, dependsOn: readonly string[]): boolean {
    const visible = this.#visible;
    const successor = visible.get(key);
    if (dependsOn.length > 0 && successor && visible.isPending(key) && !this.holds(successor)) return false;
    return covers(successor, dependsOn) && !dependsOn.some((id) => visible.isPending(id));
  }

  #isOverwritten({ key, startedAt, isOverwritten }: Computation): boolean {
    return isOverwritten || this.#stale.isCleared(key, startedAt);
  }

  /** Revokes the results, and all waiting results that rest on them. */
  #revoke(results: Entry[], areStale: boolean): void {
    for (const entry of results) {
      if (!this.#withdraw(entry)) continue;
      if (areStale) this.#markStale(entry.id);
      this.#lose(entry.id, entry.dependsOn, false);
      for (const dependent of this.#pendingIndex.dependentsOf(entry.id)) results.push(dependent);
    }
  }

  #withdraw(entry: Entry): boolean {
    const effect = this.#pending.get(entry);
    if (!effect) return false;
    this.release(entry);
    this.#visible.withdraw(effect);
    return true;
  }

  #markStale(id: string): void {
    this.queued({ dependencies: [id] });
  }

  #lose(key: string, dependsOn: readonly string[], wasStored: boolean): void {
    if (dependsOn.length === 0 && this.#running.size === 0) return;
    this.#lost.add(key, dependsOn, ++this.#now, wasStored);
    this.#prune();
  }

  /** A record is needed only by the computations that began before it. Pruning waits until the records have doubled. */
  #prune(): void {
    const size = (): number => this.#stale.size + this.#lost.size;
    if (size() < this.#pruneAtSize) return;
    const [oldest] = this.#running;
    this.#stale.forgetUntil(oldest?.startedAt ?? this.#now);
    this.#lost.forgetUntil(oldest?.startedAt ?? this.#now);
    if (size() > MOST_RECORDS / 2) {
      this.invalidatedAt = ++this.#now;
      this.#stale.addEverything(this.#now);
      this.#lost.forgetUntil(this.#now);
    }
    this.#pruneAtSize = Math.max(LEAST_PRUNED_RECORDS, 2 * size());
  }
}
