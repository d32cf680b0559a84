import { hasCode } from '@varve/base';
import { leaseOf, type ShardFolder } from '../backends/shard-folder.ts';
import { type BlobCount, findLeaks } from '../gc/gc.ts';
import type { StoredShard } from '../log/stored-shard.ts';
import { applyChange } from '../state/change.ts';
import { expireLeases } from '../state/lease-commands.ts';
import { partsOf, type ShardState } from '../state/state.ts';

/** The blobs in a shard's folder, counted by the reason why each is there. */
export interface BlobSurvey {
  readonly total: BlobCount;
  readonly linked: BlobCount;
  /** Unlinked, and recorded for deletion. */
  readonly replaced: BlobCount;
  /** Left by uploads whose lease has ended or lapsed. */
  readonly leaked: BlobCount;
  /** Named for a lease that is still live. */
  readonly uploading: BlobCount;
}

/** The state as the next GC or compaction will find it. */
export function withoutLapsedLeases(state: ShardState, nowMs: number): ShardState {
  return applyChange(state, expireLeases(state, nowMs) ?? {});
}

export async function hasMarker(folder: ShardFolder, signal?: AbortSignal): Promise<boolean> {
  try {
    await folder.verify(signal);
    return true;
  } catch (error) {
    if (hasCode(error, 'StoreMismatch')) return false;
    throw error;
  }
}

export async function surveyBlobs({ machine, folder }: StoredShard, signal?: AbortSignal): Promise<BlobSurvey> {
  let listed = await folder.list('', signal);
  const state = withoutLapsedLeases(await machine.sync(signal), machine.nowMs());
  const leaks = new Set(findLeaks(state, listed, 0).map(({ blob }) => blob));
  if (leaks.size > 0) {
    // A blob that GC deleted and forgot between the listing and the sync looks like a leak, but is gone.
    const remaining = new Set((await folder.list('', signal)).map(({ name }) => name));
    listed = listed.filter(({ name }) => remaining.has(name) || !leaks.has(name));
  }
  const linked = new Set(partsOf(state.batches).map(({ blob }) => blob));
  const replaced = new Set(state.garbage.map(({ blob }) => blob));
  const count = (isCounted: (name: string) => boolean): BlobCount => {
    const blobs = listed.filter(({ name }) => isCounted(name));
    return { blobs: blobs.length, bytes: blobs.reduce((sum, { bytes }) => sum + bytes, 0) };
  };
  return {
    total: count(() => true),
    linked: count((name) => linked.has(name)),
    replaced: count((name) => replaced.has(name)),
    leaked: count((name) => leaks.has(name)),
    uploading: count((name) => state.leases.has(leaseOf(name) ?? '')),
  };
}
