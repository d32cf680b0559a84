import type { Part, Run } from '../part/part.ts';

export type ShardKind = 'shard' | 'cache' | 'catalog';

/** What moves `since`: only the holds, or also `upper`, which it then trails by this many timestamps. */
export type Retain = 'holds' | number;

/** The updates with `lower <= ts < upper`. It is never empty. */
export interface Batch {
  /** The seqno of the entry that linked the batch, so no two batches ever share an id. */
  readonly id: number;
  readonly lower: number;
  readonly upper: number;
  readonly runs: readonly Run[];
}

/** The batches that a merge is working on: those whose `lower` is from `first` to `last`. */
export interface MergeClaim {
  readonly first: number;
  readonly last: number;
  readonly forced: boolean;
}

/**
 * A reader's hold, the right to link the blobs that are named for the lease, or a claim on some work.
 * Linking ends the lease, so a part enters the state once at most. A merge may then pass the part on from one batch
 * to the next.
 */
export interface Lease {
  /** By the consensus store's clock, as are all times in the state. */
  readonly createdAtMs: number;
  readonly expiresAtMs: number;
  /** Host and process, for an operator. */
  readonly owner: string;
  /** A reader's hold. */
  readonly since?: number | undefined;
  /** Claims the merge of some batches. */
  readonly claim?: MergeClaim | undefined;
  /** Claims any other work, by its name. */
  readonly job?: string | undefined;
}

export interface CriticalHold {
  readonly createdAtMs: number;
  readonly since: number;
  readonly token: string;
}

/** A blob that nothing links, or ever will again. */
export interface Garbage {
  readonly blob: string;
  readonly bytes: number;
  readonly atMs: number;
}

export interface Settings {
  readonly retain: Retain;
  readonly gcDelayMs: number;
}

export interface Schema {
  readonly kind: ShardKind;
  readonly keyCodec: string;
  readonly valueCodec: string;
}

/** A small map of strings, in which the layers above keep their own records. */
export type Meta = ReadonlyMap<string, string>;

export interface ShardState extends Schema, Settings {
  readonly name: string;
  readonly seqno: number;
  readonly upper: number;
  readonly since: number;
  /** In order of time. */
  readonly batches: readonly Batch[];
  readonly leases: ReadonlyMap<string, Lease>;
  readonly holds: ReadonlyMap<string, CriticalHold>;
  /** A few small values of the layer above, such as a cache's generations. All but those of history.ts change only along with `upper`. */
  readonly meta: Meta;
  readonly garbage: readonly Garbage[];
  /** True once a drop has begun. No further change may be committed. */
  readonly dropped: boolean;
}

export function initialState(name: string, schema: Schema, settings: Settings): ShardState {
  return {
    name,
    ...schema,
    ...settings,
    seqno: 1,
    upper: 0,
    since: 0,
    batches: [],
    leases: new Map(),
    holds: new Map(),
    meta: new Map(),
    garbage: [],
    dropped: false,
  };
}

export function runsOf(batches: readonly Batch[]): Run[] {
  return batches.flatMap((batch) => batch.runs);
}

export function partsOf(batches: readonly Batch[]): Part[] {
  return runsOf(batches).flat();
}

export function overlaps(a: Omit<MergeClaim, 'forced'>, b: Omit<MergeClaim, 'forced'>): boolean {
  return a.first <= b.last && b.first <= a.last;
}

export function claimOn(batches: readonly Batch[], forced: boolean): MergeClaim {
  return { first: batches[0].lower, last: batches[batches.length - 1].lower, forced };
}

export function claimsOf(state: ShardState): MergeClaim[] {
  return [...state.leases.values()].flatMap((lease) => lease.claim ?? []);
}
