import fc from 'fast-check';
import { expect, test } from 'vitest';
import { cut, joined, lengthOf } from './pieces.ts';

test('cutting pieces gives the bytes that cutting their whole does', () => {
  const buffers = fc.array(fc.uint8Array({ maxLength: 6 }).map((bytes) => Buffer.from(bytes)));
  fc.assert(
    fc.property(buffers, fc.nat(40), fc.nat(40), (pieces, offset, length) => {
      const wanted = Buffer.concat(pieces).subarray(offset, offset + length);
      const found = cut(pieces, offset, length);
      expect([joined(found), lengthOf(found)]).toEqual([wanted, wanted.length]);
    }),
    { numRuns: 1000 },
  );
});
