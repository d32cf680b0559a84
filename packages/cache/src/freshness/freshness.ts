import type { Host } from '@varve/base';
import { type Entries, idsBeneath } from '../entries/dependencies.ts';
import { type Entry, type RemovalCause, sameInAnyGeneration } from '../entries/entry.ts';
import { covers, declaredIds, type MadeFrom, Mark } from '../entries/made-from.ts';
import { EVERYTHING, invalidates, type Note, type Staleness } from '../entries/note.ts';
import { isLive } from '../entries/removal.ts';
import type { Effect, VisibleEntries } from '../entries/visible-entries.ts';
import { isEmpty, type StaleIds, union } from '../generations/ledger.ts';
import type { PendingChange } from '../generations/pending-invalidations.ts';
import { ByKey } from './by-key.ts';
import { Computation, type Handle, SUSPECT } from './computation.ts';
import { GoneValues } from './gone-values.ts';
import { HiddenEntries } from './hidden-entries.ts';
import { History } from './history.ts';
import { flatten, type Gathered, gather, Inputs, type Origin } from './inputs.ts';
import { joinPeers, thisProcess } from './process.ts';
import { type Waiting, WaitingEntries } from './waiting-entries.ts';

/** A commit, a reload or a change to the inbox, which the stored entries already show. */
export interface LogEvent {
  readonly changes: readonly { readonly before: Entry | undefined; readonly after: Entry | undefined }[];
  readonly note: Note | undefined;
  /** Whether this handle made the commit. Its writes were then reported when they were queued. */
  readonly isOwn: boolean;
  readonly upper: number;
  readonly generation: number;
  readonly pending: PendingChange;
}

/** A removal that waits for its commit. */
export interface QueuedRemovalEvents {
  /** An attempt at the commit has worked out what the removal makes stale, or that attempt has ended. */
  planned(stale: Staleness): void;
  ended(): void;
}

/**
 * The rule that keeps one handle from answering with what has been invalidated. docs/freshness.md explains it.
 *
 * Every value carries the ids that it was made from, and is stale once one of them is invalidated. A value is in one of
 * three places:
 *
 * - Stored. The invalidating commit removes it. While an invalidation for all generations is pending, it is hidden.
 * - Waiting for its commit. It is revoked when this handle sees the invalidation.
 * - Being computed. When it ends, its ids are checked against what this handle has seen since its call began.
 *
 * An entry whose list is not whole relies on other entries, its links. For that entry, losing a link is an invalidation.
 *
 * The handle reports three kinds of event: a computation begins or ends, a write is queued or settles, and the log
 * moves. Each is reported once the entries show it.
 */
export class Freshness implements Handle {
  readonly cache: string;
  readonly visible: VisibleEntries;
  readonly gone: GoneValues;
  readonly running = new ByKey<Computation>();
  /** The generation's id, once it is known. */
  generation = 0;
  /** The `upper` of the log that the stored entries show. */
  upper = 0;
  readonly #peers: { readonly all: ReadonlySet<Freshness>; leave(): void };
  readonly #waiting = new WaitingEntries();
  readonly #hidden: HiddenEntries;
  /** The ids that each open transaction of this process will invalidate if it commits. */
  readonly #transactions = new Set<ReadonlySet<string>>();
  /** Kept only while a computation is under way. */
  #history: History | undefined;
  /** When this handle last saw an invalidation or lost a link, and when that was not the work of `#transactions`. */
  #changedAt = 0;
  #surprisedAt = 0;
  /** The `upper` after the last commit that removed anything. */
  #removedAtUpper = 0;
  #queuedRemovals = 0;
  #commitsSeen = 0;
  #pending: PendingChange | undefined;

  constructor(cache: string, visible: VisibleEntries, host: Host) {
    this.cache = cache;
    this.visible = visible;
    this.gone = new GoneValues(host);
    this.#hidden = new HiddenEntries(visible);
    this.#peers = joinPeers(`freshness/${cache}`, this);
  }

  close(): void {
    this.#peers.leave();
  }

  // Computations

  /** To be called when the user's call begins, since its arguments may be as old as that. */
  begin(key: string, declared: Iterable<string>): Computation {
    const computation = new Computation(this, key, this.#changedAt);
    this.running.add(key, computation);
    this.declare(computation, declared);
    return computation;
  }

  /** A declared id may be a key whose value the caller has read already, outside the callback. */
  declare({ key, inputs }: Pick<Computation, 'key' | 'inputs'>, ids: Iterable<string>): void {
    for (const id of ids) {
      inputs.declared.add(id);
      if (id === key) continue;
      const shown = this.visible.get(id);
      for (const peer of this.#peers.all) {
        if (peer.generation !== this.generation) continue;
        const entry = peer === this || !shown ? peer.visible.get(id) : undefined;
        const gone =
          peer === this || !shown || peer.gone.get(id)?.staleSince !== undefined ? peer.gone.get(id) : undefined;
        if (entry && !entry.isDead) inputs.add(id, entry, peer === this ? 'shown' : 'guessed');
        else if (entry && entry.cause !== 'invalidated') inputs.add(id, { madeFrom: entry.madeFrom }, 'guessed');
        if (gone) inputs.add(id, gone.staleSince === undefined ? gone : { ...gone, staleSince: SUSPECT }, 'guessed');
        for (const other of peer.running.get(id)) if (other.hasStarted) inputs.add(id, other.inputs, 'guessed');
      }
    }
  }

  /** Whether a new caller may wait for the computation, going by what it has declared and read so far. */
  isCurrent(computation: Computation): boolean {
    return !computation.isOverwritten && !this.isStale(computation);
  }

  isStale(computation: Computation): boolean {
    const isQuiet = this.#changedAt <= computation.startedAt && this.#transactions.size === 0;
    return !isQuiet && this.#staleSince(computation, gather(computation.inputs)) !== undefined;
  }

  /** What the computation's result is made from, how long that lets it live, and whether it is stale. */
  judge(computation: Computation, links: Pick<Entries, 'get'> = this.visible): Origin {
    const { key, inputs } = computation;
    // A key that had no entry when it was declared or looked up may have one now, which the callback has set or used.
    const read = inputs.keysRead();
    this.declare(
      computation,
      [...inputs.declared].filter((id) => !read.has(id)),
    );
    for (const missed of inputs.missed) {
      const entry = read.has(missed) || missed === key ? undefined : this.visible.get(missed);
      if (entry && !entry.isDead) inputs.add(missed, entry, 'shown');
    }
    const gathered = gather(inputs);
    const { expiresAtMs } = gathered;
    return {
      madeFrom: flatten(key, gathered, links),
      expiresAtMs,
      staleSince: this.#staleSince(computation, gathered),
    };
  }

  /** Ends a computation, however it went. Does nothing the second time. */
  end(computation: Computation, origin?: Origin): void {
    const { key, inputs, hasStarted } = computation;
    if (inputs.origin) return;
    const judged = origin ?? this.judge(computation);
    computation.close(judged);
    this.running.delete(key, computation);
    if (this.running.isEmpty) this.#history = undefined;
    if (hasStarted) this.gone.add(key, judged);
  }

  /** Starts the computation's clock and list afresh. */
  restart(computation: Computation, declared: Iterable<string>): void {
    computation.restart(this.#changedAt);
    this.declare(computation, declared);
  }

  /** As `judge`, for a value that a caller sets. Such a value is never stale. `batch` has the entries set with it. */
  originOfSet(key: string, declared: readonly string[], batch: Pick<Entries, 'get'>): Origin {
    const inputs = new Inputs();
    for (const id of declared) {
      const entry = id === key ? undefined : batch.get(id);
      if (entry) inputs.add(id, entry, 'read');
    }
    this.declare({ key, inputs }, declared);
    const gathered = gather(inputs);
    const links = { get: (id: string): Entry | undefined => batch.get(id) ?? this.visible.get(id) };
    return { madeFrom: flatten(key, gathered, links), expiresAtMs: gathered.expiresAtMs };
  }

  /** A `getOrCompute` of this key begins. */
  asked(key: string): void {
    for (const peer of this.#peers.all) peer.gone.forgetIfStale(key);
  }

  isAheadOf(other: Handle): boolean {
    return (
      other !== this &&
      (this.#removedAtUpper > other.upper || this.#queuedRemovals > 0 || this.#pending?.hasUnlogged === true)
    );
  }

  trusts(entry: Entry, other: Handle): boolean {
    if (!this.isAheadOf(other)) return true;
    const own = this.visible.get(entry.key);
    return own !== undefined && !own.isDead && sameInAnyGeneration(own.row, entry.row);
  }

  #staleSince({ key, startedAt }: Computation, { marks, inputs }: Gathered): number | undefined {
    let since = inputs.reduce((least, { origin }) => Math.min(least, origin.staleSince ?? Infinity), Infinity);
    const history = this.#changedAt > startedAt ? this.#history : undefined;
    if (history || this.#transactions.size > 0) {
      // A declared key needs no link while the computation runs, because `judge` looks the key up again.
      const digits = Array.from(marks.values(), (mark) => (mark & ~Mark.open).toString(16));
      const lists = [
        { ids: [...marks.keys()], marks: digits.join('') },
        ...inputs.map(({ origin }) => origin.madeFrom),
      ];
      if (lists.some((list) => !list || this.#isInTransaction([key, ...list.ids])) && this.#transactions.size > 0)
        return SUSPECT;
      if (history && lists.some((list) => !list || history.isStale(key, list, startedAt)))
        since = Math.min(since, startedAt);
    }
    if (startedAt === SUSPECT) return SUSPECT;
    return since === Infinity ? undefined : since;
  }

  // Writes

  /** Entries have been queued. Results that were queued earlier come before them, so those are not revoked. */
  queued(effects: readonly Effect[], isResult: boolean): void {
    const queuedAt = ++thisProcess.now;
    for (const effect of effects) this.#replaced(this.#under(effect), true);
    for (const effect of effects) {
      const { key, entry } = effect;
      this.#overwrite(key);
      if (!entry) continue;
      this.#waiting.add({ entry, effect, isResult, queuedAt });
      this.gone.forgetUnlessStale(key);
    }
  }

  /** Whether a queued entry is still to be stored. */
  isWaiting(entry: Entry): boolean {
    return this.#waiting.has(entry);
  }

  /** The write of these entries has ended, stored or not. */
  settled(entries: readonly Entry[]): void {
    for (const entry of entries) if (this.#waiting.delete(entry)) this.#replaced(entry, true);
  }

  /** An `update` of the key has been committed. It showed nothing until now, so no result under way has seen it. */
  updated(key: string): void {
    this.#commitsSeen++;
    this.#overwrite(key);
    this.#revoke(
      this.#waiting.withKey(key).filter(({ isResult }) => isResult),
      'unknown',
    );
  }

  /** A removal has been queued, and `effects` hide what it reaches here. */
  queuedRemoval(effects: readonly Effect[], stale: Staleness): QueuedRemovalEvents {
    const queuedAt = ++thisProcess.now;
    const commitsSeen = this.#queuedRemovals++ === 0 && this.#waiting.isEmpty ? this.#commitsSeen : undefined;
    this.#overwriteAll(stale);
    if (invalidates(stale)) this.#record(stale);
    for (const { key } of invalidates(stale) ? effects : []) this.gone.forgetUnlessStale(key);
    for (const effect of invalidates(stale) ? [] : effects) this.#replaced(this.#under(effect), true);
    return {
      // Another process may store an entry after the call hid what it could, and before the removal commits. A callback
      // that begins meanwhile can read that entry. So unless nothing else was going on, the invalidation counts again.
      planned: (planned): void => {
        if (commitsSeen === this.#commitsSeen || !invalidates(planned)) return;
        this.#invalidate(planned, (waiting) => waiting.isResult && waiting.queuedAt > queuedAt);
      },
      ended: (): void => void this.#queuedRemovals--,
    };
  }

  #under({ key, earlier }: Effect): Entry | undefined {
    return earlier ? earlier.entry : this.visible.stored.get(key);
  }

  // The log

  followed({ changes, note, isOwn, upper, generation, pending }: LogEvent): void {
    const hasRemoved = changes.some(({ before }) => before);
    // This handle acted on a pending invalidation when it first met it, and not again when a commit applies it.
    const stale = (isEmpty(pending.logged) && note?.calls) || note;
    if (hasRemoved || note || !isEmpty(pending.logged) || this.upper === 0) this.#removedAtUpper = upper;
    if (changes.length > 0 && !isOwn) this.#commitsSeen++;
    this.upper = upper;
    this.generation = generation;

    if (stale && !isOwn && invalidates(stale)) this.#invalidate(stale, ({ isResult }) => isResult);
    this.#hidePending(pending, changes.length > 0);
    if (stale && !isOwn) this.#overtake(stale);
    const invalidated = new Set(hasRemoved ? note?.dependencies : []);
    for (const { before, after } of changes) {
      if (after && !isOwn) this.#overtake({ keys: [after.key] });
      if (after) this.gone.forgetUnlessStale(after.key);
      this.#replaced(before, !(invalidated.has(before?.key ?? '') || note?.live || note?.prefixes?.includes('')));
    }
  }

  #hidePending(pending: PendingChange, hasChanges: boolean): void {
    const { ids, logged, unlogged, wereApplied, isRetired } = pending;
    const isSame = !hasChanges && !wereApplied && ids === this.#pending?.ids && isEmpty(logged) && isEmpty(unlogged);
    this.#pending = pending;
    if (isSame) return;
    const news = union([logged, unlogged]);
    const surprisedAt = this.#surprisedAt;
    const hidden = this.#hidden.update(isRetired ? news : ids, wereApplied);
    // No commit will apply them to a retired generation, so what they reach is obsolete at once.
    if (isRetired) this.#hidden.update([], false);
    // An invalidation that is only in the inbox has no place in the log, so it also counts as after a queued `set`.
    this.#invalidateIds(union([news, hidden]), ({ isResult }) => isResult || !isEmpty(unlogged));
    const isExpected = news !== 'all' && news.every((id) => this.#isInTransaction([id]));
    if (isExpected) this.#surprisedAt = surprisedAt;
  }

  // Transactions of this process

  /** A transaction will invalidate these ids if it commits. Returns a function to call once this handle shows its end. */
  transactionOpened(ids: readonly string[]): () => void {
    const set = new Set(ids);
    this.#transactions.add(set);
    return (): void => {
      const surprisedAt = this.#surprisedAt;
      // Even after a rollback, a callback under way may have read what the transaction wrote.
      if (this.#transactions.delete(set)) this.#record({ dependencies: ids });
      this.#surprisedAt = surprisedAt;
    };
  }

  /** Whether the commit of an open transaction would drop the entry. */
  isInDoubt(entry: Entry): boolean {
    return this.#transactions.size > 0 && this.#isInTransaction([entry.key, ...idsBeneath(entry, this.visible)]);
  }

  /** Whether anything but this process's own transactions has been invalidated since the computation began. */
  isSurprised({ startedAt }: Computation): boolean {
    return this.#surprisedAt > startedAt;
  }

  #isInTransaction(ids: readonly string[]): boolean {
    for (const set of this.#transactions) if (ids.some((id) => set.has(id))) return true;
    return false;
  }

  // What the events do

  #invalidateIds(ids: StaleIds, isReached: (waiting: Waiting) => boolean): void {
    if (!isEmpty(ids)) this.#invalidate(ids === 'all' ? EVERYTHING : { dependencies: ids }, isReached);
  }

  /** Records an invalidation for the computations under way, and revokes the waiting entries that it reaches. */
  #invalidate(stale: Staleness, isReached: (waiting: Waiting) => boolean): void {
    const { dependencies = [], prefixes } = stale;
    const live = stale.live && new Set(stale.live);
    const isDropped = ({ key, madeFrom }: Entry): boolean =>
      prefixes?.includes('') === true || (live !== undefined && !isLive(key, declaredIds(madeFrom), live));
    this.#record(stale);
    for (const id of dependencies) this.gone.forgetUnlessStale(id);
    const reached = [
      ...dependencies.flatMap((id) => [...this.#waiting.withKey(id), ...this.#waiting.dependentsOf(id)]),
      ...(live || prefixes?.includes('') ? this.#waiting.all().filter(({ entry }) => isDropped(entry)) : []),
    ];
    this.#revoke(reached.filter(isReached), 'invalidated');
  }

  #record(stale: Staleness): void {
    this.#changedAt = this.#surprisedAt = ++thisProcess.now;
    if (this.running.isEmpty) return;
    this.#history ??= new History();
    this.#history.invalidated(stale, this.#changedAt);
  }

  /** The computations of this key that are under way must not store their results over a later write. */
  #overwrite(key: string): void {
    for (const computation of this.running.get(key)) computation.isOverwritten = true;
  }

  #overwriteAll({ keys = [], prefixes = [] }: Staleness): void {
    const isCleared = (key: string): boolean => prefixes.some((prefix) => key.startsWith(prefix));
    for (const key of [...keys, ...(prefixes.length > 0 ? [...this.running.keys()].filter(isCleared) : [])])
      this.#overwrite(key);
  }

  /** Another process has written or removed these keys, before any result that is under way or waiting here. */
  #overtake(stale: Staleness): void {
    const { keys = [], prefixes = [] } = stale;
    this.#overwriteAll(stale);
    const cleared = prefixes.flatMap((prefix) =>
      this.#waiting.all().filter(({ entry }) => entry.key.startsWith(prefix)),
    );
    const waiting = [...keys.flatMap((key) => this.#waiting.withKey(key)), ...cleared];
    this.#revoke(
      waiting.filter(({ isResult }) => isResult),
      'deleted',
    );
  }

  /** Gives up waiting entries, and those that had them as links. A revoked `set` still removes the value before it. */
  #revoke(revoked: Waiting[], cause: RemovalCause): void {
    for (const { entry, effect, isResult } of revoked) {
      if (!this.#waiting.delete(entry)) continue;
      this.visible.kill(entry, cause);
      if (isResult) this.visible.withdraw(effect);
      for (const dependent of this.#lose(entry, cause !== 'invalidated')) revoked.push(dependent);
    }
  }

  /** An entry may have stopped being shown. */
  #replaced(entry: Entry | undefined, remembers: boolean): void {
    if (entry) this.#revoke(this.#lose(entry, remembers && entry.cause !== 'invalidated'), 'evicted');
  }

  /** Records the loss of a link, unless the key's entry is as good a link. Returns the waiting entries that relied on it. */
  #lose({ key, madeFrom }: { key: string; madeFrom: MadeFrom }, remembers: boolean): Waiting[] {
    const successor = this.visible.get(key);
    const isLink = successor && (!successor.isDead || successor.cause === 'expired');
    if (covers(isLink ? successor.madeFrom : undefined, madeFrom)) return [];
    if (remembers && !successor) this.gone.add(key, { madeFrom });
    this.#changedAt = ++thisProcess.now;
    if (!this.running.isEmpty) {
      this.#history ??= new History();
      this.#history.lost(key, this.#changedAt);
    }
    return this.#waiting.dependentsOf(key, Mark.cut);
  }
}
