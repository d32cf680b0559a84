import { ignore, quote, Scheduler, VarveError } from '@varve/base';
import type { CommitOptions, EncodedRange, KeyedShard, KeyedView, Meta, Mutation, ViewEvent } from '@varve/shard/keyed';
import { type Entry, generationRange, parseEntry } from '../entries/entry.ts';
import { decodeNote, type Note } from '../entries/note.ts';
import { invalidating } from '../entries/removal.ts';
import { EVERYTHING, isEmpty, toIdsOrNull } from '../entries/staleness.ts';
import { VisibleEntries } from '../entries/visible-entries.ts';
import { Freshness } from '../freshness/freshness.ts';
import { excluding } from '../generations/exclusions.ts';
import { type Generation, generationById, liveGeneration, registering } from '../generations/generations.ts';
import { raising } from '../generations/order.ts';
import { PendingInvalidations } from '../generations/pending-invalidations.ts';
import { delays } from '../tuning/tuning.ts';
import { Capacity } from '../writes/capacity.ts';
import { Draft } from '../writes/draft.ts';
import { type Fill, WriteQueue } from '../writes/write-queue.ts';
import { CacheClock } from './cache-clock.ts';

export interface GenerationOptions {
  readonly label: string;
  readonly order?: number | undefined;
  readonly codec: string;
  readonly maxBytes: number | undefined;
  readonly report: (error: unknown) => void;
}

/** A change to what a handle shows. Without a `source` it is no commit, but a read of the inbox or the loss of all entries. */
export interface ShownEvent {
  readonly changes: ViewEvent<Entry>['changes'];
  readonly note: Note | undefined;
  readonly source?: ViewEvent<Entry>['cause'];
}

/**
 * This process's copy of one generation, as encoded entries. It follows the log, and commits the queued writes.
 *
 * Once the generation is retired, its entries live on in this process alone. Writes are then planned as before, and
 * applied in memory. The copy still follows the log, to hear of invalidations and of a drop.
 */
export class GenerationReplica {
  readonly options: GenerationOptions;
  readonly visible = new VisibleEntries();
  readonly pending = new PendingInvalidations();
  readonly freshness: Freshness;
  readonly capacity: Capacity;
  readonly clock: CacheClock;
  readonly view: KeyedView<Entry>;
  readonly queue: WriteQueue;
  readonly scheduler: Scheduler;
  evictions = 0;
  readonly #shard: KeyedShard;
  readonly #observers = new Set<{ readonly call: (event: ShownEvent) => void }>();
  /** Undefined until the label is first seen. Then it is fixed, even if the label is retired and opened again. */
  #generation: Generation | undefined;
  #range: { meta: Meta; range: EncodedRange | undefined } | undefined;
  /** The entries of a retired generation. */
  #kept: { readonly entries: Map<string, Entry>; bytes: number } | undefined;
  /** The latest attempt at the commit in flight. */
  #draft: Draft | undefined;
  #stopWatchingInbox = ignore;
  #otherWroteAtMs = -Infinity;

  constructor(shard: KeyedShard, options: GenerationOptions) {
    this.#shard = shard;
    this.options = options;
    this.freshness = new Freshness(shard.incarnation, this.visible, shard.host);
    this.capacity = new Capacity(options.maxBytes);
    this.clock = new CacheClock(shard);
    this.scheduler = new Scheduler(shard.host, options.report);
    this.view = shard.view({
      rangeOf: (meta): EncodedRange | undefined => this.#rangeOf(meta),
      parse: parseEntry,
      keyOf: ({ key }): string => key,
      onEvent: (event): void => this.#onEvent(event),
      onError: options.report,
      limitBytes: this.capacity.loadLimitBytes,
    });
    this.queue = new WriteQueue(this.visible, shard, (fill, commit) => this.#commit(fill, commit));
  }

  get id(): number {
    return this.#generation?.id ?? 0;
  }

  get isRetired(): boolean {
    return this.#kept !== undefined;
  }

  get hasOtherWriters(): boolean {
    return this.#shard.host.elapsedMs() - this.#otherWroteAtMs < delays.otherWriterMs;
  }

  /** A read-only process cannot register a generation, so it shows an empty one until another process does. */
  async open(signal: AbortSignal | undefined): Promise<void> {
    // Nothing can invalidate the entries of a dropped cache.
    this.#shard.onGone(() => this.#empty());
    await this.view.open(signal);
    const { label, codec, order } = this.options;
    const opening = { label, codec, order, openedAtMs: this.#shard.storeNowMs() };
    const plan = (): Mutation | undefined => {
      const meta = this.#generation ? raising(this.view.meta, this.id, order) : registering(this.view.meta, opening);
      return meta && { meta };
    };
    if (!this.#shard.isReadOnly && plan()) await this.view.commit(plan, { signal });
  }

  async close(): Promise<void> {
    await this.scheduler.close();
    await this.queue.drained();
    await this.view.close();
    this.#stopWatchingInbox();
    this.#observers.clear();
    this.#empty();
    this.freshness.origins.close();
  }

  /** Calls `call`, which must not throw, once each event shows. Returns a function that stops the calls. */
  observe(call: (event: ShownEvent) => void): () => void {
    const observer = { call };
    this.#observers.add(observer);
    return (): void => void this.#observers.delete(observer);
  }

  async #commit(fill: Fill, options: CommitOptions): Promise<void> {
    const plan = (mayTakeMore: boolean): Mutation | undefined => {
      this.#draft = this.isRetired ? undefined : this.#plan(fill, mayTakeMore);
      return this.#draft?.toMutation(this.id);
    };
    try {
      if (!this.isRetired) await this.view.commit(plan, options);
      if (this.#kept && !this.#draft) this.#commitInMemory(this.#plan(fill, true), this.#kept);
    } finally {
      this.#draft = undefined;
    }
  }

  /** Every commit begins by removing what is pending, so that none of its own writes is taken for stale. */
  #plan(fill: Fill, mayTakeMore: boolean): Draft {
    const { meta, bytes } = this.view;
    const { stored } = this.visible;
    const draft = new Draft({ stored, bytes: this.#kept?.bytes ?? bytes, meta, nowMs: this.clock.checkedNowMs() });
    if (!isEmpty(this.pending.ids)) draft.apply(invalidating(toIdsOrNull(this.pending.ids))(draft));
    fill(draft, mayTakeMore);
    this.capacity.evict(draft, this.#evictable(draft));
    draft.dropUnlinked();
    if (this.isRetired) return draft;
    const ledgerEdits = this.pending.edits(meta, this.#shard.invalidations.reading, draft.idsForAll);
    for (const [name, value] of [...excluding(meta, this.id, draft.staleHere), ...ledgerEdits])
      draft.editMeta(name, value);
    return draft;
  }

  *#evictable(draft: Draft): Iterable<Entry> {
    yield* this.visible.dead;
    yield* this.visible.byUse();
    // An update's entry is not shown yet, and a pending write may hide another entry.
    yield* draft.all();
  }

  #commitInMemory(draft: Draft, kept: { readonly entries: Map<string, Entry>; bytes: number }): void {
    if (this.#shard.isGone) return;
    const changes = Array.from(draft.changes, ([key, after]) => ({ key, before: kept.entries.get(key), after }));
    for (const { key, after } of changes) {
      if (after) kept.entries.set(key, after);
      else kept.entries.delete(key);
    }
    kept.bytes = draft.bytes;
    this.#draft = draft;
    this.#onEvent({
      changes: changes.filter(({ before, after }) => before !== after),
      note: draft.note(this.id),
      cause: 'own',
    });
  }

  /** Every lookup is a miss from now on, and no result that is under way is kept. */
  #empty(): void {
    const changes = Array.from(this.#observers.size > 0 ? this.visible.all() : [], (before) => ({
      key: before.key,
      before,
      after: undefined,
    }));
    this.view.forget();
    this.#kept &&= { entries: new Map(), bytes: 0 };
    this.#showStored();
    this.#announce({ changes, note: EVERYTHING });
  }

  #showStored(): void {
    this.visible.reset((this.#kept ?? this.view).entries, { ranksUse: this.capacity.evicts });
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

  #onEvent({ changes, note, cause: source }: ViewEvent<Entry>): void {
    const { visible, view } = this;
    const draft = source === 'own' ? this.#draft : undefined;
    const isRetired = this.#generation !== undefined && !this.#rangeOf(view.meta);
    if (isRetired && !this.#kept) this.#retire();
    // A retired generation cannot be loaded again, so there is no telling what the commits that it missed invalidated.
    if (this.#shard.isGone || (source === 'reload' && isRetired)) {
      this.#empty();
      return;
    }
    // A rollback has opened the label again. Its processes take their invalidations to reach this one too.
    const successor = isRetired ? liveGeneration(view.meta, this.options.label) : undefined;
    if (successor && decodeNote(successor.id, note)) this.#empty();
    if (source === 'load') {
      this.#showStored();
      this.#stopWatchingInbox = this.#shard.invalidations.onChange(() =>
        this.#announce({ changes: [], note: undefined }, true),
      );
    } else if (source !== 'own') this.#otherWroteAtMs = this.#shard.host.elapsedMs();
    const nowMs = this.clock.nowMs();
    for (const { key, before, after } of changes) {
      if (after) {
        // This process's own entries come back in key order, which says nothing of when they were used.
        after.usedAt = draft?.get(key)?.usedAt || ++visible.uses;
        after.seenAtMs = nowMs;
      }
      visible.storedChanged(key, before, after);
    }
    if (draft) this.queue.settle();
    this.evictions += draft?.evictions ?? 0;
    this.#announce(
      { changes, note: source === 'reload' ? EVERYTHING : decodeNote(this.id, note), source },
      source === 'load',
    );
  }

  /** Tells the freshness rule, and then the observers, of an event that the entries show. */
  #announce(event: ShownEvent, isNewReading = false): void {
    const { meta, upper } = this.view;
    const shown = { meta, upper, generation: this.id };
    const pending = this.pending.update(shown, this.#shard.invalidations.reading, isNewReading);
    this.freshness.followed({ ...event, ...shown, isOwn: event.source === 'own', pending });
    for (const { call } of this.#observers) call(event);
  }

  #retire(): void {
    this.#kept = { entries: new Map(this.view.entries), bytes: this.view.bytes };
    this.visible.moveTo(this.#kept.entries);
    this.view.forget();
  }
}

/** Loads a generation for as long as `work` takes. It never registers the generation, and does nothing if that is gone. */
export async function withGeneration<R>(
  shard: KeyedShard,
  { id, label, codec }: Generation,
  signal: AbortSignal | undefined,
  work: (replica: GenerationReplica) => Promise<R>,
): Promise<R | undefined> {
  // The work's own commit meets any failure to follow the log, and throws it.
  const replica = new GenerationReplica(shard, { label, codec, maxBytes: Number.MAX_SAFE_INTEGER, report: ignore });
  try {
    await replica.view.open(signal);
    return replica.id === id ? await work(replica) : undefined;
  } finally {
    await replica.close();
  }
}
