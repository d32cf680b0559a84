import { ignore, sleep, type Task } from '@varve/base';
import type { KeyedShard, SqlTransaction } from '@varve/shard/keyed';
import type { Entry } from '../entries/entry.ts';
import { joinPeers, type Peers, peersOf, thisProcess } from '../freshness/process.ts';
import { delays } from '../tuning/tuning.ts';
import type { Applier } from './applier.ts';
import type { GenerationReplica } from './generation-replica.ts';

interface OpenTransaction {
  readonly ids: readonly string[];
  /** Postgres's id for the transaction, once the statement that names it has returned. */
  id?: string | undefined;
  /** Until this is called, a handle that is opened tracks the transaction too, even if all others have closed. */
  unlist(): void;
}

/**
 * The transactions in which this process has called `invalidateOnCommit`, until this handle shows how they ended. Nobody
 * tells Varve of a commit, so it asks Postgres: in the background, and before it answers with an entry that is in doubt.
 */
export class OpenTransactions {
  readonly #shard: KeyedShard;
  readonly #replica: GenerationReplica;
  readonly #applier: Applier;
  readonly #peers: Peers<OpenTransactions>;
  /** Each transaction, with the function that tells the freshness rule of its end. */
  readonly open = new Map<OpenTransaction, () => void>();
  readonly #poll: Task;
  #nextCheck: Promise<boolean> | undefined;
  #lastCheck: Promise<unknown> = Promise.resolve();
  #isOverdue = false;
  /** How many checks have begun, and the number of the last one that Postgres has answered. */
  #begun = 0;
  #answered = 0;

  constructor(shard: KeyedShard, replica: GenerationReplica, applier: Applier) {
    this.#shard = shard;
    this.#replica = replica;
    this.#applier = applier;
    this.#poll = replica.scheduler.add({
      isDue: (): boolean => this.open.size > 0 && !shard.isGone,
      run: async (): Promise<void> =>
        this.#poll.runIn((await this.#share()) ? delays.transactionPollMs : delays.transactionPatienceMs),
    });
    this.#peers = joinPeers(`transactions/${shard.incarnation}`, this);
    for (const transaction of peersOf<OpenTransaction>(`open/${shard.incarnation}`)) this.track(transaction);
  }

  /** A process may close right after its commit, so it asks once more, and then wakes the other processes. */
  async checkBeforeClosing(): Promise<void> {
    if (this.open.size > 0 && !this.#shard.isGone) await this.check();
  }

  /** To be called once the handle answers no more calls. */
  close(): void {
    this.#peers.leave();
  }

  /** Leaves an invalidation in the caller's transaction. All handles of the cache in this process then track it. */
  async invalidateOnCommit(client: SqlTransaction, ids: readonly string[]): Promise<void> {
    const transaction: OpenTransaction = { ids, unlist: ignore };
    transaction.unlist = joinPeers(`open/${this.#shard.incarnation}`, transaction).leave;
    for (const peer of this.#peers.all) peer.track(transaction);
    try {
      transaction.id = await this.#shard.invalidations.add(client, ids);
    } finally {
      if (transaction.id === undefined) for (const peer of this.#peers.all) peer.forget(transaction);
    }
  }

  track(transaction: OpenTransaction): void {
    if (!this.open.has(transaction))
      this.open.set(transaction, this.#replica.freshness.history.transactionOpened(transaction.ids));
    this.#poll.runIn(delays.transactionPollMs);
  }

  forget(transaction: OpenTransaction): void {
    this.open.get(transaction)?.();
    this.open.delete(transaction);
    transaction.unlist();
    thisProcess.endedTransactions++;
  }

  /** Returns a test of whether a commit from before this call may, for all that the handle knows, have dropped an entry. */
  mayHaveDropped(): (entry: Entry) => boolean {
    const begun = this.#begun;
    return (entry): boolean => this.#answered <= begun && this.#replica.freshness.isInDoubt(entry);
  }

  /** Shows every transaction that committed before this call. Resolves to false if Postgres did not answer in time. */
  async check(): Promise<boolean> {
    if (this.#isOverdue) return false;
    const patience = new AbortController();
    const overdue = sleep(this.#shard.host, delays.transactionPatienceMs, patience.signal).then(() => {
      this.#isOverdue = true;
    }, ignore);
    try {
      return (await Promise.race([this.#share(), overdue])) === true;
    } finally {
      patience.abort();
    }
  }

  /** Callers share only a check that has not begun, since one that has may have asked before their commit. */
  #share(): Promise<boolean> {
    this.#nextCheck ??= this.#lastCheck.then(async () => {
      this.#nextCheck = undefined;
      this.#begun++;
      const hasAnswered = await this.#ask().then(
        () => true,
        () => false,
      );
      if (hasAnswered) this.#answered = this.#begun;
      this.#isOverdue = !hasAnswered && this.open.size > 0;
      return hasAnswered;
    });
    this.#lastCheck = this.#nextCheck;
    return this.#nextCheck;
  }

  async #ask(): Promise<void> {
    const ids = [...this.open.keys()].flatMap(({ id }) => id ?? []);
    const ended = new Set(ids.length > 0 ? await this.#shard.invalidations.ended([...new Set(ids)]) : []);
    if (ended.size === 0) return;
    const { closing } = this.#shard.lifetime;
    await this.#replica.view.sync(closing.aborted ? undefined : closing);
    for (const transaction of this.open.keys())
      if (transaction.id && ended.has(transaction.id)) this.forget(transaction);
    this.#applier.hurry();
  }
}
