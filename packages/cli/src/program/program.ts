import { hasCode, ignore } from '@varve/base';
import { Command, CommanderError } from 'commander';
import manifest from '../../../../package.json' with { type: 'json' };
import { compact } from '../commands/compact.ts';
import { drop } from '../commands/drop.ts';
import { exportCommand } from '../commands/export.ts';
import { gc } from '../commands/gc.ts';
import { importCommand } from '../commands/import.ts';
import { inspect } from '../commands/inspect.ts';
import { invalidate } from '../commands/invalidate.ts';
import { list } from '../commands/list.ts';
import { get, keys, trace } from '../commands/read.ts';
import { release } from '../commands/release.ts';
import { deleteCommand, edit } from '../commands/repair.ts';
import { retire } from '../commands/retire.ts';
import { verify } from '../commands/verify.ts';
import { watch } from '../commands/watch.ts';
import type { Subcommand } from '../invocation/command.ts';
import { type GlobalFlags, Invocation } from '../invocation/invocation.ts';
import { Output, PipeClosed } from '../terminal/output.ts';
import { escapeControls, forStderr, withoutSecrets } from '../terminal/text.ts';
import { Exit, type ExitCode, usageError } from '../usage/exit.ts';
import { storeOptions } from '../usage/location.ts';

const SUBCOMMANDS: readonly Subcommand[] = [
  list,
  inspect,
  compact,
  gc,
  verify,
  retire,
  get,
  keys,
  trace,
  watch,
  edit,
  deleteCommand,
  invalidate,
  release,
  exportCommand,
  importCommand,
  drop,
];

const EXAMPLES = ['list --dir .varve', 'inspect plans --consensus postgres://db/app --blob s3://bucket'];
const EXIT_CODES = `
Exit codes:
  0  done                       2  wrong usage
  1  failed, or damage found    3  compacted as far as a hold allowed`;

export async function run(args: readonly string[]): Promise<ExitCode> {
  let exitCode: ExitCode = Exit.done;
  // `--json` is looked for here, because Commander may fail on an earlier argument before it reaches the flag.
  const mentionsJson = args.slice(0, args.includes('--') ? args.indexOf('--') : undefined).includes('--json');
  const outputError = (text: string, write: (text: string) => void): void => write(printable(text));
  const program = new Command('cache-admin')
    .description("See, fix and move Varve's shards, caches and catalogs.")
    .usage('<command> [name] [options]')
    .exitOverride()
    .configureHelp({ showGlobalOptions: true, subcommandTerm: (command: Command): string => command.name() })
    .configureOutput(mentionsJson ? { writeErr: ignore } : { outputError })
    .showHelpAfterError('Add --help for usage and examples.')
    .addHelpText('after', `${examplesOf(EXAMPLES)}\n${EXIT_CODES}`);
  for (const option of storeOptions) program.addOption(option);
  program.option('--json', 'print the result as JSON').version(manifest.version, undefined, 'print the version');

  const output = new Output(() => program.opts().json === true);
  for (const subcommand of SUBCOMMANDS) {
    const command = program
      .command(subcommand.usage)
      .summary(subcommand.summary)
      .description(`${subcommand.summary}. ${subcommand.details}`)
      .addHelpText('after', examplesOf(subcommand.examples))
      .action(async () => {
        const invocation = new Invocation(command.optsWithGlobals<GlobalFlags>(), output);
        exitCode = await invoke(invocation, () =>
          subcommand.run(invocation, command.processedArgs.flat(), command.opts()),
        );
      });
    for (const option of subcommand.options ?? []) command.addOption(option);
  }
  try {
    await program.parseAsync(args, { from: 'user' });
    return exitCode;
  } catch (error) {
    if (!(error instanceof CommanderError)) throw error;
    if (error.exitCode === 0) return Exit.done;
    if (mentionsJson) new Output(() => true).error(usageError(complaintOf(error)));
    return Exit.usage;
  }
}

function complaintOf({ code, message }: CommanderError): string {
  if (code === 'commander.help') return 'Give a command. `cache-admin --help` lists them.';
  return message.replace(/^error: /, '').replaceAll('\n', ' ');
}

async function invoke(invocation: Invocation, work: () => Promise<ExitCode>): Promise<ExitCode> {
  try {
    return await work();
  } catch (error) {
    if (error instanceof PipeClosed) return Exit.done;
    const { output } = invocation;
    output.error(error);
    return hasCode(error, 'InvalidArgument') ? Exit.usage : Exit.failed;
  } finally {
    await invocation.close();
  }
}

function examplesOf(examples: readonly string[]): string {
  return `\nExample${examples.length > 1 ? 's' : ''}:\n${examples.map((example) => `  cache-admin ${example}`).join('\n')}`;
}

/** Makes Commander's errors safe to print. They repeat the bad argument, which may be a URL with a password. */
function printable(text: string): string {
  return withoutSecrets(text).split('\n').map(escapeControls).map(forStderr).join('\n');
}
