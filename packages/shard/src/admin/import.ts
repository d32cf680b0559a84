import { hasCode, ignore, quote, VarveError } from '@varve/base';
import type { Store } from '../handles/store.ts';
import { checkSchema } from '../lifecycle/create-and-drop.ts';
import type { OpenShard } from '../lifecycle/open-shard.ts';
import { compareUpdates } from '../part/consolidate.ts';
import type { EncodedUpdate, Part, Run } from '../part/part.ts';
import { append } from '../state/batch-commands.ts';
import type { Change } from '../state/change.ts';
import { holdsOf } from '../state/hold-commands.ts';
import { HISTORY_HOLD } from '../state/since.ts';
import type { Retain, Schema, ShardState } from '../state/state.ts';
import { UPDATE_OVERHEAD_BYTES } from '../write/spiller.ts';
import { Upload } from '../write/upload.ts';
import { damagedLine, ExportDigest, type ExportHeader, isTrailer, parseUpdate } from './export-format.ts';
import type { JsonLine } from './json-lines.ts';

export interface ImportRequest {
  readonly name: string;
  readonly header: ExportHeader;
  /** The lines after the header. */
  readonly lines: AsyncIterable<JsonLine>;
  readonly signal?: AbortSignal | undefined;
}

/**
 * Makes a new or empty shard into what was exported, and returns the number of updates. Everything arrives in one
 * commit, once the trailer has been checked. If the process dies before that, the shard is still empty.
 */
export function importShard(store: Store, { name, header, lines, signal }: ImportRequest): Promise<number> {
  const { kind, keyCodec, valueCodec } = header;
  // `retain` is committed with the data, so that a shard which another process creates meanwhile keeps its setting.
  return withImportTarget(store, name, { schema: { kind, keyCodec, valueCodec }, signal }, async (shard) => {
    checkEmpty(shard.machine.state);
    const upload = new Upload(shard, { signal });
    try {
      const run = await writeRun(upload, checkedUpdates(header, lines), shard.backends.tuning.spillBytes);
      await shard.machine.commit((state) => filling(state, header, run, upload.leases), { signal });
      upload.finish();
      return run.reduce((sum, part) => sum + part.updates, 0);
    } catch (error) {
      await upload.abandon(error);
      throw error;
    }
  });
}

/** Runs `fill` on a shard, which is created if need be. If `fill` fails, a shard created here is removed again. */
export async function withImportTarget<T>(
  store: Store,
  name: string,
  { schema, retain, signal }: { schema: Schema; retain?: Retain; signal: AbortSignal | undefined },
  fill: (shard: OpenShard) => Promise<T>,
): Promise<T> {
  // The shard is first opened without a schema or `retain`, so that a refused import changes none of its settings.
  const existing = await store.openUntyped(name, { signal }).catch((error) => {
    if (!hasCode(error, 'NotFound')) throw error;
  });
  // Creating is not cancelled, since that could leave a shard behind with no handle to remove it by.
  const shard = existing ?? (await store.openUntyped(name, { schema, retain }));
  try {
    checkSchema(shard.machine.state, schema);
    return await fill(shard);
  } catch (error) {
    if (!existing && !hasCode(error, 'Unavailable', 'OutcomeUnknown')) await removeIfUnused(shard).catch(ignore);
    throw error;
  }
}

/** Removes the shard by incarnation, since another process may reuse its name once it is marked as dropped. */
async function removeIfUnused({ backends, machine, folder }: OpenShard): Promise<void> {
  const { change } = await machine.commit(({ upper, leases, holds }) =>
    upper + leases.size + holds.size === 0 ? { dropped: true } : undefined,
  );
  if (!change) return;
  await folder.erase();
  await backends.retry('consensus', () => backends.consensus.remove(machine.name, machine.incarnation));
}

function checkEmpty(state: ShardState): void {
  const shard = `Shard ${quote(state.name)}`;
  if (state.upper > 0) {
    const message = `${shard} is already in use, and import never overwrites. Use another name, or drop it first.`;
    throw new VarveError('ConstraintViolation', message);
  }
  const holds = holdsOf(state).map((hold) => quote(hold.name));
  if (holds.length === 0) return;
  const message = `${shard} is held by ${holds.join(', ')} at times that an export does not have. Release its holds first.`;
  throw new VarveError('Held', message);
}

function filling(state: ShardState, header: ExportHeader, run: Run, leases: readonly string[]): Change {
  checkEmpty(state);
  const { asOf, closed, retain, meta } = header;
  const settings = { retain, gcDelayMs: state.gcDelayMs };
  if (asOf === null) return { settings };
  const newUpper = closed ? Infinity : asOf + 1;
  const runs = run.length > 0 ? [run] : [];
  // The times before the snapshot are lost, so `since` must not let anybody read them.
  return {
    ...append(state, { expectedUpper: 0, newUpper, runs, leases, meta: Object.entries(meta) }),
    settings,
    // If the target has `retainMs`, that hold is at time 0, below the new `since`. A timekeeper takes the hold again.
    holds: [[HISTORY_HOLD, null]],
    since: asOf,
  };
}

/** Yields an export's updates, and throws unless they are exactly the updates that were exported. */
async function* checkedUpdates(header: ExportHeader, lines: AsyncIterable<JsonLine>): AsyncGenerator<EncodedUpdate> {
  const digest = new ExportDigest(header);
  let last: EncodedUpdate | undefined;
  let number = 1;
  let hasEnded = false;
  for await (const line of lines) {
    ({ number } = line);
    if (hasEnded) throw damagedLine(number, 'it comes after the trailer');
    if (isTrailer(line)) {
      checkTrailer(line, digest);
      hasEnded = true;
      continue;
    }
    const update = { ...parseUpdate(line), ts: header.asOf ?? 0 };
    if (last && compareUpdates(last, update) >= 0) throw damagedLine(number, 'it is repeated or out of order');
    digest.add(update);
    last = update;
    yield update;
  }
  if (hasEnded) return;
  const message = `The export is truncated: it ends at line ${number}, without its trailer. Export again. Nothing was imported.`;
  throw new VarveError('Corrupt', message);
}

function checkTrailer({ number, fields }: JsonLine, digest: ExportDigest): void {
  const { updates, sha256 } = digest.finish();
  if (fields.updates !== updates) throw damagedLine(number, `its count is not the ${updates} updates before it`);
  if (fields.sha256 !== sha256) throw damagedLine(number, 'its checksum does not match the lines before it');
}

/** The updates are sorted, so the portions join into one run, which needs no compaction. */
async function writeRun(upload: Upload, updates: AsyncIterable<EncodedUpdate>, portionBytes: number): Promise<Run> {
  const parts: Part[] = [];
  let portion: EncodedUpdate[] = [];
  let bytes = 0;
  const write = async (inline: boolean): Promise<void> => {
    parts.push(...(await upload.writeUpdates(portion, { inline, settledTs: Infinity })).flat());
    portion = [];
    bytes = 0;
  };
  for await (const update of updates) {
    portion.push(update);
    bytes += update.key.length + update.value.length + UPDATE_OVERHEAD_BYTES;
    if (bytes >= portionBytes) await write(false);
  }
  await write(parts.length === 0);
  return parts;
}
