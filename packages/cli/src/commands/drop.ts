import { quote } from '@varve/consensus';
import { dropShard, whereBlobsAre } from '@varve/shard';
import { type Subcommand, yesOption } from '../command.ts';
import { Exit, type ExitCode } from '../exit.ts';
import { type Invocation, requireShard } from '../invocation.ts';
import { showBlobs } from '../terminal/text.ts';

export const drop: Subcommand = {
  usage: 'drop <name>',
  summary: 'Remove a shard with all its data',
  details: 'It works on a damaged shard, and whatever holds it has. Open handles then fail with ShardDropped.',
  options: [yesOption],
  examples: ['drop plans'],

  async run(invocation: Invocation, [name]: string[]): Promise<ExitCode> {
    const { output, signal } = invocation;
    const store = await invocation.connect('write');
    await requireShard(store, name);
    const blobs = await whereBlobsAre(store.env, name, signal);
    if (blobs && !blobs.isHere) {
      output.note(
        `Warning: ${quote(store.env.blobs.location)} lacks this shard's marker. ` +
          `If its blobs are in another bucket, they will stay there, under ${blobs.folder}`,
      );
    }
    await invocation.confirm(`Drop shard ${quote(name)} with all its data`);
    const deleted = (await dropShard(store.env, name, signal)) ?? { blobs: 0, bytes: 0 };
    await output.result({ name, deleted }, [`Dropped ${quote(name)}, and deleted ${showBlobs(deleted)}.`]);
    return Exit.done;
  },
};
