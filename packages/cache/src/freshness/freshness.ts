import type { Host } from '@varve/base';
import { type Entries, idsBeneath } from '../entries/dependencies.ts';
import type { Entry, RemovalCause } from '../entries/entry.ts';
import { Mark } from '../entries/made-from.ts';
import type { Note } from '../entries/note.ts';
import { invalidates, isEmpty, isEverything, ofIds, type Staleness, toIdsOrNull, union } from '../entries/staleness.ts';
import type { Effect, VisibleEntries } from '../entries/visible-entries.ts';
import type { PendingChange } from '../generations/pending-invalidations.ts';
import { Computation, type Handle, recordSet, SUSPECT } from './computation.ts';
import { HiddenEntries } from './hidden-entries.ts';
import { History } from './history.ts';
import { flatten, type Gathered, gather, listsOf, type Origin } from './inputs.ts';
import { Origins } from './origins.ts';
import { thisProcess } from './process.ts';
import { isBackground, isResult, type Waiting, WaitingEntries } from './waiting-entries.ts';

/** A commit, a reload or a change to the inbox. */
export interface LogEvent {
  readonly changes: readonly { readonly before: Entry | undefined; readonly after: Entry | undefined }[];
  readonly note: Note | undefined;
  /** Whether this handle made the commit. Its writes were then reported when they were queued. */
  readonly isOwn: boolean;
  readonly upper: number;
  readonly generation: number;
  readonly pending: PendingChange;
}

/** A write of this handle, which `effects` show until it settles. */
export type ShownWrite =
  | { readonly kind: Waiting['kind']; readonly effects: readonly Effect[] }
  | { readonly kind: 'removal'; readonly effects: readonly Effect[]; readonly stale: Staleness };

/** What else there is to report of a queued write. */
export interface WriteEvents {
  /** An attempt at the commit has worked out what a removal makes stale, or that attempt has ended. */
  planned(stale: Staleness): void;
  settled(): void;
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
 * There are three kinds of event: a computation begins or ends, a write is queued or settles, and the log moves. Each is
 * reported once the entries show it, and comes down to `#invalidate`, `#overwrite` and `#lose`.
 */
export class Freshness implements Handle {
  readonly cache: string;
  readonly visible: VisibleEntries;
  readonly origins: Origins;
  readonly history = new History(() => !this.origins.running.isEmpty);
  upper = 0;
  #removedAtUpper = 0;
  readonly #queuedRemovals = new Set<{ readonly stale: Staleness }>();
  #inInbox: PendingChange['inInbox'] = [];
  /** Counts the commits that showed entries which this handle had not queued. */
  #arrivals = 0;
  readonly #waiting = new WaitingEntries();
  readonly #hidden: HiddenEntries;

  constructor(cache: string, visible: VisibleEntries, host: Host) {
    this.cache = cache;
    this.visible = visible;
    this.origins = new Origins(cache, visible, host);
    this.#hidden = new HiddenEntries(visible);
  }

  get neededUpper(): number {
    return this.#queuedRemovals.size > 0 || this.#inInbox.length > 0 ? Infinity : this.#removedAtUpper;
  }

  isRemoving(ids: ReadonlySet<string>): boolean {
    const reaches = (stale: Staleness): boolean =>
      stale.live !== undefined || (toIdsOrNull(stale)?.some((id) => ids.has(id)) ?? true);
    return this.#inInbox.some(reaches) || [...this.#queuedRemovals].some(({ stale }) => reaches(stale));
  }

  // Computations

  /** To be called when the user's call begins, since its arguments may be as old as that. */
  begin(key: string, declared: readonly string[]): Computation {
    const computation = new Computation(this, key);
    this.origins.running.add(key, computation);
    this.restart(computation, declared);
    return computation;
  }

  /** Starts the computation's clock and list afresh. The caller may still hold the values that its declared keys had. */
  restart(computation: Computation, declared: readonly string[]): void {
    const { inputs, startedAt } = computation;
    const held = inputs.held(declared);
    computation.startedAt = thisProcess.now;
    inputs.clear();
    this.origins.declare(computation, declared);
    for (const { key, use, origin } of held) {
      const { madeFrom, staleSince } = origin;
      const isStale = !madeFrom || this.history.isStale(key, madeFrom, startedAt);
      inputs.add(key, { madeFrom, staleSince: staleSince ?? (isStale ? startedAt : undefined) }, use);
    }
  }

  /**
   * The call has waited to learn of this process's transactions. A call made just after such a commit is later than the
   * invalidation, although the handle has seen it only now. So unless anything else has happened, the call begins anew.
   */
  caughtUp(computation: Computation): void {
    if (this.history.surprisedAt <= computation.startedAt) this.restart(computation, [...computation.inputs.declared]);
  }

  /** What the computation's result is made from so far, how long that lets it live, and whether it is stale. */
  judge(computation: Computation, links: Pick<Entries, 'get'> = this.visible): Origin {
    this.origins.lookAgain(computation);
    const gathered = gather(computation.inputs);
    const madeFrom = flatten(computation.key, gathered, links, this.visible);
    return { madeFrom, expiresAtMs: gathered.expiresAtMs, staleSince: this.#staleSince(computation, gathered) };
  }

  /** Ends a computation, however it went. `judged` is given if it made a value. Does nothing the second time. */
  end(computation: Computation, judged?: Origin): void {
    if (computation.inputs.origin) return;
    const origin = judged ?? this.judge(computation);
    computation.close(origin);
    this.origins.running.delete(computation.key, computation);
    if (this.origins.running.isEmpty) this.history.clear();
    if (computation.hasStarted) this.origins.remember(computation.key, origin);
    if (judged) this.origins.passOn(computation.key, judged);
  }

  /** A result is on its way to its caller, and may go stale meanwhile. Call the returned function as it arrives. */
  heldBack({ key, inputs }: Computation): () => void {
    const wait = this.begin(key, []);
    wait.inputs.add(key, inputs, 'read');
    return (): void => {
      if (this.isStale(wait)) this.origins.remember(key, this.judge(wait));
      this.end(wait);
    };
  }

  /** Whether the result could still be stored, and so a new caller may wait for it. */
  isCurrent(computation: Computation): boolean {
    return !computation.isOverwritten && !this.isStale(computation);
  }

  isStale(computation: Computation): boolean {
    const isQuiet = this.history.changedAt <= computation.startedAt && !this.history.hasTransactions;
    return !isQuiet && this.#staleSince(computation, gather(computation.inputs)) !== undefined;
  }

  /** Whether the commit of an open transaction of this process would drop the entry. */
  isInDoubt(entry: Pick<Entry, 'key' | 'madeFrom'>): boolean {
    const { history } = this;
    return (
      history.hasTransactions && [entry.key, ...idsBeneath(entry, this.visible)].some((id) => history.isInDoubt(id))
    );
  }

  #staleSince({ key, startedAt }: Computation, gathered: Gathered): number | undefined {
    const { history } = this;
    // An unknown list may have any id.
    const isInDoubt =
      history.hasTransactions && listsOf(gathered).some((list) => !list || this.isInDoubt({ key, madeFrom: list }));
    if (isInDoubt || startedAt === SUSPECT) return SUSPECT;
    const isInvalidated =
      history.changedAt > startedAt && listsOf(gathered).some((list) => !list || history.isStale(key, list, startedAt));
    const since = Math.min(isInvalidated ? startedAt : Infinity, gathered.staleSince);
    return since === Infinity ? undefined : since;
  }

  // Writes

  /** The results that already wait come before this write in the queue, so it revokes none of them. */
  queued(write: ShownWrite): WriteEvents {
    const { kind, effects } = write;
    const stale = kind === 'removal' ? write.stale : { keys: effects.map(({ key }) => key) };
    const queuedAt = ++thisProcess.now;
    const arrivals = this.#queuedRemovals.size === 0 && this.#waiting.isEmpty ? this.#arrivals : undefined;
    const isInvalidation = invalidates(stale);
    if (kind === 'removal') this.#queuedRemovals.add(write);
    if (isInvalidation) this.history.invalidated(stale);
    this.#overwrite(stale, []);
    const revoked = (isInvalidation ? [] : effects).flatMap(({ key, earlier }) =>
      this.#lose(earlier ? earlier.entry : this.visible.stored.get(key)),
    );
    for (const effect of effects) {
      if (effect.entry || isInvalidation) this.origins.forgetUnlessStale(effect.key);
      if (effect.entry) this.#waiting.add({ entry: effect.entry, effect, kind: kind as Waiting['kind'], queuedAt });
    }
    if (kind !== 'result') for (const { entry } of effects) if (entry) recordSet(this, entry);
    // In a cycle, the write's own entries rely on a link that the write has just revoked.
    for (const { entry } of revoked) this.#lose(entry);
    return {
      // Another process may store an entry after the call hid what it could, and before the removal commits. A callback
      // that begins meanwhile can read that entry. So unless nothing else was going on, the invalidation counts again.
      planned: (planned): void => {
        if (arrivals === this.#arrivals || !invalidates(planned)) return;
        this.#invalidate(planned, (waiting) => isResult(waiting) && waiting.queuedAt > queuedAt);
      },
      settled: (): void => {
        if (kind === 'removal') this.#queuedRemovals.delete(write);
        for (const { entry } of effects) if (entry && this.#waiting.delete(entry)) this.#lose(entry);
      },
    };
  }

  /** An `update` shows nothing while it is queued, so it overwrites its key twice. Call the result when it settles. */
  updateQueued(key: string): () => void {
    this.#overwrite({ keys: [key] }, []);
    return (): void => {
      this.#arrivals++;
      this.#overwrite({ keys: [key] });
      this.origins.forgetUnlessStale(key);
    };
  }

  /** Whether a queued entry is still to be stored. */
  isWaiting(entry: Entry): boolean {
    return this.#waiting.has(entry);
  }

  // The log

  followed({ changes, note, isOwn, upper, generation, pending }: LogEvent): void {
    const hasRemoved = changes.some(({ before }) => before);
    // A retired generation's removal is only in this handle's memory, so no other handle ever sees it.
    if (isOwn && note && pending.isRetired) this.#removedAtUpper = Infinity;
    else if (hasRemoved || note || !isEmpty(pending.logged) || this.#inInbox.length > 0 || this.upper === 0)
      this.#removedAtUpper = Math.max(this.#removedAtUpper, upper);
    if (changes.length > 0 && !isOwn) this.#arrivals++;
    this.upper = upper;
    this.#inInbox = pending.inInbox;
    this.origins.generation = generation;

    // This handle acted on a pending invalidation when it first met it, and does not again when a commit applies it.
    const stale = isOwn ? undefined : (isEmpty(pending.logged) && note?.calls) || note;
    if (stale && invalidates(stale)) this.#invalidate(stale, isBackground);
    if (stale) this.#revoke(this.#waiting.under(stale).filter(isBackground), 'deleted');

    const news = union([pending.logged, pending.unlogged]);
    const ids = union([news, ofIds(this.#hidden.update(pending, news, changes.length > 0))]);
    if (!isEmpty(ids)) {
      const isExpected = toIdsOrNull(news)?.every((id) => this.history.isInDoubt(id));
      // An invalidation that is only in the inbox has no place in the log, so it also counts as after a queued `set`.
      const isReached = isEmpty(pending.unlogged) ? isBackground : (): boolean => true;
      this.#invalidate(ids, isReached, isExpected);
    }

    const written = isOwn ? [] : changes.flatMap(({ after }) => after?.key ?? []);
    if (!isOwn) this.#overwrite({ keys: [...written, ...(stale?.keys ?? [])], prefixes: stale?.prefixes });
    for (const { before } of changes) this.#lose(before);
    const isSwept = note !== undefined && (note.live !== undefined || isEverything(note));
    const ended = changes.flatMap(({ before, after }) => (before && (isSwept || (isOwn && after)) ? before.key : []));
    for (const key of [...ended, ...(note?.dependencies ?? [])]) this.origins.forgetUnlessStale(key);
    for (const key of written) this.origins.forgetSoon(key);
  }

  // What the events come down to

  /** The computations under way that were made from these ids are stale, and the waiting entries are revoked. */
  #invalidate(stale: Staleness, isReached: (waiting: Waiting) => boolean, isExpected = false): void {
    this.history.invalidated(stale, { isExpected });
    this.#revoke(this.#waiting.madeFrom(stale).filter(isReached), 'invalidated');
  }

  /** These keys have been written or removed, so no result from before that may be stored under them. */
  #overwrite({ keys = [], prefixes = [] }: Staleness, waiting = this.#waiting.under({ keys, prefixes })): void {
    for (const computation of this.origins.running.under(keys, prefixes)) computation.isOverwritten = true;
    this.#revoke(waiting.filter(isResult), 'deleted');
  }

  /** An entry is no longer shown. Unless its key's entry is as good a link, what relied on it goes too. */
  #lose(entry: Entry | undefined): Waiting[] {
    return entry ? this.#revoke(this.#reliedOn(entry), 'evicted') : [];
  }

  /** A revoked `set` stays in the queue as a miss, since it still has to remove the value before it. */
  #revoke(revoked: Waiting[], cause: RemovalCause): Waiting[] {
    for (const waiting of revoked) {
      if (!this.#waiting.delete(waiting.entry)) continue;
      this.visible.kill(waiting.entry, cause);
      if (isResult(waiting)) this.visible.withdraw(waiting.effect);
      for (const dependent of this.#reliedOn(waiting.entry)) revoked.push(dependent);
    }
    return revoked;
  }

  /** Records the loss of a link, if that is what it is, and returns the waiting entries that relied on the link. */
  #reliedOn({ key, madeFrom, cause }: Entry): Waiting[] {
    const successor = this.visible.get(key);
    const isLink = successor && (!successor.isDead || successor.cause === 'expired');
    if (madeFrom.ids.length === 0 || (isLink && successor.standsFor(madeFrom))) return [];
    if (cause !== 'invalidated') this.origins.remember(key, { madeFrom });
    this.history.lost(key);
    return this.#waiting.dependentsOf(key, Mark.cut);
  }
}
