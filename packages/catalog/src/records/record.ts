import { checkText, MAX_KEY_BYTES, MAX_VALUE_BYTES, quote, VarveError } from '@varve/base';
import { codecs } from '@varve/shard';
import { asBuffer, decodeWith, encodeWith } from '@varve/shard/codecs';
import { type EncodedRange, newRow, prefixRange, type Row, type Schema, singleKey } from '@varve/shard/keyed';

/** A record's key is the tuple `[collection, key]`, and its value is canonical JSON. */
export const CATALOG_SCHEMA: Schema = { kind: 'catalog', keyCodec: 'catalog-1', valueCodec: 'catalog-1' };

export interface RecordName {
  readonly collection: string;
  readonly key: string;
}

/** A record as the shard has it, in the stored version of its collection. */
export interface StoredRecord extends RecordName {
  readonly id: string;
  readonly row: Row;
}

export function describeRecord({ collection, key }: RecordName): string {
  return `record ${quote(key)} of collection ${quote(collection)}`;
}

export function checkKey(key: unknown): asserts key is string {
  checkText("A record's key", key, MAX_KEY_BYTES);
}

function encodeKey({ collection, key }: RecordName): Buffer {
  return asBuffer(codecs.tuple.encode([collection, key]));
}

/** Throws `Corrupt` if the bytes are not a catalog's key. */
export function parseCatalogKey(bytes: Uint8Array): RecordName {
  let cause: unknown;
  try {
    const [collection, key, ...rest] = codecs.tuple.decode(bytes);
    if (typeof collection === 'string' && typeof key === 'string' && rest.length === 0) return { collection, key };
  } catch (error) {
    cause = error;
  }
  const hex = asBuffer(bytes).toString('hex', 0, 64);
  throw new VarveError('Corrupt', `The key 0x${hex} does not name a record. Restore or drop the catalog.`, { cause });
}

/** The keys of the whole catalog, of one collection, or of one record. */
export function catalogRange(collection?: string, key?: string): EncodedRange {
  if (collection !== undefined && key !== undefined) return singleKey(encodeKey({ collection, key }));
  return prefixRange(asBuffer(codecs.tuple.encode(collection === undefined ? [] : [collection])));
}

export function recordId({ collection, key }: RecordName): string {
  return `${encodeURIComponent(collection)}/${key}`;
}

export function parseRecord(row: Row): StoredRecord {
  const name = parseCatalogKey(row.key);
  return { ...name, id: recordId(name), row };
}

export function encodeRow(name: RecordName, value: unknown): Row {
  const what = (): string => `The value of ${describeRecord(name)}`;
  return newRow(encodeKey(name), encodeWith(codecs.json, value, what, MAX_VALUE_BYTES));
}

/** Decodes a new copy of a record's value, which the caller may change. */
export function decodeValue(name: RecordName, row: Row): unknown {
  return decodeWith(codecs.json, row.value, () => `The value of ${describeRecord(name)}`);
}

/** Decodes a record's value and freezes it deeply, so that any number of callers can share it. */
export function frozenValue(name: RecordName, row: Row): unknown {
  const root = decodeValue(name, row);
  for (const stack = [root]; stack.length > 0; ) {
    const value = stack.pop();
    if (typeof value !== 'object' || value === null) continue;
    for (const child of Object.values(Object.freeze(value))) stack.push(child);
  }
  return root;
}
