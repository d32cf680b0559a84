import { MiB } from '@varve/base';

const HALF_BYTES = 4 * MiB;
/** What a string costs in memory beyond its characters, with its place in a map or a list. */
const STRING_OVERHEAD_BYTES = 64;

interface Options<V> {
  /** The strings that a value keeps in memory. */
  idsOf?(value: V): readonly string[] | undefined;
  onForget?(value: V): void;
}

/** A map that is bounded in bytes. It has two halves, and forgets the older half whenever the newer one is full. */
export class RecentMap<V> {
  readonly #options: Options<V>;
  #newer = new Map<string, V>();
  #older = new Map<string, V>();
  #bytes = 0;

  constructor(options: Options<V>) {
    this.#options = options;
  }

  get(key: string): V | undefined {
    return this.#newer.get(key) ?? this.#older.get(key);
  }

  set(key: string, value: V): void {
    this.delete(key);
    this.#newer.set(key, value);
    this.#bytes += this.#bytesOf(key, value);
    if (this.#bytes <= HALF_BYTES) return;
    for (const old of this.#older.values()) this.#options.onForget?.(old);
    [this.#older, this.#newer, this.#bytes] = [this.#newer, new Map(), 0];
  }

  delete(key: string): void {
    const value = this.#newer.get(key);
    if (value !== undefined && this.#newer.delete(key)) this.#bytes -= this.#bytesOf(key, value);
    else this.#older.delete(key);
  }

  clear(): void {
    if (this.#newer.size + this.#older.size > 0) [this.#older, this.#newer, this.#bytes] = [new Map(), new Map(), 0];
  }

  #bytesOf(key: string, value: V): number {
    const strings = [key, ...(this.#options.idsOf?.(value) ?? [])];
    return strings.reduce((sum, each) => sum + each.length + STRING_OVERHEAD_BYTES, 0);
  }
}
