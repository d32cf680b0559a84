import type { Option } from 'commander';
import type { ExitCode } from '../usage/exit.ts';
import type { Invocation } from './invocation.ts';

/** One subcommand. `Flags` are its own options, as commander names them. */
export interface Subcommand<Flags = object> {
  /** The name and the arguments, in commander's notation. */
  readonly usage: string;
  readonly summary: string;
  /** What `--help` says beyond the summary. */
  readonly details: string;
  readonly options?: readonly Option[];
  /** Example command lines, without the program's name. */
  readonly examples: readonly string[];
  run(invocation: Invocation, args: string[], flags: Flags): Promise<ExitCode>;
}
