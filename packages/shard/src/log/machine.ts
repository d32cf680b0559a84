import { type Backoff, type Call, CallQueue, throwIfAborted } from '@varve/base';
import { QUEUE_ENTRIES } from '@varve/consensus';
import type { Change } from '../state/change.ts';
import type { ShardState } from '../state/state.ts';
import { appendProposals, countLoss, lockLogs } from './lock.ts';
import { settle } from './settle.ts';
import { type Limits, ShardLog } from './shard-log.ts';

/** For this long after meeting a rival, a writer takes the lock at once, and does not try a single statement first. */
const RACE_MEMORY_MS = 1000;

/** Works out a change. It must be pure, as it may run many times. It refuses by returning undefined or by throwing. */
export type Command = (state: ShardState, nowMs: number) => Change | undefined;

/** A command that may be asynchronous. It can run under the log's lock, so it must not wait for either store. */
export type Planner = (state: ShardState) => Change | undefined | Promise<Change | undefined>;

export interface Outcome {
  /** The state that the command last saw. */
  readonly before: ShardState;
  /** The change that was committed, or undefined if the command refused. */
  readonly change: Change | undefined;
}

export interface CommitOptions extends Call {
  /** Nobody waits for the commit. */
  readonly isBackground?: boolean | undefined;
  /** Shares a timeout with the caller's own loop. */
  readonly backoff?: Backoff | undefined;
  readonly checkpoint?: boolean | undefined;
}

/** One commit, once it is at the front of the queue. */
interface Commit extends Limits {
  readonly checkpoint: boolean | undefined;
  /** Whether the log has been read since the call, so that the state is no older than the call. */
  hasRead: boolean;
}

/**
 * Runs commands against one shard's log, one at a time. A command's change is applied at most once.
 *
 * A writer without rivals sends one statement, which fails if the log has moved. A writer with rivals reads what it has
 * missed, and then waits for the log's lock, under which nobody can get ahead of it.
 */
export class Machine extends ShardLog {
  readonly #commits = new CallQueue(this.backends.host, this.backends.tuning);
  #racedAtMs = -Infinity;

  /** Whether this process has just met another writer, and expects to again. */
  get expectsRival(): boolean {
    return this.backends.host.elapsedMs() - this.#racedAtMs < RACE_MEMORY_MS;
  }

  /** Reads all that was committed before this call. A write of unknown outcome then shows, or never will. */
  async sync(signal?: AbortSignal): Promise<ShardState> {
    throwIfAborted(signal);
    if (this.isUnsettled) await this.commit(() => undefined, { signal });
    else await this.read({ backoff: this.backends.backoff(), signal });
    return this.state;
  }

  /** Resolves once the command's change is durable, or once it has refused a state read after this call. */
  commit(command: Command, options: CommitOptions = {}): Promise<Outcome> {
    return this.#enqueueCommit((commit) => this.#run(command, commit), options);
  }

  /** As `commit`, but it ends as soon as `planner` returns nothing or throws, even on a state that is out of date. */
  tryCommit(planner: Planner, options: CommitOptions = {}): Promise<Outcome> {
    return this.#enqueueCommit((commit) => this.#land(planner, commit), options);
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
    this.#commits.beginClosing();
  }

  override async close(): Promise<void> {
    await this.#commits.drained();
    await super.close();
  }

  #enqueueCommit(run: (commit: Commit) => Promise<Outcome>, options: CommitOptions): Promise<Outcome> {
    const { checkpoint } = options;
    return this.enqueue(
      (limits) => run({ ...limits, backoff: options.backoff ?? limits.backoff, checkpoint, hasRead: false }),
      options,
    );
  }

  /** Runs a command to its end. A change wins only on the latest state, but a refusal needs a read to confirm it. */
  async #run(command: Command, commit: Commit): Promise<Outcome> {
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
      if (outcome.change || isCurrent) return outcome;
      if (!commit.hasRead) await this.#read(commit);
      // An empty entry confirms the state: only the primary can take it, and it uses up an unsettled entry's seqno.
      else hasAppended = (await this.#land(() => (doubtsReads() ? {} : undefined), commit)).change !== undefined;
    }
  }

  /** Plans and sends until a change wins, or until the planner has none. */
  async #land(planner: Planner, commit: Commit): Promise<Outcome> {
    const { host } = this.backends;
    for (let isFirst = true; ; isFirst = false) {
      throwIfAborted(commit.signal);
      this.assertUsable();
      const { expectsRival } = this;
      const catchesUp = isFirst && !commit.hasRead && (expectsRival ? !this.isJustRead : this.seemsBehind);
      if (catchesUp && (await this.catchUp(commit))) commit.hasRead = true;

      // Planning before the lock shows whether the lock is needed, and leaves less to do while other writers wait.
      const planned = await this.#plan(planner);
      if (!planned.change) return planned;
      const outcome = await (expectsRival ? this.#sendLocked(planned, planner, commit) : this.#send(planned, commit));
      if (outcome) return outcome;

      // Losing on an old state shows only that somebody once wrote. Losing right after a read shows an active rival.
      const hasMetRival = commit.hasRead || catchesUp;
      if (hasMetRival) this.#racedAtMs = host.elapsedMs();
      countLoss([this], commit);
      // The next attempt takes the lock, which also reads the rival's few entries.
      if (hasMetRival && !expectsRival) continue;
      const { seqno } = this.state;
      await this.#read(commit);
      // The log has not moved, so the lock failed without a rival, perhaps because the entry took too long to send. The
      // next attempt is a single statement, which has no such time limit.
      if (expectsRival && this.state.seqno === seqno) this.#racedAtMs = -Infinity;
    }
  }

  async #plan(planner: Planner): Promise<Outcome> {
    const before = this.state;
    return { before, change: await planner(before) };
  }

  /** Sends the change as one conditional statement. Returns undefined if another entry got there first. */
  async #send(planned: Outcome, commit: Commit): Promise<Outcome | undefined> {
    if (!planned.change || planned.before !== this.state) return undefined;
    const proposal = this.propose(planned.change, commit.checkpoint);
    return (await this.submit(proposal, () => settle(this.backends, [proposal], commit))) ? planned : undefined;
  }

  /** Takes the lock, plans again if the log has moved, and appends. Undefined if the lock was not taken, or lapsed. */
  async #sendLocked(planned: Outcome, planner: Planner, commit: Commit): Promise<Outcome | undefined> {
    const lock = await lockLogs([this], commit);
    if (!lock) return undefined;
    try {
      commit.hasRead = true;
      const hasMoved = this.state !== planned.before;
      if (this.state.seqno - planned.before.seqno >= QUEUE_ENTRIES) this.sawQueue();
      this.#racedAtMs = hasMoved ? this.backends.host.elapsedMs() : -Infinity;
      const outcome = hasMoved ? await this.#plan(planner) : planned;
      if (!outcome.change) return outcome;
      if (outcome.before !== this.state) return undefined;
      const proposal = this.propose(outcome.change, commit.checkpoint);
      return (await appendProposals(lock, [[this, proposal]], commit)) ? outcome : undefined;
    } finally {
      lock.release();
    }
  }

  async #read(commit: Commit): Promise<void> {
    await this.read(commit);
    commit.hasRead = true;
  }
}
