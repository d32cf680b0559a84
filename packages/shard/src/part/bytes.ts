// Up to this length a loop beats the call into Buffer's native code.
const SHORT_BYTES = 48;

export function compareBytes(a: Buffer, aStart: number, aEnd: number, b: Buffer, bStart: number, bEnd: number): number {
  const shared = Math.min(aEnd - aStart, bEnd - bStart);
  const looped = Math.min(shared, SHORT_BYTES);
  for (let at = 0; at < looped; at++) {
    const order = a[aStart + at] - b[bStart + at];
    if (order !== 0) return order;
  }
  return shared === looped ? aEnd - aStart - (bEnd - bStart) : a.compare(b, bStart, bEnd, aStart, aEnd);
}

export function compareBuffers(a: Buffer, b: Buffer): number {
  return compareBytes(a, 0, a.length, b, 0, b.length);
}

/** A buffer that grows. Numbers are unsigned LEB128 varints of up to 53 bits. */
export class ByteWriter {
  buffer: Buffer;
  length = 0;

  constructor(capacityBytes = 128) {
    this.buffer = Buffer.allocUnsafe(capacityBytes);
  }

  varint(value: number): void {
    this.#reserve(8);
    let rest = value;
    for (; rest >= 0x80; rest = Math.floor(rest / 0x80)) this.buffer[this.length++] = (rest & 0x7f) | 0x80;
    this.buffer[this.length++] = rest;
  }

  uint32(value: number): void {
    this.#reserve(4);
    this.length = this.buffer.writeUInt32LE(value, this.length);
  }

  bytes(source: Buffer, start = 0, end = source.length): void {
    this.#reserve(end - start);
    const { buffer } = this;
    if (end - start > SHORT_BYTES) source.copy(buffer, this.length, start, end);
    else for (let from = start, to = this.length; from < end; ) buffer[to++] = source[from++];
    this.length += end - start;
  }

  /** What was written. Valid until the next write. */
  view(): Buffer {
    return this.buffer.subarray(0, this.length);
  }

  #reserve(bytes: number): void {
    if (this.length + bytes <= this.buffer.length) return;
    const grown = Buffer.allocUnsafe(Math.max(this.length + bytes, this.buffer.length * 2));
    this.buffer.copy(grown, 0, 0, this.length);
    this.buffer = grown;
  }
}

/** Reads what a `ByteWriter` wrote. Throws a `RangeError` rather than read past the end. */
export class ByteReader {
  readonly #buffer: Buffer;
  offset = 0;

  constructor(buffer: Buffer) {
    this.#buffer = buffer;
  }

  varint(): number {
    let value = 0;
    for (let scale = 1; this.offset < this.#buffer.length && scale <= 2 ** 49; scale *= 0x80) {
      const byte = this.#buffer[this.offset++];
      value += (byte & 0x7f) * scale;
      if (byte < 0x80) return value;
    }
    throw new RangeError('a number is cut short');
  }

  uint32(): number {
    return this.#buffer.readUInt32LE(this.skip(4));
  }

  hex(length: number): string {
    return this.#buffer.toString('hex', this.skip(length), this.offset);
  }

  /** Returns where the skipped bytes start. */
  skip(length: number): number {
    if (length > this.#buffer.length - this.offset) throw new RangeError('a length points past the end');
    this.offset += length;
    return this.offset - length;
  }
}
