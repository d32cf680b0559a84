import type { Host, VarveError } from '@varve/base';
import { noTransactions, type SqlClient } from '@varve/consensus';
import type { OpenShard } from '../lifecycle/open-shard.ts';
import type { InboxReading } from '../log/shard-log.ts';
import { type EncodedRange, RangeFilter } from '../part/key-range.ts';
import { mergeRuns } from '../read/merge-runs.ts';
import { onOneState } from '../read/scan.ts';
import { append } from '../state/batch-commands.ts';
import type { Edits } from '../state/change.ts';
import { partsOf, runsOf } from '../state/state.ts';
import { isJobTaken, tryJob } from './job.ts';
import type { Keyed } from './keyed-rows.ts';
import { KeyedView, type Meta, type ViewDelegate } from './keyed-view.ts';
import { type RangeRetraction, retractRange } from './retract-range.ts';

type Lifetime = Pick<OpenShard, 'closing' | 'assertOpen' | 'own' | 'track' | 'cancellable' | 'close'>;

/**
 * A shard in which each key has one value, and each commit is one timestamp. A cache and a catalog stand on this alone.
 *
 * ```ts
 * const shard = await openKeyedShard(store, name, { schema, writes: 'always' });
 * const view = shard.view(delegate);
 * await view.open();
 * await view.commit(() => ({ insert: [row] }));
 * ```
 *
 * Calls may overlap. `name`, `meta` and `upper` need no I/O, and may be ahead of a view.
 */
export class KeyedShard {
  readonly name: string;
  readonly host: Host;
  readonly isReadOnly: boolean;
  readonly timeoutMs: number;
  /** Closing the handle, and the calls that closing waits for or cancels. */
  readonly lifetime: Lifetime;
  readonly #shard: OpenShard;

  constructor(shard: OpenShard) {
    this.name = shard.machine.name;
    this.host = shard.backends.host;
    this.isReadOnly = shard.backends.access === 'read';
    this.timeoutMs = shard.backends.tuning.timeoutMs;
    this.lifetime = this.#shard = shard;
  }

  get meta(): Meta {
    return this.#shard.machine.state.meta;
  }

  get upper(): number {
    return this.#shard.machine.state.upper;
  }

  /** The `upper` of the newest batch, and whether any part is in the blob store. */
  get written(): { readonly upper: number; readonly hasBlobs: boolean } {
    const { batches } = this.#shard.machine.state;
    return { upper: batches.at(-1)?.upper ?? 0, hasBlobs: partsOf(batches).some(({ blob }) => blob) };
  }

  /** Gives `take` each key of the range that was written at `fromTs` or later, and perhaps others. It reads no value. */
  readKeys(range: EncodedRange, fromTs: number, take: (key: Buffer) => void, signal?: AbortSignal): Promise<void> {
    return onOneState(this.#shard, signal, async ({ batches }) => {
      const runs = runsOf(batches.filter(({ upper }) => upper > fromTs));
      const request = { range, keysOnly: true, advanceTo: Number.MAX_SAFE_INTEGER, signal };
      for await (const rows of mergeRuns(this.#shard, runs, request)) {
        for (const [index, diff] of rows.diffs.entries()) if (diff > 0) take(rows.key(index));
      }
    });
  }

  /** The database's clock, which all processes share. */
  storeNowMs(): number {
    return this.#shard.machine.nowMs();
  }

  /** The shard has been dropped, or its log has gone back in time. */
  get isGone(): boolean {
    return this.#shard.machine.isGone;
  }

  /** `listener` is called as soon as `isGone` is true, before any caller hears of it. It must not throw. */
  onGone(listener: () => void): void {
    this.#shard.machine.onGone = listener;
  }

  assertWritable(): void {
    this.#shard.assertOpen();
    this.#shard.backends.assertWritable();
  }

  /** Brings `meta` and `upper` up to everything committed before this call. Views follow by themselves. */
  async sync(signal?: AbortSignal): Promise<void> {
    await this.#shard.machine.sync(signal);
  }

  /** Whether other transactions can leave posts for this shard. */
  get hasInbox(): boolean {
    return this.#shard.backends.consensus.inbox !== undefined;
  }

  /** The posts that the last read of the log found. */
  get inbox(): InboxReading {
    return this.#shard.machine.inbox;
  }

  /** Calls `listener`, which must not throw, when the posts in `inbox` change. Returns a function that stops it. */
  onInbox(listener: () => void): () => void {
    const { inboxObservers } = this.#shard.machine;
    inboxObservers.add(listener);
    return (): void => void inboxObservers.delete(listener);
  }

  /** Leaves a post as part of the transaction that `client` is in. */
  async post(client: SqlClient, ids: readonly string[]): Promise<void> {
    this.assertWritable();
    const { inbox } = this.#shard.backends.consensus;
    if (!inbox) throw noTransactions();
    await inbox.add(client, this.name, ids);
  }

  /** One attempt at removing posts. */
  async clearInbox(tokens: readonly string[]): Promise<void> {
    await this.#shard.backends.consensus.inbox?.clear(this.name, tokens);
  }

  /** Upper bounds on the bytes that loading a range downloads, and on the `upper` after the range's last commit. */
  footprint(range: EncodedRange): { blobBytes: number; upper: number } {
    const filter = new RangeFilter(range);
    const parts = partsOf(this.#shard.machine.state.batches).filter((part) => filter.touches(part));
    return {
      blobBytes: parts.reduce((sum, { blob, bytes }) => sum + (blob === undefined ? 0 : bytes), 0),
      upper:
        this.#shard.machine.state.batches.findLast((batch) => partsOf([batch]).some((part) => filter.touches(part)))
          ?.upper ?? 0,
    };
  }

  /** Runs `work`, or resolves to undefined if another process is doing the job. Two processes may still overlap. */
  tryJob<T>(job: string, work: () => Promise<T>, signal: AbortSignal): Promise<T | undefined> {
    return tryJob(this.#shard, job, work, signal);
  }

  isJobTaken(job: string): boolean {
    return isJobTaken(this.#shard.machine.state, job, this.storeNowMs());
  }

  view<E extends Keyed>(delegate: ViewDelegate<E>): KeyedView<E> {
    return new KeyedView(this.#shard, delegate);
  }

  /** Commits the edits that the pure function `edit` returns, if any. Resolves to the current meta that `edit` saw. */
  async editMeta(edit: (meta: Meta) => Edits<string> | undefined, signal?: AbortSignal): Promise<Meta> {
    const { before } = await this.#shard.machine.commit(
      (state) => {
        const request = { expectedUpper: state.upper, newUpper: state.upper + 1, meta: edit(state.meta) };
        return request.meta && append(state, { ...request, runs: [], leases: [] });
      },
      { signal },
    );
    return before.meta;
  }

  /** Retracts key ranges that nobody changes any more, and sets off the compaction that frees them. */
  async retractRanges(requests: readonly RangeRetraction[]): Promise<void> {
    for (const request of requests) await retractRange(this.#shard, request);
    this.#shard.maintenance.reclaim();
  }

  readonly compact: OpenShard['compact'] = (options) => this.#shard.compact(options);

  /** Passes a failure that no caller is waiting for to `onError`, or else to the store's. Never throws. */
  report(error: unknown, onError?: (error: VarveError) => void): void {
    this.#shard.backends.report(error, onError);
  }

  /** Wraps a user's callback, so that its failure is only reported. */
  readonly guarded: OpenShard['backends']['guarded'] = (callback) => this.#shard.backends.guarded(callback);

  /** Shows the counts to OpenTelemetry, until the returned function is called. */
  observeLookups(counts: { readonly hits: number; readonly misses: number }): () => void {
    return this.#shard.backends.telemetry.observeLookups(this.name, counts);
  }
}
