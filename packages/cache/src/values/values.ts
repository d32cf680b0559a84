import { MAX_VALUE_BYTES, quote } from '@varve/base';
import type { Codec } from '@varve/shard';
import { decodeWith, encodeWith } from '@varve/shard/codecs';
import { visitDenseRows } from '@varve/shard/keyed';
import { type Entry, type EntryHeader, newEntry } from '../entries/entry.ts';
import { freezeDecoded, isDefaultCodec, isJsonOrText } from './default-codec.ts';

/** Turns a cache's values into entries and back. Errors name the key. */
export class Values<V> {
  readonly #cache: string;
  readonly #codec: Codec<V>;

  constructor(cache: string, codec: Codec<V>) {
    this.#cache = cache;
    this.#codec = codec;
  }

  toEntry(generation: number, key: string, value: V, header: EntryHeader): Entry {
    return newEntry(
      generation,
      key,
      encodeWith(this.#codec, value, () => this.#describe(key), MAX_VALUE_BYTES),
      header,
    );
  }

  /** Decodes a new copy of an entry's value, which the caller may change. */
  copyOf(entry: Entry, bytes = entry.row.value): V {
    return decodeWith(this.#codec, bytes, () => this.#describe(entry.key));
  }

  /** The value for readers. It is decoded once and shared, unless freezing cannot stop a reader from changing it. */
  shared(entry: Entry): V {
    return entry.isDecoded ? (entry.value as V) : this.#share(entry, entry.row.value);
  }

  /** The value for a caller who shared another's computation. A codec of the user's does not freeze, so it gives a copy. */
  forJoiner(entry: Entry): V {
    return isDefaultCodec(this.#codec) ? this.shared(entry) : this.copyOf(entry);
  }

  /** Does the work of `shared` ahead, for those of `entries` that are cheaper to decode together. */
  shareTogether(entries: readonly Entry[]): void {
    // A user's codec may keep the bytes that it is given.
    if (!isDefaultCodec(this.#codec)) return;
    try {
      visitDenseRows(entries, (entry, bytes) => isJsonOrText(bytes) && this.#share(entry, bytes));
    } catch {
      // `shared` meets the same failure, and its caller reports it.
    }
  }

  #share(entry: Entry, bytes: Buffer): V {
    const value = this.copyOf(entry, bytes);
    if (!isDefaultCodec(this.#codec) || freezeDecoded(value, bytes)) entry.share(value);
    return value;
  }

  #describe(key: string): string {
    return `The value of ${quote(key)} in cache ${quote(this.#cache)}`;
  }
}
