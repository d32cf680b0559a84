// LZ4 by the optional addon where it can be loaded, and otherwise in JavaScript. Each reads what the other wrote.
import { createRequire } from 'node:module';
import type * as Addon from 'lz4-napi';
import * as portable from './lz4-portable.ts';

type Lz4 = Pick<typeof portable, 'compressSync' | 'uncompressSync'> & Partial<Pick<typeof Addon, 'compress'>>;

/** JavaScript decompresses this much in the time that the addon takes to load, so less work skips the addon. */
const WORTH_LOADING_BYTES = 2 * 1024 * 1024;
/** Compressing a byte takes about as long as decompressing this many. */
const COMPRESSION_COST = 4;

let loaded: Lz4 | undefined;
let workBytes = 0;

function load(): Lz4 {
  try {
    // Bundlers follow a plain call of createRequire, and then stop at the addon's binary file.
    const requireUnseen: NodeJS.Require = Reflect.apply(createRequire, undefined, [import.meta.url]);
    return requireUnseen('lz4-napi');
  } catch {
    return portable;
  }
}

function lz4For(bytes: number): Lz4 {
  workBytes += bytes;
  if (workBytes >= WORTH_LOADING_BYTES) loaded ??= load();
  return loaded ?? portable;
}

/** Compresses `raw`. The result is the length of `raw` as four bytes, and then one LZ4 block. */
export function compress(raw: Buffer): Buffer {
  return lz4For(raw.length * COMPRESSION_COST).compressSync(raw);
}

/** As `compress`, for a large buffer: on another thread if the addon is there. */
export async function compressAside(raw: Buffer): Promise<Buffer> {
  const lz4 = lz4For(WORTH_LOADING_BYTES);
  return lz4.compress?.(raw) ?? lz4.compressSync(raw);
}

/** The reverse of `compress`. It allocates whatever length the first four bytes claim, so check that first. */
export function uncompress(stored: Buffer): Buffer {
  return lz4For(stored.readUInt32LE(0)).uncompressSync(stored);
}
