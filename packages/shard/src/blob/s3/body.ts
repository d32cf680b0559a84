import { Readable } from 'node:stream';
import { finished } from 'node:stream/promises';
import type { ReadableStream } from 'node:stream/web';
import type { ByteRange } from '../blob-store.ts';
import type { Pieces } from '../pieces.ts';
import { BadReply } from './reply.ts';

/** A reply to GetObject. */
export interface Download {
  readonly status: number | undefined;
  readonly contentRange: string | undefined;
  readonly contentLength: number | undefined;
  /** A stream of Node's, or a web stream from a caller's client that uses fetch. */
  readonly body: unknown;
}

export function streamOf(body: unknown): Readable {
  return body instanceof Readable ? body : Readable.fromWeb(body as ReadableStream);
}

/** Reads the bytes of `range` from a reply. The body's socket is released whether or not the read succeeds. */
export async function readBody(
  reply: Download,
  range: ByteRange | undefined,
  signal: AbortSignal,
  onProgress: () => void,
): Promise<Pieces> {
  const body = streamOf(reply.body);
  try {
    const { skip, length, bodyBytes } = locate(reply, range);
    const { headers } = body as { headers?: Record<string, string> };
    if (bodyBytes === undefined && headers && !headers['transfer-encoding']) {
      throw new BadReply('the reply has no length, so a cut would go unnoticed');
    }
    const pieces: Buffer[] = [];
    let received = 0;
    let filled = 0;
    await new Promise<void>((resolve, reject) => {
      body.on('data', (chunk: Buffer) => {
        onProgress();
        const start = Math.max(0, skip - received);
        const piece = chunk.subarray(start, start + length - filled);
        if (piece.length > 0) pieces.push(piece);
        received += chunk.length;
        filled += piece.length;
        // Reading a body to its end lets the socket be reused, but that is not worth downloading unwanted bytes.
        if (filled === length && received !== bodyBytes) resolve();
      });
      finished(body, { signal }).then(resolve, reject);
    });
    if (bodyBytes !== undefined && filled < length)
      throw new BadReply(`the reply ended after ${filled} of ${length} bytes`);
    return pieces;
  } finally {
    body.on('error', () => {}).destroy();
  }
}

/** Where the wanted bytes lie in the body. A server may ignore Range and send the whole blob, or send another range. */
function locate(
  reply: Download,
  range: ByteRange | undefined,
): { skip: number; length: number; bodyBytes: number | undefined } {
  const { offset = 0, length = Infinity } = range ?? {};
  if (reply.contentRange === undefined && reply.status !== 206) {
    const bodyBytes = reply.contentLength;
    return { skip: offset, length: Math.max(0, Math.min(length, (bodyBytes ?? Infinity) - offset)), bodyBytes };
  }
  const [, first, last, size] = /^bytes (\d+)-(-?\d+)\/(\d+|\*)$/.exec(reply.contentRange ?? '') ?? [];
  const end = Math.min(offset + length, size === '*' ? Infinity : Number(size));
  if (!(Number(first) <= offset && Number(last) + 1 >= end)) throw new BadReply('the reply has the wrong range');
  return {
    skip: offset - Number(first),
    length: Math.max(0, end - offset),
    bodyBytes: Number(last) + 1 - Number(first),
  };
}
