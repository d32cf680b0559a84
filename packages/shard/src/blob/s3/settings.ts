import { readFile } from 'node:fs/promises';
import type { Agent } from 'node:http';
import { homedir } from 'node:os';
import { join } from 'node:path';

/** The text of AWS's shared config and credentials files. It is empty if there are none. */
export async function readSharedFiles(): Promise<string> {
  const { AWS_CONFIG_FILE, AWS_SHARED_CREDENTIALS_FILE } = process.env;
  const paths = [AWS_CONFIG_FILE || '~/.aws/config', AWS_SHARED_CREDENTIALS_FILE || '~/.aws/credentials'];
  const read = async (path: string): Promise<string> =>
    readFile(path.startsWith('~/') ? join(homedir(), path.slice(2)) : path, 'utf8');
  return (await Promise.all(paths.map((path) => read(path).catch(() => '')))).join('\n').trim();
}

/** The proxy variables that Node gives its own global agent, as it does under NODE_USE_ENV_PROXY=1. */
export function proxyEnvOf(globalAgent: Agent): object | undefined {
  return (globalAgent as { options?: { proxyEnv?: object } }).options?.proxyEnv;
}
