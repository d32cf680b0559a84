import { fork } from 'node:child_process';
import { once } from 'node:events';
import { onTestFinished } from 'vitest';

/** Runs a TypeScript file as a process, with `input` as JSON in its first argument. It is killed when the test ends. */
export function startChild(file: URL, input: unknown) {
  const child = fork(file, [JSON.stringify(input)], { execArgv: ['--import', 'tsx'] });
  onTestFinished(() => void child.kill('SIGKILL'));
  const messages: unknown[] = [];
  child.on('message', (message) => messages.push(message));
  const exited = once(child, 'close').then(([code]) => code as number | null);
  return {
    child,
    exited,
    /** The next message that the child sends. */
    async next<T>(): Promise<T> {
      if (messages.length === 0) await Promise.race([once(child, 'message'), exited]);
      if (messages.length === 0) throw new Error(`the child exited with ${await exited}`);
      return messages.shift() as T;
    },
  };
}
