import {
  abortable,
  checkFunction,
  checkInteger,
  checkOptions,
  inThisContext,
  invalid,
  LinkedAbort,
  quote,
  signalOf,
  throwIfAborted,
  VarveError,
} from '@varve/base';
import type { KeyedShard } from '@varve/shard/keyed';
import type { Commit } from '../mirror/change-feed.ts';
import type { Mirror } from '../mirror/mirror.ts';
import { Past } from '../mirror/past.ts';
import type { CollectionOptions } from '../records/collection.ts';
import { idLimitOf } from '../records/meta.ts';
import type { Leader } from '../transactions/leader.ts';
import { CatalogReads, CatalogSnapshot, type NameIn } from '../transactions/reads.ts';
import { runTransaction, type Transaction } from '../transactions/transaction.ts';

/**
 * - `leader` fences every earlier leader, and is then the only writer.
 * - `readOnly` follows the leader, and writes nothing.
 * - `savepoint` is a private copy as of opening. It is checked and migrated as for a leader, and written in memory only.
 */
export type CatalogMode = 'leader' | 'readOnly' | 'savepoint';

/** How to open a catalog. `S` maps each collection's name to the type of its values. */
export interface CatalogOptions<S> {
  /** The catalog's name, which no other shard or cache in the store may have. */
  readonly name: string;
  /** Whether to lead the catalog, follow it, or work on a private copy. */
  readonly mode: CatalogMode;
  /** This deploy's number. A leader with a lower number cannot take over from one with a higher number. Default: 0. */
  readonly generation?: number | undefined;
  /** The collections that this code uses. Stored collections that are not named here are left as they are. */
  readonly collections: { readonly [C in keyof S]: CollectionOptions<S[C]> };
  /**
   * How long to keep history, for `snapshotAt` and `changes({ after })`. A leader stores the setting, which then holds
   * until another leader gives a new one, or `null` for none. The other modes ignore it. Default: as stored.
   */
  readonly retainMs?: number | null | undefined;
  /** Called for outages, and for commits that this code cannot read. Default: the store's `onError`. */
  readonly onError?: ((error: VarveError) => void) | undefined;
  /** Cancels the opening. It has no effect on the open catalog. */
  readonly signal?: AbortSignal | undefined;
}

/** What a commit did to one record. `before` is undefined for a new record, and `after` for a deleted record. */
export type CatalogChange<S> = {
  [C in NameIn<S>]: {
    readonly collection: C;
    readonly key: string;
    readonly before: S[C] | undefined;
    readonly after: S[C] | undefined;
  };
}[NameIn<S>];

/** One commit, or for a consumer that is far behind the net effect of several. */
export interface CatalogEvent<S> {
  readonly ts: number;
  readonly changes: readonly CatalogChange<S>[];
}

/**
 * Named collections of JSON records, held in memory, with one writer at a time.
 *
 * ```ts
 * const collections = { tables: { unique: { name: (table: Table) => table.name } } };
 * const catalog = await openCatalog<{ tables: Table }>(store, { name: 'catalog', mode: 'leader', collections });
 * await catalog.transact((tx) => tx.insert('tables', String(tx.allocateId()), { name: 'orders' }));
 * ```
 *
 * Reads show whole commits only, and may be behind until `sync`. A fenced leader goes on following. When a commit
 * cannot be read, because a newer build has migrated a collection, reads stay at the time before it and `sync` rejects.
 */
export class Catalog<S> extends CatalogReads<S> {
  readonly name: string;
  readonly mode: CatalogMode;
  readonly #shard: KeyedShard;
  readonly #mirror: Mirror;
  readonly #past: Past;
  readonly #leader: Leader | undefined;
  #nextSavepointId: number;

  /** @internal */
  constructor(shard: KeyedShard, mirror: Mirror, mode: CatalogMode, leader: Leader | undefined) {
    super((collection) => {
      throwIfAborted(shard.lifetime.closing);
      return mirror.contents.tables.get(collection);
    });
    this.name = shard.name;
    this.mode = mode;
    this.#shard = shard;
    this.#mirror = mirror;
    this.#past = new Past(shard, mirror);
    this.#leader = leader;
    this.#nextSavepointId = idLimitOf(mirror.view.meta);
  }

  /** The epoch that this handle took, if it was opened as the leader. */
  get epoch(): number | undefined {
    return this.#leader?.epoch;
  }

  /** All collections as they are now. */
  snapshot(): CatalogSnapshot<S> {
    throwIfAborted(this.#shard.lifetime.closing);
    const { contents } = this.#mirror;
    return new CatalogSnapshot(contents.ts, contents.share());
  }

  /**
   * The last time that had been committed by `date`, on the database's clock: a `ts` for `snapshotAt` and `changes`. It
   * needs `retainMs`, and fails with `SinceAdvanced` for a date that history does not reach.
   */
  async timeAt(date: Date | number, options: { signal?: AbortSignal | undefined } = {}): Promise<number> {
    return this.#shard.lifetime.cancellable('timeAt', signalOf(options), async (signal) => {
      const ts = await this.#shard.history.timeAt(date, signal);
      return this.mode === 'savepoint' ? Math.min(ts, this.#mirror.view.upper - 1) : ts;
    });
  }

  /**
   * All collections as they were at `ts`, migrated to the versions that this code declares. It loads them from the
   * store, and fails with `SinceAdvanced` if `retainMs` has not kept that time.
   */
  async snapshotAt(ts: number, options: { signal?: AbortSignal | undefined } = {}): Promise<CatalogSnapshot<S>> {
    checkInteger('The time', ts);
    return this.#shard.lifetime.cancellable('load', signalOf(options), async (signal) => {
      throwIfAborted(signal);
      if (ts === this.#mirror.contents.ts) return this.snapshot();
      await this.#reach(ts, signal);
      return new CatalogSnapshot<S>(ts, (await this.#past.load(ts, signal)).contents.tables);
    });
  }

  /**
   * The changes after this call, in order, until the catalog is closed. With a snapshot taken before the next await,
   * nothing is missed or repeated.
   *
   * With `after`, the `ts` of an earlier event or snapshot, the stream begins with the changes since that time. It
   * throws `SinceAdvanced` if `retainMs` has not kept the time.
   */
  changes(
    options: { after?: number | undefined; signal?: AbortSignal | undefined } = {},
  ): AsyncIterableIterator<CatalogEvent<S>> {
    this.#shard.lifetime.assertOpen();
    this.#mirror.assertInStep();
    checkOptions(options, ['after', 'signal']);
    const { contents, feed } = this.#mirror;
    const { after = contents.ts, signal } = options;
    if (after === contents.ts) return feed.subscribe(toEvent<S>, signal);
    checkInteger('after', after);
    return feed.subscribe(toEvent<S>, signal, (joinFeed, left) => this.#pastCommits(after, joinFeed, left));
  }

  /**
   * Commits all that `body` writes as one append, and resolves to `body`'s result once the append is durable. If `body`
   * throws or breaks a constraint, nothing is written. `body` is synchronous, and may run more than once. Transactions
   * run one at a time, in the order of the calls.
   */
  transact<R>(
    body: (transaction: Transaction<S>) => R,
    options: { signal?: AbortSignal | undefined } = {},
  ): Promise<R> {
    return this.#shard.lifetime.track(async () => {
      const signal = signalOf(options);
      checkFunction("transact's callback", body);
      throwIfAborted(signal);
      if (this.mode !== 'savepoint') return this.#requireLeader().transact(inThisContext(body), signal);
      // As with a leader, a transaction begun inside another transaction's callback must run after that transaction.
      await undefined;
      const { contents } = this.#mirror;
      const { result, changes } = runTransaction(contents, body, () => this.#nextSavepointId++);
      if (changes.length > 0) contents.apply(contents.ts + 1, changes);
      this.#mirror.feed.publish({ ts: contents.ts, changes });
      return result;
    });
  }

  /** Resolves if this was still the leader at some time after the call, and otherwise rejects with `Fenced`. */
  confirmLeadership(options: { signal?: AbortSignal | undefined } = {}): Promise<void> {
    return this.#shard.lifetime.track(async () => {
      const signal = signalOf(options);
      const leader = this.#requireLeader();
      leader.assertLeading();
      await abortable(leader.settle(signal), signal);
      leader.assertLeading();
    });
  }

  /**
   * Shows everything committed so far. It also settles a transaction that failed with `OutcomeUnknown`: afterwards the
   * transaction is either shown, or will never be applied. A savepoint stays as it is.
   */
  sync(options: { signal?: AbortSignal | undefined } = {}): Promise<void> {
    return this.#shard.lifetime.track(async () => {
      const signal = signalOf(options);
      if (this.mode === 'savepoint') return;
      const { view } = this.#mirror;
      if (this.#leader) await abortable(this.#leader.settle(signal), signal);
      if (!this.#leader || view.upper < this.#shard.upper) await view.sync(signal);
      this.#mirror.assertInStep();
    });
  }

  /** Closes the catalog, after waiting for the transactions that have been begun. */
  close(): Promise<void> {
    return this.#shard.lifetime.close();
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  /** Brings the mirror's view up to `ts`. Throws unless the shard has had that time. */
  async #reach(ts: number, signal: AbortSignal): Promise<void> {
    const { view, contents } = this.#mirror;
    if (ts >= view.upper && this.mode !== 'savepoint') await view.sync(signal);
    if (ts < view.upper) return;
    if (ts > contents.ts) {
      const latest = Math.max(view.upper - 1, contents.ts);
      throw invalid('The time', `one that catalog ${quote(this.name)} has reached, ${latest} at most`, ts);
    }
    const message = `A savepoint keeps no history of its own transactions. Take a snapshot, or begin to read the changes, before them.`;
    throw new VarveError('SinceAdvanced', message);
  }

  /** The commits from `after` up to what the catalog shows when the stream is first read. */
  async *#pastCommits(after: number, joinFeed: () => void, left: AbortSignal): AsyncGenerator<Commit> {
    const { contents } = this.#mirror;
    const abort = new LinkedAbort(left, this.#shard.lifetime.closing);
    try {
      await this.#reach(Math.max(after, contents.ts), abort.signal);
      this.#mirror.assertInStep();
      joinFeed();
      yield* this.#past.commits(after, contents.ts, abort.signal);
    } finally {
      abort.unlink();
    }
  }

  #requireLeader(): Leader {
    if (this.#leader) return this.#leader;
    const message = `Catalog ${quote(this.name)} was opened in ${this.mode} mode. Open it with mode 'leader' to lead it.`;
    throw new VarveError('ReadOnly', message);
  }
}

function toEvent<S>({ ts, changes }: Commit): CatalogEvent<S> {
  const values = changes.map(({ before, after, ...name }) => ({ ...name, before: before?.value, after: after?.value }));
  return { ts, changes: values as CatalogChange<S>[] };
}
