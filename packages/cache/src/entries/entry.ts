import { checkSize, checkText, invalid, MAX_KEY_BYTES, MiB, quote, toList } from '@varve/base';
import { type EncodedRange, newRow, prefixRange, type Row } from '@varve/shard/keyed';
import { covers, idsMarked, type MadeFrom, Mark, NOTHING } from './made-from.ts';

const GENERATION_BYTES = 4;
/** Ends the user's key. UTF-8 has no such byte. */
const END_OF_KEY = 0xff;
const MAX_DECLARED_BYTES = MiB;
const MAX_METADATA_BYTES = 16 * MiB;

/** What is stored beside a value. */
export interface EntryOptions {
  /** Ids whose invalidation drops this entry: other keys, or anything else that has a name. */
  readonly dependsOn?: Iterable<string> | undefined;
  /** What else the value was made from, such as settings or a hash of the source. Asking with another one is a miss. */
  readonly fingerprint?: string | undefined;
  /** How long the entry lives. It may be fractional, or `Infinity` to set aside the cache's default. */
  readonly ttlMs?: number | undefined;
}

export const ENTRY_OPTIONS = ['dependsOn', 'fingerprint', 'ttlMs'];

/** What is known of an entry without decoding its value. */
export interface EntryInfo {
  /** The ids that were declared for this entry. */
  readonly dependsOn: readonly string[];
  /** Every id whose invalidation drops the entry, apart from its own key: what it declared or read, and all beneath. */
  readonly madeFrom: readonly string[];
  readonly fingerprint: string | undefined;
  /** By the database's clock. Undefined if the entry never expires. */
  readonly expiresAtMs: number | undefined;
  /** The size of the entry's key and value, encoded but not compressed. */
  readonly bytes: number;
}

/** Why an entry stopped being found. */
export type RemovalCause = 'invalidated' | 'deleted' | 'expired' | 'evicted' | 'unknown';

/** What is known of an entry without its value. It is part of the shard's key, so reading it decompresses no value. */
export interface EntryHeader {
  readonly madeFrom: MadeFrom;
  readonly fingerprint: string | undefined;
  readonly expiresAtMs: number | undefined;
  /** When it was computed, if that was with `refreshAfterMs`, or set over an obsolete entry with the same bytes. */
  readonly madeAtMs?: number | undefined;
}

/** Stands for a miss, since undefined can be a value. */
export const UNDECODED = Symbol('undecoded');

export class Entry implements EntryHeader {
  // A warm `get` touches only the first five fields. Side by side, they cost it one line of the CPU's cache.
  /** The decoded value that readers share, if `isDecoded`. A flag is quicker to test than a marker would be. */
  value: unknown;
  isDecoded = false;
  /** Whether the entry is a miss here: it has expired, does not decode, or is reached by a pending invalidation. */
  isDead = false;
  readonly expiresAtMs: number | undefined;
  /** Orders this process's uses, for eviction. */
  usedAt = 0;
  readonly key: string;
  readonly row: Row;
  readonly madeFrom: MadeFrom;
  readonly fingerprint: string | undefined;
  readonly madeAtMs: number | undefined;
  /** Whether the entry is to be removed from the store, even if it has not expired. */
  isObsolete = false;
  /** Whether a caller in this process gave the value, which is not stored yet. */
  isSet = false;
  /** Why the entry is dead. */
  cause: RemovalCause | undefined;
  /** When this process made or received the entry. Undefined if the entry was there at the open. */
  seenAtMs: number | undefined;
  /** The entry's places in the heaps of `VisibleEntries`. */
  expiryPlace = 0;
  usePlace = 0;

  constructor(key: string, row: Row, { madeFrom, fingerprint, expiresAtMs, madeAtMs }: EntryHeader) {
    this.key = key;
    this.row = row;
    this.madeFrom = madeFrom;
    this.fingerprint = fingerprint;
    this.expiresAtMs = expiresAtMs;
    this.madeAtMs = madeAtMs;
  }

  /** The ids that were declared for this entry. */
  get dependsOn(): string[] {
    return idsMarked(this.madeFrom, Mark.declared);
  }

  share(value: unknown): void {
    this.value = value;
    this.isDecoded = true;
  }

  /**
   * Whether an invalidation that reaches a value with this list is sure to reach this entry. Another value that was set
   * is not sure: its commit may come after the invalidation's, which it then survives.
   */
  standsFor(madeFrom: MadeFrom): boolean {
    return this.madeFrom === madeFrom || (!this.isSet && covers(this.madeFrom, madeFrom));
  }

  isLiveAt(nowMs: number): boolean {
    return !this.isDead && (this.expiresAtMs === undefined || nowMs < this.expiresAtMs);
  }
}

const EMPTY_HEADER: EntryHeader = { madeFrom: NOTHING, fingerprint: undefined, expiresAtMs: undefined };

export function checkKey(key: unknown): asserts key is string {
  checkText('A cache key', key, MAX_KEY_BYTES);
}

export function toIds(what: string, ids: Iterable<string>): string[] {
  const list = toList(what, ids);
  for (const id of list) if (typeof id !== 'string') throw invalid(`Each id in ${what}`, 'a string', id);
  return list;
}

export function checkDuration(what: string, durationMs: unknown): void {
  if (durationMs === undefined || (typeof durationMs === 'number' && durationMs > 0)) return;
  throw invalid(what, 'a number of milliseconds above 0, or Infinity', durationMs);
}

/** The header that the options give. Whatever the options leave out is taken from `base`. */
export function headerOf(
  { dependsOn, fingerprint, ttlMs }: EntryOptions,
  nowMs: number,
  base = EMPTY_HEADER,
): EntryHeader {
  if (fingerprint !== undefined && typeof fingerprint !== 'string')
    throw invalid('fingerprint', 'a string', fingerprint);
  checkDuration('ttlMs', ttlMs);
  const expiresAtMs = ttlMs === undefined ? base.expiresAtMs : Math.ceil(nowMs + ttlMs);
  return {
    // Sorted, so that the same dependencies in another order are the same entry.
    madeFrom:
      dependsOn === undefined ? base.madeFrom : { ids: [...new Set(toIds('dependsOn', dependsOn))].sort(), marks: '' },
    fingerprint: fingerprint ?? base.fingerprint,
    expiresAtMs: expiresAtMs === Infinity ? undefined : expiresAtMs,
  };
}

/** Builds an entry and its row. docs/formats.md draws the layout of the key. */
export function newEntry(generation: number, key: string, value: Buffer, header: EntryHeader): Entry {
  const { madeFrom, fingerprint, expiresAtMs, madeAtMs } = header;
  const { ids, marks } = madeFrom;
  const isBare = ids.length === 0 && (fingerprint ?? expiresAtMs ?? madeAtMs) === undefined;
  const fields = [ids, fingerprint, expiresAtMs, madeAtMs, marks].slice(0, marks ? 5 : madeAtMs === undefined ? 3 : 4);
  const json = isBare ? '' : JSON.stringify(fields);
  if (json.length * 3 > MAX_DECLARED_BYTES) {
    const declared = JSON.stringify([idsMarked(madeFrom, Mark.declared), fingerprint, expiresAtMs]);
    checkSize(`The dependencies and fingerprint of ${quote(key)}`, Buffer.byteLength(declared), MAX_DECLARED_BYTES);
    checkSize(`The list of what ${quote(key)} was made from`, Buffer.byteLength(json), MAX_METADATA_BYTES);
  }
  return new Entry(key, newRow(shardKey(generation, key, json), value), header);
}

/** The same entry, with what it was made from and no later an expiry than that allows. */
export function withOrigin(
  generation: number,
  entry: Entry,
  {
    madeFrom = entry.madeFrom,
    expiresAtMs = Infinity,
  }: { madeFrom: MadeFrom | undefined; expiresAtMs?: number | undefined },
): Entry {
  const isSooner = expiresAtMs < (entry.expiresAtMs ?? Infinity);
  const { ids, marks } = entry.madeFrom;
  const isSame =
    madeFrom.marks === marks &&
    madeFrom.ids.length === ids.length &&
    madeFrom.ids.every((id, index) => id === ids[index]);
  if (isSame && !isSooner) return entry;
  const header = { ...entry, madeFrom, expiresAtMs: isSooner ? expiresAtMs : entry.expiresAtMs };
  return Object.assign(newEntry(generation, entry.key, entry.row.value, header), { seenAtMs: entry.seenAtMs });
}

function shardKey(generation: number, key: string, json: string): Buffer {
  const keyEnd = GENERATION_BYTES + Buffer.byteLength(key);
  const bytes = Buffer.allocUnsafe(keyEnd + 1 + Buffer.byteLength(json));
  bytes.writeUInt32BE(generation);
  bytes.write(key, GENERATION_BYTES);
  bytes[keyEnd] = END_OF_KEY;
  bytes.write(json, keyEnd + 1);
  return bytes;
}

export function parseEntry(row: Row): Entry {
  const bytes = row.key;
  const keyEnd = bytes.indexOf(END_OF_KEY, GENERATION_BYTES);
  const key = bytes.toString('utf8', GENERATION_BYTES, keyEnd);
  if (keyEnd + 1 === bytes.length) return new Entry(key, row, EMPTY_HEADER);
  const [ids, fingerprint, expiresAtMs, madeAtMs, marks = ''] = JSON.parse(bytes.toString('utf8', keyEnd + 1));
  return new Entry(key, row, {
    madeFrom: ids.length === 0 ? NOTHING : { ids, marks },
    fingerprint: fingerprint ?? undefined,
    expiresAtMs: expiresAtMs ?? undefined,
    madeAtMs: madeAtMs ?? undefined,
  });
}

export function generationIdOf(key: Buffer): number {
  return key.length < GENERATION_BYTES ? 0 : key.readUInt32BE();
}

/** The same bytes under another generation. The value stays compressed until it is read. */
export function inGeneration(row: Row, generation: number): Row {
  const key = Buffer.from(row.key);
  key.writeUInt32BE(generation);
  return {
    key,
    bytes: row.bytes,
    get value(): Buffer {
      return row.value;
    },
  };
}

export function sameInAnyGeneration(a: Row, b: Row): boolean {
  if (a.bytes !== b.bytes || !a.key.subarray(GENERATION_BYTES).equals(b.key.subarray(GENERATION_BYTES))) return false;
  return a.value.equals(b.value);
}

/** The shard's keys for a generation's entries whose keys begin with `prefix`. */
export function generationRange(generation: number, prefix = ''): EncodedRange {
  return prefixRange(shardKey(generation, prefix, '').subarray(0, -1));
}
