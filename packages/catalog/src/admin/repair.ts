import { checkName, quote, throwIfAborted, VarveError } from '@varve/base';
import { codecs } from '@varve/shard';
import { checkSchema, type EncodedUpdate, type OpenShard, readRange, rewriteKey } from '@varve/shard/admin';
import type { Row } from '@varve/shard/keyed';
import { describeCatalog, versionOf } from '../records/meta.ts';
import {
  CATALOG_SCHEMA,
  catalogRange,
  checkKey,
  encodeRow,
  parseCatalogKey,
  type RecordName,
} from '../records/record.ts';

/** One stored update. In a consolidated trace of a sound catalog, each record has one, with a diff of 1. */
export interface TracedUpdate extends RecordName {
  /** Undefined if the stored bytes are not JSON. */
  readonly value: unknown;
  readonly ts: number;
  readonly diff: number;
}

export interface TraceOptions {
  /** Gives the sum as of the last commit, rather than the updates that compaction has left so far. */
  readonly consolidated: boolean;
  readonly collection?: string | undefined;
  readonly signal?: AbortSignal | undefined;
}

/** What the catalog stores at one time, sorted by collection, key, value and time. It writes nothing. */
export async function* traceCatalog(shard: OpenShard, options: TraceOptions): AsyncGenerator<TracedUpdate> {
  const { consolidated, collection } = options;
  const { updates } = await shard.cancellable('trace', options.signal, async (signal) => {
    checkSchema(await shard.machine.sync(signal), CATALOG_SCHEMA);
    if (collection !== undefined) checkCollection(shard, collection);
    return readRange(shard, catalogRange(collection), signal, consolidated);
  });
  for (const update of updates) {
    throwIfAborted(options.signal);
    yield toTraced(update);
  }
}

/**
 * Makes `value` the only value of a record, and resolves to the record's old values. `value` must be in the
 * collection's stored version, and no constraint is checked. The leader stays the leader, and sees the edit.
 */
export async function editRecord(
  shard: OpenShard,
  collection: string,
  key: string,
  value: unknown,
  options: Pick<TraceOptions, 'signal'> = {},
): Promise<TracedUpdate[]> {
  const name = checkedName(collection, key);
  return rewrite(shard, name, encodeRow(name, value), options.signal);
}

/** Removes every value of a record, and resolves to the removed values: none if there was no such record. */
export async function deleteRecord(
  shard: OpenShard,
  collection: string,
  key: string,
  options: Pick<TraceOptions, 'signal'> = {},
): Promise<TracedUpdate[]> {
  return rewrite(shard, checkedName(collection, key), undefined, options.signal);
}

function checkedName(collection: string, key: string): RecordName {
  checkName("A collection's name", collection);
  checkKey(key);
  return { collection, key };
}

function checkCollection({ machine }: OpenShard, collection: string): void {
  const { meta } = machine.state;
  if (versionOf(meta, collection) !== undefined) return;
  const names = describeCatalog(meta).collections.map(({ name }) => quote(name));
  const message = `Catalog ${quote(machine.name)} has no collection ${quote(collection)}. It has ${names.join(', ') || 'none'}.`;
  throw new VarveError('NotFound', message);
}

function rewrite(shard: OpenShard, name: RecordName, row?: Row, outerSignal?: AbortSignal): Promise<TracedUpdate[]> {
  return shard.cancellable('repair', outerSignal, async (signal) => {
    checkSchema(shard.machine.state, CATALOG_SCHEMA);
    const range = catalogRange(name.collection, name.key);
    const check = (): void => checkCollection(shard, name.collection);
    const before = await rewriteKey(shard, { range, row, check, signal });
    await shard.timekeeper.dated();
    return before.map(toTraced);
  });
}

function toTraced({ key, value, ts, diff }: EncodedUpdate): TracedUpdate {
  return { ...parseCatalogKey(key), value: jsonOrUndefined(value), ts, diff };
}

function jsonOrUndefined(bytes: Buffer): unknown {
  try {
    return codecs.json.decode(bytes);
  } catch {
    return undefined;
  }
}
