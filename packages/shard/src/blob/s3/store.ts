import type * as Sdk from '@aws-sdk/client-s3';
import { throwIfAborted, VarveError } from '@varve/base';
import type { BlobInfo, BlobStore, ByteRange } from '../blob-store.ts';
import type { Pieces } from '../pieces.ts';
import { readBody } from './body.ts';
import { createClient } from './client.ts';
import { BadReply, codeOf, statusOf, translate } from './failure.ts';
import { parseLocation, type S3Location } from './location.ts';
import { withContentMd5, withProgress } from './middleware.ts';

export type { S3Location } from './location.ts';

const MAX_KEYS_PER_DELETE = 1000;
const DELETE_MS_PER_KEY = 20;
/** The end of an upload drains from the kernel's buffer unseen, and is given the time that a slow link needs. */
const SOCKET_BUFFER_BYTES = 4 * 1024 * 1024;
const SLOW_LINK_BYTES_PER_MS = 512;

interface Connection {
  readonly sdk: typeof Sdk;
  readonly client: Sdk.S3Client;
}

interface Attempt extends Connection {
  readonly abortSignal: AbortSignal;
  /** Starts the deadline again. */
  onProgress(): void;
}

/**
 * Blobs in an S3 bucket, given as `s3://bucket/prefix` or with the caller's client. Loads the SDK on the first
 * request. A request fails once it has made no progress for `attemptTimeoutMs`, in its headers or in its body.
 */
export function openS3BlobStore(source: string | S3Location, options: { attemptTimeoutMs: number }): BlobStore {
  const { bucket, prefix } = parseLocation(source);
  const client = typeof source === 'string' ? undefined : (source.client as Sdk.S3Client);
  return new S3BlobStore(bucket, prefix, client, options.attemptTimeoutMs);
}

class S3BlobStore implements BlobStore {
  readonly location: string;
  readonly #bucket: string;
  readonly #prefix: string;
  readonly #callersClient: Sdk.S3Client | undefined;
  readonly #timeoutMs: number;
  #connection: Promise<Connection> | undefined;
  #closed = false;

  constructor(bucket: string, prefix: string, callersClient: Sdk.S3Client | undefined, timeoutMs: number) {
    this.location = `s3://${bucket}/${prefix}`.slice(0, -1);
    this.#bucket = bucket;
    this.#prefix = prefix;
    this.#callersClient = callersClient;
    this.#timeoutMs = timeoutMs;
  }

  async put(name: string, bytes: Buffer, signal?: AbortSignal): Promise<void> {
    const input = { Bucket: this.#bucket, Key: this.#prefix + name, Body: bytes };
    const drainMs = Math.floor(Math.min(bytes.length, SOCKET_BUFFER_BYTES) / SLOW_LINK_BYTES_PER_MS);
    const send = ({ sdk, client, abortSignal, onProgress }: Attempt): Promise<unknown> =>
      client.send(withProgress(new sdk.PutObjectCommand(input), bytes, onProgress), { abortSignal });
    await this.#attempt(`write ${name}`, signal, send, drainMs);
  }

  get(name: string, range?: ByteRange, signal?: AbortSignal): Promise<Pieces | undefined> {
    const Range = range && `bytes=${range.offset}-${range.offset + range.length - 1}`;
    const input = { Bucket: this.#bucket, Key: this.#prefix + name, Range };
    return this.#attempt(`read ${name}`, signal, async ({ sdk, client, abortSignal, onProgress }) => {
      try {
        const reply = await client.send(new sdk.GetObjectCommand(input), { abortSignal });
        return await readBody(reply, range, abortSignal, onProgress);
      } catch (error) {
        // Not any 404, which a missing bucket or a stray web server also gives, and never a 403.
        if (codeOf(error) === 'NoSuchKey') return undefined;
        if (range && statusOf(error) === 416) return [];
        throw error;
      }
    });
  }

  async list(prefix: string, signal?: AbortSignal): Promise<BlobInfo[]> {
    const blobs: BlobInfo[] = [];
    let token: string | undefined;
    do {
      const input = { Bucket: this.#bucket, Prefix: this.#prefix + prefix, ContinuationToken: token };
      token = await this.#attempt('list blobs', signal, async ({ sdk, client, abortSignal }) => {
        const page = await client.send(new sdk.ListObjectsV2Command(input), { abortSignal });
        for (const { Key, Size = 0 } of page.Contents ?? []) {
          if (!Key?.startsWith(input.Prefix)) throw new BadReply('the listing has a key outside its prefix');
          blobs.push({ name: Key.slice(this.#prefix.length), bytes: Size });
        }
        // An empty page does not end a listing.
        if (!page.IsTruncated) return undefined;
        const next = page.NextContinuationToken;
        if (!next || next === input.ContinuationToken) throw new BadReply('the listing stops short of its end');
        return next;
      });
    } while (token);
    return blobs;
  }

  async delete(names: readonly string[], signal?: AbortSignal): Promise<void> {
    for (let start = 0; start < names.length; start += MAX_KEYS_PER_DELETE) {
      const Objects = names.slice(start, start + MAX_KEYS_PER_DELETE).map((name) => ({ Key: this.#prefix + name }));
      const input = { Bucket: this.#bucket, Delete: { Objects, Quiet: true } };
      const send = async ({ sdk, client, abortSignal }: Attempt): Promise<void> => {
        const reply = await client.send(withContentMd5(new sdk.DeleteObjectsCommand(input)), { abortSignal });
        const failure = reply.Errors?.find(({ Code }) => Code !== 'NoSuchKey');
        if (failure) throw Object.assign(new Error(), { name: failure.Code, $metadata: reply.$metadata });
      };
      // The server says nothing until it has dealt with every key.
      await this.#attempt('delete blobs', signal, send, Objects.length * DELETE_MS_PER_KEY);
    }
  }

  async close(): Promise<void> {
    this.#closed = true;
    if (!this.#callersClient) (await this.#connection?.catch(() => undefined))?.client.destroy();
  }

  async #connect(): Promise<Connection> {
    const sdk = await import('@aws-sdk/client-s3');
    return { sdk, client: this.#callersClient ?? (await createClient(sdk.S3Client)) };
  }

  /** Races `work` as well as aborting it, since the SDK ignores the signal while it looks for credentials. */
  async #attempt<T>(
    action: string,
    signal: AbortSignal | undefined,
    work: (attempt: Attempt) => Promise<T>,
    extraMs = 0,
  ): Promise<T> {
    const controller = new AbortController();
    const abort = (): void => controller.abort();
    const timeoutMs = this.#timeoutMs + extraMs;
    let timer: NodeJS.Timeout | undefined;
    try {
      this.#checkOpen(signal);
      this.#connection ??= this.#connect();
      const connection = await this.#connection;
      this.#checkOpen(signal);
      signal?.addEventListener('abort', abort);
      timer = setTimeout(abort, timeoutMs);
      return await new Promise<T>((resolve, reject) => {
        controller.signal.onabort = (): void => reject(new BadReply(`no answer for ${timeoutMs} ms`));
        const onProgress = (): void => void timer?.refresh();
        work({ ...connection, abortSignal: controller.signal, onProgress }).then(resolve, reject);
      });
    } catch (error) {
      // A server can refuse an upload before it has read the body, which would then keep its socket.
      abort();
      throwIfAborted(signal);
      throw error instanceof VarveError ? error : translate(error, action, this.location);
    } finally {
      clearTimeout(timer);
      timer = undefined;
      signal?.removeEventListener('abort', abort);
    }
  }

  #checkOpen(signal: AbortSignal | undefined): void {
    throwIfAborted(signal);
    if (this.#closed) throw new VarveError('Closed', 'the store is closed');
  }
}
