import { quote, VarveError } from '@varve/base';
import { decodeOrBytes, type KeyNamer, type OpenShard, rewriteKey } from '@varve/shard/admin';
import { type Edits, type EncodedRange, type Meta, newRow, prefixRange } from '@varve/shard/keyed';
import { type Entry, type Facts, factsOf, generationIdOf, newEntry, parseEntry } from '../entries/entry.ts';
import { encodeNote } from '../entries/note.ts';
import { barring } from '../generations/barred.ts';
import { type Generation, generationById, generationRetired, generationsOf } from '../generations/generations.ts';
import { defaultCodec } from '../values/default-codec.ts';

const NO_VALUE = Buffer.alloc(0);

/** The shard's keys for one cache key, whatever its dependencies, fingerprint and expiry. */
export function entryRange(generation: number, key: string): EncodedRange {
  return prefixRange(newEntry(generation, key, NO_VALUE, factsOf({}, 0)).row.key);
}

export function parseKey(key: Buffer): Entry {
  try {
    return parseEntry(newRow(key, NO_VALUE));
  } catch (cause) {
    const message = `The key 0x${key.toString('hex', 0, 64)} does not name an entry. Retire its generation, or drop the cache.`;
    throw new VarveError('Corrupt', message, { cause });
  }
}

export interface EntryDescription extends Partial<Pick<Facts, 'fingerprint' | 'expiresAtMs'>> {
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
      ...(value && { value: decodeOrBytes(generation?.codec, value, defaultCodec) }),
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

/**
 * Removes every value of one key, and returns how many there were. It does not load the generation, which would fail on
 * a key that needs repair. A computation of the key that is under way is not stored.
 */
export async function deleteEntry(
  shard: OpenShard,
  generation: Generation,
  key: string,
  signal?: AbortSignal,
): Promise<number> {
  const { id, label } = generation;
  const check = (meta: Meta): void => {
    // A retirement retracts the entries that it has read. Removing one of them here too would take its count to -1.
    if (generationById(meta, id)?.retired !== false) throw generationRetired(shard.machine.name, label);
  };
  const stale = [{ keys: [key] }];
  const note = encodeNote(id, stale);
  const editsOf = (meta: Meta): Edits<string> => barring(meta, id, stale);
  return (await rewriteKey(shard, { range: entryRange(id, key), check, note, editsOf, signal })).length;
}
