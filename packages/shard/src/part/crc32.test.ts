import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { crc32, portableCrc32 } from './crc32.ts';

/** A gzip file ends with the checksum and the length of its content. */
const checksumInGzip = (data: Uint8Array | string) => gzipSync(data).subarray(-8).readUInt32LE();

test.each([crc32, portableCrc32])('%o is the checksum of gzip, whole or continued', (checksum) => {
  const property = fc.property(fc.string({ unit: 'grapheme' }), fc.uint8Array({ size: 'large' }), (text, bytes) => {
    expect(checksum(text, 0)).toBe(checksumInGzip(text));
    expect(checksum(bytes, checksum(text, 0))).toBe(checksumInGzip(Buffer.concat([Buffer.from(text), bytes])));
  });
  fc.assert(property, { examples: [['seed', new Uint8Array(new ArrayBuffer(0))]] });
});
