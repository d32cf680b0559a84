import { quote, VarveError } from '@varve/consensus';
import {
  append,
  checkName,
  checkSchema,
  codecs,
  consolidate,
  type EncodedRange,
  type EncodedUpdate,
  type Meta,
  mergeRuns,
  Restarts,
  type Row,
  retimed,
  runsOf,
  type ShardCore,
  throwIfAborted,
  Upload,
} from '@varve/shard';
import { describeCatalog, versionOf } from './meta.ts';
import { CATALOG_SCHEMA, catalogRange, checkKey, encodeRow, parseCatalogKey, type RecordName } from './record.ts';

/** One stored update. In a consolidated trace of a sound catalog, each record has one, with a diff of 1. */
export interface TracedUpdate extends RecordName {
  /** Undefined if the stored bytes are not JSON. */
  readonly value: unknown;
  readonly ts: number;
  readonly diff: number;
}

export interface TraceOptions {
  /** The sum as of the last commit, rather than the updates that compaction has left so far. */
  readonly consolidated: boolean;
  readonly collection?: string | undefined;
  readonly signal?: AbortSignal | undefined;
}

/** What the catalog stores at one time, sorted by collection, key, value and time. It writes nothing. */
export async function* traceCatalog(core: ShardCore, options: TraceOptions): AsyncGenerator<TracedUpdate> {
  const { consolidated, collection } = options;
  const { updates } = await core.cancellable('trace', options.signal, async (signal) => {
    checkSchema(await core.machine.sync(signal), CATALOG_SCHEMA);
    if (collection !== undefined) checkCollection(core, collection);
    return read(core, catalogRange(collection), consolidated, signal);
  });
  for (const update of updates) {
    throwIfAborted(options.signal);
    yield toTraced(update);
  }
}

/**
 * Makes `value` the one value of a record, whatever it had, and resolves to what it had. The value is taken to be in
 * the stored version, and no constraint is checked. The leader stays the leader, and sees the edit.
 */
export async function editRecord(
  core: ShardCore,
  collection: string,
  key: string,
  value: unknown,
  { signal }: { signal?: AbortSignal | undefined } = {},
): Promise<TracedUpdate[]> {
  checkNames(collection, key);
  return rewrite(core, { collection, key }, encodeRow({ collection, key }, value), signal);
}

/** Removes every value of a record, and resolves to them. There are none if there was no such record. */
export async function deleteRecord(
  core: ShardCore,
  collection: string,
  key: string,
  { signal }: { signal?: AbortSignal | undefined } = {},
): Promise<TracedUpdate[]> {
  checkNames(collection, key);
  return rewrite(core, { collection, key }, undefined, signal);
}

function checkNames(collection: string, key: string): void {
  checkName("A collection's name", collection);
  checkKey(key);
}

function checkCollection({ machine }: ShardCore, collection: string): void {
  const { meta } = machine.state;
  if (versionOf(meta, collection) !== undefined) return;
  throw new VarveError(
    'NotFound',
    `Catalog ${quote(machine.name)} has no collection ${quote(collection)}. It has ${namesIn(meta) || 'none'}.`,
  );
}

function namesIn(meta: Meta): string {
  return describeCatalog(meta)
    .collections.map(({ name }) => quote(name))
    .join(', ');
}

/** It reads the one key and uses no keyed view, which would refuse to load a catalog that needs repair. */
function rewrite(
  core: ShardCore,
  { collection, key }: RecordName,
  row: Row | undefined,
  outerSignal: AbortSignal | undefined,
): Promise<TracedUpdate[]> {
  const { env, machine } = core;
  return core.cancellable('repair', outerSignal, async (signal) => {
    checkSchema(machine.state, CATALOG_SCHEMA);
    await machine.commit(() => undefined, { signal });
    checkCollection(core, collection);
    const upload = new Upload(core, { signal });
    try {
      for (const backoff = env.backoff(); ; await machine.lostRace(backoff, signal)) {
        const { upper, updates: stored } = await read(core, catalogRange(collection, key), true, signal);
        const updates = stored.map((update) => ({ ...update, ts: 0, diff: -update.diff }));
        if (row) updates.push({ key: row.key, value: row.value, ts: 0, diff: 1 });
        const runs = retimed(await upload.writeUpdates(consolidate(updates), { inline: true }), upper);
        const request = { expectedUpper: upper, newUpper: upper + 1, runs, leases: upload.leases };
        if (runs.length === 0) await upload.abandon(undefined);
        else if ((await machine.commit((state) => append(state, request), { signal, backoff })).change) upload.finish();
        else continue;
        return stored.map(toTraced);
      }
    } catch (error) {
      await upload.abandon(error);
      throw error;
    }
  });
}

/** A catalog keeps no history to resume a read in, but it fits in memory: so a read that loses a part starts again. */
async function read(
  core: ShardCore,
  range: EncodedRange,
  consolidated: boolean,
  signal: AbortSignal,
): Promise<{ upper: number; updates: EncodedUpdate[] }> {
  for (const restarts = new Restarts(); ; ) {
    const { upper, batches } = core.machine.state;
    const advanceTo = consolidated ? Math.max(0, upper - 1) : 0;
    const updates: EncodedUpdate[] = [];
    try {
      for await (const rows of mergeRuns(core, runsOf(batches), { range, advanceTo, signal })) {
        for (let index = 0; index < rows.length; index++) {
          updates.push({
            key: rows.key(index),
            value: rows.value(index),
            ts: rows.times[index],
            diff: rows.diffs[index],
          });
        }
      }
      return { upper, updates };
    } catch (error) {
      await restarts.after(error, core, signal);
    }
  }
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
