import { hasCode } from '@varve/base';
import type { Store } from '@varve/shard';
import { type ShardSummary, summaryOf } from '@varve/shard/admin';
import type { Subcommand } from '../invocation/command.ts';
import type { Invocation } from '../invocation/invocation.ts';
import { describeError } from '../terminal/output.ts';
import { showBytes, showFrontier, showNumber, showText, table } from '../terminal/text.ts';
import { Exit, type ExitCode } from '../usage/exit.ts';

type Listed = ShardSummary | { readonly name: string; readonly error: ReturnType<typeof describeError> };

export const list: Subcommand = {
  usage: 'list',
  summary: 'List the shards, with kind, size and frontiers',
  details: 'A shard whose state cannot be read is listed too, and makes the exit code 1.',
  examples: ['list --dir .varve'],

  async run(invocation: Invocation): Promise<ExitCode> {
    const { output, signal } = invocation;
    const store = await invocation.connect('read');
    const shards: Listed[] = [];
    for (const name of await store.list()) shards.push(...(await summarize(store, name, signal)));
    const header = ['name', 'kind', 'batches', 'updates', 'size', 'since', 'upper', 'holds'];
    const lines = table('llrrrrrr', [header, ...shards.map(rowOf)]);
    await output.result(shards, shards.length > 0 ? lines : ['This store has no shards.']);
    const errors = shards.flatMap((shard) => ('error' in shard ? shard.error : []));
    for (const { message } of errors) output.note(message);
    return errors.length > 0 ? Exit.failed : Exit.done;
  },
};

/** A shard's summary, or an empty list if the shard was dropped after it was listed. */
async function summarize(store: Store, name: string, signal: AbortSignal): Promise<Listed[]> {
  try {
    const shard = await store.openUntyped(name, { signal });
    await shard.close();
    return [summaryOf(shard.machine.state)];
  } catch (error) {
    if (!hasCode(error, 'Corrupt', 'FormatTooNew', 'NotFound')) throw error;
    return (await store.list()).includes(name) ? [{ name, error: describeError(error) }] : [];
  }
}

function rowOf(shard: Listed): string[] {
  if ('error' in shard) return [showText(shard.name), 'unreadable'];
  const { name, kind, batches, updates, bytes, since, upper, holds } = shard;
  const size = [showNumber(batches), showNumber(updates), showBytes(bytes)];
  return [showText(name), showText(kind), ...size, showFrontier(since), showFrontier(upper), String(holds.length)];
}
