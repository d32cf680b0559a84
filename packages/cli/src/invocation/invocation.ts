import { createInterface } from 'node:readline/promises';
import { hasCode, ignore, quote, VarveError } from '@varve/base';
import type { Access } from '@varve/consensus';
import type { Store } from '@varve/shard';
import { connectWith, type OpenShard, reachBlobStore, storesBeside } from '@varve/shard/admin';
import type { Schema } from '@varve/shard/keyed';
import type { Output } from '../terminal/output.ts';
import { forStderr } from '../terminal/text.ts';
import { usageError } from '../usage/exit.ts';
import { locationOf, type StoreFlags } from '../usage/location.ts';
import { notFound, suggestion } from '../usage/suggestion.ts';

const LEAST_RETRY_MS = 30_000;
/** How long to wait for a server that is down, a standby or behind, before blaming a wrong setting. */
const FAIL_FAST_MS = 2000;
const SIGNALS = ['SIGINT', 'SIGTERM'] as const;

export interface GlobalFlags extends StoreFlags {
  readonly yes?: boolean;
}

/** What a command runs in: its store, its output, and the signal that Ctrl-C fires. */
export class Invocation {
  readonly output: Output;
  readonly #flags: GlobalFlags;
  readonly #abort = new AbortController();
  #store: Store | undefined;

  constructor(flags: GlobalFlags, output: Output) {
    this.#flags = flags;
    this.output = output;
    for (const name of SIGNALS) process.on(name, this.#interrupt);
  }

  get signal(): AbortSignal {
    return this.#abort.signal;
  }

  /** Reaches both stores, so that a wrong setting shows at once, and the same way in every command. */
  async connect(access: Access): Promise<Store> {
    const location = locationOf(this.#flags, process.env);
    // One attempt gets a third of `timeoutMs`. Once both stores have answered, retries may go on for longer.
    const timeoutMs = 3 * 1000 * this.#flags.timeout;
    const onError = (error: VarveError): void => this.output.note(`Warning: ${error.message}`);
    try {
      this.#store = await connectWith(
        { ...location, maintenance: false, timeoutMs, onError },
        { access, failFastMs: FAIL_FAST_MS, tuning: { timeoutMs: Math.max(timeoutMs, LEAST_RETRY_MS) } },
      );
    } catch (error) {
      if (!('dir' in location) || !hasCode(error, 'NotFound')) throw error;
      const hint = suggestion(location.dir, await storesBeside(location.dir)) || ' Check --dir or VARVE_DIR.';
      throw new VarveError('NotFound', `There is no Varve store in ${quote(location.dir)}.${hint}`, { cause: error });
    }
    await reachBlobStore(this.#store.backends, this.signal);
    return this.#store;
  }

  /** Opens a shard that exists. */
  async open(name: string, access: 'read' | 'write'): Promise<OpenShard> {
    const store = await this.connect(access);
    try {
      return await store.openUntyped(name, { signal: this.signal });
    } catch (error) {
      if (hasCode(error, 'NotFound')) await requireShard(store, name);
      throw error;
    }
  }

  /** Returns only if the operator agrees to `action`, which is an imperative without its full stop. */
  async confirm(action: string): Promise<void> {
    if (this.#flags.yes) return;
    if (!process.stdin.isTTY || !process.stderr.isTTY) {
      throw usageError(`There is no terminal to ask on. Add --yes to ${action[0].toLowerCase()}${action.slice(1)}.`);
    }
    const prompt = createInterface({ input: process.stdin, output: process.stderr });
    // Ctrl-C and Ctrl-D close the prompt without an answer.
    const closed = new Promise<undefined>((resolve) => prompt.once('close', () => resolve(undefined)));
    const answer = await Promise.race([
      prompt.question(`${forStderr(`${action}? [y/N]`)} `, { signal: this.signal }).catch(ignore),
      closed,
    ]);
    prompt.close();
    if (answer === undefined) process.stderr.write('\n');
    if (!/^y(es)?$/i.test(answer?.trim() ?? '')) throw new VarveError('Aborted', 'Nothing was changed.');
  }

  async close(): Promise<void> {
    this.output.endProgress();
    await this.#store?.close().catch((error) => this.output.error(error));
    this.#stopListening();
  }

  /** Cancels the command on the first signal. A second signal finds no listener, and so ends the process at once. */
  readonly #interrupt = (): void => {
    this.#stopListening();
    this.#abort.abort(new VarveError('Aborted', 'Interrupted. Nothing is damaged, and the command can be run again.'));
  };

  #stopListening(): void {
    for (const name of SIGNALS) process.off(name, this.#interrupt);
  }
}

export async function requireShard(store: Store, name: string): Promise<void> {
  const names = await store.list();
  if (!names.includes(name)) throw notFound('This store', 'shard', name, names);
}

export function requireKind({ machine }: OpenShard, command: string, ...kinds: Schema['kind'][]): void {
  const { name, kind } = machine.state;
  if (kinds.includes(kind)) return;
  const actual = kind === 'shard' ? 'plain shard' : kind;
  throw usageError(`${quote(name)} is a ${actual}, and ${command} is for a ${kinds.join(' or a ')}.`);
}
