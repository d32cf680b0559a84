import { MiB } from '@varve/base';

const HALF_BYTES = 4 * MiB;
/** What a string costs in memory beyond its characters, with its place in a map or a list. */
const STRING_OVERHEAD_BYTES = 64;

/** A map that is bounded in bytes. It has two halves, and forgets the older half whenever the newer one is full. */
export class RecentMap<V> {
  readonly #idsOf: (value: V) => readonly string[];
  readonly #onForget: ((values: Iterable<V>) => void) | undefined;
  #newer = new Map<string, V>();
  #older = new Map<string, V>();
  #bytes = 0;

  /** `idsOf` gives the strings that a value keeps in memory. */
  constructor(idsOf: (value: V) => readonly string[], onForget?: (values: Iterable<V>) => void) {
    this.#idsOf = idsOf;
    this.#onForget = onForget;
  }

  get(key: string): V | undefined {
    return this.#newer.get(key) ?? this.#older.get(key);
  }

  set(key: string, value: V): void {
    this.delete(key);
    this.#newer.set(key, value);
    this.#bytes += this.#bytesOf(key, value);
    if (this.#bytes <= HALF_BYTES) return;
    this.#onForget?.(this.#older.values());
    [this.#older, this.#newer, this.#bytes] = [this.#newer, new Map(), 0];
  }

  delete(key: string): void {
    const value = this.#newer.get(key);
    if (value !== undefined && this.#newer.delete(key)) this.#bytes -= this.#bytesOf(key, value);
    else this.#older.delete(key);
  }

  #bytesOf(key: string, value: V): number {
    return this.#idsOf(value).reduce(
      (sum, id) => sum + id.length + STRING_OVERHEAD_BYTES,
      key.length + STRING_OVERHEAD_BYTES,
    );
  }
}
