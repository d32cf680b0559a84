// The LZ4 block format in JavaScript, for wherever the addon cannot be loaded or its new buffers cost too much. A block
// is a series of sequences: a token with two lengths, bytes to take literally, and a match that repeats earlier output.

const HEADER_BYTES = 4;
const LEAST_MATCH = 4;
const GREATEST_DISTANCE = 65_535;
/** A length of this much or more continues in the bytes after the token. */
const LONG = 15;
/** The format ends every block with five literals, and lets no match begin in its last twelve bytes. */
const [LAST_LITERALS, LAST_MATCH_START] = [5, 12];
const HASH_BITS = 14;
/** The search takes longer steps after each 2 ** 6 bytes without a match, to get through noise quickly. */
const SKIP_BITS = 6;
/** A loop copies fewer bytes than this faster than a call to native code does. */
const LEAST_BULK_COPY = 128;
/** The decompressor copies this many bytes at a time, and so may write almost as many past the end of its result. */
export const SLACK_BYTES = 8;

function wordAt(bytes: Buffer, at: number): number {
  return bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16) | (bytes[at + 3] << 24);
}

/** Returns the offset after the copy. */
function copy(source: Buffer, start: number, length: number, target: Buffer, at: number): number {
  if (length >= LEAST_BULK_COPY) source.copy(target, at, start, start + length);
  else for (let index = 0; index < length; index++) target[at + index] = source[start + index];
  return at + length;
}

/** Writes the part of `length` that does not fit in a token, and returns the offset after it. */
function writeLongLength(target: Buffer, at: number, length: number): number {
  if (length < LONG) return at;
  const fullBytes = Math.floor((length - LONG) / 255);
  for (let index = 0; index < fullBytes; index++) target[at + index] = 255;
  target[at + fullBytes] = (length - LONG) % 255;
  return at + fullBytes + 1;
}

/** Compresses `raw`. The result is the length of `raw` as four bytes, and then one LZ4 block. */
export function compressSync(raw: Buffer): Buffer {
  const stored = Buffer.allocUnsafe(HEADER_BYTES + raw.length + Math.ceil(raw.length / 255) + 16);
  const hashBits = Math.min(HASH_BITS, 32 - Math.clz32(raw.length | 1));
  const lastSeenAt = new Int32Array(2 ** hashBits);
  let written = stored.writeUInt32LE(raw.length);
  let literalsStart = 0;
  for (let at = 1; at <= raw.length - LAST_MATCH_START; ) {
    const word = wordAt(raw, at);
    const slot = Math.imul(word, 0x9e3779b1) >>> (32 - hashBits);
    const distance = at - lastSeenAt[slot];
    lastSeenAt[slot] = at;
    if (distance > GREATEST_DISTANCE || wordAt(raw, at - distance) !== word) {
      at += 1 + ((at - literalsStart) >> SKIP_BITS);
      continue;
    }
    let end = at + LEAST_MATCH;
    while (end < raw.length - LAST_LITERALS && raw[end] === raw[end - distance]) end++;
    while (at > literalsStart && at > distance && raw[at - 1] === raw[at - 1 - distance]) at--;

    const literals = at - literalsStart;
    const extraMatch = end - at - LEAST_MATCH;
    stored[written] = (Math.min(literals, LONG) << 4) | Math.min(extraMatch, LONG);
    written = copy(raw, literalsStart, literals, stored, writeLongLength(stored, written + 1, literals));
    stored[written] = distance & 0xff;
    stored[written + 1] = distance >> 8;
    written = writeLongLength(stored, written + 2, extraMatch);
    at = literalsStart = end;
  }
  const literals = raw.length - literalsStart;
  stored[written] = Math.min(literals, LONG) << 4;
  written = copy(raw, literalsStart, literals, stored, writeLongLength(stored, written + 1, literals));
  // The result is copied, so that a block which stays in memory does not keep the buffer's unused room.
  return Buffer.from(stored.subarray(0, written));
}

function malformed(): RangeError {
  return new RangeError('a block is not valid LZ4');
}

/** The reverse of `compressSync`. Throws unless the block fills exactly the length that it claims. */
export function uncompressSync(stored: Buffer): Buffer {
  return uncompressInto(stored, Buffer.allocUnsafe(stored.readUInt32LE(0) + SLACK_BYTES));
}

function viewOf(bytes: Buffer): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** Copies `length` bytes, rounded up to `SLACK_BYTES`. Within one buffer, `at` must be at least `start + 4`. */
function copyWords(source: DataView, start: number, length: number, target: DataView, at: number): void {
  for (let index = 0; index < length; index += SLACK_BYTES) {
    target.setInt32(at + index, source.getInt32(start + index, true), true);
    target.setInt32(at + index + 4, source.getInt32(start + index + 4, true), true);
  }
}

/** As `uncompressSync`, into the beginning of `target`, which needs `SLACK_BYTES` more than the result. */
export function uncompressInto(stored: Buffer, target: Buffer): Buffer {
  const rawBytes = stored.readUInt32LE(0);
  const storedBytes = stored.length;
  const storedWords = viewOf(stored);
  const targetWords = viewOf(target);
  let read = HEADER_BYTES;
  let written = 0;
  while (read < storedBytes) {
    const token = stored[read++];
    let literals = token >> 4;
    for (let more = literals === LONG; more; more = stored[read++] === 255) literals += stored[read];
    // The tests are negated because a length that was read past the end is NaN.
    if (!(read + literals <= storedBytes && written + literals <= rawBytes)) throw malformed();
    if (read + literals + SLACK_BYTES <= storedBytes) copyWords(storedWords, read, literals, targetWords, written);
    else copy(stored, read, literals, target, written);
    read += literals;
    written += literals;
    if (read === storedBytes) break;

    const distance = stored[read] + stored[read + 1] * 256;
    read += 2;
    let length = (token & LONG) + LEAST_MATCH;
    for (let more = (token & LONG) === LONG; more; more = stored[read++] === 255) length += stored[read];
    if (!(distance > 0 && distance <= written && written + length <= rawBytes)) throw malformed();
    const start = written - distance;
    if (length >= LEAST_BULK_COPY && length <= distance) target.copyWithin(written, start, start + length);
    else if (distance >= 4) copyWords(targetWords, start, length, targetWords, written);
    else for (let index = 0; index < length; index++) target[written + index] = target[start + index];
    written += length;
  }
  if (written !== rawBytes) throw malformed();
  return target.subarray(0, rawBytes);
}
