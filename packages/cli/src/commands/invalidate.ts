import { quote } from '@varve/base';
import { generationsOf, invalidate as invalidateIds, keysReachedBy } from '@varve/cache/admin';
import type { Subcommand } from '../invocation/command.ts';
import { type Invocation, requireKind } from '../invocation/invocation.ts';
import { findGeneration, generationOption, layoutOf } from '../invocation/layout.ts';
import { showCount, showIds, showText } from '../terminal/text.ts';
import { Exit, type ExitCode } from '../usage/exit.ts';
import { dryRunOption, yesOption } from '../usage/options.ts';

export const invalidate: Subcommand<{ generation?: string; dryRun?: boolean }> = {
  usage: 'invalidate <name> <ids...>',
  summary: 'Remove the cache entries that were made from these ids',
  details:
    'An id may also be a key. It reaches every generation unless one is named, and results that are being computed ' +
    'from the ids are not stored. With --dry-run it lists the entries that would go.',
  options: [generationOption, dryRunOption, yesOption],
  examples: ['invalidate plans t1 t2 --dry-run', 'invalidate plans t1 --generation 4f2a91c --yes'],

  async run(invocation: Invocation, [name, ...rest]: string[], { generation, dryRun = false }): Promise<ExitCode> {
    const { output, signal } = invocation;
    const ids = [...new Set(rest)];
    const shard = await invocation.open(name, dryRun ? 'read' : 'write');
    requireKind(shard, 'invalidate', 'cache');
    layoutOf(shard);
    const named = generation === undefined ? undefined : findGeneration(shard, generation);
    const generations: { label: string; keys: string[] }[] = [];
    for (const each of named ? [named] : generationsOf(shard.machine.state.meta)) {
      if (!each.retired) generations.push({ label: each.label, keys: await keysReachedBy(shard, each, ids, signal) });
    }
    const removed = generations.reduce((sum, { keys }) => sum + keys.length, 0);
    const entries = showCount(removed, 'entry', 'entries');
    const what = `${showIds(ids)} in ${named ? `generation ${quote(named.label)}` : 'every generation'} of cache ${quote(name)}`;
    const json = { name, ids, dryRun, removed, generations };
    if (dryRun) {
      const lines = generations.flatMap(({ label, keys }) => keys.map((key) => `${showText(label)}\t${showText(key)}`));
      await output.result(json, [...lines, `Would invalidate ${what}, and remove ${entries}.`]);
      return Exit.done;
    }
    await invocation.confirm(`Invalidate ${what}, and remove ${entries}`);
    await invalidateIds(shard, named, ids, signal);
    await output.result(json, [`Invalidated ${what}, and removed ${entries}.`]);
    return Exit.done;
  },
};
