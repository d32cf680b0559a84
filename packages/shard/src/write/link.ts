import type { Call } from '@varve/base';
import { commitTogether, type GroupCommand, type GroupOutcome, LOSSES_BEFORE_SHRINKING } from '../log/commit.ts';
import type { ShardState } from '../state/state.ts';
import type { Member, Staging } from './staging.ts';

/**
 * An append to several shards carries inline as much as this many single appends may, and uploads the rest. So it is
 * never much slower to send than one of them, and a rival can read it under the lock.
 */
const INLINE_BATCHES = 4;

export interface LinkOptions {
  /** The runs that the command links, if any. */
  readonly staging?: Staging | undefined;
  /** For an append with bounds, whose caller retries after a conflict. */
  readonly expectedUpper?: number | undefined;
}

/** Commits an append's changes to all of its members or to none, and shares the shards fairly with other appends. */
export async function link(
  members: readonly Member[],
  command: GroupCommand,
  call: Call,
  { staging, expectedUpper }: LinkOptions,
): Promise<GroupOutcome> {
  if (members.length === 1) return linkOne(members[0], command, call);

  const machines = members.map(({ shard }) => shard.machine);
  const { host, tuning } = machines[0].backends;
  const startedAtMs = host.elapsedMs();
  const uppersAtCall = machines.map(({ state }) => expectedUpper ?? state.upper);
  // One claim holds back every rival that shares its shard, so the claim goes on a shard that a rival has appended to.
  const contested = (): Member =>
    members.find((_, index) => machines[index].state.upper > uppersAtCall[index]) ?? members[0];
  const isClaimedBy = (holder: string): boolean => members.some(({ claims }) => claims.holder === holder);
  const givesWay = (): boolean => isClaimedBy('another') && !isClaimedBy('this handle');
  const claim = async (): Promise<void> => {
    if (members.every(({ claims }) => !claims.holder)) await contested().claims.take(startedAtMs, call);
  };
  const prepare = async (losses: number): Promise<void> => {
    const isStruggling = losses >= LOSSES_BEFORE_SHRINKING;
    await staging?.fit(tuning.inlineBatchBytes * (isStruggling ? 1 : INLINE_BATCHES));
    if (givesWay()) for (const { claims } of members) await claims.waitForOther(call.signal);
    else if (isStruggling) await claim();
  };
  const endingClaims: GroupCommand = (states: readonly ShardState[]) =>
    command(states)?.map((change, index) => change && members[index].claims.ending(states[index], change));
  const commit = (): Promise<GroupOutcome> => commitTogether(machines, endingClaims, { ...call, prepare, givesWay });

  let outcome = await commit();
  const isConflict = (): boolean => outcome.before.some(({ upper }) => upper !== (expectedUpper ?? upper));
  if (isConflict() && members.filter(({ claims }) => claims.isStarving(expectedUpper ?? 0, startedAtMs)).length > 0) {
    await claim();
    // A rival may have appended just before the claim was made, so the uppers for the caller's retry are read again.
    outcome = await commit();
  }
  if (outcome.changes) for (const { claims } of members) claims.won();
  else if (isConflict()) for (const [index, { claims }] of members.entries()) claims.lost(outcome.before[index].upper);
  return outcome;
}

async function linkOne({ shard, claims }: Member, command: GroupCommand, call: Call): Promise<GroupOutcome> {
  for (; ; await claims.waitForOther(call.signal)) {
    let holdsBack = false;
    const { before, change } = await shard.machine.commit((state) => {
      const change = command([state])?.[0];
      holdsBack = change !== undefined && claims.awaitsReplace;
      return holdsBack ? undefined : change;
    }, call);
    if (!holdsBack) return { before: [before], changes: change && [change] };
  }
}
