import { checkInteger, checkName, checkOptions, invalid, VarveError } from '@varve/base';
import manifest from '../../../../package.json' with { type: 'json' };
import type { Backends } from '../backends/backends.ts';
import { checkCodec } from '../codecs/codec.ts';
import { KeyedShard } from '../keyed-view/keyed-shard.ts';
import { checkSchema, dropShard, type OpenRequest, openOrCreate } from '../lifecycle/create-and-drop.ts';
import { OpenShard } from '../lifecycle/open-shard.ts';
import { checkRetainMs } from '../state/history.ts';
import type { Schema } from '../state/state.ts';
import type { BatchAppendOptions } from '../write/additions.ts';
import { type AppendAllResult, appendAll, type ShardAppend, type UntimedShardAppend } from './append-all.ts';
import { Shard, type ShardOptions } from './shard.ts';

interface KeyedRequest {
  readonly schema: Schema;
  readonly writes: 'always' | 'if allowed' | 'never';
  readonly signal?: AbortSignal;
}

/** The copy of Varve that made a store. A process may have several, such as the ES module and CommonJS. */
interface PackageCopy {
  readonly version: string;
  readonly openKeyed: typeof openKeyed;
}

const COPY = Symbol.for('varve.store');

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
  readonly backends: Backends;
  readonly #shards = new Set<OpenShard>();
  #closed: Promise<void> | undefined;

  /** @internal */
  constructor(backends: Backends) {
    this.backends = backends;
    Object.defineProperty(this, COPY, { value: { version: manifest.version, openKeyed } satisfies PackageCopy });
  }

  /** Opens a shard, and creates it unless the store is read-only. The codecs must be those it was created with. */
  async openShard<K, V>(name: string, options: ShardOptions<K, V>): Promise<Shard<K, V>> {
    checkOptions(options, ['key', 'value', 'retain', 'retainMs', 'signal']);
    checkCodec('The key codec', options.key);
    checkCodec('The value codec', options.value);
    const { key, value, retain, retainMs, signal } = options;
    if (retain !== undefined && retain !== 'holds') checkInteger("retain, unless it is 'holds',", retain);
    checkRetainMs(retainMs);
    const schema = { kind: 'shard', keyCodec: key.name, valueCodec: value.name } as const;
    const shard = await this.openUntyped(name, { schema, retain, retainMs, signal });
    await shard.timekeeper.dated();
    return new Shard(shard, { key, value });
  }

  /**
   * As `append`, for up to 64 shards that were opened from this store: all of them get their updates and batches at one
   * time, which is the greatest of their `upper`s, and every `upper` moves just past that time. It meets no conflict.
   *
   * ```ts
   * const { ts } = await store.appendAll([{ shard: orders, updates }, { shard: byCustomer, updates: indexUpdates }]);
   * ```
   */
  appendAll<Shards extends readonly unknown[]>(
    appends: readonly [...{ [Index in keyof Shards]: UntimedShardAppend<Shards[Index]> }],
    options?: { signal?: AbortSignal | undefined; expectedUpper?: never; newUpper?: never },
  ): Promise<{ readonly ts: number }>;
  /**
   * As `compareAndAppend`, for up to 64 shards that were opened from this store: if every `upper` is `expectedUpper`,
   * all of them get their updates and batches and move to `newUpper`, and otherwise none does. `ts` moves the batches,
   * as in `appendBatches`.
   *
   * ```ts
   * await store.appendAll([{ shard: orders, updates }, { shard: audit, batches }], { expectedUpper: 7, newUpper: 8 });
   * ```
   */
  appendAll<Shards extends readonly unknown[]>(
    appends: readonly [...{ [Index in keyof Shards]: ShardAppend<Shards[Index]> }],
    options: BatchAppendOptions,
  ): Promise<AppendAllResult>;
  async appendAll(
    appends: readonly unknown[],
    options?: { signal?: AbortSignal | undefined },
  ): Promise<AppendAllResult | { readonly ts: number }> {
    this.#assertOpen();
    return appendAll(this.backends, appends as readonly ShardAppend<unknown>[], options);
  }

  /** The names of all shards, caches and catalogs, sorted. */
  async list(): Promise<string[]> {
    this.#assertOpen();
    return (await this.backends.retry('consensus', () => this.backends.consensus.list())).sort();
  }

  /**
   * Removes a shard, cache or catalog with all its data, whatever holds it has. Its open handles then fail with
   * `ShardDropped`, even if the name is used again. Resolves to false if there was no such shard. `force` drops the
   * shard even from a store with the wrong blob store, for when the shard's own blob store is lost.
   */
  async drop(
    name: string,
    options: { force?: boolean | undefined; signal?: AbortSignal | undefined } = {},
  ): Promise<boolean> {
    this.#assertOpen();
    checkName("A shard's name", name);
    checkOptions(options, ['force', 'signal']);
    const dropped = await dropShard(this.backends, name, options.signal, options.force);
    await Promise.allSettled([...this.#shards].map(({ machine }) => machine.name === name && machine.syncOnce()));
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
  async openUntyped(name: string, request: OpenRequest = {}): Promise<OpenShard> {
    this.#assertOpen();
    checkName("A shard's name", name);
    const stored = await this.backends.telemetry.measure('open', name, () =>
      openOrCreate(this.backends, name, request),
    );
    this.#assertOpen();
    const shard: OpenShard = new OpenShard(stored, () => this.#shards.delete(shard));
    this.#shards.add(shard);
    return shard;
  }

  #assertOpen(): void {
    if (this.#closed) throw new VarveError('Closed', 'The store is closed. Connect again.');
  }

  async #close(): Promise<void> {
    const results = await Promise.allSettled([...this.#shards].map((shard) => shard.close()));
    await Promise.all([this.backends.consensus.close(), this.backends.blobs.close()]);
    for (const result of results) if (result.status === 'rejected') throw result.reason;
  }
}

/**
 * Opens the shard under a cache or a catalog. With `writes: 'never'`, the shard is neither created nor maintained. If
 * the store comes from another copy of Varve in this process, that copy's code opens and runs the shard.
 */
export async function openKeyedShard(store: Store, name: string, request: KeyedRequest): Promise<KeyedShard> {
  const copy: PackageCopy | undefined = Object(store)[COPY];
  if (!copy) throw invalid('The store', 'what `await connect(…)` returned', store);
  if (copy.version !== manifest.version) {
    const message = `The store was opened by Varve ${copy.version}, and this is Varve ${manifest.version}.`;
    throw new VarveError('InvalidArgument', `${message} Install one version, or connect again with this one.`);
  }
  return copy.openKeyed(store, name, request);
}

async function openKeyed(store: Store, name: string, { schema, writes, signal }: KeyedRequest): Promise<KeyedShard> {
  if (writes === 'always') store.backends.assertWritable();
  if (writes !== 'never') return new KeyedShard(await store.openUntyped(name, { schema, retain: 0, signal }));
  const shard = await store.openUntyped(name, { signal });
  try {
    shard.timekeeper.stop();
    shard.maintenance.stop();
    checkSchema(shard.machine.state, schema);
    return new KeyedShard(shard);
  } catch (error) {
    await shard.close();
    throw error;
  }
}
