import type { Pieces } from './pieces.ts';

/** `length` bytes from `offset` on. The length is at least 1. */
export interface ByteRange {
  readonly offset: number;
  readonly length: number;
}

export interface BlobInfo {
  readonly name: string;
  readonly bytes: number;
}

/**
 * Immutable blobs. A name is `<folder>/<file>`, both of lower-case letters, digits, `-` and `.`; it never holds a
 * user's text. A name is only ever written with one content, so every call can be repeated.
 *
 * A blob is seen whole or not at all, and is durable and visible to `get` and `list` once `put` resolves. Each call
 * makes one attempt, within a deadline of its own; retrying is the caller's business. All failures are
 * `VarveError`s: `Unavailable` if trying again may work, `Aborted` if the signal fired, any other code otherwise.
 */
export interface BlobStore {
  /** Where the blobs are, for messages. Holds no credentials. */
  readonly location: string;

  put(name: string, bytes: Buffer, signal?: AbortSignal): Promise<void>;

  /**
   * Undefined only if the blob is certainly absent. The result is shorter than `range`, or empty, only if the blob
   * ends early: a transfer that was cut is `Unavailable`. The caller owns the buffers.
   */
  get(name: string, range?: ByteRange, signal?: AbortSignal): Promise<Pieces | undefined>;

  /** All blobs whose names begin with `prefix`, which is a folder, its slash, and perhaps more. In any order. */
  list(prefix: string, signal?: AbortSignal): Promise<BlobInfo[]>;

  /** Deletes any number of blobs. One that is already absent is no error. */
  delete(names: readonly string[], signal?: AbortSignal): Promise<void>;

  /** Whether deleting is known to free no space, as in a versioned bucket. False if the credentials may not ask. */
  keepsDeleted?(signal?: AbortSignal): Promise<boolean>;

  /** Releases what this object opened. */
  close(): Promise<void>;
}
