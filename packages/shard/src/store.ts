import { VarveError } from '@varve/consensus';
import { checkInteger, checkName, checkOptions, invalid } from './arguments.ts';
import { checkCodec } from './codecs/codec.ts';
import { ShardCore } from './core.ts';
import type { Environment } from './environment.ts';
import { dropShard, type OpenRequest, openContext } from './lifecycle.ts';
import { Shard, type ShardOptions } from './shard.ts';

/**
 * A consensus store and a blob store, and the shards in them.
 *
 * ```ts
 * await using store = await connect({ dir: '.varve' });
 * const shard = await store.openShard('orders', { key: codecs.string, value: codecs.json });
 * ```
 *
 * Any number of stores, in any number of processes, may use the same shards at once.
 */
export class Store {
  /** @internal */
  readonly env: Environment;
  readonly #cores = new Set<ShardCore>();
  #closed: Promise<void> | undefined;

  /** @internal */
  constructor(env: Environment) {
    this.env = env;
  }

  /** Opens a shard, and creates it unless the store is read-only. Codecs other than its own are refused. */
  async openShard<K, V>(name: string, options: ShardOptions<K, V>): Promise<Shard<K, V>> {
    checkOptions(options, ['key', 'value', 'retain', 'signal']);
    checkCodec('The key codec', options.key);
    checkCodec('The value codec', options.value);
    const { key, value, retain, signal } = options;
    if (retain !== undefined && retain !== 'holds') checkInteger("retain, unless it is 'holds',", retain);
    const schema = { kind: 'shard', keyCodec: key.name, valueCodec: value.name } as const;
    return new Shard(await this.openCore(name, { schema, retain, signal }), { key, value });
  }

  /** The names of all shards, caches and catalogs, sorted. */
  async list(): Promise<string[]> {
    this.#assertOpen();
    return (await this.env.retry('consensus', () => this.env.consensus.list())).sort();
  }

  /**
   * Removes a shard, cache or catalog with all its data, whatever holds it has. Its open handles then fail with
   * `ShardDropped`, even if the name is used again. False if there was none. `force` drops it even if the blob store
   * is not the shard's own, for when that one is lost.
   */
  async drop(
    name: string,
    options: { force?: boolean | undefined; signal?: AbortSignal | undefined } = {},
  ): Promise<boolean> {
    this.#assertOpen();
    checkName("A shard's name", name);
    checkOptions(options, ['force', 'signal']);
    const dropped = await dropShard(this.env, name, options.signal, options.force);
    await Promise.allSettled([...this.#cores].map(({ machine }) => machine.name === name && machine.syncOnce()));
    return dropped !== undefined;
  }

  /** Flushes and closes everything opened from this store. A pool or client of the caller's stays open. */
  close(): Promise<void> {
    this.#closed ??= this.#close();
    return this.#closed;
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  /** @internal */
  async openCore(name: string, request: OpenRequest = {}): Promise<ShardCore> {
    this.#assertOpen();
    checkName("A shard's name", name);
    const context = await this.env.telemetry.measure('open', name, () => openContext(this.env, name, request));
    this.#assertOpen();
    const core: ShardCore = new ShardCore(context, () => this.#cores.delete(core));
    this.#cores.add(core);
    return core;
  }

  #assertOpen(): void {
    if (this.#closed) throw new VarveError('Closed', 'The store is closed. Connect again.');
  }

  async #close(): Promise<void> {
    const results = await Promise.allSettled([...this.#cores].map((core) => core.close()));
    await Promise.all([this.env.consensus.close(), this.env.blobs.close()]);
    for (const result of results) if (result.status === 'rejected') throw result.reason;
  }
}

export function checkStore(store: unknown): void {
  if (!(store instanceof Store)) throw invalid('The store', 'what `await connect(…)` returned', store);
}
