import { type Call, quote, VarveError } from '@varve/base';
import type { GroupCommand } from '../log/commit.ts';
import { retimed } from '../part/part.ts';
import { append } from '../state/batch-commands.ts';
import type { ShardState } from '../state/state.ts';
import { link } from './link.ts';
import { checkOverflow, mayOverflow } from './overflow.ts';
import { type Member, Staging } from './staging.ts';

/**
 * Appends additions that have one time, at whatever is the greatest `upper` of the members when the commit lands, and
 * returns that time. The updates are not uploaded again, however many races the commit loses.
 */
export function appendNext(members: readonly Member[], call: Call): Promise<number> {
  return Staging.run(members, call, { link: (staging) => linkNext(staging, call) });
}

async function linkNext(staging: Staging, call: Call): Promise<number> {
  const { members } = staging;
  for (const backoff = members[0].shard.backends.backoff(); ; ) {
    // If another writer appends between this check and the commit, diffs that may overflow have to be checked again.
    const checkedUppers = members.map(({ shard }) => shard.machine.state.upper);
    for (const [index, { shard }] of members.entries()) await checkOverflow(shard, staging.runs(index), call.signal);
    const isUnchecked = (state: ShardState, index: number): boolean =>
      state.upper !== checkedUppers[index] && mayOverflow(state, staging.runs(index));
    const command: GroupCommand = (states) => {
      const ts = Math.max(...states.map(nextTimeOf));
      if (states.some(isUnchecked)) return undefined;
      return states.map((state, index) => {
        const runs = retimed(staging.runs(index), ts);
        return append(state, { expectedUpper: state.upper, newUpper: ts + 1, runs, leases: staging.leases(index) });
      });
    };
    const { before, changes } = await link(members, command, call, { staging });
    if (changes) return Math.max(...before.map(nextTimeOf));
    if (backoff.mayRetry()) continue;
    const message = `Other writers kept changing shard ${quote(before[before.findIndex(isUnchecked)].name)} while its very large diffs were checked for overflow. Try again, or use smaller diffs.`;
    throw new VarveError('Unavailable', message);
  }
}

/** The time of an append that gives no bounds. Throws if the shard has no time left. */
export function nextTimeOf({ name, upper }: ShardState): number {
  if (upper < Number.MAX_SAFE_INTEGER) return upper;
  if (upper === Infinity)
    throw new VarveError('Closed', `Shard ${quote(name)} is closed: its upper is Infinity. Write to another shard.`);
  throw new VarveError(
    'LimitExceeded',
    `Shard ${quote(name)} has used up the safe integers as times. Write to another shard.`,
  );
}
