import { fork } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';

const SELF = fileURLToPath(import.meta.url);

/** Calls an exported function in a new process, which has a heap and a peak RSS of its own. Data travels as JSON. */
export async function inChild<T>(module: string | URL, name: string, ...input: unknown[]): Promise<T> {
  const child = fork(SELF, [], { execArgv: [...new Set([...process.execArgv, '--expose-gc'])] });
  child.send({ module: String(module), name, input });
  const [message] = await Promise.race([once(child, 'message'), once(child, 'close')]);
  if (child.exitCode === null && child.signalCode === null) await once(child, 'close');
  if (child.exitCode !== 0) throw new Error(`${name} failed`);
  return message.result;
}

if (process.argv[1] === SELF) {
  process.once('message', async ({ module, name, input }: { module: string; name: string; input: unknown[] }) => {
    const result = await (await import(module))[name](...input);
    process.send?.({ result }, () => process.exit(0));
  });
}
