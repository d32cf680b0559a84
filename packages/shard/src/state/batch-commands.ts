import { quote, VarveError } from '@varve/base';
import type { Run } from '../part/part.ts';
import { type Change, type Edits, findBatches } from './change.ts';
import { holdsOf } from './hold-commands.ts';
import { requireLease } from './lease-commands.ts';
import { advancingSince } from './since.ts';
import { type Batch, claimOn, claimsOf, type Garbage, overlaps, partsOf, type ShardState } from './state.ts';

export interface AppendRequest {
  readonly expectedUpper: number;
  readonly newUpper: number;
  readonly runs: readonly Run[];
  /** The leases that the runs' blobs are named for. */
  readonly leases: readonly string[];
  readonly meta?: Edits<string> | undefined;
  readonly holds?: Change['holds'];
  readonly note?: string | undefined;
}

/** The change that appends the runs, or undefined if `upper` is not the expected one or would not move. */
export function append(state: ShardState, request: AppendRequest): Change | undefined {
  const { expectedUpper, newUpper, runs, leases, meta, holds, note } = request;
  if (state.upper !== expectedUpper || newUpper === expectedUpper) return undefined;
  // The leases must still be in the state: once a lease has ended, GC may be deleting its blobs.
  for (const id of leases) requireLease(state, id);
  const ended = leases.length > 0 ? leases.map((id) => [id, null] as const) : undefined;
  return advancingSince(state, { append: { upper: newUpper, runs }, leases: ended, meta, holds, note });
}

/** Whether a merge of exactly these batches would still apply. A background merge gives way to other claims. */
export function canMerge(state: ShardState, inputs: readonly Batch[], respectClaims: boolean): boolean {
  const ids = inputs.map((batch) => batch.id);
  if (findBatches(state.batches, ids) < 0) return false;
  const wanted = claimOn(inputs, false);
  return !respectClaims || !claimsOf(state).some((claim) => overlaps(claim, wanted));
}

export interface Merge {
  readonly inputs: readonly Batch[];
  /** The merged runs: new parts, and the input parts that are kept unchanged. */
  readonly runs: readonly Run[];
  /** The lease of the merge's upload, or undefined if the merge took none. */
  readonly lease: string | undefined;
  readonly forced: boolean;
}

/** The change that replaces the inputs, or undefined if they are no longer exactly the batches that were read. */
export function merge(state: ShardState, nowMs: number, { inputs, runs, lease, forced }: Merge): Change | undefined {
  if (!canMerge(state, inputs, !forced && lease === undefined)) return undefined;
  if (lease !== undefined) requireLease(state, lease);
  // Rival merges can no longer apply. Ending their leases frees their uploads, even if their process has died.
  const done = claimOn(inputs, forced);
  const ended = [...state.leases].filter(([id, { claim }]) => id === lease || (claim && overlaps(claim, done)));
  const kept = new Set(runs.flat().map(({ blob }) => blob));
  return {
    merge: { inputs: inputs.map((batch) => batch.id), runs },
    leases: ended.map(([id]) => [id, null]),
    garbage: garbageOf(inputs, nowMs).filter(({ blob }) => !kept.has(blob)),
  };
}

/** Closes both frontiers, unlinks every batch, and removes the holds that have given everything up. */
export function finalize(state: ShardState, nowMs: number): Change | undefined {
  if (state.since === Infinity) return undefined;
  const holds = holdsOf(state).flatMap(({ name, since }) => (since === Infinity ? [] : quote(name)));
  if (holds.length > 0) {
    const message = `Shard ${quote(state.name)} is held by ${holds.join(', ')}. Close its readers and release its holds first.`;
    throw new VarveError('Held', message);
  }
  return {
    append: { upper: Infinity, runs: [] },
    merge: state.batches.length > 0 ? { inputs: state.batches.map((batch) => batch.id), runs: [] } : undefined,
    since: Infinity,
    leases: [...state.leases.keys()].map((id) => [id, null]),
    holds: [...state.holds.keys()].map((name) => [name, null]),
    garbage: garbageOf(state.batches, nowMs),
  };
}

function garbageOf(batches: readonly Batch[], atMs: number): Garbage[] {
  return partsOf(batches).flatMap(({ blob, bytes }) => (blob === undefined ? [] : { blob, bytes, atMs }));
}
