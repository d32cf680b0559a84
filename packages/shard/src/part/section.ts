import { joined, lengthOf, type Pieces } from '../blob/pieces.ts';
import { crc32 } from './crc32.ts';
import { compress, compressAside, uncompress } from './lz4.ts';
import { SLACK_BYTES, uncompressInto } from './lz4-portable.ts';

/** A stretch of a part that is compressed and checksummed by itself. It is LZ4 if `bytes < rawBytes`, else raw. */
export interface Section {
  readonly bytes: number;
  readonly rawBytes: number;
  readonly checksum: number;
}

const LEAST_COMPRESSED_BYTES = 256;
const LEAST_OFF_THREAD_BYTES = 65_536;
// No LZ4 block expands by more than this.
export const GREATEST_RATIO = 255;
const SCRATCH_BYTES = 262_144;
const RAW_SCRATCH_BYTES = 1_048_576;

let scratch: Buffer | undefined;
let rawScratch: Buffer | undefined;

/** Compresses and checksums a section. The stored bytes are `raw` itself if `raw` does not compress. */
export function packSection(raw: Buffer): [Section, Buffer] {
  return sectionOf(raw, raw.length < LEAST_COMPRESSED_BYTES ? raw : compress(raw));
}

/** As `packSection`, on another thread if it is large. `raw` must not change meanwhile. */
export async function packSectionAside(raw: Buffer): Promise<[Section, Buffer]> {
  return raw.length < LEAST_OFF_THREAD_BYTES ? packSection(raw) : sectionOf(raw, await compressAside(raw));
}

/** As `packSection`, without an attempt to compress. */
export function rawSection(raw: Buffer): [Section, Buffer] {
  return sectionOf(raw, raw);
}

function sectionOf(raw: Buffer, compressed: Buffer): [Section, Buffer] {
  const stored = compressed.length < raw.length ? compressed : raw;
  return [{ bytes: stored.length, rawBytes: raw.length, checksum: crc32(stored) }, stored];
}

export function checkSection(section: Section, stored: Pieces): void {
  if (lengthOf(stored) !== section.bytes) throw new RangeError('it is cut short');
  let checksum = 0;
  for (const piece of stored) checksum = crc32(piece, checksum);
  if (checksum !== section.checksum) throw new RangeError('a block fails its checksum');
}

/** Decompresses a section. `pieces` must have passed `checkSection`. */
export function unpackSection({ bytes, rawBytes }: Section, pieces: Pieces, expand = uncompress): Buffer {
  if (bytes === rawBytes) return joined(pieces);
  const stored = pieces.length > 1 && bytes <= SCRATCH_BYTES ? joinedInScratch(pieces) : joined(pieces);
  // The decompressor allocates whatever length the first four bytes claim.
  if (rawBytes > bytes * GREATEST_RATIO || stored.readUInt32LE(0) !== rawBytes) {
    throw new RangeError('a block claims a false length');
  }
  const raw = expand(stored);
  if (raw.length !== rawBytes) throw new RangeError('a block claims a false length');
  return raw;
}

/**
 * As `unpackSection`, but the result is valid only until the next call, because one buffer is reused. Touching new
 * memory takes longer than decompressing. The addon cannot fill a given buffer, so JavaScript does the work.
 */
export function unpackSectionBriefly(section: Section, pieces: Pieces): Buffer {
  if (section.rawBytes + SLACK_BYTES > RAW_SCRATCH_BYTES) return unpackSection(section, pieces);
  rawScratch ??= Buffer.allocUnsafeSlow(RAW_SCRATCH_BYTES);
  const target = rawScratch;
  return unpackSection(section, pieces, (stored) => uncompressInto(stored, target));
}

/** Joins the pieces in a shared buffer, which is valid until the next call. */
function joinedInScratch(pieces: Pieces): Buffer {
  scratch ??= Buffer.allocUnsafeSlow(SCRATCH_BYTES);
  let length = 0;
  for (const piece of pieces) length += piece.copy(scratch, length);
  return scratch.subarray(0, length);
}
