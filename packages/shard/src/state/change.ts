import { quote, VarveError } from '@varve/base';
import type { Run } from '../part/part.ts';
import { brokenInvariant } from './invariants.ts';
import type { Batch, CriticalHold, Garbage, Lease, Settings, ShardState } from './state.ts';

/** New values by name; null removes. */
export type Edits<T> = readonly (readonly [string, T | null])[];

/** What one log entry does to the state. It spells everything out, so every process that applies it gets one result. */
export interface Change {
  /** Moves `upper`, and adds a batch for the times passed unless there are no runs. */
  readonly append?: { readonly upper: number; readonly runs: readonly Run[] } | undefined;
  /** Replaces adjacent batches with one, or with none if there are no runs. */
  readonly merge?: { readonly inputs: readonly number[]; readonly runs: readonly Run[] } | undefined;
  readonly since?: number | undefined;
  readonly leases?: Edits<Lease> | undefined;
  readonly holds?: Edits<CriticalHold> | undefined;
  readonly meta?: Edits<string> | undefined;
  readonly settings?: Settings | undefined;
  readonly garbage?: readonly Garbage[] | undefined;
  /** The names of garbage blobs that have been deleted, and so leave the state. */
  readonly collected?: readonly string[] | undefined;
  readonly dropped?: true | undefined;
  /** A message to the processes that follow the log. It leaves no trace in the state. */
  readonly note?: string | undefined;
}

export function edited<T>(map: ReadonlyMap<string, T>, edits: Edits<T> | undefined): ReadonlyMap<string, T> {
  if (!edits?.length) return map;
  const result = new Map(map);
  for (const [name, value] of edits) {
    if (value === null) result.delete(name);
    else result.set(name, value);
  }
  return result;
}

/** Where the batches with these ids start, or -1 unless they are all there, side by side. */
export function findBatches(batches: readonly Batch[], ids: readonly number[]): number {
  const start = batches.findIndex((batch) => batch.id === ids[0]);
  return start >= 0 && ids.every((id, offset) => batches[start + offset]?.id === id) ? start : -1;
}

/** The state after `change`. Writers call it before they commit, so a change that breaks an invariant is never stored. */
export function applyChange(state: ShardState, change: Change): ShardState {
  const collected = change.collected && new Set(change.collected);
  const garbage = collected ? state.garbage.filter(({ blob }) => !collected.has(blob)) : state.garbage;
  const next: ShardState = {
    ...(change.settings ? { ...state, ...change.settings } : state),
    seqno: state.seqno + 1,
    upper: change.append?.upper ?? state.upper,
    since: change.since ?? state.since,
    batches: nextBatches(state, change),
    leases: edited(state.leases, change.leases),
    holds: edited(state.holds, change.holds),
    meta: edited(state.meta, change.meta),
    garbage: change.garbage?.length ? garbage.concat(change.garbage) : garbage,
    dropped: change.dropped ?? state.dropped,
  };
  const broken =
    next.upper < state.upper || next.since < state.since
      ? 'a frontier goes back'
      : brokenInvariant(next, change.merge ? 0 : state.batches.length);
  if (broken) throw damagedEntry(state.name, next.seqno, broken);
  return next;
}

export function damagedEntry(shard: string, seqno: number, problem: string, cause?: unknown): VarveError {
  const message = `Log entry ${seqno} of shard ${quote(shard)} is damaged: ${problem}. Restore or drop the shard.`;
  return new VarveError('Corrupt', message, { cause });
}

function nextBatches(state: ShardState, { append, merge }: Change): readonly Batch[] {
  const { batches } = state;
  const id = state.seqno + 1;
  if (append?.runs.length) return [...batches, { id, lower: state.upper, upper: append.upper, runs: append.runs }];
  if (!merge) return batches;
  const start = findBatches(batches, merge.inputs);
  if (start < 0) throw damagedEntry(state.name, id, 'it merges batches that are not there');
  const merged = {
    id,
    lower: batches[start].lower,
    upper: batches[start + merge.inputs.length - 1].upper,
    runs: merge.runs,
  };
  return batches.toSpliced(start, merge.inputs.length, ...(merge.runs.length > 0 ? [merged] : []));
}
