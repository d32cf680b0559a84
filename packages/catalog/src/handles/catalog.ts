import { abortable, checkFunction, inThisContext, quote, signalOf, throwIfAborted, VarveError } from '@varve/base';
import type { KeyedShard } from '@varve/shard/keyed';
import type { Commit } from '../mirror/change-feed.ts';
import type { Mirror } from '../mirror/mirror.ts';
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
   * The changes after this call, in order, until the catalog is closed. With a snapshot taken before the next await,
   * nothing is missed or repeated.
   */
  changes(options: { signal?: AbortSignal | undefined } = {}): AsyncIterableIterator<CatalogEvent<S>> {
    this.#shard.lifetime.assertOpen();
    this.#mirror.assertInStep();
    return this.#mirror.feed.subscribe(toEvent<S>, signalOf(options));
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
      if (changes.length > 0) this.#mirror.show(contents.ts + 1, changes);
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
