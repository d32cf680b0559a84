import { EventEmitter } from 'node:events';
import type { EntryOptions } from '../entries/entry.ts';
import type { Cache } from '../handles/cache.ts';

/**
 * A Keyv 5 storage adapter on a Varve cache.
 *
 * ```ts
 * const cache = await openCache(store, { name: 'sessions', generation: 1 });
 * const keyv = new Keyv({ store: new KeyvVarve(cache) });
 * ```
 *
 * Give each Keyv an adapter of its own; they may share the cache. Writes resolve when they are durable.
 */
export class KeyvVarve extends EventEmitter {
  /** Keyv offers `iterator` only on stores whose dialect is on a list of its own. */
  readonly opts = { dialect: 'postgres', url: '' };
  /** Set by Keyv. */
  namespace?: string | undefined;
  readonly #cache: Cache<unknown>;

  constructor(cache: Cache<unknown>) {
    super();
    this.#cache = cache;
  }

  async get<Value>(key: string): Promise<Value | undefined> {
    return this.#cache.get(this.#prefix() + key) as Value | undefined;
  }

  async getMany<Value>(keys: string[]): Promise<(Value | undefined)[]> {
    return this.#cache.getMany(keys.map((key) => this.#prefix() + key)) as (Value | undefined)[];
  }

  async has(key: string): Promise<boolean> {
    return this.#cache.has(this.#prefix() + key);
  }

  async hasMany(keys: string[]): Promise<boolean[]> {
    return keys.map((key) => this.#cache.has(this.#prefix() + key));
  }

  /** Keyv's `setMany` calls this for all entries at once, which makes them one commit. */
  async set(key: string, value: unknown, ttl?: number): Promise<void> {
    await this.#cache.set(this.#prefix() + key, value, lifetime(ttl));
  }

  async delete(key: string): Promise<boolean> {
    return this.#cache.delete(this.#prefix() + key);
  }

  /** Whether all of them were there. */
  async deleteMany(keys: string[]): Promise<boolean> {
    return (await Promise.all(keys.map((key) => this.delete(key)))).every(Boolean);
  }

  /** Removes this namespace's entries, and no others. */
  async clear(): Promise<void> {
    await this.#cache.clear(this.#prefix());
  }

  async *iterator<Value>(namespace = this.namespace): AsyncGenerator<(string | Awaited<Value> | undefined)[], void> {
    const prefix = this.#prefix(namespace);
    for (const key of this.#cache.keys(prefix)) {
      const value = this.#cache.get(key) as Awaited<Value> | undefined;
      if (value !== undefined) yield [key.slice(prefix.length), value];
    }
  }

  /** Waits for pending writes. The cache stays open, since it is the caller's. */
  async disconnect(): Promise<void> {
    await this.#cache.flush();
  }

  /** Keyv's own prefix is optional, and does not tell the namespace `a` from `a:b`. */
  #prefix(namespace = this.namespace): string {
    return `${encodeURIComponent(namespace ?? '')}/`;
  }
}

function lifetime(ttl: number | undefined): EntryOptions {
  return ttl && ttl < Number.MAX_SAFE_INTEGER ? { ttlMs: Math.max(1, Math.ceil(ttl)) } : {};
}
