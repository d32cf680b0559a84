import { hasCode, ignore, quote, VarveError } from '@varve/base';
import type { StoredShard } from '../log/stored-shard.ts';
import { type EncodedRange, RangeFilter } from '../part/key-range.ts';
import { PartMissing, type Run } from '../part/part.ts';
import { blocksOf } from '../part/run-reader.ts';
import { mergeRuns } from '../read/merge-runs.ts';
import { Restarts } from '../read/scan.ts';
import type { Change } from '../state/change.ts';
import { type Meta, runsOf, type ShardState } from '../state/state.ts';
import { type Keyed, type KeyedChange, KeyedRows, type RowParser } from './keyed-rows.ts';
import { repack, type StoredRow } from './row.ts';

const MOST_QUEUED_STEPS = 4096;
// What a block costs in memory however small it is.
const BLOCK_OVERHEAD_BYTES = 1500;

export interface ViewEvent<E> {
  readonly changes: readonly KeyedChange<E>[];
  readonly note: string | undefined;
  /** `own` is this view's `commit`. A `reload` stands for any number of commits, whose notes are lost.
   * The first `load` lists no changes: all of the entries are new. */
  readonly cause: 'own' | 'other' | 'reload' | 'load';
}

export interface ViewDelegate<E> extends RowParser<E> {
  /** The keys to keep: a range, or several that do not overlap. While there is no range, the entries stay as they are. */
  rangeOf(meta: Meta): EncodedRange | readonly EncodedRange[] | undefined;
  /** Called synchronously once the view shows the event. Must not throw. */
  onEvent(event: ViewEvent<E>): void;
  /** Following has failed; the view keeps trying if that can help. */
  onError(error: unknown): void;
  /** Loading more than this fails, rather than running out of memory. */
  readonly limitBytes: number;
}

/** One append, which takes a view to `upper`. */
interface ViewStep {
  readonly upper: number;
  readonly runs: readonly Run[];
  readonly meta: Meta;
  readonly note: string | undefined;
}

/**
 * The entries of a keyed view, and how they catch up with the machine's state.
 *
 * Each append that the machine takes in is queued as a step, and the steps are shown one by one. Where a step is
 * missing or cannot be read, the whole range is loaded again. The caller lets only one method run at a time.
 */
export class ViewContents<E extends Keyed> {
  readonly entries = new Map<string, E>();
  meta: Meta = new Map();
  upper = -1;
  bytes = 0;
  readonly #shard: StoredShard;
  readonly #delegate: ViewDelegate<E>;
  /** The queued steps, by the `upper` that each step starts from. */
  readonly #steps = new Map<number, ViewStep>();
  #isForgotten = false;
  /** Bytes of blocks taken in since the rows were last packed together. */
  #looseBytes = 0;

  constructor(shard: StoredShard, delegate: ViewDelegate<E>) {
    this.#shard = shard;
    this.#delegate = delegate;
  }

  get isBehind(): boolean {
    return this.upper < this.#shard.machine.state.upper;
  }

  /** Queues the change that took the machine from `lower` to `state`. A view that is far behind reloads instead. */
  enqueue(lower: number, { upper, meta }: ShardState, change: Change | undefined): void {
    if (this.#steps.size >= MOST_QUEUED_STEPS) this.#steps.clear();
    if (change?.append) this.#steps.set(lower, { upper, runs: change.append.runs, meta, note: change.note });
  }

  forget(): void {
    this.#isForgotten = true;
    this.entries.clear();
  }

  /** Shows the steps that need no download. Returns whether the view has then caught up with the machine. */
  catchUpInMemory(): boolean {
    for (let step = this.#steps.get(this.upper); step; step = this.#steps.get(this.upper)) {
      let changes: KeyedChange<E>[] | undefined;
      try {
        const rows = this.#readInMemory(step);
        changes = rows && this.#changesOf(rows);
      } catch {
        // The error is left to `catchUp`, which reads the same step and handles the failure.
      }
      if (!changes) return false;
      this.#show(step, changes, 'other');
    }
    return !this.isBehind;
  }

  /** Shows at least the state that the machine has now. */
  async catchUp(signal?: AbortSignal): Promise<void> {
    const { machine } = this.#shard;
    const target = machine.state.upper;
    const restarts = new Restarts();
    while (!this.catchUpInMemory() && this.upper < target) {
      const step = this.#steps.get(this.upper);
      try {
        if (step) await this.showStep(step, 'other', signal);
        else await this.#reload(machine.state, signal);
      } catch (error) {
        // A damaged step stays damaged, but the shard as a whole may have been repaired since.
        const isDamagedStep = step && hasCode(error, 'Corrupt') && !(error instanceof PartMissing);
        // This throws unless compaction has replaced a part, in which case the state now has the replacement.
        if (!isDamagedStep) await restarts.after(error, this.#shard, signal);
        this.#steps.delete(this.upper);
      }
    }
  }

  /** Shows the append that follows what the view shows. */
  async showStep(step: ViewStep, cause: 'own' | 'other', signal?: AbortSignal): Promise<void> {
    const rows = this.#readInMemory(step) ?? (await this.#read(step.runs, step.meta, signal));
    this.#show(step, rows ? this.#changesOf(rows) : [], cause);
  }

  async #reload({ upper, batches, meta }: ShardState, signal?: AbortSignal): Promise<void> {
    // Nobody reads a view that is not open yet, so the first load fills `entries` directly.
    const isFirst = this.upper < 0;
    if (isFirst) this.entries.clear();
    const rows = await this.#read(runsOf(batches), meta, signal, isFirst ? this.entries : undefined);
    const changes = rows?.replacing(this.entries) ?? [];
    if (isFirst) this.bytes = rows?.bytes ?? 0;
    else if (changes.length > 0) this.#looseBytes += rows?.bytes ?? 0;
    for (const lower of this.#steps.keys()) if (lower < upper) this.#steps.delete(lower);
    this.#show({ upper, meta, note: undefined }, changes, isFirst ? 'load' : 'reload');
  }

  /** Reads a step that has at most one inline part in the range. Undefined if the step needs a download or a merge. */
  #readInMemory({ runs, meta }: ViewStep): KeyedRows<E> | undefined {
    const { name } = this.#shard.machine;
    const rows = new KeyedRows(name, this.#delegate);
    const range = this.#delegate.rangeOf(meta);
    if (!range) return rows;
    const filters = [range].flat().map((each) => new RangeFilter(each));
    const [part, second] = runs.flatMap((run) => run.filter((each) => filters.some((filter) => filter.touches(each))));
    if (!part) return rows;
    if (second || !part.inline || !filters.some((filter) => filter.covers(part))) return undefined;
    // With `since` right behind `upper`, a part has a single time, so it is consolidated as it is.
    for (const block of blocksOf(name, part, [part.inline])) rows.takeBlock(block);
    return rows;
  }

  async #read(
    runs: readonly Run[],
    meta: Meta,
    signal?: AbortSignal,
    into?: Map<string, E>,
  ): Promise<KeyedRows<E> | undefined> {
    const { name } = this.#shard.machine;
    const { limitBytes } = this.#delegate;
    const range = this.#delegate.rangeOf(meta);
    if (!range) return undefined;
    const rows = new KeyedRows(name, this.#delegate, into);
    // The view keeps everything that it loads, so the read may fetch ahead up to the view's whole limit.
    const request = { advanceTo: Number.MAX_SAFE_INTEGER, readAheadBytes: limitBytes, signal };
    for (const each of [range].flat()) {
      for await (const chunk of mergeRuns(this.#shard, runs, { ...request, range: each })) {
        rows.take(chunk);
        if (rows.bytes <= limitBytes) continue;
        throw new VarveError(
          'LimitExceeded',
          `Shard ${quote(name)} has more than ${limitBytes} bytes to load into memory. Raise maxBytes.`,
        );
      }
    }
    return rows;
  }

  #changesOf(rows: KeyedRows<E>): KeyedChange<E>[] {
    this.#looseBytes += rows.bytes + BLOCK_OVERHEAD_BYTES;
    return this.#isForgotten ? [] : rows.appliedTo(this.entries);
  }

  #show({ upper, meta, note }: Omit<ViewStep, 'runs'>, changes: KeyedChange<E>[], cause: ViewEvent<E>['cause']): void {
    for (const { key, before, after } of changes) {
      this.bytes += (after?.row.bytes ?? 0) - (before?.row.bytes ?? 0);
      if (after) this.entries.set(key, after);
      else this.entries.delete(key);
    }
    this.#steps.delete(this.upper);
    this.upper = upper;
    this.meta = meta;
    this.#delegate.onEvent({ changes, note, cause });

    const { host, tuning } = this.#shard.backends;
    if (this.#looseBytes <= tuning.repackBytes + 2 * this.bytes) return;
    this.#looseBytes = 0;
    const rows = Array.from(this.entries.values(), (entry) => entry.row as StoredRow);
    repack(rows, tuning.blockTargetBytes, host).catch(ignore);
  }
}
