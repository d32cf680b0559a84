import type { Inbox, Invalidation } from './inbox.ts';

/** The longest that a stopped process can keep a lock. With the hand-over, other writers wait under two seconds. */
export const LOCK_MS = 1800;

/** A turn that seems to have longer than this to run is void, because the store's clock must have gone back. */
export const TURN_HORIZON_MS = 60_000;

/** A place in one log. */
export interface Position {
  /** Tells apart logs that have had the same name. Unique across all names, and never reused. */
  readonly incarnation: string;
  readonly seqno: number;
  /** The token of the entry at `seqno`. */
  readonly token: string;
}

/** One entry of a log. Its bytes mean nothing to this package. */
export interface LogEntry {
  readonly seqno: number;
  /** Chosen at random by the entry's writer, who can later tell from the token whether its own entry won. */
  readonly token: string;
  readonly change: Buffer;
  /** The whole state up to and including this entry, so that a reader can start here. */
  readonly checkpoint?: Buffer | undefined;
}

/** A log's head row, read at one instant. */
export interface Head {
  readonly head: Position;
  /** The store's wall clock, which all of its clients share. */
  readonly nowMs: number;
  /** Changes whenever the log's inbox does, and is absent while the inbox is empty. A `Lock` does not read it. */
  readonly inboxDigest?: string | undefined;
}

/** The end of a log, read at one instant. */
export interface Tail extends Head {
  /**
   * In order. Either the entries after the position asked for, none of them with its `checkpoint`; or the entries
   * from the latest checkpoint on, the first of them with its `checkpoint`.
   */
  readonly entries: readonly LogEntry[];
  /** All invalidations in the log's inbox. It is present whenever a scan gives an `inboxDigest`. */
  readonly invalidations?: readonly Invalidation[] | undefined;
}

/** A log to lock, and the last of its entries that the caller has. */
export interface LockRequest {
  readonly name: string;
  readonly after: Position;
  /**
   * Asks the caller to scan the log, which is quicker than a long read under the lock. Returns the last seqno that the
   * caller has so far, and the lock may leave out the entries up to that one.
   */
  readonly catchUp?: (() => number) | undefined;
}

/** An entry for a log. Its seqno is one past `parent`'s. */
export interface Append {
  readonly name: string;
  readonly parent: Position;
  readonly entry: LogEntry;
}

export interface HintOptions {
  /** Sends other processes no hint of the entry, so they find it at their next poll. This process is still told. */
  readonly quiet?: boolean | undefined;
}

/**
 * The sole right to append to some logs. The store ends the lock if its holder is silent for `LOCK_MS`. A lock may tie
 * up the only connection, so its holder must not wait for any other call to the store.
 */
export interface Lock {
  /** For each log, in the order asked for, the entries after the position given. */
  readonly tails: readonly Tail[];

  /**
   * Appends to some of the locked logs, all or none, and ends the lock. False if the lock has been lost, or if a parent
   * is not its log's head row. After `OutcomeUnknown` the entries can land only until the lock is next granted.
   */
  append(appends: readonly Append[], options?: HintOptions): Promise<boolean>;

  /** Ends the lock, if it has not ended already. Never throws. */
  release(): void;
}

/**
 * Named logs with compare-and-append, and a lock for writers that have rivals.
 *
 * Every call is atomic and linearizable, and a write is on disk before its promise resolves. Each call makes one
 * attempt, and fails if it makes no progress for a while; retrying is the caller's business. All failures are
 * `VarveError`s:
 *
 * - `OutcomeUnknown`, from `create` and the appends only: the write may have happened, or may yet happen.
 * - `Unavailable`: trying again may work. From `create` and the appends it means that the write did not happen.
 * - Any other code: the write did not happen, and trying again will not help.
 */
export interface Consensus {
  /** The longest that a follower should go between two polls, given how reliable `watch` is here. */
  readonly pollIntervalMs: number;

  /** The pause that a follower should make between two scans of a busy log, given what a scan costs here. */
  readonly scanGapMs: number;

  /** Absent if an application's own transactions cannot reach this store. */
  readonly inbox?: Inbox | undefined;

  /** Starts a log with `entry`, which has seqno 1 and a checkpoint. False if the name is taken. */
  create(name: string, incarnation: string, entry: LogEntry): Promise<boolean>;

  /**
   * Adds `entry`, whose seqno is one past `parent`'s, if the head row equals `parent`. The head row is the only guard,
   * so a truncated seqno cannot be filled again. While the log is locked, it either waits or returns false.
   */
  append(name: string, parent: Position, entry: LogEntry, options?: HintOptions): Promise<boolean>;

  /** As `append`, for logs whose names differ: it adds all of the entries at one instant, or none. */
  appendAll(appends: readonly Append[], options?: HintOptions): Promise<boolean>;

  /**
   * Waits for the lock on all of these logs, whose names differ, and reads what the caller lacks of each. Callers whose
   * logs overlap do not deadlock. Undefined means "scan, and ask again": a log is gone or no longer has the entry at
   * `after`, there is too much to read while others wait, or another writer has a turn.
   *
   * A turn is a claim in the head row that lapses by the store's clock. Varve 0.1 takes turns in place of locks, so
   * `append` and `lock` give way to a turn.
   */
  lock(logs: readonly LockRequest[]): Promise<Lock | undefined>;

  /**
   * The entries after `after` if the log still has that very entry (same incarnation, seqno and token), else those
   * from the latest checkpoint on. Undefined if there is no such log. One query.
   *
   * If `skipBytes` is given, and starting at the checkpoint saves more than that many bytes, the scan may do so.
   */
  scan(name: string, after?: Position, skipBytes?: number): Promise<Tail | undefined>;

  /**
   * Whether the last scan of this log was answered by a standby. Such a scan never goes back, but it may lack recent
   * entries, or the log itself. So it proves neither that something is missing, nor that a write is needless.
   */
  mayLag?(name: string): boolean;

  /** The head row of each log, or undefined where there is no such log. One query. */
  poll(names: readonly string[]): Promise<(Head | undefined)[]>;

  /** Removes the entries before `seqno`, but never the latest checkpoint or anything after it. */
  truncate(name: string, incarnation: string, seqno: number): Promise<void>;

  /** Removes the log and all of its entries, if it has this incarnation. */
  remove(name: string, incarnation: string): Promise<void>;

  /** The names of all logs, in any order. */
  list(): Promise<string[]>;

  /**
   * Calls `onHint` soon after an append to the log, with at least the new entry's seqno, or with `Infinity` when
   * appends may have been missed. Hints may be lost, merged or spurious. Never throws, and does not keep the process
   * alive. Returns a function that stops the hints.
   */
  watch(incarnation: string, onHint: (seqno: number) => void): () => void;

  /** Sends any hint still owed, and releases what this object opened. */
  close(): Promise<void>;
}

/** How a store is opened. `write` needs it to exist already; `create` sets it up if it does not. */
export type Access = 'read' | 'write' | 'create';

export function samePosition(a: Position, b: Position | undefined): boolean {
  return a.seqno === b?.seqno && a.token === b.token && a.incarnation === b.incarnation;
}
