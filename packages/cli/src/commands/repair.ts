import { messageOf, quote } from '@varve/base';
import { deleteEntry, generationsOf } from '@varve/cache/admin';
import { deleteRecord, editRecord } from '@varve/catalog/admin';
import { type OpenShard, parseExactJson, readRange } from '@varve/shard/admin';
import type { Subcommand } from '../invocation/command.ts';
import { type Invocation, requireKind } from '../invocation/invocation.ts';
import {
  collectionOption,
  findCollection,
  findGeneration,
  generationOption,
  layoutOf,
  type ScopeFlags,
} from '../invocation/layout.ts';
import { showValue, toJson } from '../terminal/values.ts';
import { Exit, type ExitCode, usageError } from '../usage/exit.ts';
import { yesOption } from '../usage/options.ts';
import { noSuchKey } from './read.ts';

export const edit: Subcommand<ScopeFlags> = {
  usage: 'edit <name> <key> <json>',
  summary: 'Set the value of one catalog record',
  details:
    "The value must be in the collection's stored version; no migration runs and no constraint is checked. " +
    'The leader stays the leader, and sees the edit. It prints what the record held before.',
  options: [collectionOption, yesOption],
  examples: [`edit catalog orders '{"owner":"billing"}' --collection tables`],

  async run(invocation: Invocation, [name, key, json]: string[], scope: ScopeFlags): Promise<ExitCode> {
    const value = parseValue(json);
    const shard = await invocation.open(name, 'write');
    requireKind(shard, 'edit', 'catalog');
    const collection = findCollection(shard, scope.collection);
    const record = `record ${quote(key)} of collection ${quote(collection)}`;
    await invocation.confirm(
      `${(await hasKey(invocation, shard, { collection }, key)) ? 'Replace' : 'Create'} ${record}`,
    );
    const previous = (await editRecord(shard, collection, key, value, { signal: invocation.signal })).map(
      (update) => update.value,
    );
    const lines = [`${previous.length > 0 ? 'Replaced' : 'Created'} ${record}.`, ...previous.map(showPrevious)];
    await invocation.output.result({ name, collection, key, value, previous: toJson(previous) }, lines);
    return Exit.done;
  },
};

export const deleteCommand: Subcommand<ScopeFlags> = {
  usage: 'delete <name> <key>',
  summary: 'Remove one cache entry or catalog record',
  details:
    'It also repairs a key that has several values, or a negative count. Entries that rely on an entry as a link go with it. To remove all that was made from it, use invalidate.',
  options: [generationOption, collectionOption, yesOption],
  examples: ['delete plans u1 --generation 4f2a91c', 'delete catalog orders --collection tables --yes'],

  async run(invocation: Invocation, [name, key]: string[], flags: ScopeFlags): Promise<ExitCode> {
    const { output, signal } = invocation;
    const shard = await invocation.open(name, 'write');
    requireKind(shard, 'delete', 'cache', 'catalog');
    const isCache = shard.machine.state.kind === 'cache';
    if (isCache && flags.generation === undefined) requireOneGeneration(shard);
    if (!(await hasKey(invocation, shard, flags, key))) throw noSuchKey(shard, flags, key);
    if (isCache) {
      const generation = findGeneration(shard, flags.generation);
      const entry = `entry ${quote(key)} of generation ${quote(generation.label)}`;
      await invocation.confirm(`Delete ${entry}`);
      const removed = await deleteEntry(shard, generation, key, signal);
      await output.result({ name, generation: generation.label, key, removed }, [`Deleted ${entry}.`]);
    } else {
      const collection = findCollection(shard, flags.collection);
      const record = `record ${quote(key)} of collection ${quote(collection)}`;
      await invocation.confirm(`Delete ${record}`);
      const previous = (await deleteRecord(shard, collection, key, { signal })).map((update) => update.value);
      const json = { name, collection, key, removed: previous.length, previous: toJson(previous) };
      await output.result(json, [`Deleted ${record}.`, ...previous.map(showPrevious)]);
    }
    return Exit.done;
  },
};

function parseValue(json: string): unknown {
  try {
    return parseExactJson(json);
  } catch (error) {
    throw usageError(`Give the value as JSON, in single quotes for the shell: ${messageOf(error)}.`);
  }
}

async function hasKey({ signal }: Invocation, shard: OpenShard, scope: ScopeFlags, key: string): Promise<boolean> {
  const { updates } = await readRange(shard, layoutOf(shard, scope).rangeOf({ ...scope, key }), signal);
  return updates.length > 0;
}

/** A delete never falls back to the newest generation, as a read does. */
function requireOneGeneration({ machine }: OpenShard): void {
  const live = generationsOf(machine.state.meta).filter(({ retired }) => !retired);
  if (live.length <= 1) return;
  const newest = quote(live[live.length - 1].label);
  throw usageError(`Give --generation. The cache has ${live.length}, and the newest is ${newest}.`);
}

function showPrevious(value: unknown): string {
  return `It was ${showValue(value)}`;
}
