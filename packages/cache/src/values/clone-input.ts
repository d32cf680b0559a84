import { Mark } from './clone-format.ts';

const LONGEST_KEPT_NAME = 32;
const KEPT_NAMES = 2048;
/** Property names that were read lately, by a hash of their bytes. The engine has already interned them. */
let keptNames: string[] | undefined;

export function damaged(problem: string): RangeError {
  return new RangeError(`It is damaged, or was written by a later version: ${problem}.`);
}

/** The bytes of a clone as it is read, and the encodings of what is not an object. It never reads past the end. */
export class CloneInput {
  readonly #buffer: Buffer;
  #at: number;

  constructor(buffer: Buffer, start: number) {
    this.#buffer = buffer;
    this.#at = start;
  }

  /** The next mark, which stays unread. Undefined at the end. */
  peek(): number | undefined {
    while (this.#buffer[this.#at] === Mark.padding) this.#at++;
    return this.#buffer[this.#at];
  }

  mark(): number {
    this.peek();
    return this.#buffer[this.#skip(1)];
  }

  varint(): number {
    for (let value = 0, scale = 1; scale <= 2 ** 49; scale *= 0x80) {
      const byte = this.#buffer[this.#skip(1)];
      value += (byte & 0x7f) * scale;
      if (byte < 0x80) return value;
    }
    throw damaged('a number is too long');
  }

  double(): number {
    return this.#buffer.readDoubleLE(this.#skip(8));
  }

  /** The next `length` bytes, which share memory with the input. */
  bytes(length: number): Buffer {
    return this.#buffer.subarray(this.#skip(length), this.#at);
  }

  /** The value that begins with `mark`, which must not be an object. */
  primitive(mark: number): unknown {
    switch (mark) {
      case Mark.latin1:
        return this.#text('latin1');
      case Mark.int32: {
        const zigzag = this.varint();
        return (zigzag >>> 1) ^ -(zigzag & 1);
      }
      case Mark.double:
        return this.double();
      case Mark.true:
        return true;
      case Mark.false:
        return false;
      case Mark.null:
        return null;
      case Mark.undefined:
        return undefined;
      case Mark.uint32:
        return this.varint();
      case Mark.utf8:
        return this.#text('utf8');
      case Mark.utf16:
        return this.#text('utf16le');
      case Mark.bigint:
        return this.#bigint();
      default:
        throw damaged(`it has the unknown mark ${mark}`);
    }
  }

  string(): string {
    const text = this.primitive(this.mark());
    if (typeof text !== 'string') throw damaged('a string is missing');
    return text;
  }

  /** A property's name. V8 writes an index as a number. */
  name(): string {
    const buffer = this.#buffer;
    const length = buffer[this.#at + 1];
    if (buffer[this.#at] !== Mark.latin1 || !(length <= LONGEST_KEPT_NAME)) return String(this.primitive(this.mark()));
    const start = this.#skip(2 + length) + 2;
    let hash = 0;
    for (let index = 0; index < length; index++) hash = (Math.imul(hash, 31) + buffer[start + index]) | 0;
    const slot = hash & (KEPT_NAMES - 1);
    keptNames ??= new Array(KEPT_NAMES).fill('');
    const kept = keptNames[slot];
    let isSame = kept.length === length;
    for (let index = 0; isSame && index < length; index++) isSame = kept.charCodeAt(index) === buffer[start + index];
    if (!isSame) keptNames[slot] = buffer.toString('latin1', start, this.#at);
    return keptNames[slot];
  }

  #text(encoding: BufferEncoding): string {
    return this.#buffer.toString(encoding, this.#skip(this.varint()), this.#at);
  }

  #bigint(): bigint {
    const lengthAndSign = this.varint();
    const bigEndian = Buffer.from(this.bytes(Math.floor(lengthAndSign / 2))).reverse();
    const magnitude = BigInt(`0x0${bigEndian.toString('hex')}`);
    return lengthAndSign % 2 === 0 ? magnitude : -magnitude;
  }

  /** Returns where the skipped bytes start. */
  #skip(length: number): number {
    const start = this.#at;
    if (length > this.#buffer.length - start) throw damaged('it is cut short');
    this.#at += length;
    return start;
  }
}
