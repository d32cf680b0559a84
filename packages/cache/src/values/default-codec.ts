import { KiB, VarveError } from '@varve/base';
import type { Codec } from '@varve/shard';
import { asBuffer, checkCodec, trustedCodecs } from '@varve/shard/codecs';
import { type Revive, readClone } from './clone-reader.ts';
import { type CloneContents, writeClone } from './clone-writer.ts';
import { freezeGraph, freezeTree } from './freeze.ts';
import { exactJson } from './json-tree.ts';
import { instanceOf, toValueTypes, type ValueType } from './value-types.ts';

/** The tags in a value's first byte. ASCII has tags of its own because it decodes without validation. */
const [ASCII_JSON, UTF8_JSON, ASCII_TEXT, UTF8_TEXT] = [1, 2, 3, 4];
/** The tags of clones. Varve 0.1 does not know `extended`, nor 0.2 `typed`, so neither can misread what it cannot make. */
const CLONE: Readonly<Record<CloneContents, number>> = { plain: 5, mutable: 6, extended: 7, typed: 8 };

const defaultCodecs = new WeakSet<object>();

/** The default codec without any types. */
export const defaultCodec: Codec<unknown> = defaultCodecWith([]);

/** Decodes any value of the default codec for display. An instance of a type is shown as `{ $type, data }`. */
export const displayCodec: Codec<unknown> = defaultCodecWith([], ($type, data) => ({ $type, data }));

/** Checks a cache's options `codec` and `types`, and returns the codec that they ask for. */
export function codecOf<V>(options: {
  readonly codec?: Codec<V> | undefined;
  readonly types?: readonly ValueType[] | undefined;
}): Codec<V> {
  const { codec, types } = options;
  if (codec === undefined) return defaultCodecWith(types === undefined ? [] : toValueTypes(types)) as Codec<V>;
  checkCodec('The codec', codec);
  if (types === undefined) return codec;
  throw new VarveError('InvalidArgument', 'types adds to the default codec, so give either types or codec.');
}

/** Whether this is the default codec, with or without types. */
export function isDefaultCodec(codec: object): boolean {
  return defaultCodecs.has(codec);
}

/** JSON wherever that is exact, as nothing decodes faster; otherwise a clone, which `clone-format.ts` explains. */
function defaultCodecWith(
  types: readonly ValueType[],
  revive: Revive = (name, data) => instanceOf(name, data, types),
): Codec<unknown> {
  const codec = {
    // The name is the same whatever the types, so that processes with different types can share a generation.
    name: 'default',

    encode(value: unknown): Uint8Array {
      if (typeof value === 'string' && value.isWellFormed()) return encodeText(value, ASCII_TEXT, UTF8_TEXT);
      const json = exactJson(value, types);
      return json === undefined
        ? writeClone(value, types, (contents) => CLONE[contents])
        : encodeText(json, ASCII_JSON, UTF8_JSON);
    },

    decode(encoded: Uint8Array): unknown {
      const bytes = asBuffer(encoded);
      const tag = bytes[0];
      if (tag === ASCII_JSON) return JSON.parse(bytes.toString('latin1', 1));
      if (tag === UTF8_JSON) return JSON.parse(bytes.toString('utf8', 1));
      if (tag === ASCII_TEXT) return bytes.toString('latin1', 1);
      if (tag === UTF8_TEXT) return bytes.toString('utf8', 1);
      if (tag >= CLONE.plain && tag <= CLONE.typed) return readClone(bytes, revive);
      throw new RangeError(`It begins with the unknown tag ${tag}.`);
    },
  };
  trustedCodecs.add(codec);
  defaultCodecs.add(codec);
  return codec;
}

/** Whether `bytes` are JSON or text, whose decoded value can be frozen and has no tie to `bytes`. */
export function isJsonOrText(bytes: Buffer): boolean {
  return bytes[0] >= ASCII_JSON && bytes[0] <= UTF8_TEXT;
}

/** Freezes a value decoded from `bytes`. Returns false, and does nothing, if freezing cannot make it immutable. */
export function freezeDecoded(value: unknown, bytes: Buffer): boolean {
  const tag = bytes[0];
  if (tag > CLONE.plain) return false;
  if (typeof value === 'object' && value !== null) (tag === CLONE.plain ? freezeGraph : freezeTree)(value);
  return true;
}

// Encoded values live only until their commit. Cutting them from a slab spares each an allocation outside the heap.
const SLAB_BYTES = 256 * KiB;
let slab = Buffer.alloc(0);
let slabUsed = 0;

function allocate(bytes: number): Buffer {
  if (bytes > SLAB_BYTES / 4) return Buffer.allocUnsafe(bytes);
  if (slabUsed + bytes > slab.length) [slab, slabUsed] = [Buffer.allocUnsafe(SLAB_BYTES), 0];
  slabUsed += bytes;
  return slab.subarray(slabUsed - bytes, slabUsed);
}

function encodeText(text: string, asciiTag: number, utf8Tag: number): Buffer {
  const length = Buffer.byteLength(text);
  const isAscii = length === text.length;
  const bytes = allocate(1 + length);
  bytes[0] = isAscii ? asciiTag : utf8Tag;
  bytes.write(text, 1, isAscii ? 'latin1' : 'utf8');
  return bytes;
}
