import { messageOf, quote, VarveError } from '@varve/base';
import {
  CACHE_SCHEMA,
  cacheKeyNamer,
  EntryDescriber,
  entryRange,
  type Generation,
  generationRange,
  generationsOf,
} from '@varve/cache/admin';
import { CATALOG_SCHEMA, catalogRange, describeCatalog, parseCatalogKey } from '@varve/catalog/admin';
import { codecs } from '@varve/shard';
import { checkSchema, decodeOrBytes, type KeyNamer, type OpenShard, parseExactJson } from '@varve/shard/admin';
import { asBuffer } from '@varve/shard/codecs';
import { type EncodedRange, prefixRange, singleKey } from '@varve/shard/keyed';
import { Option } from 'commander';
import { fromJson, parseHex } from '../terminal/values.ts';
import { usageError } from '../usage/exit.ts';
import { notFound } from '../usage/suggestion.ts';
import { requireKind } from './invocation.ts';

export const generationOption = new Option('-g, --generation <label>', "a cache's generation");
export const collectionOption = new Option('-c, --collection <name>', "a catalog's collection");

export interface ScopeFlags {
  readonly generation?: string | undefined;
  readonly collection?: string | undefined;
}

export interface KeyFilter extends ScopeFlags {
  readonly key?: string | undefined;
  readonly prefix?: string | undefined;
}

/** A stored key, and perhaps its value, decoded as the shard, cache or catalog that wrote it would. */
export interface Described extends ScopeFlags {
  readonly key: unknown;
  readonly value?: unknown;
  readonly expiresAtMs?: number | undefined;
}

/** How one kind of shard lays out its keys and values. */
export interface KeyLayout {
  /** The range of keys to read, which may include keys that the prefix does not select. */
  rangeOf(filter: KeyFilter): EncodedRange;
  describe(key: Buffer, value?: Buffer): Described;
  readonly nameKey?: KeyNamer;
}

/** The shard's layout. Refuses the layout of a later release, and a scope that this kind of shard does not have. */
export function layoutOf(shard: OpenShard, scope: ScopeFlags = {}): KeyLayout {
  const { state } = shard.machine;
  if (scope.generation !== undefined) requireKind(shard, '--generation', 'cache');
  if (scope.collection !== undefined) requireKind(shard, '--collection', 'catalog');
  if (state.kind === 'shard') return plainLayout(shard);
  checkSchema(state, state.kind === 'cache' ? CACHE_SCHEMA : CATALOG_SCHEMA);
  return state.kind === 'cache' ? cacheLayout(shard) : catalogLayout(shard);
}

/** The live generation with this label, or the newest live generation if no label is given. */
export function findGeneration({ machine }: OpenShard, label: string | undefined): Generation {
  const live = generationsOf(machine.state.meta).filter(({ retired }) => !retired);
  const found = live.findLast((generation) => (label ?? generation.label) === generation.label);
  if (found) return found;
  const cache = `Cache ${quote(machine.name)}`;
  if (label === undefined) throw new VarveError('NotFound', `${cache} has no generation yet, and so no entries.`);
  throw notFound(
    cache,
    'generation',
    label,
    live.map((generation) => generation.label),
  );
}

/** The collection of this name, or the catalog's only collection if no name is given. */
export function findCollection({ machine }: OpenShard, name: string | undefined): string {
  const names = describeCatalog(machine.state.meta).collections.map((collection) => collection.name);
  if (name === undefined && names.length === 1) return names[0];
  if (name === undefined)
    throw usageError(`Give --collection. The catalog has ${names.map(quote).join(', ') || 'none'}.`);
  if (names.includes(name)) return name;
  throw notFound(`Catalog ${quote(machine.name)}`, 'collection', name, names);
}

function cacheLayout(shard: OpenShard): KeyLayout {
  const describer = new EntryDescriber(shard);
  return {
    rangeOf({ generation, key, prefix }: KeyFilter): EncodedRange {
      if ((generation ?? key ?? prefix) === undefined) return prefixRange(Buffer.alloc(0));
      const { id } = findGeneration(shard, generation);
      return key === undefined ? generationRange(id, prefix) : entryRange(id, key);
    },
    describe: (key: Buffer, value?: Buffer): Described => describer.describe(key, value),
    nameKey: cacheKeyNamer,
  };
}

function catalogLayout(shard: OpenShard): KeyLayout {
  return {
    rangeOf: ({ collection, key }: KeyFilter): EncodedRange =>
      (collection ?? key) === undefined ? catalogRange() : catalogRange(findCollection(shard, collection), key),
    describe: (key: Buffer, value?: Buffer): Described => ({
      ...parseCatalogKey(key),
      ...(value && { value: decodeOrBytes(codecs.json.name, value) }),
    }),
    nameKey(bytes: Buffer): ReturnType<KeyNamer> {
      const { collection, key } = parseCatalogKey(bytes);
      return {
        id: bytes.toString('latin1'),
        describe: (): string => `Key ${quote(key)} of collection ${quote(collection)}`,
      };
    },
  };
}

function plainLayout({ machine }: OpenShard): KeyLayout {
  const { keyCodec, valueCodec } = machine.state;
  return {
    rangeOf({ key, prefix }: KeyFilter): EncodedRange {
      if (key !== undefined) return singleKey(encodeKey(keyCodec, key));
      if (prefix === undefined || keyCodec === codecs.json.name) return prefixRange(Buffer.from(prefix ?? ''));
      return prefixRange(encodeKey(keyCodec, prefix));
    },
    describe: (key: Buffer, value?: Buffer): Described => ({
      key: decodeOrBytes(keyCodec, key),
      ...(value && { value: decodeOrBytes(valueCodec, value) }),
    }),
  };
}

/** Encodes a key that is written the way the `keys` command prints it. */
function encodeKey(codec: string, text: string): Buffer {
  if (codec === codecs.string.name) return Buffer.from(text);
  if (codec !== codecs.json.name && codec !== codecs.tuple.name) return parseHex(text) ?? Buffer.from(text);
  try {
    const json = parseExactJson(text);
    if (codec === codecs.json.name) return asBuffer(codecs.json.encode(json));
    return asBuffer(codecs.tuple.encode((Array.isArray(json) ? json.map(fromJson) : json) as never));
  } catch (error) {
    const example = codec === codecs.json.name ? `'"a"' or '{"id":1}'` : `'["a",1]'`;
    throw usageError(`Write a ${codec} key as JSON, such as ${example}. ${messageOf(error)}`);
  }
}
