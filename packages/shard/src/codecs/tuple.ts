import { types } from 'node:util';
import { checkText, invalid } from '@varve/base';
import { ByteWriter } from '../part/bytes.ts';
import { asBuffer } from './codec.ts';

/** A composite key. Tuples sort element by element; unlike types sort in the order in which they are listed here. */
export type Tuple = readonly (null | boolean | number | bigint | string | Uint8Array)[];

const [NULL, FALSE, TRUE, NUMBER, BIGINT, STRING, BYTES] = [1, 2, 3, 4, 5, 6, 7];
const END = 0;
const ESCAPE = 1;
const SIGN = 1n << 63n;
const ALL_BITS = (1n << 64n) - 1n;

/** Every element marks its own end, so a shorter tuple is a prefix of just those tuples that begin with its elements. */
export function encodeTuple(tuple: Tuple): Buffer {
  if (!Array.isArray(tuple)) throw invalid('A tuple', 'an array', tuple);
  const writer = new ByteWriter();
  for (let index = 0; index < tuple.length; index++) {
    const element = tuple[index];
    if (element === null) writer.varint(NULL);
    else if (typeof element === 'boolean') writer.varint(element ? TRUE : FALSE);
    else if (typeof element === 'number' && !Number.isNaN(element)) writeFixed(writer, NUMBER, sortableBits(element));
    else if (typeof element === 'bigint' && BigInt.asIntN(64, element) === element)
      writeFixed(writer, BIGINT, element + SIGN);
    else if (types.isUint8Array(element)) writeEscaped(writer, BYTES, asBuffer(element));
    else if (typeof element === 'string') {
      if (!element.isWellFormed()) checkText(`Element ${index} of a tuple`, element, Infinity);
      writeEscaped(writer, STRING, Buffer.from(element));
    } else
      throw invalid(
        `Element ${index} of a tuple`,
        'null, a boolean, a number, a 64-bit bigint, a string or bytes',
        element,
      );
  }
  return writer.view();
}

export function decodeTuple(encoded: Uint8Array): Tuple {
  const bytes = asBuffer(encoded);
  const tuple: Tuple[number][] = [];
  for (let at = 0; at < bytes.length; ) {
    const tag = bytes[at++];
    if (tag === NULL) tuple.push(null);
    else if (tag === FALSE || tag === TRUE) tuple.push(tag === TRUE);
    else if (tag === NUMBER || tag === BIGINT) {
      const bits = bytes.readBigUInt64BE(at);
      tuple.push(tag === NUMBER ? numberOf(bits) : bits - SIGN);
      at += 8;
    } else {
      const end = bytes.indexOf(END, at);
      if ((tag !== STRING && tag !== BYTES) || end < 0) throw new RangeError('These bytes are not a tuple.');
      const content = unescaped(bytes.subarray(at, end));
      tuple.push(tag === STRING ? content.toString() : new Uint8Array(content));
      at = end + 1;
    }
  }
  return tuple;
}

const scratch = Buffer.alloc(8);

/** IEEE 754 bits, changed so that they sort as the numbers do. Adding 0 turns -0 into 0. */
function sortableBits(value: number): bigint {
  scratch.writeDoubleBE(value + 0);
  return scratch.readBigUInt64BE() ^ (value < 0 ? ALL_BITS : SIGN);
}

function numberOf(bits: bigint): number {
  scratch.writeBigUInt64BE(bits ^ (bits & SIGN ? SIGN : ALL_BITS));
  return scratch.readDoubleBE();
}

function writeFixed(writer: ByteWriter, tag: number, bits: bigint): void {
  writer.varint(tag);
  scratch.writeBigUInt64BE(bits);
  writer.bytes(scratch);
}

/** 0 becomes 1 1 and 1 becomes 1 2, which keeps the order and leaves 0 to mark the end. */
function writeEscaped(writer: ByteWriter, tag: number, content: Buffer): void {
  writer.varint(tag);
  let start = 0;
  for (let at = 0; at < content.length; at++) {
    if (content[at] > ESCAPE) continue;
    writer.bytes(content, start, at);
    writer.varint(ESCAPE);
    writer.varint(content[at] + 1);
    start = at + 1;
  }
  writer.bytes(content, start);
  writer.varint(END);
}

function unescaped(escaped: Buffer): Buffer {
  if (!escaped.includes(ESCAPE)) return escaped;
  const content: number[] = [];
  for (let at = 0; at < escaped.length; at++) content.push(escaped[at] === ESCAPE ? escaped[++at] - 1 : escaped[at]);
  return Buffer.from(content);
}
