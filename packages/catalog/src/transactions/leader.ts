import { type Call, CallQueue, quote, VarveError } from '@varve/base';
import type { KeyedShard, Meta, Mutation } from '@varve/shard/keyed';
import type { Mirror } from '../mirror/mirror.ts';
import { epochOf, generationOf, idLimitOf, leading, reservingIds, versioning } from '../records/meta.ts';
import { recordId } from '../records/record.ts';
import { confirmingVersions, notingVersions } from '../records/version-history.ts';
import { checkTakeover, storingMigrations } from './takeover.ts';
import { type Body, runTransaction } from './transaction.ts';

const IDS_RESERVED = 1000;

/** The result of one call of a transaction's callback. A call that was short of ids commits only a larger reservation. */
type CallbackResult<R> = { readonly upper: number } & (
  | { readonly kind: 'done'; readonly mutation: Mutation | undefined; readonly result: R }
  | { readonly kind: 'short'; readonly mutation: Mutation }
  | { readonly kind: 'threw'; readonly error: unknown }
);

/**
 * The right to write a catalog, for one epoch.
 *
 * The epoch is checked on the very state that a commit is conditional on, so an old leader cannot commit after a
 * takeover. Ids come from a range that was durably reserved beforehand, and the next leader starts past the end of that
 * range, so no id is handed out twice even if the transaction that took it does not commit.
 */
export class Leader {
  readonly epoch: number;
  readonly #shard: KeyedShard;
  readonly #mirror: Mirror;
  readonly #transactions: CallQueue;
  #nextId: number;

  /** Takes the next epoch and stores the migrations and `retainMs`, in one commit. */
  static async takeOver(
    shard: KeyedShard,
    mirror: Mirror,
    { generation, retainMs }: { generation: number; retainMs: number | null | undefined },
    signal: AbortSignal,
  ): Promise<Leader> {
    const { view, contents } = mirror;
    let before = view.meta;
    await view.commit(
      () => {
        checkTakeover(shard.name, mirror, generation);
        before = view.meta;
        const versions = versioning(contents.collections);
        const meta = [
          ...leading(epochOf(before) + 1, generation),
          ...reservingIds(idLimitOf(before) + IDS_RESERVED),
          ...versions,
          ...notingVersions(view, versions, shard.history.since),
        ];
        return { ...storingMigrations(mirror), meta, retainMs };
      },
      { signal },
    );
    await shard.history.dated();
    return new Leader(shard, mirror, before);
  }

  private constructor(shard: KeyedShard, mirror: Mirror, before: Meta) {
    this.epoch = epochOf(before) + 1;
    this.#shard = shard;
    this.#mirror = mirror;
    this.#transactions = new CallQueue(shard.host, shard);
    this.#nextId = idLimitOf(before);
  }

  get isFenced(): boolean {
    return epochOf(this.#shard.meta) !== this.epoch;
  }

  /** Waits for earlier transactions, settles any whose outcome is unknown, and reads the latest state. */
  async settle(signal: AbortSignal | undefined): Promise<void> {
    await this.#transactions.run(() => this.#shard.editMeta(() => undefined, signal), { signal });
  }

  assertLeading(): void {
    if (!this.isFenced) return;
    const { name, meta } = this.#shard;
    throw new VarveError(
      'Fenced',
      `Catalog ${quote(name)} has a new leader (epoch ${epochOf(meta)}, generation ${generationOf(meta)}), ` +
        `so the leader of epoch ${this.epoch} takes no more writes. Send them to the new one.`,
    );
  }

  transact<S, R>(body: Body<S, R>, callersSignal: AbortSignal | undefined): Promise<R> {
    const { view } = this.#mirror;
    const run = async (call: Call): Promise<R> => {
      for (;;) {
        this.assertLeading();
        let attempt: CallbackResult<R> | undefined;
        const plan = (): Mutation | undefined => {
          this.assertLeading();
          this.#mirror.assertInStep();
          if (attempt?.upper !== view.upper) attempt = this.#attempt(body);
          if (attempt.kind === 'threw') throw attempt.error;
          return attempt.mutation;
        };
        await view.commit(plan, call);
        if (attempt?.kind !== 'done') continue;
        if (attempt.mutation) await this.#shard.history.dated();
        return attempt.result;
      }
    };
    return this.#transactions.run(run, { signal: callersSignal });
  }

  #attempt<S, R>(body: Body<S, R>): CallbackResult<R> {
    const { view, contents } = this.#mirror;
    const { upper } = view;
    const limit = idLimitOf(view.meta);
    const firstId = this.#nextId;
    let isShort = false;
    const allocateId = (): number => {
      if (this.#nextId < limit) return this.#nextId++;
      isShort = true;
      throw new VarveError('LimitExceeded', 'The reserved ids are used up. The callback will run again with more.');
    };
    try {
      const { result, changes } = runTransaction(contents, body, allocateId);
      const ids = limit - this.#nextId < IDS_RESERVED / 2 ? reservingIds(this.#nextId + IDS_RESERVED) : [];
      const meta = [...ids, ...confirmingVersions(upper)];
      const insert = changes.flatMap(({ after }) => after?.row ?? []);
      const retract = changes.flatMap((change) => view.entries.get(recordId(change))?.row ?? []);
      const mutation = ids.length > 0 || changes.length > 0 ? { insert, retract, meta } : undefined;
      if (!isShort) return { upper, kind: 'done', mutation, result };
    } catch (error) {
      if (!isShort) return { upper, kind: 'threw', error };
    }
    return { upper, kind: 'short', mutation: { meta: reservingIds(limit + IDS_RESERVED + 4 * (limit - firstId)) } };
  }
}
