import { messageOf, quote, VarveError } from '@varve/base';
import type { LogEntry, Position } from '@varve/consensus';
import { type Change, damagedEntry } from './change.ts';
import { type Attachments, detach, seal, unseal } from './envelope.ts';
import { brokenInvariant } from './invariants.ts';
import type { ShardState } from './state.ts';

/** A change as the log holds it. Followers are not sent checkpoints, so the change says whether its entry has one. */
export interface LoggedChange extends Change {
  readonly checkpointed?: true | undefined;
}

export function encodeEntry(at: Position, change: Change, checkpoint?: ShardState): LogEntry {
  const attachments: Buffer[] = [];
  const { append, merge } = change;
  const document: LoggedChange = {
    ...change,
    append: append && { ...append, runs: detach(append.runs, attachments) },
    merge: merge && { ...merge, runs: detach(merge.runs, attachments) },
    checkpointed: checkpoint && true,
  };
  return {
    seqno: at.seqno,
    token: at.token,
    change: seal(contextOf('change', at), document, attachments),
    checkpoint: checkpoint && encodeCheckpoint(at, checkpoint),
  };
}

export function decodeChange(shard: string, at: Position, bytes: Buffer): LoggedChange {
  return decode('change', shard, at, bytes, (stored: LoggedChange, attachments) => {
    const { append, merge, since } = stored;
    return {
      ...stored,
      append: append && { upper: frontier(append.upper), runs: attachments.attach(append.runs) },
      merge: merge && { inputs: merge.inputs, runs: attachments.attach(merge.runs) },
      since: since === undefined ? undefined : frontier(since),
    };
  });
}

function encodeCheckpoint(at: Position, state: ShardState): Buffer {
  const attachments: Buffer[] = [];
  const document = {
    ...state,
    batches: state.batches.map((batch) => ({ ...batch, runs: detach(batch.runs, attachments) })),
    leases: [...state.leases],
    holds: [...state.holds],
    meta: [...state.meta],
  };
  return seal(contextOf('checkpoint', at), document, attachments);
}

export function decodeCheckpoint(shard: string, at: Position, bytes: Buffer): ShardState {
  return decode('checkpoint', shard, at, bytes, (stored: ShardState, attachments) => {
    const state = {
      ...stored,
      upper: frontier(stored.upper),
      since: frontier(stored.since),
      batches: stored.batches.map((batch) => ({
        ...batch,
        upper: frontier(batch.upper),
        runs: attachments.attach(batch.runs),
      })),
      leases: new Map(stored.leases),
      holds: new Map(stored.holds),
      meta: new Map(stored.meta),
    };
    const broken = state.name === shard ? brokenInvariant(state) : `it belongs to shard ${quote(state.name)}`;
    if (broken) throw new RangeError(broken);
    return state;
  });
}

function decode<T>(
  kind: string,
  shard: string,
  at: Position,
  bytes: Buffer,
  revive: (stored: T, attachments: Attachments) => T,
): T {
  try {
    const [stored, attachments] = unseal(contextOf(kind, at), bytes, () => `Shard ${quote(shard)}`);
    return revive(stored as T, attachments);
  } catch (error) {
    throw error instanceof VarveError ? error : damagedEntry(shard, at.seqno, messageOf(error), error);
  }
}

function contextOf(kind: string, { incarnation, seqno, token }: Position): string {
  return `${kind}/${incarnation}/${seqno}/${token}`;
}

/** JSON writes Infinity as null. */
function frontier(stored: number | null): number {
  return stored ?? Infinity;
}
