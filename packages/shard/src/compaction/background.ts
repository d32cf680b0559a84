import { hasCode, ignore, LinkedAbort } from '@varve/base';
import { deleteGarbage, sweep } from '../gc/gc.ts';
import type { StoredShard } from '../log/stored-shard.ts';
import type { Change } from '../state/change.ts';
import { expireLeases } from '../state/lease-commands.ts';
import { type Batch, type Claim, claimOn, claimsOf } from '../state/state.ts';
import { mergeBatches } from './merge-batches.ts';
import { planReclaim, planTier, unclaimed } from './plan.ts';

// With two merges at once, small merges go on beside a long one.
const MERGES_AT_ONCE = 2;
// Without a delay, overwriting one key of a small shard would merge all of it after every write.
const RECLAIM_DELAY_MS = 1000;
// How long a merge that is due is left to the process that made the previous merge.
const TAKEOVER_MS = 1000;
const FAILURE_PAUSE_MS = 5000;
const SWEEP_INTERVAL_MS = 3_600_000;
const CLOSE_GRACE_MS = 2000;
const BACKLOG_FAN_INS = 16;

/**
 * Compaction and GC for one open shard.
 *
 * The process that appends does the merging. When several processes append, the process that made the last merge makes
 * the next, and the others step in only if it falls behind. Every process also makes an occasional round, which cleans
 * up after dead processes: lapsed leases, unfinished merges and undeleted garbage.
 */
export class BackgroundMaintenance {
  readonly #shard: StoredShard;
  readonly #abort = new LinkedAbort();
  readonly #merges = new Map<Claim, Promise<void>>();
  readonly #stopObserving: () => void = ignore;
  #round: Promise<void> | undefined;
  #cancelRound = ignore;
  #cancelReclaim: (() => void) | undefined;
  #cancelLook: (() => void) | undefined;
  /** Who made the last merge that this process has seen. */
  #merger: 'this process' | 'another' | undefined;
  /** Since when a merge has been due, and left to another process. */
  #leftSinceMs: number | undefined;
  #stopped: boolean;
  #pausedUntilMs = 0;
  #sweepAtMs: number;
  #seqnoAtLastRound = 0;
  #trimmedSeqno = 0;

  constructor(shard: StoredShard) {
    this.#shard = shard;
    const { host, maintenance } = shard.backends;
    this.#stopped = !maintenance;
    this.#sweepAtMs = host.elapsedMs() + host.random() * SWEEP_INTERVAL_MS;
    if (this.#stopped) return;
    this.#stopObserving = shard.machine.observe((_, change, isOwn) => this.#noticed(change, isOwn));
    this.#scheduleRound();
  }

  /**
   * Called after each append of this process. It waits only if merging has fallen far behind, and it never fails, as
   * the append is durable by now.
   */
  async appended(): Promise<void> {
    await this.#guard(async () => this.#startMerges(false));
    const { machine, backends } = this.#shard;
    // On a store that answers without I/O, a loop of appends would otherwise starve merges and lease renewals.
    await backends.host.pace();
    const limit = BACKLOG_FAN_INS * backends.tuning.mergeFanIn;
    if (this.#merges.size === 0 || machine.state.batches.length <= limit) return;
    const waiting = unclaimed(machine.state.batches, claimsOf(machine.state));
    if (waiting.length > limit) await Promise.race(this.#merges.values());
  }

  /** Starts a merge that cancels retractions now, if there are enough retractions to make it worthwhile. */
  reclaim(): void {
    this.#merger = undefined;
    this.#startMerges(true);
  }

  /** Gives work under way a moment to finish, so that a short-lived process does its share, and cancels the rest. */
  async close(): Promise<void> {
    this.#stop();
    const cancel = this.#shard.backends.host.setTimer(CLOSE_GRACE_MS, () => this.#abort.abort());
    await Promise.all([this.#round, ...this.#merges.values()]);
    cancel();
  }

  #stop(): void {
    this.#stopped = true;
    this.#stopObserving();
    this.#cancelRound();
    this.#cancelReclaim?.();
    this.#cancelLook?.();
  }

  #noticed(change: Change | undefined, isOwn: boolean): void {
    if (change?.merge) {
      this.#merger = isOwn ? 'this process' : 'another';
      this.#leftSinceMs = undefined;
    }
    if (change?.append && !isOwn && this.#merger === 'this process') {
      // The merge starts from a timer, because this observer may be running under the log's lock.
      this.#cancelLook ??= this.#shard.backends.host.setTimer(0, () => {
        this.#cancelLook = undefined;
        this.#startMerges(false);
      });
    }
    if (!change || change.since !== undefined || change.append || change.merge) this.#scheduleReclaim();
  }

  #scheduleReclaim(): void {
    const { host } = this.#shard.backends;
    this.#cancelReclaim ??= host.setTimer(RECLAIM_DELAY_MS * (1 + host.random()), () => {
      this.#cancelReclaim = undefined;
      this.#startMerges(true);
    });
  }

  /** Whether to leave a due merge to the process that made the last merge. Rival merges would waste their work. */
  #leavesToOther(waitingBatches: number): boolean {
    if (this.#merger !== 'another') return false;
    const { host, tuning } = this.#shard.backends;
    this.#leftSinceMs ??= host.elapsedMs();
    this.#scheduleReclaim();
    return host.elapsedMs() - this.#leftSinceMs < TAKEOVER_MS && waitingBatches <= BACKLOG_FAN_INS * tuning.mergeFanIn;
  }

  #startMerges(reclaim: boolean): void {
    const { machine, backends } = this.#shard;
    if (this.#stopped || this.#merges.size >= MERGES_AT_ONCE || backends.host.elapsedMs() < this.#pausedUntilMs) return;
    const { state } = machine;
    const claims = [...claimsOf(state), ...this.#merges.keys()];
    const waiting = unclaimed(state.batches, claims);
    const inputs = (reclaim && planReclaim(state, claims)) || planTier(waiting, backends.tuning.mergeFanIn);
    if (!inputs || this.#leavesToOther(waiting.length)) return;
    const claim = claimOn(inputs, false);
    const merge = this.#guard(() => this.#merge(inputs)).then(() => {
      this.#merges.delete(claim);
      this.#startMerges(false);
    });
    this.#merges.set(claim, merge);
  }

  async #merge(inputs: readonly Batch[]): Promise<void> {
    const { signal } = this.#abort;
    const written = await mergeBatches(this.#shard, { inputs, forced: false, signal });
    if (written === undefined) return;
    this.#merger = 'this process';
    await deleteGarbage(this.#shard, signal);
  }

  #scheduleRound(): void {
    const { host, tuning } = this.#shard.backends;
    this.#cancelRound = host.setTimer(tuning.leaseDurationMs * (0.5 + host.random() / 2), () => {
      this.#round = this.#guard(() => this.#makeRound()).then(() => {
        if (!this.#stopped) this.#scheduleRound();
      });
    });
  }

  async #makeRound(): Promise<void> {
    const { machine, backends } = this.#shard;
    const { signal } = this.#abort;
    // Without this check, each idle cache would send its own query here, on top of the store's shared poll.
    const isNeeded = !machine.isPolled || expireLeases(machine.state, machine.nowMs());
    if (isNeeded && (await machine.commit(expireLeases, { signal })).change) this.#sweepAtMs = 0;
    if (backends.host.elapsedMs() >= this.#sweepAtMs) {
      await sweep(this.#shard, '', signal);
      this.#sweepAtMs = backends.host.elapsedMs() + SWEEP_INTERVAL_MS;
    }
    await deleteGarbage(this.#shard, signal);
    const { seqno } = machine.state;
    if (seqno === this.#seqnoAtLastRound && seqno > this.#trimmedSeqno) {
      await machine.trimLog(backends.tuning.quietLogEntries, signal);
      this.#trimmedSeqno = machine.state.seqno;
    }
    this.#seqnoAtLastRound = machine.state.seqno;
    this.#startMerges(true);
  }

  async #guard(work: () => Promise<void>): Promise<void> {
    const { backends } = this.#shard;
    try {
      await work();
    } catch (error) {
      this.#pausedUntilMs = backends.host.elapsedMs() + FAILURE_PAUSE_MS;
      if (hasCode(error, 'ShardDropped', 'Closed')) this.#stop();
      else if (!this.#abort.signal.aborted) backends.report(error);
    }
  }
}
