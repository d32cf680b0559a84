import { quote } from '@varve/base';
import { release as releaseHold, summaryOf } from '@varve/shard/admin';
import type { Subcommand } from '../invocation/command.ts';
import type { Invocation } from '../invocation/invocation.ts';
import { commandLine } from '../terminal/text.ts';
import { Exit, type ExitCode } from '../usage/exit.ts';
import { yesOption } from '../usage/options.ts';
import { notFound } from '../usage/suggestion.ts';

export const release: Subcommand = {
  usage: 'release <name> <hold>',
  summary: 'Release an abandoned hold',
  details:
    "Give a critical hold's name or a reader's lease id, as inspect shows them. The history that it kept can " +
    'then be merged away, and a reader that is still alive fails with LeaseExpired.',
  options: [yesOption],
  examples: ['release orders nightly-report'],

  async run(invocation: Invocation, [name, holdName]: string[]): Promise<ExitCode> {
    const shard = await invocation.open(name, 'write');
    const { holds } = summaryOf(shard.machine.state);
    const hold = holds.find((each) => each.name === holdName);
    if (!hold)
      throw notFound(
        `Shard ${quote(name)}`,
        'hold',
        holdName,
        holds.map((each) => each.name),
      );
    await invocation.confirm(`Release hold ${quote(holdName)}, and the history it keeps from time ${hold.since} on`);
    const since = await releaseHold(shard, hold, invocation.signal);
    await invocation.output.result({ name, released: hold, since }, [
      `Released hold ${quote(holdName)}. Since is now ${since}.`,
      `To free the space: ${commandLine('compact', [name])}`,
    ]);
    return Exit.done;
  },
};
