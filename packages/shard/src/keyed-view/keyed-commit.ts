import type { Backoff, Sequence } from '@varve/base';
import type { Race } from '../log/contention.ts';
import { countLoss } from '../log/lock.ts';
import type { CommitOptions } from '../log/machine.ts';
import type { StoredShard } from '../log/stored-shard.ts';
import { type Run, retimed } from '../part/part.ts';
import { append } from '../state/batch-commands.ts';
import { type Change, type Edits, edited } from '../state/change.ts';
import { settingRetainMs } from '../state/history.ts';
import type { ShardState } from '../state/state.ts';
import type { Keyed } from './keyed-rows.ts';
import type { Row } from './row.ts';
import { StagedWrite } from './staged-write.ts';
import type { ViewContents } from './view-contents.ts';

/** What one commit changes. No row may be listed twice, and the lists must not change once a plan returns them. */
export interface Mutation {
  readonly insert?: readonly Row[];
  /** Rows of the view's entries, so that a retraction repeats the stored bytes. */
  readonly retract?: readonly Row[];
  readonly meta?: Edits<string> | undefined;
  readonly note?: string | undefined;
  /** How long the shard keeps history from this commit on, or `null` for none. By default the setting stays. */
  readonly retainMs?: number | null | undefined;
}

/**
 * Works out a commit from the view as it is now. It may run many times, and its last run is the one that counts.
 *
 * A plan may include writes that were made after the commit began only while `mayTakeMore` is true. It turns false once
 * the commit uploads, or a steady stream of writes would keep the commit uploading. It also turns false once the plan
 * finds nothing to do, because a read checks that finding, and must begin after the writes were made.
 */
export type Plan = (mayTakeMore: boolean) => Mutation | undefined;

/** The result of running the plan on the view whose `upper` was `lower`. */
interface Planned {
  readonly lower: number;
  readonly mutation: Mutation;
  /** Undefined while the rows need an upload. */
  runs: readonly Run[] | undefined;
}

/** One commit of a keyed view. It plans in memory, perhaps under the log's lock, and leaves the lock for all I/O. */
export class KeyedCommit<E extends Keyed> {
  readonly #shard: StoredShard;
  readonly #contents: ViewContents<E>;
  /** The view's queue for every task that changes its contents. */
  readonly #moves: Sequence;
  readonly #plan: Plan;
  readonly #call: CommitOptions;
  readonly #race: Race;
  readonly #staged: StagedWrite;
  #planned: Planned | undefined;
  /** Why the last attempt ended without a change. */
  #obstacle: 'download' | 'upload' | 'nothing to do' = 'download';
  #mayTakeMore = true;
  /** Whether the log has been read since `#mayTakeMore` turned false, which confirms a plan that has nothing to do. */
  #hasRead = false;

  constructor(shard: StoredShard, contents: ViewContents<E>, moves: Sequence, plan: Plan, call: CommitOptions) {
    this.#shard = shard;
    this.#contents = contents;
    this.#moves = moves;
    this.#plan = plan;
    this.#call = call;
    this.#race = shard.machine.newRace(call);
    this.#staged = new StagedWrite(shard, call);
  }

  async run(): Promise<void> {
    const { upload } = this.#staged;
    try {
      if (await this.#commit()) upload.finish();
      else await upload.abandon(undefined);
    } catch (error) {
      await upload.abandon(error);
      throw error;
    }
  }

  /** False if there was nothing to commit. */
  async #commit(): Promise<boolean> {
    const { backends, machine } = this.#shard;
    const call = this.#call;
    // The first download and the first upload are part of the work. Only a repeat means that a rival was faster.
    const met = new Set<string>();
    let backoff: Backoff | undefined;
    while (!(await this.#moves.run(() => this.#attempt(), call.signal))) {
      if (this.#race.mustGiveWay) {
        await this.#race.giveWay();
        continue;
      }
      const obstacle = this.#obstacle;
      if (obstacle === 'nothing to do' && this.#hasRead) return false;
      if (met.has(obstacle)) {
        backoff ??= backends.backoff();
        countLoss([machine], { backoff });
      }
      met.add(obstacle);
      if (obstacle === 'download') await this.#moves.run(() => this.#contents.catchUp(call.signal), call.signal);
      else if (obstacle === 'upload') await this.#upload(this.#planned as Planned);
      else {
        this.#mayTakeMore = false;
        await machine.commit(() => undefined, call);
        this.#hasRead = true;
      }
    }
    return true;
  }

  async #upload(planned: Planned): Promise<void> {
    this.#mayTakeMore = false;
    planned.runs = await this.#staged.uploadedRunsFor(planned.mutation);
  }

  /** Tries to commit, and shows a commit that lands in the view. That reads only memory, and so cannot fail. */
  async #attempt(): Promise<boolean> {
    const contents = this.#contents;
    const { change } = await this.#shard.machine.tryCommit((state) => this.#changeFor(state), this.#call, this.#race);
    if (!change?.append) return false;
    const { upper, runs } = change.append;
    const meta = edited(contents.meta, change.meta);
    await contents.showStep({ upper, runs: this.#staged.local(runs), meta, note: change.note }, 'own');
    return true;
  }

  /** The change to commit on `state`. If there is none, or it needs I/O, sets `#obstacle` and returns nothing. */
  async #changeFor(state: ShardState): Promise<Change | undefined> {
    this.#obstacle = 'download';
    if (!this.#contents.catchUpInMemory()) return undefined;

    this.#obstacle = 'nothing to do';
    const lower = this.#contents.upper;
    if (this.#planned?.lower !== lower) {
      const mutation = this.#runPlan();
      this.#planned = mutation && { lower, mutation, runs: await this.#staged.runsInMemoryFor(mutation) };
    }
    if (!this.#planned) return undefined;

    this.#obstacle = 'upload';
    const { mutation, runs } = this.#planned;
    if (!runs) return undefined;
    const history = settingRetainMs(state, mutation.retainMs, this.#shard.machine.nowMs());
    return append(state, {
      expectedUpper: lower,
      newUpper: lower + 1,
      runs: retimed(runs, lower),
      leases: this.#staged.upload.leases,
      meta: history?.meta ? [...(mutation.meta ?? []), ...history.meta] : mutation.meta,
      holds: history?.holds,
      note: mutation.note,
    });
  }

  /** Runs the plan. An error counts only once the log has been read, since the view may have been out of date. */
  #runPlan(): Mutation | undefined {
    try {
      return this.#plan(this.#mayTakeMore);
    } catch (error) {
      if (this.#hasRead) throw error;
      return undefined;
    }
  }
}
