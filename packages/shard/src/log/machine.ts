import { abortable, type Backoff, hasCode, ignore, quote, Sequence, throwIfAborted, VarveError } from '@varve/base';
import type { Tail } from '@varve/consensus';
import type { Backends } from '../backends/backends.ts';
import { applyChange, type Change } from '../state/change.ts';
import { encodeEntry } from '../state/entry.ts';
import type { ShardState } from '../state/state.ts';
import { Contention } from './contention.ts';
import { type Observer, Replica, shardDropped } from './replica.ts';
import { settle } from './settle.ts';

/** Pure, as it may run many times. It refuses by returning undefined or by throwing. */
export type Command = (state: ShardState, nowMs: number) => Change | undefined;

export interface Outcome {
  /** The state that the command last saw. */
  readonly before: ShardState;
  /** Undefined if it refused. */
  readonly change: Change | undefined;
}

export interface CommitOptions {
  readonly signal?: AbortSignal | undefined;
  /** Shares a deadline with the caller's own loop. */
  readonly backoff?: Backoff | undefined;
  /** One attempt on the state as it is. Unless it returns a change, the caller calls `lostRace` and looks again. */
  readonly tentative?: boolean | undefined;
  readonly checkpoint?: boolean | undefined;
}

/**
 * Runs commands against one shard's log, one at a time and each exactly once.
 *
 * `state` is always a state that the shard has had, and never goes back; it may be behind.
 */
export class Machine {
  readonly name: string;
  readonly incarnation: string;
  readonly contention: Contention;
  /** The seqno of the entry being committed, or 0. Whoever wins it, this machine will know without being told. */
  proposedSeqno = 0;
  /** Called as soon as `isGone` is true, before any caller hears of it. Must not throw. */
  onGone: () => void = ignore;
  readonly #backends: Backends;
  readonly #replica: Replica;
  readonly #commits = new Sequence();
  readonly #scans = new Sequence();
  readonly #truncations = new Sequence();
  #nextScan: Promise<void> | undefined;
  #clockOffsetMs: number;
  /** The seqno of an entry whose outcome is unknown. */
  #unsettledSeqno = 0;
  #ended: VarveError | undefined;

  constructor(backends: Backends, name: string, tail: Tail) {
    this.name = name;
    this.incarnation = tail.head.incarnation;
    this.contention = new Contention(backends, name);
    this.#backends = backends;
    this.#replica = new Replica(name, tail);
    this.#clockOffsetMs = tail.nowMs - backends.host.elapsedMs();
  }

  get state(): ShardState {
    return this.#replica.state;
  }

  /** The consensus store's clock, so that processes whose own clocks differ still agree on leases. */
  nowMs(): number {
    return Math.round(this.#backends.host.elapsedMs() + this.#clockOffsetMs);
  }

  /** Returns a function that stops it. */
  observe(observer: Observer): () => void {
    this.#replica.observers.add(observer);
    return (): void => void this.#replica.observers.delete(observer);
  }

  /** The shard has been dropped, or its log has gone back in time. */
  get isGone(): boolean {
    return this.state.dropped || hasCode(this.#ended, 'ShardDropped', 'StoreMismatch');
  }

  assertUsable(): void {
    if (this.#ended) throw this.#ended;
    if (this.state.dropped) throw shardDropped(this.name);
  }

  /** Catches up with all that was committed before this call. A write of unknown outcome then shows, or never will. */
  async sync(signal?: AbortSignal): Promise<ShardState> {
    if (this.#unsettledSeqno > this.state.seqno) await this.commit(() => undefined, { signal });
    else await this.#read(signal);
    return this.state;
  }

  /** One attempt at `sync`. Callers share a scan only if it has not begun: an earlier one could miss a commit. */
  syncOnce(): Promise<void> {
    this.#nextScan ??= this.#scans.run(async () => {
      this.#nextScan = undefined;
      this.assertUsable();
      const asked = this.#replica.position;
      const tail = await this.#backends.consensus.scan(this.name, asked);
      if (tail) this.#clockOffsetMs = tail.nowMs - this.#backends.host.elapsedMs();
      try {
        this.#replica.absorb(asked, tail);
      } catch (error) {
        if (hasCode(error, 'ShardDropped', 'StoreMismatch')) this.#ended = error as VarveError;
        throw error;
      } finally {
        if (this.isGone) this.onGone();
      }
      this.assertUsable();
    });
    return this.#nextScan;
  }

  /** Resolves once the command's change is durable, or once it has refused a state read after this call. */
  async commit(command: Command, options: CommitOptions = {}): Promise<Outcome> {
    this.#backends.assertWritable();
    const backoff = options.backoff ?? this.#backends.backoff();
    const outcome = await this.#commits.run(() => this.#run(command, backoff, options), options.signal);
    if (outcome.change || !options.tentative) this.contention.finished();
    return outcome;
  }

  /** Makes the latest entry a checkpoint, and removes all but `keep` entries before it. */
  async trimLog(keep: number, signal?: AbortSignal): Promise<void> {
    if (!this.#replica.isCheckpointed) await this.commit(() => ({}), { checkpoint: true, signal });
    const seqno = this.state.seqno - keep;
    await this.#backends.retry(
      'consensus',
      () => this.#backends.consensus.truncate(this.name, this.incarnation, seqno),
      signal,
    );
  }

  /** Throws if a writer has lost races for too long, and otherwise gets it, and by `catchUp` its caller, ready for the next. */
  async lostRace(backoff: Backoff, signal?: AbortSignal, catchUp?: () => Promise<void>): Promise<void> {
    if (!backoff.mayRetry()) {
      const message = `Other writers kept shard ${quote(this.name)} busy until the deadline. Try again, or raise timeoutMs.`;
      throw new VarveError('Unavailable', message);
    }
    const read = async (): Promise<number> => {
      const { seqno } = this.state;
      await this.#read(signal);
      return this.state.seqno - seqno;
    };
    await this.contention.lost(read, catchUp, signal);
    await this.#read(signal).then(catchUp);
  }

  async close(): Promise<void> {
    await this.#commits.drained();
    this.#ended ??= new VarveError('Closed', `This handle on shard ${quote(this.name)} is closed. Open a new one.`);
    await Promise.all([this.#scans.drained(), this.#truncations.drained()]);
  }

  #read(signal: AbortSignal | undefined): Promise<void> {
    return this.#backends.retry('consensus', () => abortable(this.syncOnce(), signal), signal);
  }

  async #run(command: Command, backoff: Backoff, { signal, tentative, checkpoint }: CommitOptions): Promise<Outcome> {
    for (let fresh = tentative ?? false; ; fresh = true) {
      throwIfAborted(signal);
      this.assertUsable();
      const before = this.state;
      let change: Change | undefined;
      try {
        change = command(before, this.nowMs());
      } catch (error) {
        if (fresh && this.#unsettledSeqno <= before.seqno) throw error;
      }
      if (!change && !fresh) {
        await this.#read(signal);
        continue;
      }
      if (!change && this.#unsettledSeqno <= before.seqno) return { before, change };
      // A refusal must not be overtaken by this writer's own earlier entry, so an empty change takes that seqno first.
      const hasWon = await this.#propose(change ?? {}, checkpoint ?? false, backoff, signal);
      if (hasWon && change) return { before, change };
      if (tentative) return { before, change: undefined };
      if (!hasWon) await this.lostRace(backoff, signal);
    }
  }

  async #propose(change: Change, checkpoint: boolean, backoff: Backoff, signal?: AbortSignal): Promise<boolean> {
    const { consensus, host, tuning } = this.#backends;
    const replica = this.#replica;
    const parent = replica.position;
    const position = { incarnation: this.incarnation, seqno: parent.seqno + 1, token: host.randomId() };
    const next = applyChange(replica.state, change);
    const entry = encodeEntry(position, change, checkpoint || replica.needsCheckpoint(next, tuning) ? next : undefined);
    this.proposedSeqno = position.seqno;
    try {
      const proposal = { shard: this.name, parent, entry, writer: this.contention.writer };
      if (!(await settle(this.#backends, proposal, backoff, signal))) return false;
    } catch (error) {
      if (hasCode(error, 'OutcomeUnknown')) this.#unsettledSeqno = position.seqno;
      throw error;
    } finally {
      this.proposedSeqno = 0;
    }

    // A scan may have brought the entry back before the reply came.
    if (replica.position === parent)
      replica.advance(position, next, change, entry.checkpoint ? 'checkpoint' : entry.change.length);
    if (entry.checkpoint && position.seqno > tuning.busyLogEntries) {
      // If this fails, the truncation after the next checkpoint covers it.
      const seqno = position.seqno - tuning.busyLogEntries;
      this.#truncations.run(() => consensus.truncate(this.name, this.incarnation, seqno)).catch(ignore);
    }
    return true;
  }
}
