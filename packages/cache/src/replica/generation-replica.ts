import { ignore, quote, VarveError } from '@varve/base';
import type { EncodedRange, KeyedShard, KeyedView, Meta, Mutation, ViewEvent } from '@varve/shard/keyed';
import { covers, DependencyIndex, type Entries } from '../entries/dependencies.ts';
import { type Entry, generationRange, parseEntry } from '../entries/entry.ts';
import { decodeNote, EVERYTHING } from '../entries/note.ts';
import { VisibleEntries } from '../entries/visible-entries.ts';
import { Freshness } from '../freshness/freshness.ts';
import { type Generation, generationById, liveGeneration, registering } from '../generations/generations.ts';
import { raising } from '../generations/order.ts';
import { Capacity } from '../writes/capacity.ts';
import { Draft, type StoredEntries } from '../writes/draft.ts';
import { type CommitTerms, type Fill, WriteQueue } from '../writes/write-queue.ts';
import { CacheClock } from './cache-clock.ts';
import { Pending } from './pending.ts';

/** For this long after another process has committed, it is expected to commit again. */
const RIVAL_MEMORY_MS = 30_000;

export interface GenerationOptions {
  readonly label: string;
  readonly order?: number | undefined;
  readonly codec: string;
  readonly maxBytes: number | undefined;
  readonly report: (error: unknown) => void;
}

type Changes = ViewEvent<Entry>['changes'];

/** Hears of each commit to the shard and each change to its inbox, once the replica shows it. It must not throw. */
type Observer = (changes: Changes, cause?: ViewEvent<Entry>['cause']) => void;

/**
 * This process's copy of one generation, as encoded entries. It follows the log, and commits the queued writes.
 *
 * Once the generation is retired, its entries live on in this process alone. Writes are then planned as before, and
 * applied in memory. The replica still follows the log, to hear of invalidations and of a drop.
 */
export class GenerationReplica {
  readonly options: GenerationOptions;
  readonly visible = new VisibleEntries();
  readonly freshness = new Freshness(this.visible);
  readonly capacity: Capacity;
  readonly clock: CacheClock;
  readonly view: KeyedView<Entry>;
  readonly queue: WriteQueue;
  readonly pending: Pending;
  readonly storedEntries: Entries = {
    get: (key): Entry | undefined => this.stored.entries.get(key),
    all: (): Iterable<Entry> => this.stored.entries.values(),
    dependentsOf: (id): Iterable<Entry> => this.#index.dependentsOf(id),
  };
  /** Counts uses of entries. */
  uses = 0;
  evictions = 0;
  readonly #shard: KeyedShard;
  readonly #observers = new Set<{ readonly call: Observer }>();
  #index = new DependencyIndex(() => this.stored.entries.values());
  /** Undefined until the label is first seen. Then it is fixed, even if the label is retired and opened again. */
  #generation: Generation | undefined;
  #range: { meta: Meta; range: EncodedRange | undefined } | undefined;
  /** The entries of a retired generation. */
  #kept: { readonly entries: Map<string, Entry>; bytes: number } | undefined;
  /** The latest attempt at the commit in flight. */
  #draft: Draft | undefined;
  #stopWatchingInbox = ignore;
  #rivalAtMs = -Infinity;

  constructor(shard: KeyedShard, options: GenerationOptions) {
    this.#shard = shard;
    this.options = options;
    this.capacity = new Capacity(options.maxBytes);
    this.clock = new CacheClock(shard);
    this.view = shard.view({
      rangeOf: (meta): EncodedRange | undefined => this.#rangeOf(meta),
      parse: parseEntry,
      onEvent: (event): void => this.#onEvent(event),
      onError: options.report,
      limitBytes: this.capacity.loadLimitBytes,
    });
    this.pending = new Pending(shard, this);
    this.queue = new WriteQueue(this.visible, shard, (fill, ...terms) => this.#commit(fill, ...terms));
  }

  get id(): number {
    return this.#generation?.id ?? 0;
  }

  get isRetired(): boolean {
    return this.#kept !== undefined;
  }

  get hasRivals(): boolean {
    return this.#shard.host.elapsedMs() - this.#rivalAtMs < RIVAL_MEMORY_MS;
  }

  get stored(): StoredEntries {
    return this.#kept ?? this.view;
  }

  /** A read-only process cannot register a generation, so it shows an empty one until another process does. */
  async open(signal: AbortSignal | undefined): Promise<void> {
    // Nothing can invalidate the entries of a dropped cache.
    this.#shard.onGone(() => this.#empty());
    await this.view.open(signal);
    const { label, codec, order } = this.options;
    const facts = { label, codec, order, openedAtMs: this.#shard.storeNowMs() };
    const plan = (): Mutation | undefined => {
      const meta = this.#generation ? raising(this.view.meta, this.id, order) : registering(this.view.meta, facts);
      return meta && { meta };
    };
    if (!this.#shard.isReadOnly && plan()) await this.view.commit(plan, { signal });
  }

  async close(): Promise<void> {
    await this.queue.drained();
    await this.view.close();
    this.#stopWatchingInbox();
    this.#empty();
  }

  /** Adds an observer. Returns a function that removes it. */
  observe(call: Observer): () => void {
    const observer = { call };
    this.#observers.add(observer);
    return (): void => void this.#observers.delete(observer);
  }

  async #commit(fill: Fill, ...terms: CommitTerms): Promise<void> {
    const plan = (mayTakeMore: boolean): Mutation | undefined => {
      this.#draft = this.isRetired ? undefined : this.#plan(fill, mayTakeMore);
      // Returning nothing makes the commit read the log, with its inbox, and then plan again.
      if (mayTakeMore && this.#draft && this.pending.needsInbox(this.#draft)) return undefined;
      return this.#draft?.toMutation(this.id);
    };
    try {
      if (!this.isRetired) await this.view.commit(plan, ...terms);
      if (this.#kept && !this.#draft) this.#applyInMemory(this.#plan(fill, true), this.#kept);
    } finally {
      this.#draft = undefined;
    }
  }

  #plan(fill: Fill, mayTakeMore: boolean): Draft {
    const draft = new Draft({
      stored: this.stored,
      index: this.#index,
      meta: this.view.meta,
      nowMs: this.clock.checkedNowMs(),
      isShown: (entry): boolean => this.visible.get(entry.id) === entry,
      onLost: (links): void => this.freshness.lost(links),
    });
    this.pending.plan(draft, () => fill(draft, mayTakeMore));
    this.capacity.evict(draft, this.#evictable(draft));
    return draft;
  }

  *#evictable(draft: Draft): Iterable<Entry> {
    yield* this.visible.dead;
    yield* this.visible.byUse();
    // An update's entry is not shown yet, and a pending write may hide another entry.
    yield* draft.all();
  }

  #applyInMemory(draft: Draft, kept: { readonly entries: Map<string, Entry>; bytes: number }): void {
    if (this.#shard.isGone) return;
    for (const [key, after] of draft.changes) {
      const before = kept.entries.get(key);
      if (after) kept.entries.set(key, after);
      else kept.entries.delete(key);
      this.#index.replace(before, after);
      this.visible.storedChanged(key, before, after);
    }
    kept.bytes = draft.bytes;
    this.#settle(draft);
    for (const { call } of this.#observers) call([]);
  }

  #settle(draft: Draft | undefined): void {
    this.queue.settle();
    this.evictions += draft?.evictions ?? 0;
    // The links were shown until this moment, so more may have been made from them since the draft was planned.
    this.freshness.lost(draft?.lostLinks ?? []);
    if (draft?.hasDiscarded) this.freshness.replaced([]);
  }

  /** Every lookup is a miss from now on, and no result that is under way is kept. */
  #empty(): void {
    this.view.forget();
    this.#kept &&= { entries: new Map(), bytes: 0 };
    this.freshness.committed(EVERYTHING);
    this.#showStored();
  }

  #showStored(): void {
    this.#index = new DependencyIndex(() => this.stored.entries.values());
    this.visible.reset(this.stored.entries, { ranksUse: this.capacity.evicts });
  }

  #rangeOf(meta: Meta): EncodedRange | undefined {
    if (this.#range?.meta === meta) return this.#range.range;
    const { label, codec } = this.options;
    const generation = this.#generation ?? liveGeneration(meta, label);
    if (generation && generation.codec !== codec) {
      throw new VarveError(
        'CodecMismatch',
        `Generation ${quote(label)} of cache ${quote(this.#shard.name)} has the codec ${quote(generation.codec)}, ` +
          `not ${quote(codec)}. Open it with that codec, or use a new generation.`,
      );
    }
    this.#generation = generation;
    const isLive = generation && generationById(meta, generation.id)?.retired === false;
    this.#range = { meta, range: isLive ? generationRange(generation.id) : undefined };
    return this.#range.range;
  }

  #onEvent(event: ViewEvent<Entry>): void {
    const { changes, note, cause } = event;
    // The view may have been loading when the drop became known.
    if (this.#shard.isGone) {
      this.#empty();
      return;
    }
    if (cause === 'load') this.#showStored();
    else if (cause !== 'own') this.#rivalAtMs = this.#shard.host.elapsedMs();
    this.#show(changes, cause === 'own');
    if (cause === 'own' && this.#draft) this.#settle(this.#draft);
    if (cause === 'reload') this.freshness.committed(EVERYTHING);
    if (this.#generation && !this.#kept && !this.#rangeOf(this.view.meta)) this.#retire();
    // A retired generation cannot be loaded again, so there is no telling what the missed commits invalidated.
    if (cause === 'reload' && this.#kept) this.#empty();
    const isNews = this.pending.onEvent(event);
    if (cause === 'other') this.#learn(changes, note, isNews);
    if (cause === 'load') this.#stopWatchingInbox = this.#shard.onInbox(() => this.#onInbox());
    for (const { call } of this.#observers) call(changes, cause);
  }

  #onInbox(): void {
    this.pending.onInbox();
    for (const { call } of this.#observers) call([]);
  }

  #show(changes: Changes, isOwn: boolean): void {
    const nowMs = this.clock.nowMs();
    for (const { id, before, after } of changes) {
      if (after) {
        // This process's own entries come back in key order, which says nothing of when they were used.
        after.usedAt = (isOwn && this.#draft?.get(id)?.usedAt) || ++this.uses;
        after.seenAtMs = nowMs;
      }
      this.#index.replace(before, after);
      this.visible.storedChanged(id, before, after);
    }
  }

  /** Tells `Freshness` what another process's commit did. Without `isNews`, it knows what the commit applied. */
  #learn(changes: Changes, note: string | undefined, isNews: boolean): void {
    const stale = note === undefined ? undefined : decodeNote(this.id, note, isNews);
    if (stale) {
      const keys = new Set(stale.keys);
      const lost = new Set(stale.dependencies?.filter((id) => !keys.has(id)));
      this.freshness.committed({ ...stale, dependencies: stale.dependencies?.filter((id) => keys.has(id)) });
      this.freshness.lost(changes.flatMap(({ id, before }) => (before && lost.has(id) ? before : [])));
    }
    const keys: string[] = [];
    const links: Entry[] = [];
    const noted = stale && new Set(stale.dependencies);
    let hasReplaced = false;
    for (const { id, before, after } of changes) {
      if (after) keys.push(id);
      if (before) hasReplaced = true;
      if (before?.dependsOn.length && !noted?.has(id) && !covers(after, before.dependsOn)) links.push(before);
    }
    // The writes come last. They withdraw waiting results, through which the invalidation must first have passed.
    if (keys.length > 0) this.freshness.committed({ keys });
    if (hasReplaced) this.freshness.replaced(links);
  }

  #retire(): void {
    this.#kept = { entries: new Map(this.view.entries), bytes: this.view.bytes };
    this.visible.moveTo(this.#kept.entries);
    this.view.forget();
  }
}
