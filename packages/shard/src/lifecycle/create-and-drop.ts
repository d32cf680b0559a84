import { abortable, Backoff, hasCode, ignore, quote, VarveError } from '@varve/base';
import type { Tail } from '@varve/consensus';
import type { Backends } from '../backends/backends.ts';
import { ShardFolder } from '../backends/shard-folder.ts';
import type { BlobCount } from '../gc/gc.ts';
import { Machine } from '../log/machine.ts';
import type { StoredShard } from '../log/stored-shard.ts';
import { encodeEntry } from '../state/entry.ts';
import { initialState, partsOf, type Schema, type ShardState } from '../state/state.ts';
import { type SettingsRequest, storeSettings } from './settings.ts';

export interface OpenRequest extends SettingsRequest {
  /** The schema that the shard must have, or is created with. Without a schema, any existing shard opens. */
  readonly schema?: Schema | undefined;
}

function scanLog(backends: Backends, name: string, signal?: AbortSignal): Promise<Tail | undefined> {
  return backends.retry('consensus', () => abortable(backends.consensus.scan(name), signal), signal);
}

function askingLog(folder: ShardFolder, machine: Machine | undefined): ShardFolder {
  folder.assertNotDropped = async (signal): Promise<void> =>
    machine?.read({ backoff: machine.backends.backoff(), signal });
  return folder;
}

/** Opens a shard, and creates it if the request has a schema. Opening a shard that exists takes one query. */
export async function openOrCreate(backends: Backends, name: string, request: OpenRequest): Promise<StoredShard> {
  const { schema, signal } = request;
  let mine: { incarnation: string; folder: ShardFolder } | undefined;
  const patience = new Backoff(backends.host, backends.patienceMs);
  for (const backoff = backends.backoff(); ; ) {
    const tail = await scanLog(backends, name, signal);
    const machine = tail && new Machine(backends, name, tail);
    if (machine && !machine.state.dropped) {
      const folder =
        mine?.incarnation === machine.incarnation ? mine.folder : new ShardFolder(backends, name, machine.incarnation);
      if (schema) {
        checkSchema(machine.state, schema);
        await storeSettings(machine, request);
      }
      return { backends, machine, folder: askingLog(folder, machine) };
    }
    if (!schema || backends.access !== 'create') {
      const mayLag = backends.consensus.mayLag?.(name);
      if (mayLag && patience.mayRetry()) {
        await patience.pause(signal);
        continue;
      }
      const why = machine ? 'is half dropped. Drop it again.' : 'does not exist. Check the name and the store.';
      const doubt = mayLag ? ' This server is a standby, and may be behind.' : '';
      throw new VarveError('NotFound', `Shard ${quote(name)} ${why}${doubt}`);
    }
    if (machine) await erase(backends, name, machine.incarnation, signal);
    const incarnation = backends.host.randomId();
    mine = { incarnation, folder: new ShardFolder(backends, name, incarnation) };
    const state = initialState(name, schema, { retain: request.retain ?? 'holds', gcDelayMs: backends.gcDelayMs ?? 0 });
    await mine.folder.mark(signal);
    const entry = encodeEntry({ incarnation, seqno: 1, token: backends.host.randomId() }, {}, state);
    try {
      if (!(await backends.consensus.create(name, incarnation, entry))) await mine.folder.erase().catch(ignore);
    } catch (error) {
      // After `OutcomeUnknown` the create may still commit, so the marker has to stay.
      if (!hasCode(error, 'OutcomeUnknown')) await mine.folder.erase().catch(ignore);
      if (!hasCode(error, 'OutcomeUnknown', 'Unavailable') || !backoff.mayRetry()) throw error;
      await backoff.pause(signal);
    }
  }
}

export function checkSchema(state: ShardState, wanted: Schema): void {
  const shard = `Shard ${quote(state.name)}`;
  if (state.kind !== wanted.kind) {
    throw new VarveError(
      'CodecMismatch',
      `${shard} is a ${state.kind}, not a ${wanted.kind}. Open it as one, or use another name.`,
    );
  }
  // A cache or a catalog names the layout of its keys and values as its key codec.
  if (state.kind !== 'shard' && state.keyCodec !== wanted.keyCodec) {
    const message = `${shard} has the layout ${quote(state.keyCodec)}, and this release knows ${quote(wanted.keyCodec)}. Upgrade varve.`;
    throw new VarveError('FormatTooNew', message);
  }
  if (state.keyCodec !== wanted.keyCodec || state.valueCodec !== wanted.valueCodec) {
    throw new VarveError(
      'CodecMismatch',
      `${shard} has the key codec ${quote(state.keyCodec)} and the value codec ${quote(state.valueCodec)}, not ` +
        `${quote(wanted.keyCodec)} and ${quote(wanted.valueCodec)}. Open it with its own codecs, or use another name.`,
    );
  }
}

/**
 * Removes a shard, even one whose state is damaged. Returns undefined if there is none.
 *
 * The head row is removed last, because it is the only record of which blobs are the shard's. So a drop that is
 * interrupted can be finished by dropping again.
 */
export async function dropShard(
  backends: Backends,
  name: string,
  signal?: AbortSignal,
  force = false,
): Promise<BlobCount | undefined> {
  backends.assertWritable();
  const tail = await scanLog(backends, name, signal);
  if (!tail) return undefined;
  let machine: Machine | undefined;
  const unlessDamaged = (error: unknown): void => {
    if (!hasCode(error, 'Corrupt', 'ShardDropped')) throw error;
  };
  try {
    machine = new Machine(backends, name, tail);
  } catch (error) {
    unlessDamaged(error);
  }
  // A drop through the wrong blob store would leave the shard's real blobs behind for ever.
  const mayHaveBlobs = !machine || (!machine.state.dropped && partsOf(machine.state.batches).some(({ blob }) => blob));
  if (mayHaveBlobs && !force) {
    const folder = askingLog(new ShardFolder(backends, name, tail.head.incarnation), machine);
    await folder.verify(signal, { moreAdvice: ' If its blobs are lost, drop it by force.' }).catch((error) => {
      if (!hasCode(error, 'ShardDropped')) throw error;
    });
  }
  await machine?.commit(() => ({ dropped: true }), { signal }).catch(unlessDamaged);
  // Only the invalidations that the scan found are cleared. A newer one may be meant for a new shard of the same name.
  const tokens = tail.invalidations?.map(({ token }) => token) ?? [];
  if (tokens.length > 0)
    await backends.retry('consensus', async () => backends.consensus.inbox?.clear(name, tokens), signal);
  return erase(backends, name, tail.head.incarnation, signal);
}

async function erase(backends: Backends, name: string, incarnation: string, signal?: AbortSignal): Promise<BlobCount> {
  const blobs = await new ShardFolder(backends, name, incarnation).erase({ signal });
  await backends.retry('consensus', () => backends.consensus.remove(name, incarnation), signal);
  return { blobs: blobs.length, bytes: blobs.reduce((sum, { bytes }) => sum + bytes, 0) };
}
