import { quote, VarveError } from '@varve/base';
import { decodeOrBytes, type KeyNamer, type OpenShard } from '@varve/shard/admin';
import { type EncodedRange, type Meta, newRow, prefixRange } from '@varve/shard/keyed';
import { type Entry, generationIdOf, headerOf, newEntry, parseEntry } from '../entries/entry.ts';
import { type Generation, generationById, generationsOf } from '../generations/generations.ts';
import { displayCodec } from '../values/default-codec.ts';

const NO_VALUE = Buffer.alloc(0);

/** The shard's keys for one cache key, whatever its dependencies, fingerprint and expiry. */
export function entryRange(generation: number, key: string): EncodedRange {
  return prefixRange(newEntry(generation, key, NO_VALUE, headerOf({}, 0)).row.key);
}

export function parseKey(key: Buffer): Entry {
  try {
    return parseEntry(newRow(key, NO_VALUE));
  } catch (cause) {
    const message = `The key 0x${key.toString('hex', 0, 64)} does not name an entry. Retire its generation, or drop the cache.`;
    throw new VarveError('Corrupt', message, { cause });
  }
}

/** The ids that are stored with the entry of this key. */
export function storedMadeFrom(key: Buffer): string[] {
  return parseKey(key).madeFrom.ids.toSorted();
}

export interface EntryDescription extends Pick<Entry, 'fingerprint' | 'expiresAtMs'> {
  readonly dependsOn?: readonly string[] | undefined;
  /** The generation's label. */
  readonly generation: string;
  readonly key: string;
  /** Decoded if the generation's codec is the default or a built-in one, and otherwise bytes. */
  readonly value?: unknown;
}

/** Says what a cache's stored updates mean. It remembers generations, as their retractions outlive their records. */
export class EntryDescriber {
  readonly #generations = new Map<number, Generation>();

  constructor({ machine }: OpenShard) {
    const learn = ({ meta }: { meta: Meta }): void => {
      for (const generation of generationsOf(meta)) this.#generations.set(generation.id, generation);
    };
    learn(machine.state);
    machine.observe(learn);
  }

  describe(key: Buffer, value?: Buffer): EntryDescription {
    const id = generationIdOf(key);
    const generation = this.#generations.get(id);
    const { key: name, dependsOn, fingerprint, expiresAtMs } = parseKey(key);
    return {
      generation: generation?.label ?? `(retired #${id})`,
      key: name,
      ...(value && { value: decodeOrBytes(generation?.codec, value, displayCodec) }),
      dependsOn: dependsOn.length > 0 ? dependsOn : undefined,
      fingerprint,
      expiresAtMs,
    };
  }
}

export function cacheKeyNamer(key: Buffer, meta: Meta): ReturnType<KeyNamer> {
  const id = generationIdOf(key);
  const name = parseKey(key).key;
  const generation = generationById(meta, id);
  if (!generation) {
    throw new VarveError('Corrupt', `Key ${quote(name)} belongs to no generation. Restore or drop the cache.`);
  }
  return { id: `${id}/${name}`, describe: (): string => `Key ${quote(name)} of generation ${quote(generation.label)}` };
}
