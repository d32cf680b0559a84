import { MAX_VALUE_BYTES } from '@varve/base';
import { Mark } from './clone-format.ts';

// Up to this length a loop beats the call into Buffer's native code.
const SHORT_LENGTH = 40;
// Far over the limit of a value. One long string that occurs many times could otherwise fill the memory.
const MOST_BYTES = 8 * MAX_VALUE_BYTES;

/** The bytes of a clone as it is written, and the encodings of what is not an object. */
export class CloneOutput {
  /** How many bytes have been written. Lowering it discards the bytes beyond it. */
  length = 0;
  #buffer = Buffer.allocUnsafe(1024);

  finish(): Buffer {
    const written = this.#buffer.subarray(0, this.length);
    // A copy, so that a waiting write does not hold the unused room too.
    return Buffer.from(written);
  }

  byte(byte: number): void {
    this.#reserve(1);
    this.#buffer[this.length++] = byte;
  }

  varint(value: number): void {
    this.#reserve(8);
    let rest = value;
    for (; rest >= 0x80; rest = Math.floor(rest / 0x80)) this.#buffer[this.length++] = (rest & 0x7f) | 0x80;
    this.#buffer[this.length++] = rest;
  }

  double(value: number): void {
    this.#reserve(8);
    this.length = this.#buffer.writeDoubleLE(value, this.length);
  }

  bytes(bytes: Uint8Array): void {
    this.#reserve(bytes.length);
    this.#buffer.set(bytes, this.length);
    this.length += bytes.length;
  }

  number(value: number): void {
    if (Object.is(value | 0, value)) {
      this.byte(Mark.int32);
      this.varint(((value << 1) ^ (value >> 31)) >>> 0);
    } else {
      this.byte(Mark.double);
      this.double(value);
    }
  }

  /** The length in bytes with the sign, then the magnitude in whole 64-bit words. */
  bigint(value: bigint): void {
    const hex = value === 0n ? '' : (value < 0n ? -value : value).toString(16);
    const magnitude = Buffer.from(hex.padStart(16 * Math.ceil(hex.length / 16), '0'), 'hex').reverse();
    this.byte(Mark.bigint);
    this.varint(2 * magnitude.length + Number(value < 0n));
    this.bytes(magnitude);
  }

  /** In the shortest encoding that is exact. Only UTF-16 keeps a lone surrogate. */
  string(text: string): void {
    if (text.length <= SHORT_LENGTH && this.#shortLatin1(text)) return;
    if (!/[\u0100-\uffff]/.test(text)) {
      this.#text(Mark.latin1, text, 'latin1', text.length);
      return;
    }
    const utf8Bytes = Buffer.byteLength(text);
    if (utf8Bytes < 2 * text.length && text.isWellFormed()) this.#text(Mark.utf8, text, 'utf8', utf8Bytes);
    else this.#text(Mark.utf16, text, 'utf16le', 2 * text.length);
  }

  /** Writes a short Latin-1 text. Returns false, having written nothing, if the text is not Latin-1. */
  #shortLatin1(text: string): boolean {
    this.#reserve(2 + text.length);
    const buffer = this.#buffer;
    let at = this.length;
    buffer[at++] = Mark.latin1;
    buffer[at++] = text.length;
    for (let index = 0; index < text.length; index++) {
      const unit = text.charCodeAt(index);
      if (unit > 0xff) return false;
      buffer[at++] = unit;
    }
    this.length = at;
    return true;
  }

  #text(mark: number, text: string, encoding: BufferEncoding, bytes: number): void {
    this.byte(mark);
    this.varint(bytes);
    this.#reserve(bytes);
    this.length += this.#buffer.write(text, this.length, bytes, encoding);
  }

  #reserve(bytes: number): void {
    const needed = this.length + bytes;
    if (needed <= this.#buffer.length) return;
    if (needed > MOST_BYTES) throw new RangeError(`The value is far over the limit of ${MAX_VALUE_BYTES} bytes.`);
    const grown = Buffer.allocUnsafe(Math.min(MOST_BYTES, Math.max(needed + 1024, 2 * this.#buffer.length)));
    this.#buffer.copy(grown, 0, 0, this.length);
    this.#buffer = grown;
  }
}
