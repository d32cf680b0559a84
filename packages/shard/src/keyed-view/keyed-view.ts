import { abortable, type Backoff, hasCode, ignore, quote, Sequence, VarveError } from '@varve/base';
import type { OpenShard } from '../lifecycle/open-shard.ts';
import { type EncodedRange, RangeFilter } from '../part/key-range.ts';
import { PartMissing, type Run, retimed } from '../part/part.ts';
import { blocksOf } from '../part/run-reader.ts';
import { mergeRuns } from '../read/merge-runs.ts';
import { Restarts } from '../read/scan.ts';
import { append } from '../state/batch-commands.ts';
import { type Change, type Edits, edited } from '../state/change.ts';
import { runsOf, type ShardState } from '../state/state.ts';
import { type Keyed, type KeyedChange, KeyedRows } from './keyed-rows.ts';
import { type Row, repack, type StoredRow } from './row.ts';
import { StagedWrite } from './staged-write.ts';

const MOST_QUEUED_STEPS = 4096;
const RETRY_DELAY_MS = 1000;
// What a block costs in memory however small it is.
const BLOCK_OVERHEAD_BYTES = 1500;

export type Meta = ReadonlyMap<string, string>;

export interface ViewEvent<E> {
  readonly changes: readonly KeyedChange<E>[];
  readonly note: string | undefined;
  /** `own` is this view's `commit`. A `reload` stands for any number of commits, whose notes are lost.
   * The first `load` lists no changes: all of the entries are new. */
  readonly cause: 'own' | 'other' | 'reload' | 'load';
}

export interface ViewDelegate<E> {
  /** The keys to keep. While there is no range, the entries stay as they are. */
  rangeOf(meta: Meta): EncodedRange | undefined;
  parse(row: Row): E;
  /** Called synchronously once the view shows the event. Must not throw. */
  onEvent(event: ViewEvent<E>): void;
  /** Following has failed; the view keeps trying if that can help. */
  onError(error: unknown): void;
  /** Loading more than this fails, rather than running out of memory. */
  readonly limitBytes: number;
}

export interface Mutation {
  readonly insert?: readonly Row[];
  /** Rows of the view's entries, so that a retraction repeats the stored bytes. */
  readonly retract?: readonly Row[];
  readonly meta?: Edits<string> | undefined;
  readonly note?: string | undefined;
}

/** One append. */
interface Step {
  readonly lower: number;
  readonly upper: number;
  readonly runs: readonly Run[];
  readonly meta: Meta;
  readonly note: string | undefined;
}

/**
 * A key range of a shard as a map in memory, which follows the log and commits against it.
 *
 * It holds no `since` and no lease: when it has missed log entries, or a part is gone, it loads the range again.
 * `entries`, `meta` and `upper` change together, between awaits, and always show a state that the shard has had.
 */
export class KeyedView<E extends Keyed> {
  readonly entries = new Map<string, E>();
  meta: Meta = new Map();
  upper = -1;
  /** Of all keys and values, uncompressed. */
  bytes = 0;
  readonly #shard: OpenShard;
  readonly #delegate: ViewDelegate<E>;
  /** Held while the view moves. */
  readonly #lock = new Sequence();
  readonly #commits = new Sequence();
  readonly #stop: (() => void)[] = [];
  #steps: Step[] = [];
  #isWaking = false;
  #isForgotten = false;
  #cancelRetry: (() => void) | undefined;
  #looseBytes = 0;

  constructor(shard: OpenShard, delegate: ViewDelegate<E>) {
    this.#shard = shard;
    this.#delegate = delegate;
  }

  /** Loads the view as of the core's state, and starts to follow. */
  async open(signal?: AbortSignal): Promise<void> {
    const { machine, follower } = this.#shard;
    let lower = machine.state.upper;
    this.#stop.push(
      machine.observe(({ upper, meta }, change) => {
        if (upper === lower) return;
        if (this.#steps.length >= MOST_QUEUED_STEPS) this.#steps = [];
        if (change?.append) this.#steps.push({ lower, upper, runs: change.append.runs, meta, note: change.note });
        lower = upper;
        this.#wake();
      }),
    );
    await this.#lock.run(() => this.#catchUp(signal));
    this.#stop.push(follower.follow((error) => this.#delegate.onError(error)));
  }

  /** Shows everything committed before this call. */
  async sync(signal?: AbortSignal): Promise<void> {
    await this.#shard.machine.sync(signal);
    await abortable(
      this.#lock.run(() => this.#catchUp()),
      signal,
    );
  }

  /**
   * Commits what `plan` returns, provided that the view it looked at is still the latest; otherwise it runs again on a
   * newer one. If it returns nothing or throws, that too is judged on a view no older than this call.
   */
  commit(plan: () => Mutation | undefined, signal?: AbortSignal): Promise<void> {
    const { backends, machine, maintenance } = this.#shard;
    const run = async (): Promise<void> => {
      const staged = new StagedWrite(this.#shard, signal);
      try {
        if (await this.#commit(plan, staged, signal)) staged.upload.finish();
        else await staged.upload.abandon(undefined);
      } catch (error) {
        await staged.upload.abandon(error);
        throw error;
      }
      await maintenance.appended();
    };
    return backends.telemetry.measure('append', machine.name, () => this.#commits.run(run, signal));
  }

  /** Lets go of the entries for good. A commit that is under way still ends as it would have. */
  forget(): void {
    this.#isForgotten = true;
    this.entries.clear();
  }

  /** Stops following. */
  async close(): Promise<void> {
    await this.#commits.drained();
    for (const stop of this.#stop.splice(0)) stop();
    this.#cancelRetry?.();
    await this.#lock.drained();
  }

  async #commit(plan: () => Mutation | undefined, staged: StagedWrite, signal?: AbortSignal): Promise<boolean> {
    const { backends, machine } = this.#shard;
    backends.assertWritable();
    const catchUp = (): Promise<void> => this.#lock.run(() => this.#catchUp(signal));
    let backoff: Backoff | undefined;
    for (let isFresh = false; ; ) {
      if (this.upper < machine.state.upper) await catchUp();
      const lower = this.upper;
      let mutation: Mutation | undefined;
      try {
        mutation = plan();
      } catch (error) {
        if (isFresh) throw error;
      }
      if (!mutation) {
        if (isFresh) return false;
        await machine.commit(() => undefined, { signal });
        isFresh = true;
        continue;
      }
      const runs = retimed(await staged.runsFor(mutation.insert ?? [], mutation.retract ?? []), lower);
      backoff ??= backends.backoff();
      const step = { lower, upper: lower + 1, runs, note: mutation.note };
      if (await this.#link(step, mutation.meta, staged, { backoff, signal })) return true;
      await machine.lostRace(backoff, signal, catchUp);
    }
  }

  /** Under the lock, so that the view takes in its own commit from memory, which cannot fail for want of a store. */
  #link(
    step: Omit<Step, 'meta'>,
    meta: Edits<string> | undefined,
    staged: StagedWrite,
    options: { backoff: Backoff; signal?: AbortSignal },
  ): Promise<boolean> {
    const { runs, note, lower: expectedUpper, upper: newUpper } = step;
    const command = (state: ShardState): Change | undefined =>
      append(state, { expectedUpper, newUpper, runs, leases: staged.upload.leases, meta, note });
    return this.#lock.run(async () => {
      const { change } = await this.#shard.machine.commit(command, { ...options, tentative: true });
      if (change) await this.#absorb({ ...step, runs: staged.local(runs), meta: edited(this.meta, meta) }, 'own');
      return change !== undefined;
    });
  }

  #wake(): void {
    if (this.#isWaking || this.#cancelRetry) return;
    this.#isWaking = true;
    const catchUp = (): Promise<void> => {
      this.#isWaking = false;
      return this.#catchUp(this.#shard.closing);
    };
    this.#lock.run(catchUp).catch((error) => {
      if (this.#shard.closing.aborted) return;
      this.#delegate.onError(error);
      if (hasCode(error, 'ShardDropped')) return;
      const delayMs = hasCode(error, 'Unavailable') ? RETRY_DELAY_MS : this.#shard.backends.tuning.timeoutMs;
      this.#cancelRetry ??= this.#shard.backends.host.setTimer(delayMs, () => {
        this.#cancelRetry = undefined;
        this.#wake();
      });
    });
  }

  async #catchUp(signal?: AbortSignal): Promise<void> {
    const { machine } = this.#shard;
    const target = machine.state.upper;
    const restarts = new Restarts();
    let next = 0;
    const steps = this.#steps;
    try {
      while (this.upper < target) {
        while (next < steps.length && steps[next].upper <= this.upper) next++;
        const isStep = steps[next]?.lower === this.upper;
        try {
          if (isStep) await this.#absorb(steps[next], 'other', signal);
          else await this.#reload(machine.state, signal);
        } catch (error) {
          // A damaged step stays damaged, but the shard as a whole may have been repaired since.
          if (!isStep || !hasCode(error, 'Corrupt') || error instanceof PartMissing)
            await restarts.after(error, this.#shard, signal);
          next = steps.length;
        }
      }
    } finally {
      this.#steps = this.#steps.filter((step) => step.upper > this.upper);
    }
  }

  async #absorb({ upper, runs, meta, note }: Step, cause: 'own' | 'other', signal?: AbortSignal): Promise<void> {
    const rows = await this.#read(runs, meta, signal);
    const changes = rows && !this.#isForgotten ? rows.appliedTo(this.entries) : [];
    this.#looseBytes += (rows?.bytes ?? 0) + BLOCK_OVERHEAD_BYTES;
    this.#show(upper, meta, { changes, note, cause });
  }

  async #reload({ upper, batches, meta }: ShardState, signal?: AbortSignal): Promise<void> {
    // Nobody looks at a view that is not open yet, so its first load goes straight into it.
    const isFirst = this.upper < 0;
    if (isFirst) this.entries.clear();
    const rows = await this.#read(runsOf(batches), meta, signal, isFirst ? this.entries : undefined);
    const changes = rows?.replacing(this.entries) ?? [];
    if (isFirst) this.bytes = rows?.bytes ?? 0;
    else if (changes.length > 0) this.#looseBytes += rows?.bytes ?? 0;
    this.#show(upper, meta, { changes, note: undefined, cause: isFirst ? 'load' : 'reload' });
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
    const rows = new KeyedRows(name, this.#delegate.parse, into);
    const only = runs.length === 1 && runs[0].length === 1 ? runs[0][0] : undefined;
    if (only?.inline && new RangeFilter(range).covers(only)) {
      // The usual commit needs no merge, and every process that follows the log reads every commit. With `since`
      // right behind `upper`, a part has a single time, so it is consolidated as it is.
      for (const block of blocksOf(name, only, [only.inline])) rows.takeBlock(block);
      return rows;
    }
    // All of it will be kept, so all of it may be in flight.
    for await (const chunk of mergeRuns(this.#shard, runs, {
      range,
      advanceTo: Number.MAX_SAFE_INTEGER,
      readAheadBytes: limitBytes,
      signal,
    })) {
      rows.take(chunk);
      if (rows.bytes <= limitBytes) continue;
      throw new VarveError(
        'LimitExceeded',
        `Shard ${quote(name)} has more than ${limitBytes} bytes to load into memory. Raise maxBytes.`,
      );
    }
    return rows;
  }

  #show(upper: number, meta: Meta, event: ViewEvent<E>): void {
    for (const { id, before, after } of event.changes) {
      this.bytes += (after?.row.bytes ?? 0) - (before?.row.bytes ?? 0);
      if (after) this.entries.set(id, after);
      else this.entries.delete(id);
    }
    this.upper = upper;
    this.meta = meta;
    this.#delegate.onEvent(event);

    const { host, tuning } = this.#shard.backends;
    if (this.#looseBytes <= tuning.repackBytes + 2 * this.bytes) return;
    this.#looseBytes = 0;
    const rows = Array.from(this.entries.values(), (entry) => entry.row as StoredRow);
    repack(rows, tuning.blockTargetBytes, host).catch(ignore);
  }
}
