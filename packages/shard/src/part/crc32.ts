import zlib from 'node:zlib';

type Crc32 = (data: Uint8Array | string, seed: number) => number;

let table: Int32Array | undefined;

function makeTable(): Int32Array {
  return Int32Array.from({ length: 256 }, (_, byte) => {
    let remainder = byte;
    for (let bit = 0; bit < 8; bit++) remainder = (remainder >>> 1) ^ (remainder & 1 ? 0xedb88320 : 0);
    return remainder;
  });
}

/** As `crc32`, in JavaScript. */
export function portableCrc32(data: Uint8Array | string, seed: number): number {
  table ??= makeTable();
  const bytes = typeof data === 'string' ? Buffer.from(data) : data;
  let remainder = ~seed;
  for (let index = 0; index < bytes.length; index++) {
    remainder = table[(remainder ^ bytes[index]) & 0xff] ^ (remainder >>> 8);
  }
  return ~remainder >>> 0;
}

/** Node has `zlib.crc32` from 20.15. Bun and Deno only imitate it, so the function is first tried on a known input. */
function runtimeCrc32(): Crc32 | undefined {
  try {
    return zlib.crc32('56789', zlib.crc32('1234')) === 0xcbf43926 ? zlib.crc32 : undefined;
  } catch {
    return undefined;
  }
}

const compute = runtimeCrc32() ?? portableCrc32;

/** The CRC-32 of zlib. Text counts as UTF-8. `seed` is the checksum of the bytes that come before `data`. */
export function crc32(data: Uint8Array | string, seed = 0): number {
  // zlib forgets the seed when it is given an empty buffer that has no memory behind it.
  return data.length === 0 ? seed : compute(data, seed);
}
