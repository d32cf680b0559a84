import { checkInteger, checkSize, checkText, invalid, MAX_KEY_BYTES, MiB, quote, toList } from '@varve/base';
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
  /** How long the entry lives, by the wall clocks of those who read it. */
  readonly ttlMs?: number | undefined;
}

/** What is known of an entry without its value. It is part of the shard's key, so reading it decompresses no value. */
export interface Facts {
  readonly dependsOn: readonly string[];
  readonly fingerprint: string | undefined;
  readonly expiresAtMs: number | undefined;
}

/** Marks a value that has to be decoded before it is handed out. */
export const UNDECODED = Symbol('undecoded');

export class Entry implements Facts {
  readonly id: string;
  readonly row: Row;
  readonly dependsOn: readonly string[];
  readonly fingerprint: string | undefined;
  readonly expiresAtMs: number | undefined;
  value: unknown = UNDECODED;
  isUndecodable = false;
  /** Orders this process's uses, for eviction. */
  usedAt = 0;

  constructor(id: string, row: Row, { dependsOn, fingerprint, expiresAtMs }: Facts) {
    this.id = id;
    this.row = row;
    this.dependsOn = dependsOn;
    this.fingerprint = fingerprint;
    this.expiresAtMs = expiresAtMs;
  }

  isLiveAt(nowMs: number): boolean {
    return !this.isUndecodable && (this.expiresAtMs === undefined || nowMs < this.expiresAtMs);
  }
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

/** What the options leave out is taken from `base`. */
export function factsOf({ dependsOn, fingerprint, ttlMs }: EntryOptions, nowMs: number, base = NO_FACTS): Facts {
  if (fingerprint !== undefined && typeof fingerprint !== 'string')
    throw invalid('fingerprint', 'a string', fingerprint);
  if (ttlMs !== undefined) checkInteger('ttlMs', ttlMs, 1);
  return {
    // Sorted, so that the same dependencies in another order are the same entry.
    dependsOn: dependsOn === undefined ? base.dependsOn : [...new Set(toIds('dependsOn', dependsOn))].sort(),
    fingerprint: fingerprint ?? base.fingerprint,
    expiresAtMs: ttlMs === undefined ? base.expiresAtMs : nowMs + ttlMs,
  };
}

/** docs/formats.md draws the key. */
export function newEntry(generation: number, key: string, value: Buffer, facts: Facts): Entry {
  const { dependsOn, fingerprint, expiresAtMs } = facts;
  const isBare = dependsOn.length === 0 && fingerprint === undefined && expiresAtMs === undefined;
  const json = isBare ? '' : JSON.stringify([dependsOn, fingerprint, expiresAtMs]);
  const jsonBytes = Buffer.byteLength(json);
  if (jsonBytes > MAX_FACTS_BYTES)
    checkSize(`The dependencies and fingerprint of ${quote(key)}`, jsonBytes, MAX_FACTS_BYTES);
  return new Entry(key, newRow(shardKey(generation, key, json), value), facts);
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
  const [dependsOn, fingerprint, expiresAtMs] = JSON.parse(key.toString('utf8', keyEnd + 1));
  return new Entry(id, row, {
    dependsOn,
    fingerprint: fingerprint ?? undefined,
    expiresAtMs: expiresAtMs ?? undefined,
  });
}

/** The shard's keys for a generation's entries whose keys begin with `prefix`. */
export function generationRange(generation: number, prefix = ''): EncodedRange {
  return prefixRange(shardKey(generation, prefix, '').subarray(0, -1));
}
