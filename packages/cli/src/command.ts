import { InvalidArgumentError, Option } from 'commander';
import type { ExitCode } from './exit.ts';
import type { Invocation } from './invocation.ts';

/** One subcommand. `Flags` are its own options, as commander names them. */
export interface Subcommand<Flags = object> {
  /** The name and the arguments, in commander's notation. */
  readonly usage: string;
  readonly summary: string;
  /** What `--help` says beyond the summary. */
  readonly details: string;
  readonly options?: readonly Option[];
  /** Without the program's name. */
  readonly examples: readonly string[];
  run(invocation: Invocation, args: string[], flags: Flags): Promise<ExitCode>;
}

export const yesOption = new Option('-y, --yes', 'do not ask first; needed when there is no terminal');
export const dryRunOption = new Option('--dry-run', 'change nothing, and say what would happen');

export function wholeNumber(least: number): (text: string) => number {
  return (text: string): number => {
    if (/^\d{1,9}$/.test(text) && Number(text) >= least) return Number(text);
    throw new InvalidArgumentError(`Give a whole number of at least ${least}.`);
  };
}
