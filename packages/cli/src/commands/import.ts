import { checkName, quote, VarveError } from '@varve/base';
import { importEntries, readPlainEntries } from '@varve/cache/admin';
import { importShard, isExportHeader, type JsonLine, parseHeader, readJsonLines } from '@varve/shard/admin';
import { Option } from 'commander';
import type { Subcommand } from '../invocation/command.ts';
import { readInput } from '../invocation/files.ts';
import type { Invocation } from '../invocation/invocation.ts';
import { showCount } from '../terminal/text.ts';
import { Exit, type ExitCode, usageError } from '../usage/exit.ts';

export const importCommand: Subcommand<{ generation?: string }> = {
  usage: 'import <name> [file]',
  summary: 'Load an export, or plain entries into a cache',
  details:
    'Without a file it reads stdin. It is all or nothing, and never overwrites. An export goes into a new or empty ' +
    'shard. With --generation, the lines are {"key": …, "value": …}. The store is set up if need be.',
  options: [new Option('-g, --generation <label>', 'the generation for plain entries')],
  examples: ['import plans plans.jsonl', 'import plans entries.jsonl --generation 4f2a91c'],

  async run(invocation: Invocation, [name, file = '-']: string[], { generation }): Promise<ExitCode> {
    checkName("A shard's name", name);
    if (generation !== undefined) checkName('--generation', generation);
    if (file === '-' && process.stdin.isTTY) throw usageError('Name a file to import, or pipe one in.');
    const lines = readJsonLines(readInput(file, invocation.signal, invocation.output.progress('Importing')));
    try {
      const { value: first } = await lines.next();
      if (!first) throw new VarveError('Corrupt', 'The input is empty. Check the file, or the command that made it.');
      if (generation === undefined) await loadExport(invocation, name, first, lines);
      else await loadEntries(invocation, { name, generation }, first, lines);
      return Exit.done;
    } finally {
      await lines.return(undefined);
    }
  },
};

async function loadExport(
  invocation: Invocation,
  name: string,
  first: JsonLine,
  lines: AsyncIterable<JsonLine>,
): Promise<void> {
  if (!isExportHeader(first)) {
    const message = `Line ${first.number} is not the header of an export. For plain {"key", "value"} lines, give --generation.`;
    throw new VarveError('Corrupt', message);
  }
  const header = parseHeader(first);
  const { kind, asOf } = header;
  const updates = await importShard(await invocation.connect('create'), {
    name,
    header,
    lines,
    signal: invocation.signal,
  });
  const text = `Imported ${showCount(updates, 'update')} into ${kind} ${quote(name)}.`;
  await invocation.output.result({ name, kind, asOf, updates }, [text]);
}

async function loadEntries(
  invocation: Invocation,
  target: { name: string; generation: string },
  first: JsonLine,
  rest: AsyncIterable<JsonLine>,
): Promise<void> {
  if (isExportHeader(first))
    throw usageError('This is an export, which has its own generations. Leave out --generation.');
  async function* lines(): AsyncGenerator<JsonLine> {
    yield first;
    yield* rest;
  }
  const entries = await readPlainEntries(lines());
  const added = await importEntries(await invocation.connect('create'), {
    ...target,
    entries,
    signal: invocation.signal,
  });
  const unchanged = entries.size - added;
  await invocation.output.result({ ...target, added, unchanged }, [
    `Imported ${showCount(added, 'entry', 'entries')} into generation ${quote(target.generation)} of cache ${quote(target.name)}.`,
    ...(unchanged > 0 ? [`It had the other ${showCount(unchanged, 'entry', 'entries')} already.`] : []),
  ]);
}
