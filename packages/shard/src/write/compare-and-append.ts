import type { Call } from '@varve/base';
import type { StoredShard } from '../log/stored-shard.ts';
import { type Append, append } from '../state/batch-commands.ts';
import type { Change } from '../state/change.ts';
import type { ShardState } from '../state/state.ts';
import type { Additions, AppendOptions } from './additions.ts';
import { commitInTurn, type GroupTurns } from './group-turns.ts';
import { checkOverflow } from './overflow.ts';
import { truncated } from './truncate.ts';
import { Upload } from './upload.ts';

/** One shard of an append. */
export interface Member {
  readonly shard: StoredShard;
  readonly turns: GroupTurns;
  readonly additions: Additions;
}

/**
 * If every member's `upper` is the expected one, appends to all of them in one commit. Returns the uppers that it found,
 * which the shards all had at one instant.
 */
export async function compareAndAppend(
  members: readonly Member[],
  bounds: AppendOptions,
  call: Call,
): Promise<number[]> {
  const { expectedUpper, newUpper } = bounds;
  const isExpected = (upper: number): boolean => upper === expectedUpper;
  // If an upper already differs in this process's state, the conflict is confirmed before anything is uploaded.
  if (!members.every(({ shard }) => isExpected(shard.machine.state.upper))) {
    const uppers = await commit(members, expectedUpper, () => undefined, call);
    if (!uppers.every(isExpected)) return uppers;
  }

  const { signal } = call;
  const uploads = members.map(({ shard }) => new Upload(shard, call));
  const staging = members.map(async ({ shard, additions }, index): Promise<Append> => {
    const written =
      additions.updates.length > 0 ? await uploads[index].writeUpdates(additions.updates, { inline: true }) : [];
    const runs = [...(await truncated(shard, additions, uploads[index], bounds)), ...written];
    await checkOverflow(shard, runs, signal);
    return { expectedUpper, newUpper, runs, leases: [...additions.leases, ...uploads[index].leases] };
  });
  try {
    const requests = await Promise.all(staging);
    const uppers = await commit(members, expectedUpper, (state, index) => append(state, requests[index]), call);
    if (uppers.every(isExpected)) for (const upload of uploads) upload.finish();
    else await Promise.all(uploads.map((upload) => upload.abandon(undefined)));
    return uppers;
  } catch (error) {
    // The uploads must end first. An upload under way could otherwise take its lease after it has been abandoned.
    await Promise.allSettled(staging);
    await Promise.all(uploads.map((upload) => upload.abandon(error)));
    throw error;
  }
}

/** Commits to all members and returns their uppers. A single shard needs no lock while it has no rival writer. */
async function commit(
  members: readonly Member[],
  expectedUpper: number,
  changeOf: (state: ShardState, index: number) => Change | undefined,
  call: Call,
): Promise<number[]> {
  if (members.length === 1) {
    const { before } = await members[0].shard.machine.commit((state) => changeOf(state, 0), call);
    return [before.upper];
  }
  const turns = members.map((member) => member.turns);
  return commitInTurn(turns, expectedUpper, changeOf, call);
}
