import type { Entries } from '../entries/dependencies.ts';
import type { Entry } from '../entries/entry.ts';
import type { Staleness } from '../entries/note.ts';
import type { Effect, VisibleEntries } from '../entries/visible-entries.ts';
import { ByKey } from './by-key.ts';
import { type Loss, LostLinks } from './lost-links.ts';
import { StaleIds } from './stale-ids.ts';
import { WaitingResults } from './waiting-results.ts';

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
  /** When an entry that had been shown was last lost or replaced. */
  #lostAt = 0;
  #pruneAtSize = LEAST_PRUNED_RECORDS;
  /** The computations under way, oldest first. */
  readonly #running = new Set<Computation>();
  /** The computations under way whose key has not been overwritten yet. */
  readonly #runningByKey = new ByKey<Computation>();
  readonly #waiting = new WaitingResults();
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
    const { key, dependsOn, startedAt, isOverwritten, isBehindUpdate } = computation;
    if (is === 'stale') this.#markStale(key);
    // An outer computation that joined this one may have begun later, so the record has to hold the whole ancestry.
    const { ids, isComplete, isStored } = this.#lost.ancestryOf(dependsOn, startedAt, this.#visible);
    // A result that was only overwritten is sound, so the results around it are stored, and take over its dependencies.
    const isSound = is === 'withheld' && isOverwritten && !isBehindUpdate && isStored;
    if (isComplete) this.#lose(key, [...ids], isSound ? 'sound' : 'unstored');
    else this.#lose(key, [...dependsOn], 'incomplete');
  }

  /** Watches over a result that is shown by `effect` while it waits for its commit. */
  hold(entry: Entry, effect: Effect): void {
    this.#waiting.add(entry, effect);
  }

  /** False once the result has been revoked or released. */
  holds(entry: Entry): boolean {
    return this.#waiting.has(entry);
  }

  /** The dependencies that a result has taken over while it waited, and must be stored with. */
  inheritedWhileHeld(entry: Entry): readonly string[] {
    return this.#waiting.dependenciesOf(entry).slice(entry.dependsOn.length);
  }

  release(entry: Entry): void {
    this.#waiting.delete(entry);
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
    const waiting = this.#waiting;
    if (waiting.size === 0) return;
    const { keys = [], prefixes = [], dependencies = [] } = staleness;
    const live = staleness.live && new Set(staleness.live);
    const stale = dependencies.flatMap((id) => waiting.dependentsOf(id));
    const overwritten = keys.flatMap((key) => waiting.withKey(key));
    for (const entry of live || prefixes.length > 0 ? waiting.all() : []) {
      if (live && ![entry.id, ...waiting.dependenciesOf(entry)].every((id) => live.has(id))) stale.push(entry);
      else if (prefixes.some((prefix) => entry.id.startsWith(prefix))) overwritten.push(entry);
    }
    this.#revoke(stale, true);
    this.#overwrite(overwritten);
  }

  /** The cache has stopped keeping these entries, although no call asked it to. */
  lost(entries: readonly Entry[]): void {
    for (const { id, dependsOn } of entries) {
      if (dependsOn.length === 0) continue;
      this.#lose(id, dependsOn, 'sound');
      this.#revoke(this.#waiting.dependentsOf(id), false);
    }
  }

  /** A commit has removed or replaced some entries. What is under way may rest on the `links` among them. */
  replaced(links: readonly Entry[]): void {
    this.#lostAt = ++this.#now;
    if (this.#running.size > 0 || this.#waiting.size > 0) this.lost(links);
  }

  /** These entries were shown, and will not be stored after all. */
  unstored(entries: readonly Entry[]): void {
    for (const entry of entries) {
      this.#lose(entry.id, this.#waiting.dependenciesOf(entry), 'unstored');
      this.#withdraw(entry);
      this.#revoke(this.#waiting.dependentsOf(entry.id), false);
    }
  }

  /** Whether any entry has been lost or replaced after the logical time `since`. */
  hasLostSince(since: number): boolean {
    return this.#lostAt > since;
  }

  /** The dependencies that an entry, set at the logical time `since`, must take over from links that are gone. */
  inheritedBy(entry: Entry, since: number, entries: Entries): string[] {
    return this.#lost.ancestryOf(entry.dependsOn, since, entries).inherited;
  }

  /**
   * Withdraws waiting results whose keys another write has taken. The waiting results that rest on them take over their
   * dependencies. The key's new entry is never trusted as their link, since it may go before they are stored.
   */
  #overwrite(results: readonly Entry[]): void {
    const links = new ByKey<string>();
    for (const entry of results) {
      const dependsOn = this.#waiting.dependenciesOf(entry);
      if (!this.#withdraw(entry)) continue;
      this.#lose(entry.id, dependsOn, 'sound');
      for (const id of dependsOn) links.add(entry.id, id);
    }
    for (const key of links.keys()) {
      for (const heir of this.#waiting.dependentsOf(key))
        if (!this.#waiting.inherit(heir, key, links)) this.#revoke([heir], false);
    }
  }

  #isOverwritten({ key, startedAt, isOverwritten }: Computation): boolean {
    return isOverwritten || this.#stale.isCleared(key, startedAt);
  }

  /** Revokes the results, and all waiting results that rest on them. */
  #revoke(results: Entry[], areStale: boolean): void {
    for (const entry of results) {
      const dependsOn = this.#waiting.dependenciesOf(entry);
      if (!this.#withdraw(entry)) continue;
      if (areStale) this.#markStale(entry.id);
      this.#lose(entry.id, dependsOn, 'unstored');
      for (const dependent of this.#waiting.dependentsOf(entry.id)) results.push(dependent);
    }
  }

  #withdraw(entry: Entry): boolean {
    const effect = this.#waiting.delete(entry);
    if (effect) this.#visible.withdraw(effect);
    return effect !== undefined;
  }

  #markStale(id: string): void {
    this.queued({ dependencies: [id] });
  }

  #lose(key: string, dependsOn: readonly string[], loss: Loss): void {
    if (dependsOn.length === 0 && this.#running.size === 0) return;
    this.#lostAt = ++this.#now;
    this.#lost.add(key, dependsOn, this.#lostAt, loss);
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
