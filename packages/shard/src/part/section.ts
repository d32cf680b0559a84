import { crc32 } from '@node-rs/crc32';
import { compress, compressSync, uncompressSync } from 'lz4-napi';

/** A stretch of a part that is compressed and checksummed by itself. It is LZ4 if `bytes < rawBytes`, else raw. */
export interface Section {
  readonly bytes: number;
  readonly rawBytes: number;
  readonly checksum: number;
}

const LEAST_COMPRESSED_BYTES = 256;
const LEAST_OFF_THREAD_BYTES = 65_536;
// No LZ4 block expands by more than this.
const GREATEST_RATIO = 255;

/** The stored bytes share no memory with `raw`. */
export function packSection(raw: Buffer): [Section, Buffer] {
  return sectionOf(raw, raw.length < LEAST_COMPRESSED_BYTES ? raw : compressSync(raw));
}

/** As `packSection`, on another thread if it is large. `raw` must not change meanwhile. */
export async function packSectionAside(raw: Buffer): Promise<[Section, Buffer]> {
  return raw.length < LEAST_OFF_THREAD_BYTES ? packSection(raw) : sectionOf(raw, await compress(raw));
}

function sectionOf(raw: Buffer, compressed: Buffer): [Section, Buffer] {
  const stored = compressed.length < raw.length ? compressed : Buffer.from(raw);
  return [{ bytes: stored.length, rawBytes: raw.length, checksum: crc32(stored) }, stored];
}

export function checkSection(section: Section, stored: Buffer): void {
  if (stored.length !== section.bytes) throw new RangeError('it is cut short');
  if (crc32(stored) !== section.checksum) throw new RangeError('a block fails its checksum');
}

/** `stored` has passed `checkSection`. */
export function unpackSection({ bytes, rawBytes }: Section, stored: Buffer): Buffer {
  if (bytes === rawBytes) return stored;
  // The decompressor allocates whatever length the first four bytes claim.
  if (rawBytes > bytes * GREATEST_RATIO || stored.readUInt32LE(0) !== rawBytes) {
    throw new RangeError('a block claims a false length');
  }
  const raw = uncompressSync(stored);
  if (raw.length !== rawBytes) throw new RangeError('a block claims a false length');
  return raw;
}
