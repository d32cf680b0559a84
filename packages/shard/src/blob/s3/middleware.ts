import { createHash } from 'node:crypto';
import { Readable } from 'node:stream';
import type {
  DeleteObjectsCommand,
  GetObjectCommand,
  ListObjectsV2Command,
  PutObjectCommand,
} from '@aws-sdk/client-s3';
import { ignore, systemHost } from '@varve/base';
import { streamOf } from './body.ts';
import { ForeignReply, type HttpReply, isBlob, isDocument, isReceipt, textOf } from './reply.ts';

const SLICE_BYTES = 256 * 1024;

interface HttpRequest {
  hostname: string;
  headers: Record<string, string>;
  body: string | Uint8Array;
}

/** DeleteObjects needs a checksum. Compatible servers may refuse or ignore the SDK's CRC, so they are sent an MD5. */
export function withContentMd5(command: DeleteObjectsCommand): DeleteObjectsCommand {
  command.middlewareStack.add(
    (next) =>
      (args): ReturnType<typeof next> => {
        const { hostname, headers, body } = args.request as HttpRequest;
        if (!/\.(amazonaws\.com(\.cn)?|api\.aws)$/.test(hostname)) {
          for (const name of Object.keys(headers)) if (/^x-amz-(sdk-)?checksum-/i.test(name)) delete headers[name];
          headers['content-md5'] = createHash('md5').update(body).digest('base64');
        }
        return next(args);
      },
    { step: 'build', priority: 'low' },
  );
  return command;
}

/**
 * Feeds a large upload to the socket in slices, to tell a slow link from a dead link. The slicing comes after signing
 * and inside the SDK's retries, so the signer and the retries both still see the body as a buffer.
 */
export function withProgress(command: PutObjectCommand, bytes: Buffer, onProgress: () => void): PutObjectCommand {
  if (bytes.length <= SLICE_BYTES) return command;
  async function* slices(): AsyncGenerator<Buffer> {
    for (let offset = 0; offset < bytes.length; offset += SLICE_BYTES) {
      onProgress();
      yield bytes.subarray(offset, offset + SLICE_BYTES);
      // A fast link takes every slice at once, and would hold up the event loop for the whole upload.
      await systemHost.pace();
    }
  }
  command.middlewareStack.add(
    (next) =>
      (args): ReturnType<typeof next> => {
        const signed = args.request as HttpRequest;
        if (signed.body !== bytes) return next(args);
        const body = Readable.from(slices(), { objectMode: false });
        return next({
          ...args,
          request: Object.assign(Object.create(Object.getPrototypeOf(signed)), signed, { body }),
        });
      },
    { step: 'deserialize', priority: 'low' },
  );
  return command;
}

type CheckedCommand = GetObjectCommand | PutObjectCommand | ListObjectsV2Command | DeleteObjectsCommand;

/** Fails the command if a reply reports success but is not of the `expected` kind, before the SDK parses it. */
export function expecting<C extends CheckedCommand>(
  expected: 'blob' | 'receipt' | 'ListBucketResult' | 'DeleteResult',
  command: C,
): C {
  async function isExpected(reply: HttpReply): Promise<boolean> {
    if (expected === 'blob') return isBlob(reply.statusCode, reply.headers);
    const body = await textOf(reply);
    // S3 can fail after it has sent 200, and then says so in the body.
    if (isDocument('Error', body)) {
      const name = /<Code>([^<]*)</.exec(body)?.[1];
      throw Object.assign(new Error(), { name, $metadata: { httpStatusCode: reply.statusCode } });
    }
    return expected === 'receipt' ? isReceipt(reply.headers, body) : isDocument(expected, body);
  }
  (command as GetObjectCommand).middlewareStack.add(
    (next) =>
      async (args): ReturnType<typeof next> => {
        const result = await next(args);
        const reply = result.response as HttpReply;
        if (reply.statusCode >= 300 || (await isExpected(reply))) return result;
        if (expected === 'blob' && reply.body) streamOf(reply.body).on('error', ignore).destroy();
        throw new ForeignReply(reply.statusCode);
      },
    { step: 'deserialize', priority: 'low' },
  );
  return command;
}
