import { type Access, type Consensus, messageOf, VarveError } from '@varve/consensus';
import { LRUCache } from 'lru-cache';
import pLimit from 'p-limit';
import type { BlobStore } from './blob/blob-store.ts';
import type { BlockCache } from './part/run-reader.ts';
import { type Runtime, systemRuntime } from './runtime.ts';
import { Telemetry } from './telemetry.ts';
import { defaultTuning, MiB, type Tuning } from './tuning.ts';
import { Backoff, throwIfAborted } from './waiting.ts';

// Below the 50 sockets of an S3 client, so that a request's deadline does not run while it waits for one.
const BLOB_REQUESTS_AT_ONCE = 32;
const BLOCK_CACHE_BYTES = 32 * MiB;

export interface EnvironmentOptions {
  consensus: Consensus;
  blobs: BlobStore;
  access?: Access;
  maintenance?: boolean;
  gcDelayMs?: number;
  onError?: (error: VarveError) => void;
  runtime?: Runtime;
  telemetry?: Telemetry;
  tuning?: Partial<Tuning>;
}

/** What all the shards of one store share. */
export class Environment {
  readonly consensus: Consensus;
  readonly blobs: BlobStore;
  readonly access: Access;
  readonly maintenance: boolean;
  readonly gcDelayMs: number | undefined;
  readonly runtime: Runtime;
  readonly tuning: Tuning;
  readonly telemetry: Telemetry;
  readonly blockCache: BlockCache = new LRUCache({ maxSize: BLOCK_CACHE_BYTES });
  readonly limitBlobRequests: <T>(request: () => Promise<T>) => Promise<T> = pLimit(BLOB_REQUESTS_AT_ONCE);
  readonly #onError: (error: VarveError) => void;

  constructor(options: EnvironmentOptions) {
    this.consensus = options.consensus;
    this.blobs = options.blobs;
    this.access = options.access ?? 'create';
    this.maintenance = this.access !== 'read' && (options.maintenance ?? true);
    this.gcDelayMs = options.gcDelayMs;
    this.runtime = options.runtime ?? systemRuntime;
    this.tuning = { ...defaultTuning, ...options.tuning };
    this.telemetry = options.telemetry ?? new Telemetry();
    this.#onError = options.onError ?? warn;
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

  /** A user's callback, whose failure is reported and does not disturb the work that it is told of. */
  guarded<T>(callback: ((value: T) => unknown) | undefined): ((value: T) => void) | undefined {
    const call = async (value: T): Promise<unknown> => callback?.(value);
    return callback && ((value): void => void call(value).catch((error) => this.report(error)));
  }

  backoff(): Backoff {
    return new Backoff(this.runtime, this.tuning.timeoutMs);
  }

  /** Repeats a request that is safe to repeat, until it works or the deadline passes. */
  async retry<T>(store: 'consensus' | 'blob', request: () => Promise<T>, signal?: AbortSignal): Promise<T> {
    for (const backoff = this.backoff(); ; this.telemetry.retries.add(1, { store })) {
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
