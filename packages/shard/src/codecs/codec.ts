import { types } from 'node:util';
import { checkName, checkSize, invalid, messageOf, quote, VarveError } from '@varve/base';

/**
 * Turns keys or values into bytes and back.
 *
 * A shard compares and sorts by the bytes, so for a shard equal things must always encode to equal bytes, or a
 * retraction will not cancel what it retracts.
 */
export interface Codec<T> {
  /** Stored with a shard, which then refuses a codec of another name. Change the name when the encoding changes. */
  readonly name: string;
  /** Turns a value into bytes. An error that it throws reaches the caller as `CodecFailed`. */
  encode(value: T): Uint8Array;
  /** Turns the bytes that `encode` made back into the value. */
  decode(bytes: Uint8Array): T;
}

export function checkCodec(what: string, codec: unknown): void {
  const { name, encode, decode } = Object(codec) as Partial<Codec<unknown>>;
  if (typeof encode !== 'function' || typeof decode !== 'function') {
    throw invalid(what, 'one of `codecs`, or an object with a name, encode and decode', codec);
  }
  checkName(`${what}'s name`, name);
}

/** The same memory, as a Buffer. */
export function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.isBuffer(bytes) ? bytes : Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** Codecs that neither keep nor share the buffers that they take and return, so those buffers need no copy. */
export const trustedCodecs = new WeakSet<object>();

export function encodeWith<T>(codec: Codec<T>, value: T, what: () => string, limitBytes: number): Buffer {
  let bytes: Uint8Array;
  try {
    bytes = codec.encode(value);
    if (!types.isUint8Array(bytes)) throw invalid('The result of encode', 'a Uint8Array', bytes);
  } catch (cause) {
    throw new VarveError('CodecFailed', `${what()} cannot be encoded as ${quote(codec.name)}. ${messageOf(cause)}`, {
      cause,
    });
  }
  if (bytes.length > limitBytes) checkSize(what(), bytes.length, limitBytes);
  return trustedCodecs.has(codec) ? asBuffer(bytes) : Buffer.from(bytes);
}

export function decodeWith<T>(codec: Codec<T>, bytes: Buffer, what: () => string): T {
  try {
    return codec.decode(trustedCodecs.has(codec) ? bytes : Buffer.from(bytes));
  } catch (cause) {
    throw new VarveError('CodecFailed', `${what()} cannot be decoded as ${quote(codec.name)}. ${messageOf(cause)}`, {
      cause,
    });
  }
}
