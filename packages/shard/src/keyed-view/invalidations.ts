import { noTransactions, type SqlTransaction } from '@varve/consensus';
import type { OpenShard } from '../lifecycle/open-shard.ts';
import type { InboxReading } from '../log/shard-log.ts';

/** A shard's inbox: the invalidations that the application has made in its own transactions. */
export class Invalidations {
  readonly #shard: OpenShard;

  constructor(shard: OpenShard) {
    this.#shard = shard;
  }

  /** Whether the application's transactions can reach this store. */
  get isAvailable(): boolean {
    return this.#shard.backends.consensus.inbox !== undefined;
  }

  /** The inbox as the last read of the log found it. */
  get reading(): InboxReading {
    return this.#shard.machine.inbox;
  }

  /** Calls `listener`, which must not throw, when a read finds the inbox changed. Returns a function that stops it. */
  onChange(listener: () => void): () => void {
    const { inboxObservers } = this.#shard.machine;
    inboxObservers.add(listener);
    return (): void => void inboxObservers.delete(listener);
  }

  /** Adds an invalidation as part of `transaction`. Resolves to the transaction's id, for `ended`, if it is known. */
  async add(transaction: SqlTransaction, ids: readonly string[]): Promise<string | undefined> {
    const { backends, machine } = this.#shard;
    this.#shard.assertOpen();
    backends.assertWritable();
    if (!backends.consensus.inbox) throw noTransactions();
    return backends.consensus.inbox.add(transaction, machine.name, ids);
  }

  /** One attempt at finding which of these transactions have committed or rolled back. */
  async ended(transactionIds: readonly string[]): Promise<string[]> {
    return (await this.#shard.backends.consensus.inbox?.ended(transactionIds)) ?? [];
  }

  /** One attempt at removing invalidations. */
  async clear(tokens: readonly string[]): Promise<void> {
    await this.#shard.backends.consensus.inbox?.clear(this.#shard.machine.name, tokens);
  }
}
