import { checkSize, checkText, invalid, MAX_KEY_BYTES, MiB, quote, toList } from '@varve/base';
import { type EncodedRange, newRow, prefixRange, type Row } from '@varve/shard/keyed';

const GENERATION_BYTES = 4;
/** Ends the user's key. UTF-8 has no such byte. */
const END_OF_KEY = 0xff;
const MAX_FACTS_BYTES = MiB;
const NO_IDS: readonly string[] = [];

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
  readonly dependsOn: readonly string[];
  readonly fingerprint: string | undefined;
  /** By the database's clock. Undefined if the entry never expires. */
  readonly expiresAtMs: number | undefined;
  /** The size of the entry's key and value, encoded but not compressed. */
  readonly bytes: number;
}

/** What is known of an entry without its value. It is part of the shard's key, so reading it decompresses no value. */
export interface Facts {
  readonly dependsOn: readonly string[];
  readonly fingerprint: string | undefined;
  readonly expiresAtMs: number | undefined;
  /** When it was computed, if that was with `refreshAfterMs`, or set over a condemned entry with the same bytes. */
  readonly madeAtMs?: number | undefined;
}

/** Stands for a miss, since undefined can be a value. */
export const UNDECODED = Symbol('undecoded');

export class Entry implements Facts {
  // A warm `get` touches only the first five fields. Side by side, they cost it one line of the CPU's cache.
  /** The decoded value that readers share, if `isDecoded`. A flag is quicker to test than a marker would be. */
  value: unknown;
  isDecoded = false;
  /** Whether the entry is a miss here: it has expired, is condemned, or is reached by a pending invalidation. */
  isDead = false;
  readonly expiresAtMs: number | undefined;
  /** Orders this process's uses, for eviction. */
  usedAt = 0;
  readonly id: string;
  readonly row: Row;
  readonly dependsOn: readonly string[];
  readonly fingerprint: string | undefined;
  readonly madeAtMs: number | undefined;
  /** Whether the entry is to be removed from the store, even if it has not expired. */
  isCondemned = false;
  /** When this process made or received the entry. Undefined if the entry was there at the open. */
  seenAtMs: number | undefined;
  /** The entry's places in the heaps of `VisibleEntries`. */
  expiryPlace = 0;
  usePlace = 0;

  constructor(id: string, row: Row, { dependsOn, fingerprint, expiresAtMs, madeAtMs }: Facts) {
    this.id = id;
    this.row = row;
    this.dependsOn = dependsOn;
    this.fingerprint = fingerprint;
    this.expiresAtMs = expiresAtMs;
    this.madeAtMs = madeAtMs;
  }

  share(value: unknown): void {
    this.value = value;
    this.isDecoded = true;
  }

  isLiveAt(nowMs: number): boolean {
    return !this.isDead && (this.expiresAtMs === undefined || nowMs < this.expiresAtMs);
  }
}

export function infoOf({ dependsOn, fingerprint, expiresAtMs, row }: Entry): EntryInfo {
  return { dependsOn: [...dependsOn], fingerprint, expiresAtMs, bytes: row.bytes };
}

const NO_FACTS: Facts = { dependsOn: NO_IDS, fingerprint: undefined, expiresAtMs: undefined };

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

/** The facts that the options give. Whatever the options leave out is taken from `base`. */
export function factsOf({ dependsOn, fingerprint, ttlMs }: EntryOptions, nowMs: number, base = NO_FACTS): Facts {
  if (fingerprint !== undefined && typeof fingerprint !== 'string')
    throw invalid('fingerprint', 'a string', fingerprint);
  checkDuration('ttlMs', ttlMs);
  const expiresAtMs = ttlMs === undefined ? base.expiresAtMs : Math.ceil(nowMs + ttlMs);
  return {
    // Sorted, so that the same dependencies in another order are the same entry.
    dependsOn: dependsOn === undefined ? base.dependsOn : [...new Set(toIds('dependsOn', dependsOn))].sort(),
    fingerprint: fingerprint ?? base.fingerprint,
    expiresAtMs: expiresAtMs === Infinity ? undefined : expiresAtMs,
  };
}

/** Builds an entry and its row. docs/formats.md draws the layout of the key. */
export function newEntry(generation: number, key: string, value: Buffer, facts: Facts): Entry {
  const { dependsOn, fingerprint, expiresAtMs, madeAtMs } = facts;
  const isBare = dependsOn.length === 0 && (fingerprint ?? expiresAtMs ?? madeAtMs) === undefined;
  const json = isBare
    ? ''
    : JSON.stringify([dependsOn, fingerprint, expiresAtMs, ...(madeAtMs === undefined ? [] : [madeAtMs])]);
  const jsonBytes = Buffer.byteLength(json);
  if (jsonBytes > MAX_FACTS_BYTES)
    checkSize(`The dependencies and fingerprint of ${quote(key)}`, jsonBytes, MAX_FACTS_BYTES);
  return new Entry(key, newRow(shardKey(generation, key, json), value), facts);
}

/** The same entry, with more dependencies. */
export function withDependencies(generation: number, entry: Entry, ids: readonly string[]): Entry {
  const facts = factsOf({ dependsOn: [...entry.dependsOn, ...ids] }, 0, entry);
  return Object.assign(newEntry(generation, entry.id, entry.row.value, facts), { usedAt: entry.usedAt });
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
  const { key } = row;
  const keyEnd = key.indexOf(END_OF_KEY, GENERATION_BYTES);
  const id = key.toString('utf8', GENERATION_BYTES, keyEnd);
  if (keyEnd + 1 === key.length) return new Entry(id, row, NO_FACTS);
  const [dependsOn, fingerprint, expiresAtMs, madeAtMs] = JSON.parse(key.toString('utf8', keyEnd + 1));
  return new Entry(id, row, {
    dependsOn,
    fingerprint: fingerprint ?? undefined,
    expiresAtMs: expiresAtMs ?? undefined,
    madeAtMs,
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
