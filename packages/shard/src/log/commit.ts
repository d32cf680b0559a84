import { type Backoff, type Call, throwIfAborted } from '@varve/base';
import type { Change } from '../state/change.ts';
import type { ShardState } from '../state/state.ts';
import { appendProposals, countLoss, lockLogs } from './lock.ts';
import type { Machine } from './machine.ts';
import type { Limits, Proposal } from './shard-log.ts';

/** A change for each shard, or undefined for one that stays as it is. */
export type Changes = readonly (Change | undefined)[];

/** A `Command` for several shards. It must be pure, and refuses by returning undefined or by throwing. */
export type GroupCommand = (states: readonly ShardState[]) => Changes | undefined;

export interface GroupOutcome {
  /** The states that the command last saw, which the shards all had at one instant after the call. */
  readonly before: readonly ShardState[];
  /** The changes that were committed, or undefined if the command refused. */
  readonly changes: Changes | undefined;
}

export interface GroupOptions extends Call {
  /** Awaited before each attempt, with the number of attempts lost so far. It may commit to the shards. */
  readonly prepare?: ((losses: number) => Promise<void>) | undefined;
  /** Asked under the lock, once the logs have been read. True gives up this attempt. */
  readonly givesWay?: (() => boolean) | undefined;
}

/** After one statement and one locked attempt have lost, a group drops its checkpoint and uploads more, to be sent sooner. */
export const LOSSES_BEFORE_SHRINKING = 2;

/**
 * Commits a command's changes to different shards of one store, all or none.
 *
 * Attempts of two kinds alternate. One is a single statement, which may take any time to send, but loses if any of the
 * logs has moved. The other takes the lock on all of the logs, so no rival can get ahead of it, but it must be sent
 * before the lock lapses. Only the lock shows all of the shards at one instant, so a refusal counts only there.
 */
export async function commitTogether(
  machines: readonly Machine[],
  command: GroupCommand,
  options: GroupOptions = {},
): Promise<GroupOutcome> {
  let backoff: Backoff | undefined;
  for (let losses = 0; ; losses++) {
    await options.prepare?.(losses);
    const outcome = await enqueueInAll(machines, options, async (queued) => {
      backoff ??= queued.backoff;
      const limits = { ...queued, backoff };
      throwIfAborted(limits.signal);
      for (const machine of machines) machine.assertUsable();
      const before = machines.map(({ state }) => state);
      const changes = guess(command, before);
      const mayCheckpoint = losses < LOSSES_BEFORE_SHRINKING;
      if (changes && losses % 2 === 0) {
        if (await appendProposals(undefined, propose(machines, changes, mayCheckpoint), limits))
          return { before, changes };
      } else {
        const locked = await attemptLocked(machines, command, limits, options, mayCheckpoint);
        if (locked) return locked;
      }
      await Promise.all(machines.map((machine) => machine.read(limits)));
      // If the winner has made the command refuse, the next attempt ends the call, so it is made even after the timeout.
      const isDecided =
        changes !== undefined &&
        !guess(
          command,
          machines.map(({ state }) => state),
        );
      countLoss(machines, limits, isDecided);
      return undefined;
    });
    if (outcome) return outcome;
  }
}

/** Every group enters the machines' queues in the order of their names, so two groups never wait for each other. */
function enqueueInAll<T>(machines: readonly Machine[], call: Call, task: (limits: Limits) => Promise<T>): Promise<T> {
  const ordered = machines.toSorted((a, b) => (a.name < b.name ? -1 : 1));
  const enter = (index: number, call: Call): Promise<T> =>
    ordered[index].enqueue((limits) => (index + 1 < ordered.length ? enter(index + 1, limits) : task(limits)), call);
  return enter(0, call);
}

/** The command's changes for states that may be out of date, or undefined if they cannot be sent as one statement. */
function guess(command: GroupCommand, states: readonly ShardState[]): Changes | undefined {
  try {
    const changes = command(states);
    // The statement checks only the logs that it appends to.
    return changes?.every(Boolean) ? changes : undefined;
  } catch {
    return undefined;
  }
}

/** Returns undefined if there has to be another attempt. */
async function attemptLocked(
  machines: readonly Machine[],
  command: GroupCommand,
  limits: Limits,
  { givesWay }: GroupOptions,
  mayCheckpoint: boolean,
): Promise<GroupOutcome | undefined> {
  const lock = await lockLogs(machines, limits);
  if (!lock) return undefined;
  try {
    // If this process was paused and the lock has lapsed, a scan may have moved some machines past the others.
    if (machines.some(({ state }, index) => state.seqno !== lock.tails[index].head.seqno)) return undefined;
    // An earlier entry of unknown outcome must not land after the command refuses, so an empty entry takes its seqno.
    const isUnsettled = machines.some((machine) => machine.isUnsettled);
    const before = machines.map(({ state }) => state);
    const changes = isUnsettled ? machines.map((machine) => (machine.isUnsettled ? {} : undefined)) : command(before);
    if (!changes?.some(Boolean)) return { before, changes };
    if (!isUnsettled && givesWay?.()) return undefined;
    const hasWon = await appendProposals(lock, propose(machines, changes, mayCheckpoint), limits);
    return hasWon && !isUnsettled ? { before, changes } : undefined;
  } finally {
    lock.release();
  }
}

/**
 * Shards that are written together come due for their checkpoints together. A group carries one checkpoint at most, as
 * a single append does, and leaves the others to later entries. It starts at a random shard, so that each gets its chance.
 */
function propose(machines: readonly Machine[], changes: Changes, mayCheckpoint: boolean): [Machine, Proposal][] {
  const first = Math.floor(machines[0].backends.host.random() * machines.length);
  const writes: [Machine, Proposal][] = [];
  for (let step = 0; step < machines.length; step++) {
    const index = (first + step) % machines.length;
    const change = changes[index];
    const hasRoom = mayCheckpoint && !writes.some(([, { entry }]) => entry.checkpoint);
    if (change) writes.push([machines[index], machines[index].propose(change, hasRoom ? undefined : false)]);
  }
  return writes;
}
