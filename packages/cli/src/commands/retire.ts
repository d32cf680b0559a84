import { quote } from '@varve/base';
import { allButNewest, type Generation, generationsOf, retireGenerations } from '@varve/cache/admin';
import type { OpenShard } from '@varve/shard/admin';
import { Option } from 'commander';
import type { Subcommand } from '../invocation/command.ts';
import { type Invocation, requireKind } from '../invocation/invocation.ts';
import { generationOption, layoutOf } from '../invocation/layout.ts';
import { commandLine, showCount } from '../terminal/text.ts';
import { Exit, type ExitCode, usageError } from '../usage/exit.ts';
import { wholeNumber, yesOption } from '../usage/options.ts';
import { notFound } from '../usage/suggestion.ts';

const MOST_LABELS_SHOWN = 5;

interface RetireFlags {
  readonly generation?: string;
  readonly keep?: number;
}

export const retire: Subcommand<RetireFlags> = {
  usage: 'retire <name>',
  summary: "Retract a cache's generation, or all but the newest few",
  details: 'A process that has a retired generation open can still read it, but not write. Compact afterwards.',
  options: [
    generationOption,
    new Option('--keep <count>', 'retire all but this many of the newest, by order and first opening').argParser(
      wholeNumber(0),
    ),
    yesOption,
  ],
  examples: ['retire plans --generation 4f2a91c', 'retire plans --keep 2 --yes'],

  async run(invocation: Invocation, [name]: string[], { generation, keep }: RetireFlags): Promise<ExitCode> {
    if ((generation === undefined) === (keep === undefined)) throw usageError('Give either --generation or --keep.');
    const { output, signal } = invocation;
    const shard = await invocation.open(name, 'write');
    requireKind(shard, 'retire', 'cache');
    layoutOf(shard);
    let chosen =
      generation === undefined ? allButNewest(shard.machine.state.meta, keep ?? 0) : labelled(shard, generation);
    if (chosen.length > 0) {
      await invocation.confirm(`Retire ${showLabels(chosen)} of cache ${quote(name)}`);
      const options = { signal, onProgress: output.progress('Retiring') };
      chosen = await retireGenerations(shard, chosen, options, (meta) =>
        keep === undefined ? generationsOf(meta) : allButNewest(meta, keep),
      );
    }
    const kept = generationsOf(shard.machine.state.meta).map(({ label }) => label);
    const done = [`Retired ${showLabels(chosen)}.`, `To free the space: ${commandLine('compact', [name])}`];
    const lines =
      chosen.length > 0 ? done : [`Nothing to retire: the cache has ${showCount(kept.length, 'generation')}.`];
    await output.result({ name, retired: chosen.map(({ label }) => label), kept }, lines);
    return Exit.done;
  },
};

/** Chooses the live generation of a label, and any with that label whose retirement was interrupted. */
function labelled({ machine }: OpenShard, label: string): Generation[] {
  const all = generationsOf(machine.state.meta);
  const found = all.filter((generation) => generation.label === label);
  if (found.length > 0) return found;
  throw notFound(
    `Cache ${quote(machine.name)}`,
    'generation',
    label,
    all.map((generation) => generation.label),
  );
}

function showLabels(generations: readonly Generation[]): string {
  const labels = generations.map(({ label }) => quote(label));
  if (labels.length > MOST_LABELS_SHOWN) return `${labels.length} generations, ${labels[0]} to ${labels.at(-1)}`;
  return `generation${labels.length > 1 ? 's' : ''} ${labels.join(', ')}`;
}
