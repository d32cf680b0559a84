import { quote } from '@varve/consensus';
import { exportShard } from '@varve/shard';
import { type Subcommand, yesOption } from '../command.ts';
import { Exit, type ExitCode } from '../exit.ts';
import { writeWhole } from '../files.ts';
import type { Invocation } from '../invocation.ts';
import { PipeClosed } from '../terminal/output.ts';
import { showCount } from '../terminal/text.ts';

export const exportCommand: Subcommand = {
  usage: 'export <name> [file]',
  summary: 'Write a consistent snapshot as JSON Lines',
  details: 'Without a file it goes to stdout. A file appears only once it is whole. It needs no write access.',
  options: [yesOption],
  examples: ['export plans plans.jsonl', 'export plans | gzip > plans.jsonl.gz'],

  async run(invocation: Invocation, [name, file = '-']: string[]): Promise<ExitCode> {
    const { output, signal } = invocation;
    const core = await invocation.open(name, 'read');
    const options = { signal, onFetch: output.progress('Fetching'), onProgress: output.progress('Exporting') };
    const exported = (updates: number): string => `Exported ${showCount(updates, 'update')} of ${quote(name)}`;
    if (file !== '-') {
      const confirmReplacing = (): Promise<void> => invocation.confirm(`Replace the file ${quote(file)}`);
      const report = await writeWhole(file, confirmReplacing, (write) => exportShard(core, { ...options, write }));
      await output.result({ name, file, ...report }, [`${exported(report.updates)} to ${quote(file)}.`]);
      return Exit.done;
    }
    try {
      const { updates } = await exportShard(core, { ...options, write: (text): Promise<void> => output.write(text) });
      output.note(`${exported(updates)}.`);
      return Exit.done;
    } catch (error) {
      // As quiet as any other command, but half a backup must not pass for a whole one.
      if (error instanceof PipeClosed) return Exit.failed;
      throw error;
    }
  },
};
