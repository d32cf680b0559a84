import { hasCode, ignore, LinkedAbort, MiB, outsideContext, Scheduler, type Task } from '@varve/base';
import { deleteGarbage, dueGarbage, sweep } from '../gc/gc.ts';
import type { StoredShard } from '../log/stored-shard.ts';
import type { Change } from '../state/change.ts';
import { expireLeases } from '../state/lease-commands.ts';
import { type Batch, claimOn, claimsOf, type MergeClaim, type ShardState } from '../state/state.ts';
import { totalsOf } from '../state/totals.ts';
import { mergeBatches } from './merge-batches.ts';
import { planReclaim, planTier, reclaimableShare, unclaimed } from './plan.ts';

/** With two merges at once, small merges go on beside a long one. */
const MERGES_AT_ONCE = 2;
/** Merging has fallen far behind once there are this many fan-ins of batches, or this share of the bytes is dead. */
const BACKLOG_FAN_INS = 16;
const BACKLOG_SHARE = 0.8;
/** A merge of this size usually ends within the time that closing allows. */
const QUICK_MERGE_BYTES = 32 * MiB;

/**
 * Compaction and GC for one open shard.
 *
 * The process that appends does the merging. When several processes append, the process that made the last merge makes
 * the next, and the others step in only if it falls behind.
 *
 * Every process also cleans up after dead ones: lapsed leases, unfinished merges and undeleted garbage. It does so in
 * occasional rounds, but no process may live that long. So what is overdue on opening is cleaned up within a second, at
 * the first append, or on closing, whichever comes first.
 */
export class BackgroundMaintenance {
  readonly #shard: StoredShard;
  readonly #abort = new LinkedAbort();
  readonly #scheduler: Scheduler;
  /** Starts the merges that keep the batches few. */
  readonly #merging: Task;
  /** Also starts a merge that cancels retractions. */
  readonly #reclaiming: Task;
  readonly #cleaning: Task;
  readonly #round: Task;
  readonly #merges = new Map<MergeClaim, Promise<void>>();
  readonly #stopObserving: () => void = ignore;
  /** Whether earlier processes had left merging far behind when this one opened the shard. */
  readonly #foundBacklog: boolean = false;
  /** Whether earlier processes had left work undone, and this one has not yet seen to it. */
  #owesCleaning = false;
  #hasAppended = false;
  /** Who made the last merge that this process has seen. */
  #merger: 'this process' | 'another' | undefined;
  /** When this process makes a merge that is due, unless another process has made one by then. */
  #stepsInAtMs: number | undefined;
  #isStopped = false;
  #pausedUntilMs = 0;
  #sweepAtMs: number;
  #hasSwept = false;
  #seqnoAtLastRound = 0;
  #trimmedSeqno = 0;

  constructor(shard: StoredShard) {
    const { machine, backends } = shard;
    const { host, tuning } = backends;
    this.#shard = shard;
    this.#sweepAtMs = host.elapsedMs() + host.random() * tuning.leakSearchMs;
    this.#scheduler = new Scheduler(host, (error) => this.#failed(error));
    this.#merging = this.#scheduler.add({ run: (): void => this.#startMerges(0) });
    this.#reclaiming = this.#scheduler.add({ run: (): void => this.#startMerges(Infinity) });
    this.#cleaning = this.#scheduler.add({ run: (): Promise<void> => this.#clean(), runsOnClose: (): boolean => true });
    this.#round = this.#scheduler.add({ run: (): Promise<void> => this.#makeRound() });
    if (!backends.maintenance) {
      this.stop();
      return;
    }
    const { state } = machine;
    this.#stopObserving = machine.observe((next, change, isOwn) => this.#noticed(next, change, isOwn));
    this.#foundBacklog =
      state.batches.length > this.#mostBatches || reclaimableShare(state.batches, state.since) >= BACKLOG_SHARE;
    this.#owesCleaning = this.#isNeglected() || planReclaim(state, claimsOf(state)) !== undefined;
    if (this.#owesCleaning) this.#cleaning.runWithin(tuning.upkeepDelayMs);
    this.#scheduleRound();
  }

  /**
   * Called after each append of this process. It waits only if merging has fallen far behind, and it never fails, as
   * the append is durable by now.
   */
  async appended(): Promise<void> {
    const { machine, backends } = this.#shard;
    if (!this.#hasAppended && (this.#owesCleaning || this.#foundBacklog)) this.#cleaning.runIn(0, { keepAlive: true });
    this.#hasAppended = true;
    this.#startMerges(0);
    // On a store that answers without I/O, a loop of appends would otherwise starve merges and lease renewals.
    await backends.host.pace();
    if (this.#merges.size === 0 || machine.state.batches.length <= this.#mostBatches) return;
    const waiting = unclaimed(machine.state.batches, claimsOf(machine.state));
    if (waiting.length > this.#mostBatches) await Promise.race(this.#merges.values());
  }

  /** Starts a merge that cancels retractions now, if there are enough retractions to make it worthwhile. */
  reclaim(): void {
    this.#merger = 'this process';
    this.#startMerges(Infinity);
  }

  /** Starts no more work. */
  stop(): void {
    this.#isStopped = true;
    this.#stopObserving();
    this.#scheduler.stop();
  }

  /** Gives overdue work and work under way a moment to finish, and cancels the rest. */
  async close(): Promise<void> {
    const { host, tuning } = this.#shard.backends;
    const cancel = this.#worksOffBacklog ? ignore : host.setTimer(tuning.closeGraceMs, () => this.#abort.abort());
    if (!this.#isStopped && (this.#isNeglected() || host.elapsedMs() >= this.#sweepAtMs)) this.#cleaning.runIn(0);
    await this.#scheduler.close();
    this.stop();
    await Promise.all(this.#merges.values());
    cancel();
  }

  get #mostBatches(): number {
    return BACKLOG_FAN_INS * this.#shard.backends.tuning.mergeFanIn;
  }

  /**
   * A backlog on opening shows that the merges take longer than the processes live. A process that adds to the backlog
   * therefore finishes its merges before it closes, however long they take.
   */
  get #worksOffBacklog(): boolean {
    return this.#foundBacklog && this.#hasAppended;
  }

  /** Whether a lease has lapsed, or garbage is left that its own process should have deleted by now. */
  #isNeglected(): boolean {
    const { machine, backends } = this.#shard;
    const { state } = machine;
    const nowMs = machine.nowMs();
    const isLeftOver = ({ atMs }: { atMs: number }): boolean => atMs + backends.tuning.upkeepRetryMs <= nowMs;
    return !machine.isGone && (expireLeases(state, nowMs) !== undefined || dueGarbage(state, nowMs).some(isLeftOver));
  }

  #noticed({ seqno }: ShardState, change: Change | undefined, isOwn: boolean): void {
    if (change?.merge) {
      this.#merger = isOwn ? 'this process' : 'another';
      this.#stepsInAtMs = undefined;
    }
    // The merge starts from a timer, because this observer may be running under the log's lock.
    if (change?.append && !isOwn && this.#merger === 'this process') this.#merging.runIn(0);
    if (!change || change.since !== undefined || change.append || change.merge) this.#scheduleReclaim();
    // A short-lived process never reaches the hourly search for leaks, so the writer of every 256th log entry searches, once.
    if (isOwn && !this.#hasSwept && seqno % this.#shard.backends.tuning.checkpointEntries === 0) this.#sweepAtMs = 0;
  }

  #scheduleReclaim(): void {
    this.#reclaiming.runWithin(2 * this.#shard.backends.tuning.upkeepDelayMs);
  }

  /**
   * Whether to leave a due merge to the process that made the last merge. Rival merges would waste their work, so each
   * process draws a time at which it steps in. Before the first merge of a busy log, the draw picks who makes it.
   */
  #leavesToOther(waitingBatches: number): boolean {
    const { machine, backends } = this.#shard;
    const { host, tuning } = backends;
    if (this.#merger ? this.#merger === 'this process' : !machine.contention.hasRivals) return false;
    this.#stepsInAtMs ??= host.elapsedMs() + tuning.mergeTakeoverMs * ((this.#merger ? 1 : 0) + host.random());
    const leftMs = this.#stepsInAtMs - host.elapsedMs();
    if (leftMs <= 0 || waitingBatches > this.#mostBatches) return false;
    this.#reclaiming.runIn(leftMs);
    return true;
  }

  /** Starts a merge if one is due. A merge to cancel retractions counts only if it reads `reclaimBytes` at most. */
  #startMerges(reclaimBytes: number): void {
    const { machine, backends } = this.#shard;
    if (this.#isStopped || this.#merges.size >= MERGES_AT_ONCE || backends.host.elapsedMs() < this.#pausedUntilMs)
      return;
    const { state } = machine;
    const claims = [...claimsOf(state), ...this.#merges.keys()];
    const waiting = unclaimed(state.batches, claims);
    const reclaimed = reclaimBytes > 0 ? planReclaim(state, claims) : undefined;
    const inputs =
      reclaimed && totalsOf(reclaimed).bytes <= reclaimBytes
        ? reclaimed
        : planTier(waiting, backends.tuning.mergeFanIn);
    if (!inputs || this.#leavesToOther(waiting.length)) return;
    const claim = claimOn(inputs, false);
    const merge = outsideContext(() => this.#merge(inputs).catch((error) => this.#failed(error))).then(() => {
      this.#merges.delete(claim);
      this.#startMerges(0);
    });
    this.#merges.set(claim, merge);
  }

  async #merge(inputs: readonly Batch[]): Promise<void> {
    const { signal } = this.#abort;
    const written = await mergeBatches(this.#shard, { inputs, forced: false, signal });
    if (written === undefined) return;
    this.#merger = 'this process';
    await deleteGarbage(this.#shard, { signal, isBackground: true });
  }

  async #clean(): Promise<void> {
    const { machine, backends } = this.#shard;
    const options = { signal: this.#abort.signal, isBackground: true };
    this.#owesCleaning = false;
    const { leases } = machine.state;
    const expired =
      expireLeases(machine.state, machine.nowMs()) && (await machine.commit(expireLeases, options)).change;
    // Any lease but a claim on a job may have left blobs. One with a `since` can be a reader's or a replace's.
    if (expired?.leases?.some(([id]) => leases.get(id)?.job === undefined)) this.#sweepAtMs = 0;
    this.#startMerges(this.#worksOffBacklog ? Infinity : QUICK_MERGE_BYTES);
    if (backends.host.elapsedMs() >= this.#sweepAtMs) {
      this.#hasSwept = true;
      await sweep(this.#shard, '', options);
      this.#sweepAtMs = backends.host.elapsedMs() + backends.tuning.leakSearchMs;
    }
    await deleteGarbage(this.#shard, options);
  }

  #scheduleRound(): void {
    const { host, tuning } = this.#shard.backends;
    this.#round.runIn(tuning.leaseDurationMs * (0.5 + host.random() / 2));
  }

  async #makeRound(): Promise<void> {
    const { machine, backends } = this.#shard;
    const { signal } = this.#abort;
    this.#scheduleRound();
    // Without this check, each idle cache would send its own query here, on top of the store's shared poll.
    if (!machine.isPolled) await machine.sync(signal);
    await this.#clean();
    const { seqno } = machine.state;
    if (seqno === this.#seqnoAtLastRound && seqno > this.#trimmedSeqno) {
      await machine.trimLog(backends.tuning.quietLogEntries, signal);
      this.#trimmedSeqno = machine.state.seqno;
    }
    this.#seqnoAtLastRound = machine.state.seqno;
    this.#startMerges(Infinity);
  }

  #failed(error: unknown): void {
    const { backends } = this.#shard;
    this.#pausedUntilMs = backends.host.elapsedMs() + backends.tuning.upkeepRetryMs;
    if (hasCode(error, 'ShardDropped', 'Closed')) this.stop();
    else if (!this.#abort.signal.aborted) backends.report(error);
  }
}
