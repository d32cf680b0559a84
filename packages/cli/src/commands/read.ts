import { quote, VarveError } from '@varve/base';
import { type RemovalReport, storedMadeFrom } from '@varve/cache/admin';
import { traceCatalog } from '@varve/catalog/admin';
import { type EncodedUpdate, type OpenShard, readKeys, readRange, traceUpdates } from '@varve/shard/admin';
import { Option } from 'commander';
import type { Subcommand } from '../invocation/command.ts';
import type { Invocation } from '../invocation/invocation.ts';
import {
  collectionOption,
  type Described,
  findCollection,
  findGeneration,
  generationOption,
  type KeyLayout,
  layoutOf,
  type ScopeFlags,
} from '../invocation/layout.ts';
import type { Output } from '../terminal/output.ts';
import { showIds, showText } from '../terminal/text.ts';
import { showKey, showValue, toJson } from '../terminal/values.ts';
import { Exit, type ExitCode } from '../usage/exit.ts';

type DescribedUpdate = Described & Partial<RemovalReport> & { readonly ts: number; readonly diff: number };

const scopeOptions = [generationOption, collectionOption];

export const get: Subcommand<ScopeFlags> = {
  usage: 'get <name> <key>',
  summary: 'Print the value of one key',
  details:
    "It reads a cache's newest generation unless told another, and says on stderr what the entry was made from. " +
    'The exit code is 1 if the key has no value.',
  options: scopeOptions,
  examples: ['get plans u1', 'get catalog orders --collection tables'],

  async run(invocation: Invocation, [name, key]: string[], scope: ScopeFlags): Promise<ExitCode> {
    const { output, signal } = invocation;
    const shard = await invocation.open(name, 'read');
    const layout = layoutOf(shard, scope);
    const { updates } = await readRange(shard, layout.rangeOf({ ...scope, key }), signal);
    const values = updates.map((update) => {
      const madeFrom = shard.machine.state.kind === 'cache' ? storedMadeFrom(update.key) : [];
      const described = layout.describe(update.key, update.value);
      return { ...described, madeFrom: madeFrom.length > 0 ? madeFrom : undefined, diff: update.diff };
    });
    if (!values.some((value) => isLive(shard, value))) throw noSuchKey(shard, scope, key);
    await output.items(values, jsonOf, ({ value, diff }) => showValue(value) + showCopies(diff));
    for (const { madeFrom } of output.isJson() ? [] : values)
      if (madeFrom) output.note(`Made from ${showIds(madeFrom)}.`);
    if (!layout.nameKey || (values.length === 1 && values[0].diff === 1)) return Exit.done;
    throw new VarveError('Corrupt', `Key ${quote(key)} does not have exactly one value. Run \`cache-admin verify\`.`);
  },
};

export const keys: Subcommand<ScopeFlags & { prefix?: string; sizes?: boolean }> = {
  usage: 'keys <name>',
  summary: 'List the keys, without reading values',
  details: "It reads a cache's newest generation unless told another.",
  options: [
    ...scopeOptions,
    new Option('--prefix <text>', 'only keys that begin with this'),
    new Option('--sizes', 'also print the uncompressed bytes of each key and its value, which fetches the values'),
  ],
  examples: ['keys plans --prefix u1', 'keys plans --sizes | sort -n'],

  async run(invocation: Invocation, [name]: string[], flags): Promise<ExitCode> {
    const shard = await invocation.open(name, 'read');
    const layout = layoutOf(shard, flags);
    const { kind } = shard.machine.state;
    const { prefix = '' } = flags;
    const range = layout.rangeOf(kind === 'cache' ? { ...flags, prefix } : flags);
    const showsCollection = kind === 'catalog' && flags.collection === undefined;
    const toText = ({ collection = '', key, diff, bytes }: Described & { diff: number; bytes?: number }): string =>
      (bytes === undefined ? '' : `${bytes}\t`) +
      (showsCollection ? `${showText(collection)}\t` : '') +
      showKey(key) +
      showCopies(diff);
    for await (const chunk of readKeys(shard, { range, withSizes: flags.sizes, signal: invocation.signal })) {
      const found = chunk
        .map(({ key, ...counts }) => ({ ...layout.describe(key), ...counts }))
        .filter((each) => isLive(shard, each));
      const matching = kind === 'catalog' ? found.filter(({ key }) => String(key).startsWith(prefix)) : found;
      await invocation.output.items(matching, jsonOf, toText);
    }
    return Exit.done;
  },
};

export const trace: Subcommand<ScopeFlags & { consolidated?: boolean }> = {
  usage: 'trace <name> [key]',
  summary: 'Print the stored updates',
  details: 'Each line has ts, diff, generation or collection, key and value. They come in order of key.',
  options: [...scopeOptions, new Option('--consolidated', 'print their sum at the latest time instead')],
  examples: ['trace plans u1', 'trace catalog --consolidated --json'],

  async run(invocation: Invocation, [name, key]: string[], { consolidated = false, ...scope }): Promise<ExitCode> {
    const { output, signal } = invocation;
    const shard = await invocation.open(name, 'read');
    const layout = layoutOf(shard, scope);
    if (shard.machine.state.kind === 'catalog' && key === undefined) {
      const collection = scope.collection === undefined ? undefined : findCollection(shard, scope.collection);
      for await (const update of traceCatalog(shard, { consolidated, collection, signal }))
        await printUpdates(output, [update]);
    } else {
      const request = { range: layout.rangeOf({ ...scope, key }), consolidated, signal };
      await traceUpdates(shard, request, (updates) =>
        printUpdates(
          output,
          updates.map((update) => describeUpdate(layout, update)),
        ),
      );
    }
    return Exit.done;
  },
};

export function noSuchKey(shard: OpenShard, { generation, collection }: ScopeFlags, key: string): VarveError {
  const { name, kind } = shard.machine.state;
  let place = 'Shard';
  if (kind === 'cache') place = `Generation ${quote(findGeneration(shard, generation).label)} of cache`;
  if (kind === 'catalog') place = `Collection ${quote(findCollection(shard, collection))} of catalog`;
  return new VarveError(
    'NotFound',
    `${place} ${quote(name)} has no key ${quote(key)}. \`cache-admin keys\` lists them.`,
  );
}

function isLive({ machine }: OpenShard, { expiresAtMs }: Described): boolean {
  return expiresAtMs === undefined || machine.nowMs() < expiresAtMs;
}

export function describeUpdate(layout: KeyLayout, { key, value, ts, diff }: EncodedUpdate): DescribedUpdate {
  return { ...layout.describe(key, value), ts, diff };
}

export function printUpdates(output: Output, updates: readonly DescribedUpdate[]): Promise<void> {
  return output.items(
    updates,
    jsonOf,
    ({ ts, diff, generation, collection, key, value, cause, atMs = 0, invalidated }) => {
      const scope = generation ?? collection;
      const cells = [ts, diff > 0 ? `+${diff}` : diff, ...(scope === undefined ? [] : [showText(scope)])];
      const removal = cause
        ? [new Date(atMs).toISOString(), cause, ...(invalidated ? [showIds(invalidated)] : [])]
        : [];
      return [...cells, showKey(key), showValue(value), ...removal].join('\t');
    },
  );
}

function jsonOf(item: Described): object {
  return { ...item, key: toJson(item.key), ...('value' in item && { value: toJson(item.value) }) };
}

function showCopies(diff: number): string {
  return diff === 1 ? '' : `\t(count ${diff})`;
}
