import { leaseOf } from '../backends/shard-folder.ts';
import type { BlobInfo } from '../blob/blob-store.ts';
import type { CommitOptions } from '../log/machine.ts';
import type { StoredShard } from '../log/stored-shard.ts';
import { applyChange } from '../state/change.ts';
import { expireLeases } from '../state/lease-commands.ts';
import { type Garbage, partsOf, type ShardState } from '../state/state.ts';

export interface BlobCount {
  readonly blobs: number;
  readonly bytes: number;
}

/** What a garbage collection did, or in a dry run would do. */
export interface GcReport {
  /** How many lapsed leases were ended. */
  readonly expiredLeases: number;
  /** Uploads that nothing links. They are counted in `deleted` or `waiting` as well. */
  readonly leaked: BlobCount;
  /** The blobs that were deleted. */
  readonly deleted: BlobCount;
  /** Garbage that `gcDelayMs` still keeps. */
  readonly waiting: BlobCount;
}

/** How to collect garbage. */
export interface GcOptions {
  /** Reports without changing anything. It works on a read-only store. */
  readonly dryRun?: boolean | undefined;
  /** Cancels the collection, which is safe at any point. */
  readonly signal?: AbortSignal | undefined;
}

function count(blobs: readonly { bytes: number }[]): BlobCount {
  return { blobs: blobs.length, bytes: blobs.reduce((sum, { bytes }) => sum + bytes, 0) };
}

/**
 * The listed blobs that nothing links or can come to link. `state` must have been read after the listing. An upload
 * registers its lease before it puts a blob, so a lease that a later state lacks has ended for good.
 */
export function findLeaks(state: ShardState, listed: readonly BlobInfo[], atMs: number): Garbage[] {
  const known = new Set([...partsOf(state.batches), ...state.garbage].map(({ blob }) => blob));
  return listed.flatMap(({ name, bytes }) => {
    const lease = leaseOf(name);
    return lease === undefined || state.leases.has(lease) || known.has(name) ? [] : { blob: name, bytes, atMs };
  });
}

/** The garbage that `gcDelayMs` no longer keeps. */
export function dueGarbage(state: ShardState, nowMs: number): Garbage[] {
  return state.garbage.filter(({ atMs }) => state.gcDelayMs === 0 || atMs + state.gcDelayMs <= nowMs);
}

/** Records as garbage the leaks among the blobs whose names begin with `prefix`. */
export async function sweep(shard: StoredShard, prefix = '', options: CommitOptions = {}): Promise<readonly Garbage[]> {
  const { signal } = options;
  await shard.folder.verify(signal);
  const listed = await shard.folder.list(prefix, signal);
  // The commit succeeds only on the latest state, so a stale state cannot make garbage of a live blob.
  const { change } = await shard.machine.commit((state, nowMs) => {
    const garbage = findLeaks(state, listed, nowMs);
    return garbage.length > 0 ? { garbage } : undefined;
  }, options);
  return change?.garbage ?? [];
}

/** Deletes the garbage that is due, and only then removes it from the state, so that a crash leaks no blob. */
export async function deleteGarbage({ machine, folder }: StoredShard, options: CommitOptions = {}): Promise<BlobCount> {
  const { signal } = options;
  const due = dueGarbage(machine.state, machine.nowMs());
  if (due.length > 0) {
    const collected = due.map(({ blob }) => blob);
    await folder.verify(signal);
    await folder.delete(collected, signal);
    await machine.commit(() => ({ collected }), options);
  }
  return count(due);
}

export async function collectGarbage(shard: StoredShard, { dryRun, signal }: GcOptions): Promise<GcReport> {
  if (dryRun) return previewGc(shard, signal);
  const { machine, backends } = shard;
  const { change } = await machine.commit(expireLeases, { signal });
  const leaked = count(await sweep(shard, '', { signal }));
  const deleted = await deleteGarbage(shard, { signal });
  await machine.trimLog(machine.state.since === Infinity ? 0 : backends.tuning.quietLogEntries, signal);
  return { expiredLeases: change?.leases?.length ?? 0, leaked, deleted, waiting: count(machine.state.garbage) };
}

async function previewGc({ machine, folder }: StoredShard, signal?: AbortSignal): Promise<GcReport> {
  await folder.verify(signal);
  const listed = await folder.list('', signal);
  const current = await machine.sync(signal);
  const nowMs = machine.nowMs();
  const expiry = expireLeases(current, nowMs) ?? {};
  const expired = applyChange(current, expiry);
  const garbage = findLeaks(expired, listed, nowMs);
  const swept = applyChange(expired, { garbage });
  const due = new Set(dueGarbage(swept, nowMs));
  return {
    expiredLeases: expiry.leases?.length ?? 0,
    leaked: count(garbage),
    deleted: count([...due]),
    waiting: count(swept.garbage.filter((blob) => !due.has(blob))),
  };
}
