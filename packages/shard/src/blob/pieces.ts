/**
 * Bytes, kept in the buffers that they arrived in. Joining a download into one buffer would touch as much new memory
 * again, which takes longer than checking and indexing the download.
 */
export type Pieces = readonly Buffer[];

export function lengthOf(pieces: Pieces): number {
  return pieces.reduce((sum, piece) => sum + piece.length, 0);
}

/** The pieces as one buffer. A single piece is not copied. */
export function joined(pieces: Pieces): Buffer {
  return pieces.length === 1 ? pieces[0] : Buffer.concat(pieces);
}

/** As `subarray`: the same memory, and shorter if `pieces` end early. */
export function cut(pieces: Pieces, offset: number, length: number): Pieces {
  if (pieces.length === 1) return [pieces[0].subarray(offset, offset + length)];
  const result: Buffer[] = [];
  let start = offset;
  for (const piece of pieces) {
    if (start + length <= 0) break;
    if (start < piece.length) result.push(piece.subarray(Math.max(0, start), start + length));
    start -= piece.length;
  }
  return result;
}
