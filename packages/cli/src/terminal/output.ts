import { ignore, messageOf, VarveError } from '@varve/base';
import type { Progress } from '@varve/shard';
import colors from 'picocolors';
import { ProgressBar } from './progress-bar.ts';
import { escapeControls, forStderr, withoutSecrets } from './text.ts';

const WIDEST = 100;
/** Work that ends sooner shows no progress. */
const QUIET_MS = 1000;

/** Thrown when the program that reads stdout has stopped reading, as `head` does. */
export class PipeClosed extends Error {}

/** Results go to stdout, and everything else to stderr. */
export class Output {
  readonly style = colors.createColors(
    process.stdout.isTTY === true && !process.env.NO_COLOR && process.env.TERM !== 'dumb',
  );
  readonly width = Math.min(WIDEST, process.stdout.columns || 80);
  readonly isJson: () => boolean;
  #bar: ProgressBar | undefined;
  #quietUntilMs: number | undefined;

  constructor(isJson: () => boolean) {
    this.isJson = isJson;
    // A failed write is reported to its callback. Without a listener it would end the process as well.
    for (const stream of [process.stdout, process.stderr]) stream.on('error', ignore);
  }

  /** Waits until stdout has taken the text, so that a slow reader slows the command and memory stays bounded. */
  write(text: string): Promise<void> {
    if (process.stdout.isTTY) this.endProgress();
    return new Promise((resolve, reject) => {
      process.stdout.write(text, (error) => {
        if (!error) resolve();
        else if (['EPIPE', 'ERR_STREAM_DESTROYED'].includes(Object(error).code)) reject(new PipeClosed());
        else reject(fileError('write to', 'stdout', error));
      });
    });
  }

  /** Prints a command's only result. A closed pipe is ignored, so that it does not change the exit code. */
  async result(json: unknown, lines: readonly string[]): Promise<void> {
    const text = this.isJson() ? [jsonLine(json)] : lines;
    this.endProgress();
    await this.write(text.map((line) => `${line}\n`).join('')).catch((error) => {
      if (!(error instanceof PipeClosed)) throw error;
    });
  }

  /** Prints part of a result of any length, one line for each item. */
  items<T>(items: readonly T[], toJson: (item: T) => unknown, toText: (item: T) => string): Promise<void> {
    const toLine = this.isJson() ? (item: T): string => jsonLine(toJson(item)) : toText;
    return this.write(items.map((item) => `${toLine(item)}\n`).join(''));
  }

  note(text: string): void {
    this.#toStderr(forStderr(escapeControls(text)));
  }

  error(error: unknown): void {
    const described = describeError(error);
    if (this.isJson()) this.#toStderr(jsonLine({ error: described }));
    else this.note(`cache-admin: ${described.message}`);
  }

  /** A listener for one stage of work. `label` is one short word. */
  progress(label: string): (progress: Progress) => void {
    this.#quietUntilMs ??= performance.now() + QUIET_MS;
    const bar = new ProgressBar(label, this.#quietUntilMs);
    return (progress: Progress): void => {
      if (this.#bar !== bar) this.endProgress();
      this.#bar = bar;
      bar.update(progress);
    };
  }

  endProgress(): void {
    this.#bar?.clear();
  }

  #toStderr(line: string): void {
    this.endProgress();
    process.stderr.write(`${line}\n`);
  }
}

function jsonLine(json: unknown): string {
  return escapeControls(JSON.stringify(json));
}

export function describeError(error: unknown): { code: string; message: string } {
  const code = error instanceof VarveError ? error.code : 'Unexpected';
  return { code, message: escapeControls(withoutSecrets(messageOf(error))) };
}

/** An error of the file system, for a file that the operator named. */
export function fileError(action: string, file: string, cause: unknown): VarveError {
  if (cause instanceof VarveError) return cause;
  const { code } = Object(cause);
  const why = /^\w+: ([^,]+)/.exec(messageOf(cause))?.[1] ?? messageOf(cause);
  const fail = (errorCode: VarveError['code'], remedy: string): VarveError =>
    new VarveError(errorCode, `Cannot ${action} ${file}: ${why}. ${remedy}`, { cause });
  if (code === 'ENOSPC' || code === 'EDQUOT') return fail('StorageFull', 'Free some space.');
  if (code === 'EACCES' || code === 'EPERM') return fail('AccessDenied', 'Check its permissions.');
  return fail(code === 'ENOENT' ? 'NotFound' : 'Misconfigured', 'Check the path.');
}
