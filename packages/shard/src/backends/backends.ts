import {
  Backoff,
  type Host,
  inThisContext,
  MiB,
  messageOf,
  systemHost,
  Telemetry,
  throwIfAborted,
  VarveError,
} from '@varve/base';
import type { Access, Consensus } from '@varve/consensus';
import { LRUCache } from 'lru-cache';
import pLimit from 'p-limit';
import type { BlobStore } from '../blob/blob-store.ts';
import type { BlockCache } from '../part/run-reader.ts';
import { defaultTuning, type Tuning } from '../tuning/tuning.ts';

// This is below the 50 sockets of an S3 client, so that a request's deadline does not run while it waits for a socket.
const BLOB_REQUESTS_AT_ONCE = 32;
const BLOCK_CACHE_BYTES = 32 * MiB;

export interface BackendsOptions {
  consensus: Consensus;
  blobs: BlobStore;
  access?: Access;
  maintenance?: boolean;
  gcDelayMs?: number;
  patienceMs?: number;
  onError?: (error: VarveError) => void;
  host?: Host;
  telemetry?: Telemetry;
  tuning?: Partial<Tuning>;
}

/** A store's consensus and blob backends, with the settings and the retry rule that all of its shards share. */
export class Backends {
  readonly consensus: Consensus;
  readonly blobs: BlobStore;
  readonly access: Access;
  readonly maintenance: boolean;
  readonly gcDelayMs: number | undefined;
  /** How long to wait for a server or shard that is missing, when the cause may be a wrong name or setting. */
  readonly patienceMs: number;
  readonly host: Host;
  readonly tuning: Tuning;
  readonly telemetry: Telemetry;
  readonly blockCache: BlockCache = new LRUCache({ maxSize: BLOCK_CACHE_BYTES });
  readonly limitBlobRequests: <T>(request: () => Promise<T>) => Promise<T> = pLimit(BLOB_REQUESTS_AT_ONCE);
  readonly #onError: (error: VarveError) => void;

  constructor(options: BackendsOptions) {
    this.consensus = options.consensus;
    this.blobs = options.blobs;
    this.access = options.access ?? 'create';
    this.maintenance = this.access !== 'read' && (options.maintenance ?? true);
    this.gcDelayMs = options.gcDelayMs;
    this.host = options.host ?? systemHost;
    this.tuning = { ...defaultTuning, ...options.tuning };
    this.patienceMs = options.patienceMs ?? this.tuning.timeoutMs;
    this.telemetry = options.telemetry ?? new Telemetry();
    this.#onError = options.onError ? inThisContext(options.onError) : warn;
  }

  assertWritable(): void {
    if (this.access !== 'read') return;
    throw new VarveError('ReadOnly', 'The store was opened read-only. Connect without readOnly to write.');
  }

  /** Passes on a failure that no caller is waiting for. Never throws. */
  report(error: unknown, onError = this.#onError): void {
    const known =
      error instanceof VarveError ? error : new VarveError('CallbackFailed', messageOf(error), { cause: error });
    try {
      Promise.resolve(onError(known)).catch(warn);
    } catch (thrown) {
      warn(thrown);
    }
  }

  /** Wraps a user's callback, so that its failure is reported and does not stop the work that calls it. */
  guarded<T>(callback: ((value: T) => unknown) | undefined): ((value: T) => void) | undefined {
    if (!callback) return undefined;
    const call = inThisContext(async (value: T): Promise<unknown> => callback(value));
    return (value): void => void call(value).catch((error) => this.report(error));
  }

  backoff(deadlineMs?: number): Backoff {
    return new Backoff(this.host, this.tuning.timeoutMs, deadlineMs);
  }

  /** Repeats a request that is safe to repeat, until it works or the deadline passes. */
  async retry<T>(
    store: 'consensus' | 'blob',
    request: () => Promise<T>,
    signal?: AbortSignal,
    deadlineMs?: number,
  ): Promise<T> {
    for (const backoff = this.backoff(deadlineMs); ; this.telemetry.retries.add(1, { store })) {
      throwIfAborted(signal);
      try {
        return await request();
      } catch (error) {
        await backoff.after(error, signal);
      }
    }
  }
}

function warn(error: unknown): void {
  process.emitWarning(messageOf(error), { type: 'VarveWarning', code: (error as VarveError | undefined)?.code });
}
