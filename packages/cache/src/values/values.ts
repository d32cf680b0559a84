import { MAX_VALUE_BYTES, quote } from '@varve/base';
import type { Codec } from '@varve/shard';
import { decodeWith, encodeWith } from '@varve/shard/codecs';
import { type Entry, type Facts, newEntry, UNDECODED } from '../entries/entry.ts';
import { defaultCodec, freezeDecoded } from './default-codec.ts';

/** Turns a cache's values into entries and back. Errors name the key. */
export class Values<V> {
  readonly #cache: string;
  readonly #codec: Codec<V>;

  constructor(cache: string, codec: Codec<V>) {
    this.#cache = cache;
    this.#codec = codec;
  }

  toEntry(generation: number, key: string, value: V, facts: Facts): Entry {
    return newEntry(
      generation,
      key,
      encodeWith(this.#codec, value, () => this.#describe(key), MAX_VALUE_BYTES),
      facts,
    );
  }

  /** A value for the caller alone. */
  copyOf(entry: Entry, bytes = entry.row.value): V {
    return decodeWith(this.#codec, bytes, () => this.#describe(entry.id));
  }

  /** The value that readers share: decoded once, unless freezing cannot keep one reader's changes from the next. */
  shared(entry: Entry): V {
    if (entry.value !== UNDECODED) return entry.value as V;
    const bytes = entry.row.value;
    const value = this.copyOf(entry, bytes);
    if (this.#codec !== defaultCodec || freezeDecoded(value, bytes)) entry.value = value;
    return value;
  }

  #describe(key: string): string {
    return `The value of ${quote(key)} in cache ${quote(this.#cache)}`;
  }
}
