import { checkOptions, LinkedAbort, quote, VarveError } from '@varve/base';
import type { Backends } from '../backends/backends.ts';
import type { ShardFolder } from '../backends/shard-folder.ts';
import { BackgroundMaintenance } from '../compaction/background.ts';
import { type CompactOptions, type CompactReport, compact } from '../compaction/compact.ts';
import { collectGarbage, type GcOptions, type GcReport } from '../gc/gc.ts';
import { Follower } from '../log/follower.ts';
import type { Machine } from '../log/machine.ts';
import type { StoredShard } from '../log/stored-shard.ts';
import { Timekeeper } from './timekeeper.ts';

/** An open shard without codecs, on which a `Shard`, a cache or a catalog stands. They close when it closes. */
export class OpenShard implements StoredShard {
  readonly backends: Backends;
  readonly machine: Machine;
  readonly folder: ShardFolder;
  readonly follower: Follower;
  readonly maintenance: BackgroundMaintenance;
  readonly timekeeper: Timekeeper;
  readonly #closing = new LinkedAbort();
  readonly #dependents = new Set<() => Promise<void>>();
  readonly #calls = new Set<Promise<unknown>>();
  readonly #onClosed: () => void;
  #closed: Promise<void> | undefined;

  constructor(stored: StoredShard, onClosed: () => void) {
    this.backends = stored.backends;
    this.machine = stored.machine;
    this.folder = stored.folder;
    this.follower = new Follower(stored.backends, stored.machine);
    this.maintenance = new BackgroundMaintenance(stored);
    this.timekeeper = new Timekeeper(stored);
    this.#onClosed = onClosed;
  }

  /** Fires, with a `Closed` error, when closing begins. */
  get closing(): AbortSignal {
    return this.#closing.signal;
  }

  assertOpen(): void {
    if (this.closing.aborted) throw this.closing.reason;
    this.machine.assertUsable();
  }

  /** Registers `close` to run before the shard closes. Returns a function that takes the registration back. */
  own(close: () => Promise<void>): () => void {
    this.#dependents.add(close);
    return (): void => void this.#dependents.delete(close);
  }

  /** Runs a call that closing waits for. */
  async track<T>(call: () => Promise<T>): Promise<T> {
    this.assertOpen();
    const result = call();
    this.#calls.add(result);
    try {
      return await result;
    } finally {
      this.#calls.delete(result);
    }
  }

  /** Runs a long call that closing cancels. */
  async cancellable<T>(
    operation: string,
    signal: AbortSignal | undefined,
    call: (signal: AbortSignal) => Promise<T>,
  ): Promise<T> {
    const abort = new LinkedAbort(signal, this.closing);
    try {
      return await this.track(() =>
        this.backends.telemetry.measure(operation, this.machine.name, () => call(abort.signal)),
      );
    } finally {
      abort.unlink();
    }
  }

  async compact(options: CompactOptions = {}): Promise<CompactReport> {
    checkOptions(options, ['dryRun', 'onProgress', 'signal']);
    const onProgress = this.backends.guarded(options.onProgress);
    return this.cancellable('compact', options.signal, async (signal) => {
      if (!options.dryRun) await this.timekeeper.update({ signal });
      return compact(this, { ...options, onProgress, signal });
    });
  }

  async gc(options: GcOptions = {}): Promise<GcReport> {
    checkOptions(options, ['dryRun', 'signal']);
    return this.cancellable('gc', options.signal, async (signal) => {
      if (!options.dryRun) await this.timekeeper.update({ signal });
      return collectGarbage(this, { ...options, signal });
    });
  }

  /** Closes everything even if a dependent fails to close, and then throws the dependent's error. */
  close(): Promise<void> {
    this.#closed ??= this.#close();
    return this.#closed;
  }

  async #close(): Promise<void> {
    const message = `This handle on shard ${quote(this.machine.name)} is closed. Open a new one.`;
    this.#closing.abort(new VarveError('Closed', message));
    this.machine.beginClosing();
    await Promise.allSettled(this.#calls);
    const results = await Promise.allSettled([...this.#dependents].map((close) => close()));
    this.follower.close();
    await this.timekeeper.close();
    await this.maintenance.close();
    await this.machine.close();
    this.#onClosed();
    for (const result of results) if (result.status === 'rejected') throw result.reason;
  }
}
