import { type Call, throwIfAborted } from '@varve/base';
import type { Change } from '../state/change.ts';
import type { ShardState } from '../state/state.ts';
import { appendProposals, countLoss, lockLogs } from './lock.ts';
import type { Machine } from './machine.ts';
import type { Limits } from './shard-log.ts';

/** A change for each shard, or undefined for one that stays as it is. */
type Changes = readonly (Change | undefined)[];

/** A `Command` for several shards. It must be pure, and refuses by returning undefined or by throwing. */
type GroupCommand = (states: readonly ShardState[], nowMs: number) => Changes | undefined;

interface GroupOutcome {
  /** The states that the command last saw, which the shards all had at one instant after the call. */
  readonly before: readonly ShardState[];
  /** The changes that were committed, or undefined if the command refused. */
  readonly changes: Changes | undefined;
}

/** Commits a command's changes to different shards of one store, all or none, under the lock on all of their logs. */
export function commitTogether(
  machines: readonly Machine[],
  command: GroupCommand,
  call: Call = {},
): Promise<GroupOutcome> {
  // Every group enters the machines' queues in the order of their names, so two groups never wait for each other.
  const ordered = machines.toSorted((a, b) => (a.name < b.name ? -1 : 1));
  const enter = (index: number, call: Call): Promise<GroupOutcome> => {
    const next = (limits: Limits): Promise<GroupOutcome> =>
      index + 1 < ordered.length ? enter(index + 1, limits) : run(machines, command, limits);
    return ordered[index].enqueue(next, call);
  };
  return enter(0, call);
}

async function run(machines: readonly Machine[], command: GroupCommand, limits: Limits): Promise<GroupOutcome> {
  for (let behind = machines.filter((machine) => machine.seemsBehind); ; behind = [...machines]) {
    throwIfAborted(limits.signal);
    for (const machine of machines) machine.assertUsable();
    await Promise.all(behind.map((machine) => machine.read(limits)));
    const outcome = await attempt(machines, command, limits);
    if (outcome) return outcome;
    countLoss(machines, limits);
  }
}

/** One attempt under the lock. Returns undefined if there has to be another attempt. */
async function attempt(
  machines: readonly Machine[],
  command: GroupCommand,
  limits: Limits,
): Promise<GroupOutcome | undefined> {
  const lock = await lockLogs(machines, limits);
  if (!lock) return undefined;
  try {
    // If this process was paused and the lock has lapsed, a scan may have moved some machines past the others.
    if (machines.some(({ state }, index) => state.seqno !== lock.tails[index].head.seqno)) return undefined;
    // An earlier entry of unknown outcome must not land after the command refuses, so an empty entry takes its seqno.
    const isUnsettled = machines.some((machine) => machine.isUnsettled);
    const before = machines.map(({ state }) => state);
    const changes = isUnsettled
      ? machines.map((machine) => (machine.isUnsettled ? {} : undefined))
      : command(before, machines[0].nowMs());
    const writes = machines.flatMap((machine, index) => {
      const change = changes?.[index];
      return change ? [[machine, machine.propose(change)] as const] : [];
    });
    if (writes.length === 0) return { before, changes };
    return (await appendProposals(lock, writes, limits)) && !isUnsettled ? { before, changes } : undefined;
  } finally {
    lock.release();
  }
}
