import { type Call, sleep } from '@varve/base';
import { commitTogether } from '../log/commit.ts';
import type { Machine } from '../log/machine.ts';
import type { StoredShard } from '../log/stored-shard.ts';
import type { Change } from '../state/change.ts';
import type { ShardState } from '../state/state.ts';

/** A handle asks for a turn when it meets a conflict after this many in a row. */
const LOSSES_BEFORE_TURN = 2;
/** How long others wait for a handle that has asked for a turn and does not use it. */
const TURN_MS = 250;
const LOOK_AGAIN_MS = 10;
const NOTE_PREFIX = 'turn/';

/**
 * Keeps appends to several shards fair, for one handle on one of them.
 *
 * The winner of a race knows the next `upper` first, and queues for the lock again before the loser has heard of its
 * conflict. So a busy caller would win every time. A handle that keeps losing therefore leaves a note in the log, and
 * the other handles hold back until `upper` has moved or `TURN_MS` has passed. Safety never rests on a turn.
 */
export class GroupTurns {
  readonly shard: StoredShard;
  #note: string | undefined;
  #othersTurn: { readonly upper: number; readonly untilMs: number } | undefined;
  #losses = 0;
  #lostAtUpper = -1;

  constructor(shard: StoredShard) {
    this.shard = shard;
  }

  /** Starts to watch for other handles' notes, on the first call. Returns this handle's own note. */
  join(): string {
    if (this.#note) return this.#note;
    const { backends, machine } = this.shard;
    machine.observe(({ upper }, change) => {
      if (!change?.note?.startsWith(NOTE_PREFIX) || change.note === this.#note) return;
      this.#othersTurn = { upper, untilMs: backends.host.elapsedMs() + TURN_MS };
    });
    this.#note = NOTE_PREFIX + backends.host.randomId();
    return this.#note;
  }

  get isOthersTurn(): boolean {
    const { backends, machine } = this.shard;
    return this.#othersTurn?.upper === machine.state.upper && backends.host.elapsedMs() < this.#othersTurn.untilMs;
  }

  /** Whether this handle should ask for a turn. A repeated conflict at the same `upper` is not a lost race. */
  get isStarving(): boolean {
    return this.#losses >= LOSSES_BEFORE_TURN && this.shard.machine.state.upper > this.#lostAtUpper;
  }

  lost(upper: number): void {
    if (upper > this.#lostAtUpper) this.#losses++;
    this.#lostAtUpper = upper;
  }

  won(): void {
    this.#losses = 0;
  }
}

/** Commits a change to each shard if all have the expected `upper`, and returns the uppers that it found. */
export async function commitInTurn(
  group: readonly GroupTurns[],
  expectedUpper: number,
  changeOf: (state: ShardState, index: number) => Change | undefined,
  call: Call,
): Promise<number[]> {
  const notes = group.map((turns): Change => ({ note: turns.join() }));
  const machines = group.map(({ shard }): Machine => shard.machine);
  for (;;) {
    let mustWait = false;
    const command = (states: readonly ShardState[]): readonly (Change | undefined)[] | undefined => {
      const isTaken = group.some((turns) => turns.isOthersTurn);
      const isConflict = states.some(({ upper }) => upper !== expectedUpper);
      mustWait = isTaken && !isConflict;
      if (isTaken) return undefined;
      if (isConflict) return group.some((turns) => turns.isStarving) ? notes : undefined;
      return states.map(changeOf);
    };
    const { before, changes } = await commitTogether(machines, command, call);
    if (mustWait) {
      await waitForTurn(group, call.signal);
      continue;
    }
    const uppers = before.map(({ upper }) => upper);
    if (uppers.some((upper) => upper !== expectedUpper))
      for (const [at, turns] of group.entries()) turns.lost(uppers[at]);
    else if (changes?.[0]) for (const turns of group) turns.won();
    return uppers;
  }
}

async function waitForTurn(group: readonly GroupTurns[], signal: AbortSignal | undefined): Promise<void> {
  for (const turns of group) {
    while (turns.isOthersTurn) {
      await sleep(turns.shard.backends.host, LOOK_AGAIN_MS, signal);
      await turns.shard.machine.sync(signal);
    }
  }
}
