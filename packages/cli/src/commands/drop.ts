import { hasCode, messageOf, quote, VarveError } from '@varve/base';
import { dropShard } from '@varve/shard/admin';
import { Option } from 'commander';
import type { Subcommand } from '../invocation/command.ts';
import { type Invocation, requireShard } from '../invocation/invocation.ts';
import { showBlobs } from '../terminal/text.ts';
import { Exit, type ExitCode } from '../usage/exit.ts';
import { yesOption } from '../usage/options.ts';

export const drop: Subcommand<{ force?: boolean }> = {
  usage: 'drop <name>',
  summary: 'Remove a shard with all its data',
  details: 'It works on a damaged shard, and whatever holds it has. Open handles then fail with ShardDropped.',
  options: [new Option('--force', "even if this blob store lacks the shard's blobs"), yesOption],
  examples: ['drop plans'],

  async run(invocation: Invocation, [name]: string[], { force }): Promise<ExitCode> {
    const { output, signal } = invocation;
    const store = await invocation.connect('write');
    await requireShard(store, name);
    await invocation.confirm(`Drop shard ${quote(name)} with all its data`);
    const dropped = await dropShard(store.backends, name, signal, force).catch((cause) => {
      if (!hasCode(cause, 'StoreMismatch')) throw cause;
      throw new VarveError('StoreMismatch', messageOf(cause).replace('by force', 'with --force'), { cause });
    });
    const deleted = dropped ?? { blobs: 0, bytes: 0 };
    await output.result({ name, deleted }, [`Dropped ${quote(name)}, and deleted ${showBlobs(deleted)}.`]);
    return Exit.done;
  },
};
