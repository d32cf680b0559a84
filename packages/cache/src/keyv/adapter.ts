import { EventEmitter } from 'node:events';
import { checkOptions, invalid } from '@varve/base';
import type { EntryOptions } from '../entries/entry.ts';
import type { Cache } from '../handles/cache.ts';

/** Stands where Keyv 5 and 6 declare different types. It fits both, and the overrides of a subclass too. */
// biome-ignore lint/suspicious/noExplicitAny: no other type does
type Either = any;

interface KeyvEntry {
  readonly key: string;
  readonly value: unknown;
  readonly ttl?: number | undefined;
}

/**
 * A Keyv 5 and 6 storage adapter on a Varve cache.
 *
 * ```ts
 * const cache = await openCache(store, { name: 'sessions', generation: 1 });
 * const keyv = new Keyv({ store: new KeyvVarve(cache) });
 * ```
 *
 * Give each Keyv an adapter of its own; they may share the cache.
 */
export class KeyvVarve extends EventEmitter {
  /** Keyv offers `iterator` only on stores whose dialect is on a list of its own. */
  readonly opts = { dialect: 'postgres', url: '' };
  /** The namespace, which Keyv sets. */
  namespace?: string | undefined;
  readonly #cache: Cache<unknown>;
  readonly #awaitDurable: boolean;
  #isUnderKeyv6 = false;

  /** A write resolves when it is durable. */
  constructor(cache: Cache<unknown>);
  /**
   * A write resolves when it is durable. With `awaitDurable: false` it resolves at once, so that an outage holds up no
   * request, and its failure goes only to the cache's `onError`.
   */
  constructor(cache: Cache<unknown>, options?: { readonly awaitDurable?: boolean | undefined });
  constructor(cache: Cache<unknown>, options: { readonly awaitDurable?: boolean | undefined } = {}) {
    super();
    if (typeof cache?.getMany !== 'function') throw invalid('The cache', 'what `await openCache(…)` returned', cache);
    checkOptions(options, ['awaitDurable']);
    const { awaitDurable = true } = options;
    if (typeof awaitDurable !== 'boolean') throw invalid('awaitDurable', 'true or false', awaitDurable);
    this.#cache = cache;
    this.#awaitDurable = awaitDurable;
    const { dialect } = this.opts;
    Object.defineProperty(this.opts, 'dialect', {
      set: (value: string): void => void Object.defineProperty(this.opts, 'dialect', { value, writable: true }),
      get: (): string => {
        this.#givenToKeyv5();
        return dialect;
      },
    });
  }

  /**
   * Only Keyv 6 reads this, when it is given the adapter. With no capabilities, Keyv 6 passes lifetimes as Keyv 5 does.
   * @internal
   */
  get capabilities(): undefined {
    this.#isUnderKeyv6 = true;
    return undefined;
  }

  /** The value of a key in this namespace, or undefined on a miss. */
  async get<Value>(key: string): Promise<Value | undefined> {
    return this.#cache.get(this.#prefix() + key) as Value | undefined;
  }

  /** As `get`, for each key in turn. */
  async getMany<Value>(keys: string[]): Promise<(Value | undefined)[]> {
    return this.#cache.getMany(keys.map((key) => this.#prefix() + key)) as (Value | undefined)[];
  }

  /** Whether this namespace has the key. */
  async has(key: string): Promise<boolean> {
    return this.#cache.has(this.#prefix() + key);
  }

  /** As `has`, for each key in turn. */
  async hasMany(keys: string[]): Promise<boolean[]> {
    return keys.map((key) => this.#cache.has(this.#prefix() + key));
  }

  /** Stores a value for `ttl` milliseconds, or without a `ttl` for the cache's default lifetime. */
  set(key: string, value: unknown, ttl?: number): Promise<void>;
  set(key: string, value: unknown, ttl?: number): Promise<Either>;
  async set(key: string, value: unknown, ttl?: number): Promise<unknown> {
    await this.#write(() => this.#cache.set(this.#prefix() + key, value, lifetime(ttl)));
    return this.#isUnderKeyv6 ? true : undefined;
  }

  /** Stores all of the entries in one commit, or none. Keyv 6 gives its namespace only to a store that has this. */
  async setMany(entries: readonly KeyvEntry[]): Promise<Either> {
    const prefix = this.#prefix();
    const prefixed = entries.map(({ key, value, ttl }) => ({ key: prefix + key, value, ...lifetime(ttl) }));
    await this.#write(() => this.#cache.setMany(prefixed));
    return entries.map(() => true);
  }

  /** Removes a key, and resolves to whether it was there. */
  async delete(key: string): Promise<boolean> {
    const id = this.#prefix() + key;
    if (this.#awaitDurable) return this.#cache.delete(id);
    const wasThere = this.#cache.has(id);
    this.#cache.unawaited(() => this.#cache.delete(id));
    return wasThere;
  }

  /** Deletes keys. Resolves to whether all of them were there, or under Keyv 6 to whether each was. */
  deleteMany(keys: string[]): Promise<boolean>;
  deleteMany(keys: string[]): Promise<Either>;
  async deleteMany(keys: string[]): Promise<boolean | boolean[]> {
    const wereThere = await Promise.all(keys.map((key) => this.delete(key)));
    return this.#isUnderKeyv6 ? wereThere : wereThere.every(Boolean);
  }

  /** Removes this namespace's entries, and no others. */
  async clear(): Promise<void> {
    await this.#write(() => this.#cache.clear(this.#prefix()));
  }

  /** The keys and values of a namespace, in no particular order. */
  async *iterator<Value>(namespace = this.namespace): AsyncGenerator<(string | Awaited<Value> | undefined)[], void> {
    const prefix = this.#prefix(namespace);
    for (const key of this.#cache.keys(prefix)) {
      const value = this.#cache.get(key) as Awaited<Value> | undefined;
      if (value !== undefined) yield [key.slice(prefix.length), value];
    }
  }

  /** Waits for pending writes. It does not reject: `onError` has heard of each failure. The cache stays open. */
  async disconnect(): Promise<void> {
    await this.#cache.settled();
  }

  /** As any emitter's, with the type that Keyv 6 declares. */
  override listeners(event: string | symbol): Either[] {
    return super.listeners(event);
  }

  /** As any emitter's, with the type that Keyv 6 declares. */
  override rawListeners(event: string | symbol): Either[] {
    return super.rawListeners(event);
  }

  /**
   * Only Keyv 5 asks for the dialect. Keyv 5 skips its hooks and stats for a store that has `setMany`, and otherwise
   * calls `set` for all entries at once, which is one commit too. So `setMany` is hidden, unless a subclass overrides
   * it.
   */
  #givenToKeyv5(): void {
    if (this.#isUnderKeyv6 || this.setMany !== KeyvVarve.prototype.setMany) return;
    Object.assign(this, { setMany: undefined });
  }

  #write(write: () => Promise<unknown>): unknown {
    return this.#awaitDurable ? write() : this.#cache.unawaited(write);
  }

  /** The namespace's key prefix. Keyv's own prefix is optional, and does not tell the namespace `a` from `a:b`. */
  #prefix(namespace = this.namespace): string {
    return `${encodeURIComponent(namespace ?? '')}/`;
  }
}

function lifetime(ttl: number | undefined): EntryOptions {
  if (!ttl) return {};
  return { ttlMs: ttl < Number.MAX_SAFE_INTEGER ? Math.max(1, Math.ceil(ttl)) : Infinity };
}
