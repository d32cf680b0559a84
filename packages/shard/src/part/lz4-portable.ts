// The LZ4 block format in JavaScript, for wherever the addon cannot be loaded. A block is a series of sequences: a
// token with two lengths, bytes to take literally, and a match, which repeats earlier output from some distance back.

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
const LEAST_BULK_COPY = 96;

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

/** The length of `raw` as four bytes, and then one block. */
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
  // A copy, so that a block which is kept for long does not keep the unused room.
  return Buffer.from(stored.subarray(0, written));
}

function malformed(): RangeError {
  return new RangeError('a block is not valid LZ4');
}

/** The reverse of `compressSync`. Throws unless the block fills exactly the length that it claims. */
export function uncompressSync(stored: Buffer): Buffer {
  const raw = Buffer.allocUnsafe(stored.readUInt32LE(0));
  let read = HEADER_BYTES;
  let written = 0;
  while (read < stored.length) {
    const token = stored[read++];
    let literals = token >> 4;
    for (let more = literals === LONG; more; more = stored[read++] === 255) literals += stored[read];
    // The tests are negated because a length that was read past the end is NaN.
    if (!(read + literals <= stored.length && written + literals <= raw.length)) throw malformed();
    written = copy(stored, read, literals, raw, written);
    read += literals;
    if (read === stored.length) break;

    const distance = stored[read] + stored[read + 1] * 256;
    read += 2;
    let length = (token & LONG) + LEAST_MATCH;
    for (let more = (token & LONG) === LONG; more; more = stored[read++] === 255) length += stored[read];
    if (!(distance > 0 && distance <= written && written + length <= raw.length)) throw malformed();
    const start = written - distance;
    if (length >= LEAST_BULK_COPY && length <= distance) raw.copyWithin(written, start, start + length);
    else for (let index = 0; index < length; index++) raw[written + index] = raw[start + index];
    written += length;
  }
  if (written !== raw.length) throw malformed();
  return raw;
}
