import { abortable, type Backoff, type Call, hasCode, ignore, quote, Sequence, VarveError } from '@varve/base';
import { type Append, type Head, type Invalidation, type Position, samePosition, type Tail } from '@varve/consensus';
import type { Backends } from '../backends/backends.ts';
import { applyChange, type Change } from '../state/change.ts';
import { encodeEntry } from '../state/entry.ts';
import type { ShardState } from '../state/state.ts';
import { totalsOf } from '../state/totals.ts';
import { AppliedLog, type Observer, shardDropped } from './applied-log.ts';
import { Contention } from './contention.ts';

/** An entry that is ready to be sent, and the state that follows if it wins. */
export interface Proposal extends Append {
  readonly change: Change;
  readonly next: ShardState;
}

/** The log's inbox as one scan found it, with the shard's `upper` and `meta` at that instant or soon after. */
export interface InboxReading extends Pick<ShardState, 'upper' | 'meta'> {
  readonly digest: string;
  readonly invalidations: readonly Invalidation[];
  /** Whether `upper` and `meta` are of the very instant of the scan. */
  readonly isExact: boolean;
}

/** How long one call may go on. */
export interface Limits extends Call {
  readonly backoff: Backoff;
}

/**
 * What this process knows of one shard's log: it reads other writers' entries, and takes in its own.
 *
 * `state` is always a state that the shard has had, and never goes back; it may be behind.
 */
export class ShardLog {
  readonly backends: Backends;
  readonly name: string;
  readonly incarnation: string;
  readonly contention: Contention;
  /** Called as soon as `isGone` is true, before any caller hears of it. Must not throw. */
  onGone: () => void = ignore;
  inbox: InboxReading;
  /** Called after each scan that finds the inbox changed. They must not throw. */
  readonly inboxObservers = new Set<() => void>();
  /** When a scan was last answered. */
  scannedAtMs = -Infinity;
  readonly #applied: AppliedLog;
  readonly #scans = new Sequence();
  readonly #truncations = new Sequence();
  #nextScan: Promise<void> | undefined;
  #clockOffsetMs: number;
  #confirmedAtMs = -Infinity;
  /** The seqno of the entry being sent. A hint for this seqno needs no scan, since the reply says who won. */
  #sentSeqno = 0;
  /** The seqno of an entry of this process whose outcome is unknown. */
  #unsettledSeqno = 0;
  #ended: VarveError | undefined;

  constructor(backends: Backends, name: string, tail: Tail) {
    this.backends = backends;
    this.name = name;
    this.incarnation = tail.head.incarnation;
    this.#applied = new AppliedLog(name, tail);
    this.inbox = readingOf(tail, this.state);
    this.#clockOffsetMs = tail.nowMs - backends.host.elapsedMs();
    this.contention = new Contention(backends.host);
  }

  get state(): ShardState {
    return this.#applied.state;
  }

  get position(): Position {
    return this.#applied.position;
  }

  get isCheckpointed(): boolean {
    return this.#applied.isCheckpointed;
  }

  /** Whether a recent poll found nothing new. `state` is then fresh enough for work that can be repeated later. */
  get isPolled(): boolean {
    const { host, consensus } = this.backends;
    return host.elapsedMs() - this.#confirmedAtMs < 2 * consensus.pollIntervalMs;
  }

  /** Whether an entry that this process gave up on may still land, because no entry is known to have its seqno. */
  get isUnsettled(): boolean {
    return this.#unsettledSeqno > this.state.seqno;
  }

  /** The shard has been dropped, or its log has gone back in time. */
  get isGone(): boolean {
    return this.state.dropped || hasCode(this.#ended, 'ShardDropped', 'StoreMismatch');
  }

  /** The consensus store's clock, so that processes whose own clocks differ still agree on leases. */
  nowMs(): number {
    return Math.round(this.backends.host.elapsedMs() + this.#clockOffsetMs);
  }

  /** Calls `observer` with each new state. Returns a function that stops the calls. */
  observe(observer: Observer): () => void {
    this.#applied.observers.add(observer);
    return (): void => void this.#applied.observers.delete(observer);
  }

  assertUsable(): void {
    if (this.#ended) throw this.#ended;
    if (this.state.dropped) throw shardDropped(this.name);
  }

  /** Whether it takes a scan to learn of the entry at `seqno`. */
  lacks(seqno: number): boolean {
    return seqno > Math.max(this.state.seqno, this.#sentSeqno);
  }

  /** Takes note of the head row, as a scan, a poll or a lock has just read it. */
  sawHead({ head, nowMs }: Head): void {
    const elapsedMs = this.backends.host.elapsedMs();
    this.#clockOffsetMs = nowMs - elapsedMs;
    if (!samePosition(head, this.position)) return;
    this.#confirmedAtMs = elapsedMs;
    this.contention.saw(0);
  }

  /** One attempt at reading new entries. Callers share only a scan that has not begun, so that none misses a commit. */
  syncOnce(): Promise<void> {
    this.#nextScan ??= this.#scans.run(() => {
      this.#nextScan = undefined;
      return this.#scan();
    });
    return this.#nextScan;
  }

  /** Reads everything that was committed before this call. */
  async read({ backoff, signal }: Limits): Promise<void> {
    for (; ; this.backends.telemetry.retries.add(1, { store: 'consensus' })) {
      try {
        return await abortable(this.syncOnce(), signal);
      } catch (error) {
        await backoff.after(error, signal);
      }
    }
  }

  /** Takes in the entries after `asked`. Throws if they show that the shard is gone. */
  absorb(asked: Position, tail: Tail | undefined): void {
    const { seqno } = this.state;
    if (tail) this.sawHead(tail);
    try {
      this.#applied.absorb(asked, tail);
    } catch (error) {
      if (hasCode(error, 'ShardDropped', 'StoreMismatch')) this.#ended = error as VarveError;
      throw error;
    } finally {
      if (this.isGone) this.onGone();
    }
    this.contention.saw(this.state.seqno - seqno);
    this.assertUsable();
  }

  /** Makes the entry that would add `change` to the present state. By default it has a checkpoint if one is due. */
  propose(change: Change, withCheckpoint?: boolean): Proposal {
    const { host, tuning } = this.backends;
    const parent = this.position;
    const position = { incarnation: this.incarnation, seqno: parent.seqno + 1, token: host.randomId() };
    const next = applyChange(this.state, change);
    const checkpoint = (withCheckpoint ?? this.#applied.needsCheckpoint(next, tuning)) ? next : undefined;
    return { name: this.name, parent, entry: encodeEntry(position, change, checkpoint), change, next };
  }

  /** Sends a proposal with `send`, which resolves to whether the entry won. A winning entry is applied to `state`. */
  async submit(proposal: Proposal, send: () => Promise<boolean>): Promise<boolean> {
    this.#sentSeqno = proposal.entry.seqno;
    try {
      if (!(await send())) return false;
    } catch (error) {
      if (hasCode(error, 'OutcomeUnknown')) this.#unsettledSeqno = proposal.entry.seqno;
      throw error;
    } finally {
      this.#sentSeqno = 0;
    }
    this.contention.saw(0);
    this.#takeIn(proposal);
    return true;
  }

  async close(): Promise<void> {
    this.#ended ??= new VarveError('Closed', `This handle on shard ${quote(this.name)} is closed. Open a new one.`);
    await Promise.all([this.#scans.drained(), this.#truncations.drained()]);
  }

  async #scan(): Promise<void> {
    this.assertUsable();
    const asked = this.position;
    const { consensus, tuning } = this.backends;
    // A cache or catalog that skips entries has to load its whole range again, so it skips only past that size.
    const reloadBytes = this.state.kind === 'shard' ? 0 : totalsOf(this.state.batches).bytes;
    const tail = await consensus.scan(this.name, asked, tuning.skipLogBytes + reloadBytes);
    this.scannedAtMs = this.backends.host.elapsedMs();
    this.absorb(asked, tail);
    const { digest } = this.inbox;
    if (tail) this.inbox = readingOf(tail, this.state);
    if (this.inbox.digest !== digest) for (const observer of this.inboxObservers) observer();
  }

  #takeIn({ parent, entry, change, next }: Proposal): void {
    const { consensus, tuning } = this.backends;
    const { seqno, token, checkpoint } = entry;
    // A scan may have brought the entry back before the reply came.
    if (this.position === parent) {
      const position = { incarnation: this.incarnation, seqno, token };
      this.#applied.advance(position, next, change, checkpoint ? 'checkpoint' : entry.change.length, true);
    }
    if (!checkpoint || seqno <= tuning.busyLogEntries) return;
    // If this truncation fails, the truncation after the next checkpoint removes these entries too.
    const truncate = (): Promise<void> =>
      consensus.truncate(this.name, this.incarnation, seqno - tuning.busyLogEntries);
    this.#truncations.run(truncate).catch(ignore);
  }
}

function readingOf(
  { head, inboxDigest = '', invalidations = [] }: Tail,
  { seqno, upper, meta }: ShardState,
): InboxReading {
  return { digest: inboxDigest, invalidations, upper, meta, isExact: seqno === head.seqno };
}
