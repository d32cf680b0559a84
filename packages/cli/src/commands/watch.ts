import { hasCode, quote } from '@varve/base';
import { explainRemovals, onInvalidationForAll } from '@varve/cache/admin';
import { isInRange, watchUpdates } from '@varve/shard/admin';
import type { Subcommand } from '../invocation/command.ts';
import type { Invocation } from '../invocation/invocation.ts';
import { collectionOption, generationOption, layoutOf, type ScopeFlags } from '../invocation/layout.ts';
import { showFrontier, showIds } from '../terminal/text.ts';
import { Exit, type ExitCode } from '../usage/exit.ts';
import { describeUpdate, printUpdates } from './read.ts';

const UPDATES_AT_ONCE = 1000;

export const watch: Subcommand<ScopeFlags> = {
  usage: 'watch <name> [key]',
  summary: 'Print updates as they are appended',
  details:
    'The lines are those of trace. One that removes a cache entry also has the time, the cause, and the ids that ' +
    'were invalidated. It runs until Ctrl-C, and says so if compaction made it miss any.',
  options: [generationOption, collectionOption],
  examples: ['watch plans u1', 'watch plans --json'],

  async run(invocation: Invocation, [name, key]: string[], scope: ScopeFlags): Promise<ExitCode> {
    const { output, signal } = invocation;
    const shard = await invocation.open(name, 'read');
    const layout = layoutOf(shard, scope);
    const isCache = shard.machine.state.kind === 'cache';
    const shown = layout.rangeOf({ ...scope, key });
    // To tell which ids removed one entry, `explainRemovals` needs all the entries that the same commit removed.
    const range = isCache && key !== undefined ? layout.rangeOf({ ...scope, prefix: '' }) : shown;
    if (isCache) {
      onInvalidationForAll(shard, (ids) => {
        output.note(`Invalidated in every generation: ${ids === 'all' ? 'every id' : showIds(ids)}.`);
      });
    }
    output.note(`Watching ${quote(name)} from time ${showFrontier(shard.machine.state.upper)}. Ctrl-C stops.`);
    try {
      for await (const event of watchUpdates(shard, range, signal)) {
        if ('missed' in event) {
          await output.items([event], (json) => json, showMissed);
          continue;
        }
        const removals = isCache ? explainRemovals(event) : undefined;
        const all = event.updates.filter((update) => isInRange(shown, update.key));
        for (let first = 0; first < all.length; first += UPDATES_AT_ONCE) {
          const updates = all.slice(first, first + UPDATES_AT_ONCE);
          await printUpdates(
            output,
            updates.map((each) => ({ ...describeUpdate(layout, each), ...removals?.get(each) })),
          );
        }
      }
      output.note('The shard is closed, and takes no more updates.');
    } catch (error) {
      if (!hasCode(error, 'Aborted')) throw error;
    }
    return Exit.done;
  },
};

function showMissed({ missed: { lower, upper } }: { missed: { lower: number; upper: number } }): string {
  return `# Compaction merged away updates from time ${lower} to ${showFrontier(upper - 1)} before they could be read.`;
}
