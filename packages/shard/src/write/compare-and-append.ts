import type { Call } from '@varve/base';
import type { GroupCommand } from '../log/commit.ts';
import { append } from '../state/batch-commands.ts';
import type { AppendOptions } from './additions.ts';
import { link } from './link.ts';
import { checkOverflow } from './overflow.ts';
import { type Member, Staging } from './staging.ts';
import { truncated } from './truncate.ts';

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
  const commit = async (command: GroupCommand, staging?: Staging): Promise<number[]> =>
    (await link(members, command, call, { staging, expectedUpper })).before.map(({ upper }) => upper);

  // If an upper already differs in this process's state, the conflict is confirmed before anything is uploaded.
  if (!members.every(({ shard }) => isExpected(shard.machine.state.upper))) {
    const uppers = await commit(() => undefined);
    if (!uppers.every(isExpected)) return uppers;
  }

  return Staging.run(members, call, {
    batchRuns: ({ shard, additions }, upload) => truncated(shard, additions, upload, bounds),
    async link(staging): Promise<number[]> {
      for (const [index, { shard }] of members.entries()) await checkOverflow(shard, staging.runs(index), call.signal);
      const command: GroupCommand = (states) =>
        states.every(({ upper }) => isExpected(upper))
          ? states.map((state, index) =>
              append(state, { expectedUpper, newUpper, runs: staging.runs(index), leases: staging.leases(index) }),
            )
          : undefined;
      return commit(command, staging);
    },
    isLinked: (uppers) => uppers.every(isExpected),
  });
}
