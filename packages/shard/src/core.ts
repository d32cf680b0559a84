import { quote, VarveError } from '@varve/consensus';
import { checkOptions } from './arguments.ts';
import type { ShardContext } from './context.ts';
import type { Environment } from './environment.ts';
import { Follower } from './log/follower.ts';
import type { Machine } from './log/machine.ts';
import { BackgroundMaintenance } from './maintenance/background.ts';
import { type CompactOptions, type CompactReport, compact } from './maintenance/compact.ts';
import { collectGarbage, type GcOptions, type GcReport } from './maintenance/gc.ts';
import type { ShardFolder } from './shard-folder.ts';
import { LinkedAbort } from './waiting.ts';

/** An open shard without codecs: what a `Shard`, a cache and a catalog each stand on. It owns their lifetimes. */
export class ShardCore implements ShardContext {
  readonly env: Environment;
  readonly machine: Machine;
  readonly folder: ShardFolder;
  readonly follower: Follower;
  readonly maintenance: BackgroundMaintenance;
  readonly #closing = new LinkedAbort();
  readonly #dependents = new Set<() => Promise<void>>();
  readonly #calls = new Set<Promise<unknown>>();
  readonly #onClosed: () => void;
  #closed: Promise<void> | undefined;

  constructor(context: ShardContext, onClosed: () => void) {
    this.env = context.env;
    this.machine = context.machine;
    this.folder = context.folder;
    this.follower = new Follower(context.env, context.machine);
    this.maintenance = new BackgroundMaintenance(context);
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

  /** Has `close` run before the core closes. Returns a function that takes that back. */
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
      return await this.track(() => this.env.telemetry.measure(operation, this.machine.name, () => call(abort.signal)));
    } finally {
      abort.unlink();
    }
  }

  async compact(options: CompactOptions = {}): Promise<CompactReport> {
    checkOptions(options, ['dryRun', 'onProgress', 'signal']);
    const onProgress = this.env.guarded(options.onProgress);
    return this.cancellable('compact', options.signal, (signal) => compact(this, { ...options, onProgress, signal }));
  }

  async gc(options: GcOptions = {}): Promise<GcReport> {
    checkOptions(options, ['dryRun', 'signal']);
    return this.cancellable('gc', options.signal, (signal) => collectGarbage(this, { ...options, signal }));
  }

  /** Closes everything even if a dependent fails to, and then throws its error. */
  close(): Promise<void> {
    this.#closed ??= this.#close();
    return this.#closed;
  }

  async #close(): Promise<void> {
    const message = `This handle on shard ${quote(this.machine.name)} is closed. Open a new one.`;
    this.#closing.abort(new VarveError('Closed', message));
    await Promise.allSettled(this.#calls);
    const results = await Promise.allSettled([...this.#dependents].map((close) => close()));
    this.follower.close();
    await this.maintenance.close();
    await this.machine.close();
    this.#onClosed();
    for (const result of results) if (result.status === 'rejected') throw result.reason;
  }
}
