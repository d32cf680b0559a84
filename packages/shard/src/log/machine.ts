import { type Backoff, type Call, CallQueue, throwIfAborted } from '@varve/base';
import type { Lock } from '@varve/consensus';
import type { Change } from '../state/change.ts';
import type { ShardState } from '../state/state.ts';
import { Race, Urgency } from './contention.ts';
import { appendProposals, countLoss, lockLogs } from './lock.ts';
import { type Limits, ShardLog } from './shard-log.ts';

/** Works out a change. It must be pure, as it may run many times. It refuses by returning undefined or by throwing. */
export type Command = (state: ShardState, nowMs: number) => Change | undefined;

/** A command that may be asynchronous. It can run under the log's lock, so it must not wait for either store. */
export type Planner = (state: ShardState) => Change | undefined | Promise<Change | undefined>;

export interface CommitResult {
  /** The state that the command last saw. */
  readonly before: ShardState;
  /** The change that was committed, or undefined if the command refused. */
  readonly change: Change | undefined;
}

export interface CommitOptions extends Call {
  /** Nobody waits for the commit, so it gives way to other writers, and later commits may overtake it. */
  readonly isBackground?: boolean | undefined;
  /** A background commit stops giving way once this returns true. */
  readonly isOverdue?: (() => boolean) | undefined;
  /** In place of `isBackground`, for a commit that somebody may come to wait for. */
  readonly urgency?: Urgency | undefined;
  /** Shares a timeout with the caller's own loop. */
  readonly backoff?: Backoff | undefined;
  readonly checkpoint?: boolean | undefined;
}

/** One commit, once it is at the front of the queue. */
interface QueuedCommit extends Limits {
  readonly checkpoint: boolean | undefined;
  readonly race: Race;
  /** Whether the log has been read since the call, so that the state is no older than the call. */
  hasRead: boolean;
}

/**
 * Runs commands against one shard's log, one at a time. A command's change is applied at most once.
 *
 * An attempt is one statement, which fails if the log has moved, or else is made under the log's lock, where nobody can
 * get ahead of it. contention.ts decides when each attempt is made, and of which kind.
 */
export class Machine extends ShardLog {
  readonly #commits = new CallQueue(this.backends.host, this.backends.tuning);
  #isClosing = false;

  /** Reads all that was committed before this call. A write of unknown outcome then shows, or never will. */
  async sync(signal?: AbortSignal): Promise<ShardState> {
    throwIfAborted(signal);
    if (this.isUnsettled) await this.commit(() => undefined, { signal });
    else await this.read({ backoff: this.backends.backoff(), signal });
    return this.state;
  }

  /** Resolves once the command's change is durable, or once it has refused a state read after this call. */
  async commit(command: Command, options: CommitOptions = {}): Promise<CommitResult> {
    for (const race = this.newRace(options); ; await race.giveWay()) {
      const outcome = await this.#enqueueCommit((commit) => this.#run(command, commit), options, race);
      if (!race.mustGiveWay) return outcome;
    }
  }

  /**
   * As `commit`, but it ends as soon as `planner` returns nothing or throws, even on a state that is out of date. A
   * background commit also ends without a change when `race.mustGiveWay`.
   */
  tryCommit(planner: Planner, options: CommitOptions = {}, race = this.newRace(options)): Promise<CommitResult> {
    return this.#enqueueCommit((commit) => this.#land(planner, commit), options, race);
  }

  /** Closing waits for every commit, so from then on none gives way. */
  newRace({ urgency, isBackground, isOverdue }: CommitOptions): Race {
    const { host } = this.backends;
    return new Race(host, urgency ?? new Urgency(host, !isBackground), () => this.#isClosing || isOverdue?.() === true);
  }

  /** Runs `task` after the commits made so far, and before any later one. */
  async enqueue<T>(task: (limits: Limits) => Promise<T>, call: Call): Promise<T> {
    const { backends } = this;
    backends.assertWritable();
    return await this.#commits.run(
      (limited) => task({ ...limited, backoff: backends.backoff(limited.deadlineMs) }),
      call,
    );
  }

  /** Makes the latest entry a checkpoint, and removes all but `keep` entries before it. */
  async trimLog(keep: number, signal?: AbortSignal): Promise<void> {
    const { backends } = this;
    if (!this.isCheckpointed) await this.commit(() => ({}), { checkpoint: true, signal });
    const seqno = this.state.seqno - keep;
    await backends.retry('consensus', () => backends.consensus.truncate(this.name, this.incarnation, seqno), signal);
  }

  /** The commits that closing goes on to make, such as ending leases, count their timeout from this moment. */
  beginClosing(): void {
    this.#isClosing = true;
    this.#commits.beginClosing();
  }

  override async close(): Promise<void> {
    await this.#commits.drained();
    await super.close();
  }

  #enqueueCommit(
    run: (commit: QueuedCommit) => Promise<CommitResult>,
    options: CommitOptions,
    race: Race,
  ): Promise<CommitResult> {
    const { checkpoint } = options;
    return this.enqueue(
      (limits) =>
        run({ ...limits, backoff: options.backoff ?? limits.backoff, checkpoint, race, hasRead: false }).finally(() =>
          this.contention.letGo(),
        ),
      options,
    );
  }

  /** Runs a command to its end. A change wins only on the latest state, but a refusal needs a read to confirm it. */
  async #run(command: Command, commit: QueuedCommit): Promise<CommitResult> {
    let hasAppended = false;
    // A read proves nothing if an earlier entry of this process may still land, or if a standby answered it.
    const doubtsReads = (): boolean =>
      this.isUnsettled || (!hasAppended && this.backends.consensus.mayLag?.(this.name) === true);
    for (;;) {
      let isCurrent = false;
      const outcome = await this.#land((state) => {
        isCurrent = commit.hasRead && !doubtsReads();
        try {
          return command(state, this.nowMs());
        } catch (error) {
          if (isCurrent) throw error;
          return undefined;
        }
      }, commit);
      if (outcome.change || isCurrent || commit.race.mustGiveWay) return outcome;
      if (!commit.hasRead) await this.#read(commit);
      // An empty entry confirms the state: only the primary can take it, and it uses up an unsettled entry's seqno.
      else hasAppended = (await this.#land(() => (doubtsReads() ? {} : undefined), commit)).change !== undefined;
      if (commit.race.mustGiveWay) return outcome;
    }
  }

  /** Plans and sends until a change wins, the planner has none, or the commit has to give way. */
  async #land(planner: Planner, commit: QueuedCommit): Promise<CommitResult> {
    const { host, telemetry } = this.backends;
    const { race } = commit;
    for (;;) {
      throwIfAborted(commit.signal);
      this.assertUsable();
      const startedAtMs = host.elapsedMs();
      const takesLock = race.takesLock(this.contention);
      if (race.isSlow || takesLock) this.contention.holdBack();
      const outcome = await (takesLock ? this.#attemptLocked(planner, commit) : this.#attempt(planner, commit));
      if (outcome?.change) this.contention.neededLock = takesLock;
      if (outcome) return outcome;

      race.lost(host.elapsedMs() - startedAtMs, this.contention);
      // Time spent giving way does not count towards the timeout.
      if (race.insists) countLoss([this], commit);
      else telemetry.conflicts.add(1, { shard: this.name });
      if (race.mustGiveWay) return { before: this.state, change: undefined };
      if (!takesLock) continue;
      const { seqno } = this.state;
      await this.#read(commit);
      if (this.state.seqno === seqno) race.forgetLosses();
    }
  }

  async #plan(planner: Planner): Promise<CommitResult> {
    const before = this.state;
    return { before, change: await planner(before) };
  }

  /** Sends the change as one conditional statement. Returns undefined if another entry got there first. */
  async #attempt(planner: Planner, commit: QueuedCommit): Promise<CommitResult | undefined> {
    const { isBehind, urgency } = commit.race;
    if (isBehind || (!commit.hasRead && !urgency.isUrgent && this.contention.shouldReadFirst)) await this.#read(commit);
    return this.#send(await this.#plan(planner), commit);
  }

  /** Takes the lock, plans again if the log has moved, and appends. Undefined if the lock was not taken, or lapsed. */
  async #attemptLocked(planner: Planner, commit: QueuedCommit): Promise<CommitResult | undefined> {
    // Planning before the lock shows whether the lock is needed, and leaves less to do while other writers wait.
    const planned = await this.#plan(planner);
    if (!planned.change) return planned;
    const lock = await lockLogs([this], commit);
    if (!lock) return undefined;
    try {
      commit.hasRead = true;
      return await this.#send(this.state === planned.before ? planned : await this.#plan(planner), commit, lock);
    } finally {
      lock.release();
    }
  }

  async #send(planned: CommitResult, commit: QueuedCommit, lock?: Lock): Promise<CommitResult | undefined> {
    if (!planned.change) return planned;
    if (planned.before !== this.state) return undefined;
    const proposal = this.propose(planned.change, commit.checkpoint);
    const quiet = !commit.race.urgency.isUrgent;
    return (await appendProposals(lock, [[this, proposal]], commit, { quiet })) ? planned : undefined;
  }

  async #read(commit: QueuedCommit): Promise<void> {
    await this.read(commit);
    commit.hasRead = true;
    commit.race.isBehind = false;
  }
}
