import { quote } from '@varve/base';
import { absorbing } from '@varve/cache/admin';
import { rewindingVersions } from '@varve/catalog/admin';
import { type ExportOptions, exportShard, type OpenShard, timeAt } from '@varve/shard/admin';
import { Option } from 'commander';
import type { Subcommand } from '../invocation/command.ts';
import { writeWhole } from '../invocation/files.ts';
import type { Invocation } from '../invocation/invocation.ts';
import { PipeClosed } from '../terminal/output.ts';
import { showCount } from '../terminal/text.ts';
import { Exit, type ExitCode } from '../usage/exit.ts';
import { timeOrDate, yesOption } from '../usage/options.ts';

export const exportCommand: Subcommand<{ asOf?: number | Date }> = {
  usage: 'export <name> [file]',
  summary: 'Write a consistent snapshot as JSON Lines',
  details: 'Without a file it goes to stdout. A file appears only once it is whole. It needs no write access.',
  options: [
    new Option('--as-of <time>', 'an earlier time: a ts, or a date within retainMs').argParser(timeOrDate),
    yesOption,
  ],
  examples: [
    'export plans plans.jsonl',
    'export plans | gzip > plans.jsonl.gz',
    'export catalog before.jsonl --as-of 2026-03-14T09:30Z',
  ],

  async run(invocation: Invocation, [name, file = '-']: string[], flags): Promise<ExitCode> {
    const { output, signal } = invocation;
    const shard = await invocation.open(name, 'read');
    const asOf = flags.asOf instanceof Date ? await timeAt(shard, flags.asOf, signal) : flags.asOf;
    const options = {
      signal,
      asOf,
      editsOf: metaEditsOf(shard),
      onFetch: output.progress('Fetching'),
      onProgress: output.progress('Exporting'),
    };
    const exported = (updates: number): string =>
      `Exported ${showCount(updates, 'update')} of ${quote(name)}${asOf === undefined ? '' : ` as of time ${asOf}`}`;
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

/** An export has no inbox and no history. So its meta gets a cache's inbox, or a catalog's versions as they then were. */
function metaEditsOf({ machine }: OpenShard): ExportOptions['editsOf'] {
  if (machine.state.kind === 'cache') return ({ meta }) => absorbing(meta, machine.inbox);
  return machine.state.kind === 'catalog' ? rewindingVersions : undefined;
}
