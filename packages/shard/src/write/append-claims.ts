import { type Call, sleep } from '@varve/base';
import { Claims } from '../log/claims.ts';
import type { StoredShard } from '../log/stored-shard.ts';
import type { Change } from '../state/change.ts';
import type { ShardState } from '../state/state.ts';

/** A handle claims the next append when it meets a conflict after this many in a row. */
const CONFLICTS_BEFORE_CLAIM = 2;
/** Varve 0.2 reads no claim on an append. It writes a note with this prefix instead, and holds back when it sees one. */
const NOTE_PREFIX = 'turn/';

// Each job has the shard's `upper` in its name, so any append makes the claim void.
const appendJob = ({ upper }: ShardState): string => `append at ${upper}`;
const replaceJob = ({ upper }: ShardState): string => `replace at ${upper}`;

/**
 * Keeps `appendAll` and `replace` from losing every race, for one handle on one shard.
 *
 * The winner of a race knows the next `upper` first, and has sent its next append before the loser has heard of its
 * conflict. So a busy caller would win every time. A handle that keeps losing therefore claims the shard's next append,
 * and other callers of `appendAll` hold back until that append has been made or the claim has lapsed.
 *
 * A `replace` has to fetch what its rivals have uploaded, and meanwhile they upload more. It claims the next append
 * too, and since any append can cost it another fetch, every kind of append holds back for its claim.
 */
export class AppendClaims {
  readonly #shard: StoredShard;
  readonly #claims: Claims;
  #ownId: string | undefined;
  /** The last claim that Varve 0.2 has made by a note. Null until this handle watches the log for such notes. */
  #noted: { readonly upper: number; readonly untilMs: number } | undefined | null = null;
  #conflicts = 0;
  /** The `upper` that the last conflict reported, and when. */
  #lastConflict = { upper: -1, atMs: -Infinity };

  constructor(shard: StoredShard) {
    this.#shard = shard;
    this.#claims = new Claims(shard);
  }

  /** Who has a claim on the shard's next append, as far as this process has read the log. */
  get holder(): 'this handle' | 'another' | undefined {
    const { machine, backends } = this.#shard;
    if (this.#noted === null) this.#watchNotes();
    if (this.awaitsReplace) return 'another';
    const id = this.#claims.holderOf(appendJob(machine.state));
    if (id !== undefined) return id === this.#ownId ? 'this handle' : 'another';
    return this.#noted?.upper === machine.state.upper && backends.host.elapsedMs() < this.#noted.untilMs
      ? 'another'
      : undefined;
  }

  /** Whether another handle's `replace` has claimed the next append. */
  get awaitsReplace(): boolean {
    const id = this.#claims.holderOf(replaceJob(this.#shard.machine.state));
    return id !== undefined && id !== this.#ownId;
  }

  async waitForOther(signal: AbortSignal | undefined): Promise<void> {
    const { machine, backends } = this.#shard;
    while (this.holder === 'another') {
      await sleep(backends.host, backends.tuning.claimPollMs, signal);
      await machine.sync(signal);
    }
  }

  /** Claims the next append for a call that began at `startedAtMs`. A slow link or a slow caller gets a longer claim. */
  take(startedAtMs: number, call: Call): Promise<void> {
    const { host, tuning } = this.#shard.backends;
    const callerMs = this.#conflicts > 0 ? startedAtMs - this.#lastConflict.atMs : 0;
    const neededMs = tuning.nextAppendMs + callerMs + 3 * (host.elapsedMs() - startedAtMs);
    return this.#take(appendJob, Math.ceil(Math.min(neededMs, tuning.claimMs)), call);
  }

  takeForReplace(call: Call): Promise<void> {
    return this.#take(replaceJob, this.#shard.backends.tuning.claimMs, call);
  }

  /** Returns `change`, extended to end this handle's claim if the state has one. */
  ending(state: ShardState, change: Change): Change {
    if (this.#ownId === undefined || !state.leases.has(this.#ownId)) return change;
    return { ...change, leases: [...(change.leases ?? []), [this.#ownId, null]] };
  }

  /**
   * Whether a call that has met a conflict should claim the next append. It should if its caller keeps racing, which
   * means that it came back soon enough for a claim to help, and with an `upper` no older than the one last reported.
   */
  isStarving(expectedUpper: number, startedAtMs: number): boolean {
    const { machine, backends } = this.#shard;
    const { upper, atMs } = this.#lastConflict;
    if (expectedUpper < upper || startedAtMs - atMs > backends.tuning.claimMs) this.#conflicts = 0;
    return this.#conflicts >= CONFLICTS_BEFORE_CLAIM && machine.state.upper > upper;
  }

  /** A repeated conflict at the same `upper` is not another lost race. */
  lost(upper: number): void {
    if (upper > this.#lastConflict.upper) this.#conflicts++;
    this.#lastConflict = { upper, atMs: this.#shard.backends.host.elapsedMs() };
  }

  won(): void {
    this.#conflicts = 0;
  }

  async #take(jobOf: (state: ShardState) => string, durationMs: number, call: Call): Promise<void> {
    const note = NOTE_PREFIX + this.#shard.backends.host.randomId();
    this.#ownId = (await this.#claims.take(jobOf, { durationMs, note }, call)) ?? this.#ownId;
  }

  #watchNotes(): void {
    const { machine, backends } = this.#shard;
    this.#noted = undefined;
    machine.observe(({ upper }, change) => {
      if (!change?.note?.startsWith(NOTE_PREFIX) || change.leases) return;
      this.#noted = { upper, untilMs: backends.host.elapsedMs() + backends.tuning.nextAppendMs };
    });
  }
}
