import { quote } from '@varve/base';
import { absorbing } from '@varve/cache/admin';
import { exportShard } from '@varve/shard/admin';
import type { Subcommand } from '../invocation/command.ts';
import { writeWhole } from '../invocation/files.ts';
import type { Invocation } from '../invocation/invocation.ts';
import { PipeClosed } from '../terminal/output.ts';
import { showCount } from '../terminal/text.ts';
import { Exit, type ExitCode } from '../usage/exit.ts';
import { yesOption } from '../usage/options.ts';

export const exportCommand: Subcommand = {
  usage: 'export <name> [file]',
  summary: 'Write a consistent snapshot as JSON Lines',
  details: 'Without a file it goes to stdout. A file appears only once it is whole. It needs no write access.',
  options: [yesOption],
  examples: ['export plans plans.jsonl', 'export plans | gzip > plans.jsonl.gz'],

  async run(invocation: Invocation, [name, file = '-']: string[]): Promise<ExitCode> {
    const { output, signal } = invocation;
    const shard = await invocation.open(name, 'read');
    const editsOf = shard.machine.state.kind === 'cache' ? absorbing : undefined;
    const options = { signal, editsOf, onFetch: output.progress('Fetching'), onProgress: output.progress('Exporting') };
    const exported = (updates: number): string => `Exported ${showCount(updates, 'update')} of ${quote(name)}`;
    if (file !== '-') {
      const confirmReplacing = (): Promise<void> => invocation.confirm(`Replace the file ${quote(file)}`);
      const report = await writeWhole(file, confirmReplacing, (write) => exportShard(shard, { ...options, write }));
      await output.result({ name, file, ...report }, [`${exported(report.updates)} to ${quote(file)}.`]);
      return Exit.done;
    }
    try {
      const { updates } = await exportShard(shard, { ...options, write: (text): Promise<void> => output.write(text) });
      output.note(`${exported(updates)}.`);
      return Exit.done;
    } catch (error) {
      // A closed pipe prints no error, but the exit code must show that the backup is incomplete.
      if (error instanceof PipeClosed) return Exit.failed;
      throw error;
    }
  },
};
