import { deserialize, serialize } from 'node:v8';
import { KiB } from '@varve/base';
import type { Codec } from '@varve/shard';
import { asBuffer, trustedCodecs } from '@varve/shard/codecs';
import { checkCloneable, freezeGraph, freezeTree, isPlainJson } from './value-shape.ts';

/** The first byte of a value. ASCII has its own because it decodes without validation. */
const [ASCII_JSON, UTF8_JSON, ASCII_TEXT, UTF8_TEXT, CLONE, MUTABLE_CLONE] = [1, 2, 3, 4, 5, 6];

/** JSON wherever that is exact, as nothing in Node decodes faster; otherwise V8's structured clone. */
export const defaultCodec: Codec<unknown> = {
  name: 'default',

  encode(value: unknown): Uint8Array {
    if (typeof value === 'string' && value.isWellFormed()) return encodeText(value, ASCII_TEXT, UTF8_TEXT);
    if (isPlainJson(value)) return encodeText(JSON.stringify(value), ASCII_JSON, UTF8_JSON);
    return Buffer.concat([Buffer.of(checkCloneable(value) ? CLONE : MUTABLE_CLONE), serialize(value)]);
  },

  decode(encoded: Uint8Array): unknown {
    const bytes = asBuffer(encoded);
    const tag = bytes[0];
    if (tag === ASCII_JSON) return JSON.parse(bytes.toString('latin1', 1));
    if (tag === UTF8_JSON) return JSON.parse(bytes.toString('utf8', 1));
    if (tag === ASCII_TEXT) return bytes.toString('latin1', 1);
    if (tag === UTF8_TEXT) return bytes.toString('utf8', 1);
    // A copy, because the typed arrays in the result are views of the input.
    if (tag === CLONE || tag === MUTABLE_CLONE) return deserialize(asBuffer(new Uint8Array(bytes.subarray(1))));
    throw new RangeError(`It begins with the unknown tag ${tag}.`);
  },
};
trustedCodecs.add(defaultCodec);

/** Freezes a value that the default codec decoded from `bytes`. False, and nothing done, if that would not protect it. */
export function freezeDecoded(value: unknown, bytes: Buffer): boolean {
  if (bytes[0] === MUTABLE_CLONE) return false;
  if (bytes[0] === CLONE) freezeGraph(value);
  else if (typeof value === 'object' && value !== null) freezeTree(value);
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
