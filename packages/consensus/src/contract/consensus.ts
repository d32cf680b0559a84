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
export interface Entry {
  readonly seqno: number;
  /** Chosen at random by the entry's writer, who can later tell by it whether its entry won. */
  readonly token: string;
  readonly change: Buffer;
  /** Everything up to and including this entry, so that a reader can start here. */
  readonly checkpoint?: Buffer | undefined;
}

/** The end of a log, read at one instant. */
export interface Tail {
  /** The head row. */
  readonly head: Position;
  /**
   * In order. Either the entries after the position asked for, none of them with its `checkpoint`; or the entries
   * from the latest checkpoint on, the first of them with its `checkpoint`.
   */
  readonly entries: readonly Entry[];
  /** The store's wall clock, which all of its clients share. */
  readonly nowMs: number;
}

/**
 * Named logs with compare-and-append.
 *
 * Every call is atomic and linearizable, and a write is on disk before its promise resolves. Each call makes one
 * attempt, within a deadline of its own; retrying is the caller's business. All failures are `VarveError`s:
 *
 * - `OutcomeUnknown`, from `create` and `append` only: the write may have happened, or may yet happen.
 * - `Unavailable`: trying again may work. From `create` and `append` it means that the write did not happen.
 * - Any other code: the write did not happen, and trying again will not help.
 */
export interface Consensus {
  /** The longest that a follower should go between two scans, given how reliable `watch` is here. */
  readonly pollIntervalMs: number;

  /** Starts a log with `entry`, which has seqno 1 and a checkpoint. False if the name is taken. */
  create(name: string, incarnation: string, entry: Entry): Promise<boolean>;

  /**
   * Adds `entry`, whose seqno is one past `parent`'s, if the head row equals `parent` and no other writer has a
   * turn. The head row is the only guard, so a truncated seqno cannot be filled again. Success ends any turn.
   */
  append(name: string, parent: Position, entry: Entry, writer: string): Promise<boolean>;

  /**
   * Gives `writer` the next turn unless another writer has it: for `durationMs`, or until `writer` appends, the
   * appends of others return false. It keeps a busy writer from starving a slow one. Safety never rests on it, and
   * it need not be durable. Returns whether `writer` has the turn.
   */
  takeTurn(name: string, writer: string, durationMs: number): Promise<boolean>;

  /**
   * The entries after `after` if the log still has that very entry (same incarnation, seqno and token), else those
   * from the latest checkpoint on. Undefined if there is no such log. One query.
   */
  scan(name: string, after?: Position): Promise<Tail | undefined>;

  /**
   * Whether the last scan of this log was answered by a standby. Such a scan never goes back, but it may lack recent
   * entries, or the log itself. So it proves neither that something is missing, nor that a write is needless.
   */
  mayLag?(name: string): boolean;

  /** Removes the entries before `seqno`, but never the latest checkpoint or anything after it. */
  truncate(name: string, incarnation: string, seqno: number): Promise<void>;

  /** Removes the log and all of its entries, if it has this incarnation. */
  remove(name: string, incarnation: string): Promise<void>;

  /** The names of all logs, in any order. */
  list(): Promise<string[]>;

  /**
   * Calls `onHint` soon after an append to the log, with the new seqno, or with `Infinity` when appends may have
   * been missed. Hints may be lost, merged or spurious. Never throws, and does not keep the process alive.
   * Returns a function that stops it.
   */
  watch(incarnation: string, onHint: (seqno: number) => void): () => void;

  /** Sends any hint still owed, and releases what this object opened. */
  close(): Promise<void>;
}

/** How a store is opened. `write` needs it to exist already; `create` sets it up if it does not. */
export type Access = 'read' | 'write' | 'create';
