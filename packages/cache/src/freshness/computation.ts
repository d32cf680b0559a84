import { type Links, linksBeneath } from '../entries/dependencies.ts';
import { type Entry, sameInAnyGeneration } from '../entries/entry.ts';
import { isCut } from '../entries/made-from.ts';
import { Inputs, type Origin, type Source } from './inputs.ts';
import { callbackEnded, currentScope, thisProcess } from './process.ts';

/** A time before every call. A result that is stale since then is given to no caller but its own. */
export const SUSPECT = -1;

/** What a computation needs of the handle that it belongs to. */
export interface Handle {
  /** The same for all handles of one cache. */
  readonly cache: string;
  readonly visible: Links;
  readonly history: { readonly changedAt: number };
  /** The `upper` of the log that the handle shows. */
  readonly upper: number;
  /** The `upper` that another handle must show to have seen every invalidation that this one has. */
  readonly neededUpper: number;
  /** Whether an invalidation that is not in the log yet, but queued here or seen in the inbox, may reach one of the ids. */
  isRemoving(ids: ReadonlySet<string>): boolean;
}

/** One call that may have to run a callback, as far as freshness goes. It records what the callback reads. */
export class Computation {
  readonly handle: Handle;
  readonly key: string;
  readonly inputs = new Inputs();
  /** When the call began, by the logical clock. */
  startedAt = 0;
  /** Whether the callback has been called. */
  hasStarted = false;
  /** Whether the key has been written or removed since the call began. */
  isOverwritten = false;
  /** What `cache.context()` gives the callback. */
  context: unknown;
  /** Entries that are shown, but that the callback must miss. */
  mustMiss: ((entry: Entry) => boolean) | undefined;
  /** The callbacks of other handles that this callback runs in. */
  #outer: readonly Computation[] = [];
  /** The results that other handles have computed inside this callback, by key. */
  #madeInside: Map<string, { readonly entry: Entry; readonly by: Computation }> | undefined;

  constructor(handle: Handle, key: string) {
    this.handle = handle;
    this.key = key;
  }

  /** Calls the callback, so that the lookups which it makes, however much later, know where they come from. */
  enter<R>(callback: () => R, attempt?: object): R {
    const outer = currentScope<Computation>()?.callbacks.filter(({ handle }) => handle !== this.handle) ?? [];
    this.#outer = outer;
    if (!this.hasStarted) thisProcess.callbacks++;
    this.hasStarted = true;
    return thisProcess.scopes.run({ callbacks: [this, ...outer], attempt }, callback);
  }

  /** Whether `other` may not have seen an invalidation that this computation's handle has. */
  isAheadOf(other: Handle): boolean {
    return other !== this.handle && other.upper < this.handle.neededUpper;
  }

  /** Whether the callback may be given an entry that the handle `other` has found. */
  trusts(entry: Entry, other: Handle): boolean {
    const { mustMiss, handle } = this;
    const links = mustMiss && other !== handle ? linksBeneath(entry.madeFrom, other.visible) : [];
    if (mustMiss && [entry, ...links].some((each) => mustMiss(each))) return false;
    if (!this.isAheadOf(other)) return true;
    const made = this.#madeInside?.get(entry.key);
    const own = handle.visible.get(entry.key);
    const known = [own && !mustMiss?.(own) ? own : undefined, made && this.mayJoin(made.by) ? made.entry : undefined];
    return known.some((each) => each !== undefined && !each.isDead && sameInAnyGeneration(each.row, entry.row));
  }

  /**
   * Whether the callback may be given the result of `other`. A computation that runs inside the callback reads only what
   * the callback trusts, so it is fresh even in a handle that lags, unless this handle has seen more since it began.
   */
  mayJoin(other: Computation): boolean {
    if (!this.isAheadOf(other.handle)) return true;
    return other.runsInside(this) && other.startedAt >= this.handle.history.changedAt;
  }

  runsInside(callback: Computation): boolean {
    return this.#outer.includes(callback);
  }

  /** Tells the callbacks around this one of its result. Without that, each of their reads would compute it again. */
  made(entry: Entry): void {
    for (const callback of this.#outer)
      if (callback.handle.cache === this.handle.cache) callback.madeInside(entry, this);
  }

  madeInside(entry: Entry, by: Computation): void {
    this.#madeInside = (this.#madeInside ?? new Map()).set(entry.key, { entry, by });
  }

  close(origin: Origin): void {
    this.inputs.origin = origin;
    this.inputs.clear();
    this.#madeInside = undefined;
    if (this.hasStarted) callbackEnded();
  }
}

/** The callbacks of this handle's cache that the calling code runs in, innermost first. */
export function callbacksAround({ cache }: Handle): Computation[] {
  const callbacks = currentScope<Computation>()?.callbacks ?? [];
  return callbacks.filter(({ handle, inputs }) => handle.cache === cache && !inputs.origin);
}

/** Records a lookup through `handle` for the callback around it. Returns the entry, unless the callback must miss it. */
export function recordLookup(handle: Handle, key: string, found: Entry | undefined): Entry | undefined {
  const around = callbacksAround(handle);
  const isGiven = found && around.every((each) => each.trusts(found, handle));
  if (isGiven) recordRead(handle, key, found, around);
  else around[0]?.inputs.missed.add(key);
  return isGiven ? found : undefined;
}

/** Records that the callback around the calling code is given a value, or is waiting for one. */
export function recordRead(handle: Handle, key: string, source: Source, [reader] = callbacksAround(handle)): void {
  if (!reader) return;
  const via = reader.handle === handle ? undefined : handle.visible;
  reader.inputs.add(key, source, 'read', via);
  if (!via || 'sources' in source || !source.madeFrom || isCut(source.madeFrom)) return;
  // The reader's handle may not have the value's links, as in another generation, so the links count as read too.
  for (const link of linksBeneath(source.madeFrom, via)) reader.inputs.add(link.key, link, 'read', via);
}

/** A callback that misses a key and then sets it uses that value, so it has read the entry, however soon that goes. */
export function recordSet(handle: Handle, entry: Entry): void {
  if (thisProcess.callbacks === 0) return;
  const around = callbacksAround(handle);
  if (around[0]?.inputs.missed.has(entry.key)) recordRead(handle, entry.key, entry, around);
}
