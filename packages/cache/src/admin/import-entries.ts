import { isDeepStrictEqual } from 'node:util';
import { checkName, checkSize, ignore, MAX_VALUE_BYTES, messageOf, quote, VarveError } from '@varve/base';
import type { Store } from '@varve/shard';
import { badLine, type JsonLine, withImportTarget } from '@varve/shard/admin';
import { encodeWith } from '@varve/shard/codecs';
import { type EncodedRange, KeyedShard, type KeyedView, type Meta, type Mutation, type Row } from '@varve/shard/keyed';
import {
  checkKey,
  type Entry,
  type EntryHeader,
  type EntryOptions,
  generationRange,
  headerOf,
  newEntry,
  parseEntry,
} from '../entries/entry.ts';
import { idsMarked, Mark } from '../entries/made-from.ts';
import {
  CACHE_SCHEMA,
  type Generation,
  generationById,
  generationRetired,
  liveGeneration,
  nextGenerationId,
  registering,
} from '../generations/generations.ts';
import { applyEverywhere } from '../replica/applier.ts';
import { sweepGeneration } from '../replica/expired.ts';
import { defaultCodec } from '../values/default-codec.ts';
import { Capacity } from '../writes/capacity.ts';

const FIELDS = ['key', 'value', 'dependsOn', 'fingerprint', 'ttlMs'];

interface PlainEntry {
  readonly line: number;
  readonly value: Buffer;
  readonly header: EntryHeader;
}

/** The entries to import, by key. */
export type PlainEntries = ReadonlyMap<string, PlainEntry>;

/** Reads `{"key", "value"}` lines into memory, where a generation has to fit anyway. */
export async function readPlainEntries(lines: AsyncIterable<JsonLine>): Promise<PlainEntries> {
  const { loadLimitBytes } = new Capacity(undefined);
  const entries = new Map<string, PlainEntry>();
  const nowMs = Date.now();
  let bytes = 0;
  for await (const line of lines) {
    const [key, entry, rowBytes] = parseLine(line, nowMs);
    const earlier = entries.get(key);
    if (earlier && isSame(earlier.value, earlier.header, entry)) continue;
    if (earlier) throw badLine(line.number, `gives ${quote(key)} another value than line ${earlier.line}. Keep one`);
    entries.set(key, entry);
    bytes += rowBytes;
    if (bytes > loadLimitBytes) throw badLine(line.number, `passes the ${loadLimitBytes} bytes that a cache loads`);
  }
  return entries;
}

function parseLine({ number, fields }: JsonLine, nowMs: number): [string, PlainEntry, number] {
  const unknown = Object.keys(fields).find((name) => !FIELDS.includes(name));
  if (unknown !== undefined)
    throw badLine(number, `has the field ${quote(unknown)}. An entry has ${FIELDS.join(', ')}`);
  const missing = ['key', 'value'].find((name) => !(name in fields));
  if (missing) throw badLine(number, `has no "${missing}"`);
  try {
    const { key } = fields;
    checkKey(key);
    const value = encodeWith(defaultCodec, fields.value, () => 'The value', MAX_VALUE_BYTES);
    const header = headerOf(fields as EntryOptions, nowMs);
    return [key, { line: number, value, header }, newEntry(0, key, value, header).row.bytes];
  } catch (error) {
    throw badLine(number, `is not an entry. ${messageOf(error)}`);
  }
}

/** Whether an entry is the same as an imported entry. Expiry is ignored, as it counts from the time of each import. */
function isSame(value: Buffer, { madeFrom, fingerprint }: EntryHeader, { header, value: other }: PlainEntry): boolean {
  return (
    value.equals(other) &&
    fingerprint === header.fingerprint &&
    isDeepStrictEqual(idsMarked(madeFrom, Mark.declared), header.madeFrom.ids)
  );
}

/**
 * Adds entries to a generation in one commit, which also registers the generation if it is new. Returns how many were
 * added. An entry that is there already is left alone, and one that is there with another value fails the import.
 */
export function importEntries(
  store: Store,
  request: { name: string; generation: string; entries: PlainEntries; signal?: AbortSignal | undefined },
): Promise<number> {
  const { name, generation, entries, signal } = request;
  checkName('generation', generation);
  return withImportTarget(store, name, { schema: CACHE_SCHEMA, retain: 0, signal }, (shard) =>
    new EntryImport(new KeyedShard(shard), generation, entries).run(signal),
  );
}

class EntryImport {
  readonly #shard: KeyedShard;
  readonly #label: string;
  readonly #entries: PlainEntries;
  readonly #view: KeyedView<Entry>;
  /** The generation, fixed once its label is first seen, so that the view never mixes two generations. */
  #generation: Generation | undefined;
  /** The rows are kept between attempts, so that losing a race does not upload them again. */
  #rows: { readonly id: number; readonly byKey: Map<string, Row> } | undefined;
  #added = 0;

  constructor(shard: KeyedShard, label: string, entries: PlainEntries) {
    this.#shard = shard;
    this.#label = label;
    this.#entries = entries;
    this.#view = shard.view({
      rangeOf: (meta: Meta): EncodedRange | undefined => {
        this.#generation ??= liveGeneration(meta, label);
        return this.#generation && generationRange(this.#generation.id);
      },
      parse: parseEntry,
      keyOf: ({ key }): string => key,
      onEvent: ignore,
      // The commit meets the same failure, and throws it.
      onError: ignore,
      limitBytes: new Capacity(undefined).loadLimitBytes,
    });
  }

  async run(signal: AbortSignal | undefined): Promise<number> {
    try {
      // Pending invalidations are applied first, or they would later remove the imported entries too.
      if (liveGeneration(this.#shard.meta, this.#label)) await applyEverywhere(this.#shard, signal);
      await this.#view.open(signal);
      // An expired entry must not count as being there already.
      const nowMs = this.#shard.storeNowMs();
      const hasExpired = [...this.#view.entries.values()].some((entry) => !entry.isLiveAt(nowMs));
      if (hasExpired && this.#generation) await sweepGeneration(this.#shard, this.#generation, signal);
      await this.#view.commit(() => this.#plan(), { signal });
      return this.#added;
    } finally {
      await this.#view.close();
    }
  }

  #plan(): Mutation | undefined {
    const shard = this.#shard;
    const { meta, entries: stored } = this.#view;
    const generation = this.#generation;
    const where = `Generation ${quote(this.#label)} of cache ${quote(shard.name)}`;
    if (generation && generationById(meta, generation.id)?.retired !== false) {
      throw generationRetired(shard.name, this.#label);
    }
    if (generation && generation.codec !== defaultCodec.name) {
      const message = `${where} has the codec ${quote(generation.codec)}, and import writes the default. Use a new generation.`;
      throw new VarveError('CodecMismatch', message);
    }
    const id = generation?.id ?? nextGenerationId(meta);
    if (this.#rows?.id !== id) this.#rows = { id, byKey: new Map() };
    const { byKey } = this.#rows;
    const insert: Row[] = [];
    for (const [key, entry] of this.#entries) {
      const before = stored.get(key);
      if (before && isSame(before.row.value, before, entry)) continue;
      if (before) {
        const message = `${where} has another value for ${quote(key)} than line ${entry.line}, and import never overwrites. Delete the entry, or use a new generation.`;
        throw new VarveError('ConstraintViolation', message);
      }
      const row = byKey.get(key) ?? newEntry(id, key, entry.value, entry.header).row;
      byKey.set(key, row);
      insert.push(row);
    }
    const bytes = insert.reduce((sum, row) => sum + row.bytes, this.#view.bytes);
    if (insert.length > 0) checkSize(`${where}, with these entries,`, bytes, new Capacity(undefined).limitBytes);
    this.#added = insert.length;
    if (generation) return insert.length > 0 ? { insert } : undefined;
    return {
      insert,
      meta: registering(meta, { label: this.#label, codec: defaultCodec.name, openedAtMs: shard.storeNowMs() }),
    };
  }
}
