import { types } from 'node:util';
import { checkText, invalid } from '@varve/base';
import { canonicalJson } from './canonical-json.ts';
import { asBuffer, type Codec, trustedCodecs } from './codec.ts';
import { decodeTuple, encodeTuple, type Tuple } from './tuple.ts';

interface Codecs {
  /** The bytes as they are. */
  readonly bytes: Codec<Uint8Array>;
  /** UTF-8. A string with a lone surrogate is refused. */
  readonly string: Codec<string>;
  /** JSON, with the same bytes whatever the order of properties. What JSON would not give back is refused. */
  // biome-ignore lint/suspicious/noExplicitAny: as with JSON.parse, the caller says what the type is
  readonly json: Codec<any>;
  /** Composite keys, which sort element by element and can be read by prefix. */
  readonly tuple: Codec<Tuple>;
}

/** The built-in codecs. */
export const codecs: Codecs = {
  bytes: {
    name: 'bytes',
    encode(value: Uint8Array): Uint8Array {
      if (types.isUint8Array(value)) return Buffer.from(value);
      throw invalid('It', 'a Uint8Array', value);
    },
    decode: (bytes: Uint8Array): Uint8Array => new Uint8Array(bytes),
  },
  string: {
    name: 'string',
    encode(value: string): Uint8Array {
      checkText('It', value, Infinity);
      return Buffer.from(value);
    },
    decode: (bytes: Uint8Array): string => asBuffer(bytes).toString(),
  },
  json: {
    name: 'json',
    encode: (value: unknown): Uint8Array => Buffer.from(canonicalJson(value)),
    decode: (bytes: Uint8Array): unknown => JSON.parse(asBuffer(bytes).toString()),
  },
  tuple: { name: 'tuple', encode: encodeTuple, decode: decodeTuple },
};

for (const codec of Object.values(codecs)) trustedCodecs.add(codec);
