import { hasCode, quote, VarveError } from '@varve/base';
import type { EncodedRange, KeyedShard, KeyedView, Meta, Mutation, ViewEvent } from '@varve/shard/keyed';
import { DependencyIndex } from '../entries/dependencies.ts';
import { type Entry, generationRange, parseEntry } from '../entries/entry.ts';
import { decodeNote, discarding, EVERYTHING, type Remover } from '../entries/removal.ts';
import { type Effect, VisibleEntries } from '../entries/visible-entries.ts';
import { Computations } from '../freshness/staleness.ts';
import {
  type Generation,
  generationById,
  generationRetired,
  liveGeneration,
  registering,
} from '../generations/generations.ts';
import { raising } from '../generations/order.ts';
import { Capacity } from '../writes/capacity.ts';
import { Draft } from '../writes/draft.ts';
import { WriteQueue } from '../writes/write-queue.ts';
import { Alarm } from './alarm.ts';

export interface GenerationOptions {
  readonly label: string;
  readonly order: number | undefined;
  readonly codec: string;
  readonly maxBytes: number | undefined;
  readonly report: (error: unknown) => void;
}

type Watcher = (key: string, entry: Entry | undefined) => unknown;

/** One generation in one process, as encoded entries: what is stored, what is shown, and the writes in between. */
export class GenerationReplica {
  readonly options: GenerationOptions;
  readonly visible: VisibleEntries;
  readonly computations = new Computations();
  readonly view: KeyedView<Entry>;
  readonly queue: WriteQueue;
  /** Counts uses of entries. */
  clock = 0;
  /** Whether any entry has been seen that can be there without being live. */
  mayHaveDeadEntries = false;
  readonly #shard: KeyedShard;
  readonly #capacity: Capacity;
  readonly #storedIndex: DependencyIndex;
  readonly #expiry: Alarm;
  readonly #watchers = new Set<{ readonly call: Watcher }>();
  /** Undefined until the label is first seen. Then it is fixed, even if the label is retired and opened again. */
  #generation: Generation | undefined;
  #range: { meta: Meta; range: EncodedRange | undefined } | undefined;
  #isRetired = false;

  constructor(shard: KeyedShard, options: GenerationOptions) {
    this.#shard = shard;
    this.options = options;
    this.#capacity = new Capacity(options.maxBytes);
    this.view = shard.view({
      rangeOf: (meta): EncodedRange | undefined => this.#rangeOf(meta),
      parse: parseEntry,
      onEvent: (event): void => this.#onEvent(event),
      onError: options.report,
      limitBytes: this.#capacity.loadLimitBytes,
    });
    this.visible = new VisibleEntries(this.view.entries);
    this.queue = new WriteQueue(this.visible, (fill) => this.view.commit(() => this.#plan(fill)));
    this.#storedIndex = new DependencyIndex(() => this.view.entries.values());
    this.#expiry = new Alarm(shard.host, () => this.#expire());
    // Nothing can invalidate the entries of a dropped cache.
    shard.onGone(() => this.#forget());
  }

  get id(): number {
    return this.#generation?.id ?? 0;
  }

  get isRetired(): boolean {
    return this.#isRetired;
  }

  /** A read-only process cannot register a generation, so it shows an empty one until another process does. */
  async open(signal: AbortSignal | undefined): Promise<void> {
    await this.view.open(signal);
    if (this.#shard.isReadOnly) this.#expiry.stop();
    const { label, codec, order } = this.options;
    const facts = { label, codec, order, openedAtMs: this.#shard.storeNowMs() };
    const plan = (): Mutation | undefined => {
      const meta = this.#generation ? raising(this.view.meta, this.id, order) : registering(this.view.meta, facts);
      return meta && { meta };
    };
    if (!this.#shard.isReadOnly && plan()) await this.view.commit(plan, signal);
  }

  async close(): Promise<void> {
    this.#expiry.stop();
    await this.queue.drained();
    await this.view.close();
    this.#forget();
  }

  /** From now on every lookup is a miss. */
  #forget(): void {
    this.view.forget();
    this.visible.reset(0);
  }

  #assertWritable(): void {
    this.#shard.assertWritable();
    if (this.#isRetired) throw generationRetired(this.#shard.name, this.options.label);
  }

  /** Stores all of `entries` or none. With `unless`, none if that is true when they are about to be committed. */
  put(entries: readonly Entry[], unless?: () => boolean): Promise<void> {
    this.#assertWritable();
    for (const entry of entries) this.#noteArrival(entry);
    const keys = entries.map((entry) => entry.id);
    let isWithheld = false;
    const written = this.queue.submit({
      effects: entries.map((entry) => [entry.id, entry]),
      apply: (draft): void => {
        isWithheld = unless?.() ?? false;
        if (!isWithheld) this.#putInto(draft, entries);
      },
      // They were shown until now. No invalidation could reach what was computed from entries that are not stored.
      onSettled: (hasFailed): void => {
        if (hasFailed || isWithheld) this.computations.mark({ dependencies: keys }, 'committed');
      },
    });
    this.computations.mark({ keys }, 'queued');
    return written;
  }

  /** Stores what `change` makes of the stored entry, and resolves to what else it returns. */
  update<R>(key: string, change: (stored: Entry | undefined) => [Entry, R]): Promise<R> {
    this.#assertWritable();
    this.computations.mark({ keys: [key] }, 'queued');
    const apply = (draft: Draft): R => {
      const [entry, result] = change(draft.get(key));
      this.#putInto(draft, [entry]);
      return result;
    };
    return this.queue.submit({ effects: [], apply });
  }

  /** Returns a function that stops it. */
  watch(call: Watcher): () => void {
    const watcher = { call };
    this.#watchers.add(watcher);
    return (): void => void this.#watchers.delete(watcher);
  }

  /** For an entry whose value does not decode. */
  giveUpOn(entry: Entry): void {
    entry.isUndecodable = true;
    this.mayHaveDeadEntries = true;
    this.#discard([entry]);
  }

  #putInto(draft: Draft, entries: readonly Entry[]): void {
    this.#capacity.admit(draft, entries);
    for (const entry of entries) {
      entry.usedAt ||= ++this.clock;
      draft.put(entry);
    }
  }

  /** A retired generation cannot store an entry, but its process can go on using it. */
  keepInMemory(entry: Entry): void {
    if (this.#shard.isGone) return;
    this.#noteArrival(entry);
    if (this.visible.bytes + entry.row.bytes <= this.#capacity.limitBytes) this.visible.override([[entry.id, entry]]);
  }

  /** Resolves to the keys that were removed from the store. */
  remove(remover: Remover): Promise<string[]> {
    const removed = this.#remove(remover);
    // Nothing else will ever take a stale entry out of a retired generation's memory.
    return removed.catch((error) => {
      if (hasCode(error, 'GenerationRetired')) this.visible.override(this.#hide(remover));
      throw error;
    });
  }

  /** Removes entries that nobody asked to remove, so nobody is told if it works. */
  #discard(entries: readonly Entry[]): void {
    if (entries.length === 0 || this.#shard.isReadOnly || this.#shard.lifetime.closing.aborted) return;
    this.remove(discarding(entries)).catch((error) => {
      if (hasCode(error, 'GenerationRetired', 'ShardDropped')) return;
      this.options.report(error);
      this.#expiry.setFor(this.#shard.host.nowMs() + this.#shard.timeoutMs);
    });
  }

  async #remove(remover: Remover): Promise<string[]> {
    if (this.#isRetired) this.visible.override(this.#hide(remover));
    this.#assertWritable();
    const effects = this.#hide(remover);
    const hidden = new Set(effects.map(([key]) => key));
    return this.queue.submit({
      effects,
      apply: (draft) => {
        const removal = remover(draft);
        draft.remove(removal);
        // Entries that other processes stored first were not hidden, so a computation may have used them meanwhile.
        const late = removal.stale.dependencies?.length ? removal.removed.filter((key) => !hidden.has(key)) : [];
        this.computations.mark({ dependencies: late }, 'committed');
        return removal.removed;
      },
    });
  }

  #hide(remover: Remover): Effect[] {
    const { removed, stale } = remover(this.visible);
    this.computations.mark(stale, 'queued');
    return removed.map((key) => [key, undefined]);
  }

  #plan(fill: (draft: Draft) => void): ReturnType<Draft['toMutation']> {
    if (this.#isRetired) throw generationRetired(this.#shard.name, this.options.label);
    const draft = new Draft(this.view, this.#storedIndex);
    fill(draft);
    const victims = this.#capacity.victims(draft);
    if (victims.length > 0) {
      const eviction = discarding(victims)(draft);
      draft.remove(eviction);
      this.computations.mark(eviction.stale, 'committed');
    }
    return draft.toMutation(this.id);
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

  #onEvent({ changes, note, cause }: ViewEvent<Entry>): void {
    // The view may have been loading when the drop became known.
    if (this.#shard.isGone) {
      this.#forget();
      return;
    }
    if (cause === 'load') this.#loaded();
    if (cause === 'own') {
      // What this commit removed without its having been hidden could be used until this moment.
      const shown = changes.filter(({ id, after }) => !after && !this.visible.effectOn(id));
      this.computations.mark({ dependencies: shown.map(({ id }) => id) }, 'committed');
    }
    for (const { id, before, after } of changes) {
      // This process's own entries come back in key order, which says nothing of when they were used.
      if (after) this.#noteArrival(after, cause === 'own' ? this.visible.effectOn(id)?.[1]?.usedAt : undefined);
      this.#expiry.setFor(after?.expiresAtMs);
      this.#storedIndex.replace(before, after);
      this.visible.storedChanged(id, before, after);
    }
    if (cause === 'reload') this.computations.mark(EVERYTHING, 'committed');
    else if (cause === 'other') {
      this.computations.mark({ keys: changes.flatMap(({ id, after }) => (after ? id : [])) }, 'committed');
      const stale = note !== undefined && decodeNote(this.id, note);
      if (stale) this.computations.mark(stale, 'committed');
    }
    if (this.#generation && !this.#isRetired && !this.#rangeOf(this.view.meta)) {
      this.#isRetired = true;
      void this.view.close();
    }
    for (const { call } of this.#watchers) {
      for (const { id, after } of changes) (async (): Promise<unknown> => call(id, after))().catch(this.options.report);
    }
  }

  #loaded(): void {
    let nextExpiryMs = Infinity;
    this.view.entries.forEach(({ expiresAtMs }) => {
      if (expiresAtMs !== undefined) nextExpiryMs = Math.min(nextExpiryMs, expiresAtMs);
    });
    this.visible.reset(this.view.bytes);
    this.mayHaveDeadEntries = nextExpiryMs < Infinity;
    this.#expiry.setFor(nextExpiryMs);
  }

  #noteArrival(entry: Entry, usedAt?: number): void {
    entry.usedAt = usedAt ?? ++this.clock;
    if (entry.expiresAtMs !== undefined) this.mayHaveDeadEntries = true;
  }

  #expire(): void {
    const nowMs = this.#shard.host.nowMs();
    const dead: Entry[] = [];
    let nextMs = Infinity;
    for (const entry of this.view.entries.values()) {
      if (entry.isLiveAt(nowMs)) nextMs = Math.min(nextMs, entry.expiresAtMs ?? Infinity);
      else dead.push(entry);
    }
    this.#expiry.setFor(nextMs);
    this.#discard(dead);
  }
}
