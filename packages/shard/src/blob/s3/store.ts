import type * as Sdk from '@aws-sdk/client-s3';
import { hasCode, ignore, LinkedAbort, throwIfAborted, VarveError } from '@varve/base';
import type { BlobInfo, BlobStore, ByteRange } from '../blob-store.ts';
import type { Pieces } from '../pieces.ts';
import { readBody } from './body.ts';
import { createClient } from './client.ts';
import type { DirectClient } from './direct.ts';
import { codeOf, translate } from './failure.ts';
import { parseLocation, type S3Location } from './location.ts';
import { expecting, withContentMd5, withProgress } from './middleware.ts';
import { BadReply } from './reply.ts';
import { keepsOldVersions } from './versioning.ts';

export type { S3Location } from './location.ts';

const MAX_KEYS_PER_DELETE = 1000;
const DELETE_MS_PER_KEY = 20;
/** The last bytes of an upload leave the kernel's buffer without progress events, so they get extra time. */
const SOCKET_BUFFER_BYTES = 4 * 1024 * 1024;
const SLOW_LINK_BYTES_PER_MS = 512;
/** The code for direct requests is loaded after this long, by when the login to Postgres is under way. */
const LOGIN_SENT_MS = 20;
/** A direct write reports no progress, so it must fit in the socket's buffer. */
const MOST_DIRECT_PUT_BYTES = SOCKET_BUFFER_BYTES;
/** A direct delete is one request for each key. */
const MOST_DIRECT_DELETES = 32;

interface LoadedClient {
  readonly sdk: typeof Sdk;
  readonly client: Sdk.S3Client;
}

interface RequestDeadline {
  readonly abortSignal: AbortSignal;
  /** Starts the deadline again. */
  onProgress(): void;
}

/**
 * Blobs in an S3 bucket, given as `s3://bucket/prefix` or with the caller's client. Loads the SDK's client when a
 * request first needs it. A request fails once it has made no progress for `attemptTimeoutMs`, in its headers or in
 * its body.
 */
export function openS3BlobStore(source: string | S3Location, options: { attemptTimeoutMs: number }): BlobStore {
  const { bucket, prefix } = parseLocation(source);
  const client = typeof source === 'string' ? undefined : (source.client as Sdk.S3Client);
  return new S3BlobStore(bucket, prefix, client, options.attemptTimeoutMs);
}

function rangeHeader(range: ByteRange | undefined): string | undefined {
  return range && `bytes=${range.offset}-${range.offset + range.length - 1}`;
}

class S3BlobStore implements BlobStore {
  readonly location: string;
  readonly #bucket: string;
  readonly #prefix: string;
  readonly #callersClient: Sdk.S3Client | undefined;
  readonly #timeoutMs: number;
  /** A timer that loads the code for direct requests while the process waits for Postgres's login. */
  readonly #preloading: NodeJS.Timeout | undefined;
  #connection: Promise<LoadedClient> | undefined;
  #direct: Promise<DirectClient | undefined> | undefined;
  #needsClient: boolean;
  #hasWorked = false;
  #closed = false;

  constructor(bucket: string, prefix: string, callersClient: Sdk.S3Client | undefined, timeoutMs: number) {
    this.location = `s3://${bucket}/${prefix}`.slice(0, -1);
    this.#bucket = bucket;
    this.#prefix = prefix;
    this.#callersClient = callersClient;
    this.#needsClient = callersClient !== undefined;
    this.#timeoutMs = timeoutMs;
    if (!callersClient) this.#preloading = setTimeout(() => import('./direct.ts').catch(ignore), LOGIN_SENT_MS).unref();
  }

  async put(name: string, bytes: Buffer, signal?: AbortSignal): Promise<void> {
    const input = { Bucket: this.#bucket, Key: this.#prefix + name, Body: bytes };
    const drainMs = Math.floor(Math.min(bytes.length, SOCKET_BUFFER_BYTES) / SLOW_LINK_BYTES_PER_MS);
    const putDirectly = (direct: DirectClient, { abortSignal }: RequestDeadline): Promise<boolean> =>
      direct.put(input.Key, bytes, abortSignal);
    if (bytes.length <= MOST_DIRECT_PUT_BYTES && (await this.#directly(`write ${name}`, signal, putDirectly, drainMs)))
      return;
    const send = ({ sdk, client }: LoadedClient, { abortSignal, onProgress }: RequestDeadline): Promise<unknown> => {
      const command = withProgress(new sdk.PutObjectCommand(input), bytes, onProgress);
      return client.send(expecting('receipt', command), { abortSignal });
    };
    await this.#attempt(`write ${name}`, signal, this.#connect, send, drainMs);
  }

  async get(name: string, range?: ByteRange, signal?: AbortSignal): Promise<Pieces | undefined> {
    const pieces = await this.#directly(`read ${name}`, signal, async (direct, { abortSignal, onProgress }) => {
      const download = await direct.get(this.#prefix + name, rangeHeader(range), abortSignal);
      return download && readBody(download, range, abortSignal, onProgress);
    });
    if (pieces) return pieces;
    const input = { Bucket: this.#bucket, Key: this.#prefix + name, Range: rangeHeader(range) };
    return this.#attempt(
      `read ${name}`,
      signal,
      this.#connect,
      async ({ sdk, client }, { abortSignal, onProgress }) => {
        try {
          const reply = await client.send(expecting('blob', new sdk.GetObjectCommand(input)), { abortSignal });
          const { Body: body, ContentRange: contentRange, ContentLength: contentLength, $metadata } = reply;
          const download = { status: $metadata.httpStatusCode, contentRange, contentLength, body };
          return await readBody(download, range, abortSignal, onProgress);
        } catch (error) {
          // Only S3's own codes count. A missing bucket or another web server also answers 404 or 416.
          if (codeOf(error) === 'NoSuchKey') return undefined;
          if (range && codeOf(error) === 'InvalidRange') return [];
          throw error;
        }
      },
    );
  }

  async list(prefix: string, signal?: AbortSignal): Promise<BlobInfo[]> {
    // A directory bucket lists only whole folders.
    const Prefix = this.#prefix + prefix.slice(0, prefix.lastIndexOf('/') + 1);
    const blobs: BlobInfo[] = [];
    let token: string | undefined;
    do {
      const input = { Bucket: this.#bucket, Prefix, ContinuationToken: token };
      token = await this.#attempt('list blobs', signal, this.#connect, async ({ sdk, client }, { abortSignal }) => {
        const command = expecting('ListBucketResult', new sdk.ListObjectsV2Command(input));
        const page = await client.send(command, { abortSignal });
        for (const { Key, Size = 0 } of page.Contents ?? []) {
          if (!Key?.startsWith(Prefix)) throw new BadReply('the listing has a key outside its prefix');
          blobs.push({ name: Key.slice(this.#prefix.length), bytes: Size });
        }
        // An empty page does not end a listing.
        if (!page.IsTruncated) return undefined;
        const next = page.NextContinuationToken;
        if (!next || next === input.ContinuationToken) throw new BadReply('the listing stops short of its end');
        return next;
      });
    } while (token);
    return blobs.filter(({ name }) => name.startsWith(prefix));
  }

  async delete(names: readonly string[], signal?: AbortSignal): Promise<void> {
    const deleteDirectly = async (direct: DirectClient, { abortSignal }: RequestDeadline): Promise<boolean> =>
      (await Promise.all(names.map((name) => direct.delete(this.#prefix + name, abortSignal)))).every(Boolean);
    if (names.length <= MOST_DIRECT_DELETES && (await this.#directly('delete blobs', signal, deleteDirectly))) return;
    for (let start = 0; start < names.length; start += MAX_KEYS_PER_DELETE) {
      const Objects = names.slice(start, start + MAX_KEYS_PER_DELETE).map((name) => ({ Key: this.#prefix + name }));
      const input = { Bucket: this.#bucket, Delete: { Objects, Quiet: true } };
      const send = async ({ sdk, client }: LoadedClient, { abortSignal }: RequestDeadline): Promise<void> => {
        const command = withContentMd5(new sdk.DeleteObjectsCommand(input));
        const reply = await client.send(expecting('DeleteResult', command), { abortSignal });
        const failure = reply.Errors?.find(({ Code }) => Code !== 'NoSuchKey');
        if (failure) throw Object.assign(new Error(), { name: failure.Code, $metadata: reply.$metadata });
      };
      // The server says nothing until it has dealt with every key.
      await this.#attempt('delete blobs', signal, this.#connect, send, Objects.length * DELETE_MS_PER_KEY);
    }
  }

  async keepsDeleted(signal?: AbortSignal): Promise<boolean> {
    const ask = (connection: LoadedClient, { abortSignal }: RequestDeadline): Promise<boolean> =>
      keepsOldVersions({ ...connection, abortSignal }, this.#bucket, this.#prefix);
    return this.#attempt('ask about versioning', signal, this.#connect, ask).catch(() => {
      throwIfAborted(signal);
      return false;
    });
  }

  async close(): Promise<void> {
    this.#closed = true;
    clearTimeout(this.#preloading);
    (await this.#direct)?.close();
    if (!this.#callersClient) (await this.#connection?.catch(() => undefined))?.client.destroy();
  }

  readonly #connect = (): Promise<LoadedClient> => {
    this.#needsClient = true;
    this.#connection ??= import('@aws-sdk/client-s3').then(async (sdk) => ({
      sdk,
      client: this.#callersClient ?? (await createClient(sdk.S3Client)),
    }));
    return this.#connection;
  };

  readonly #openDirect = (): Promise<DirectClient | undefined> => {
    this.#direct ??= import('./direct.ts')
      .then(({ openDirectClient }) => openDirectClient(this.#bucket))
      .catch(() => undefined);
    return this.#direct;
  };

  /**
   * Makes a request without the SDK's client. If the result is empty, the caller makes the request again with the
   * client. After a failure here, all later requests use the client.
   */
  async #directly<T>(
    action: string,
    signal: AbortSignal | undefined,
    send: (direct: DirectClient, attempt: RequestDeadline) => Promise<T>,
    extraMs = 0,
  ): Promise<T | undefined> {
    if (this.#needsClient) return undefined;
    const work = async (direct: DirectClient | undefined, attempt: RequestDeadline): Promise<T | undefined> =>
      direct && send(direct, attempt);
    return this.#attempt(action, signal, this.#openDirect, work, extraMs).catch((error) => {
      throwIfAborted(signal);
      this.#needsClient = true;
      if (hasCode(error, 'Unavailable')) throw error;
      return undefined;
    });
  }

  /**
   * Makes one request. The time that `open` takes to load code does not count against the deadline. At the deadline
   * `work` is abandoned as well as aborted, since the SDK ignores the signal while it looks for credentials.
   */
  async #attempt<C, T>(
    action: string,
    signal: AbortSignal | undefined,
    open: () => Promise<C>,
    work: (connection: C, attempt: RequestDeadline) => Promise<T>,
    extraMs = 0,
  ): Promise<T> {
    const controller = new LinkedAbort();
    const abort = (): void => controller.abort();
    const timeoutMs = this.#timeoutMs + extraMs;
    let timer: NodeJS.Timeout | undefined;
    try {
      this.#checkOpen(signal);
      const connection = await open();
      this.#checkOpen(signal);
      signal?.addEventListener('abort', abort);
      timer = setTimeout(abort, timeoutMs);
      const result = await new Promise<T>((resolve, reject) => {
        controller.signal.onabort = (): void => reject(new BadReply(`no answer for ${timeoutMs} ms`));
        const onProgress = (): void => void timer?.refresh();
        work(connection, { abortSignal: controller.signal, onProgress }).then(resolve, reject);
      });
      // A direct request that returned nothing does not prove that the endpoint and the credentials are right.
      this.#hasWorked ||= open === this.#connect || Boolean(result);
      return result;
    } catch (error) {
      // A server can refuse an upload before it has read the body. Aborting frees the socket of such an upload.
      abort();
      throwIfAborted(signal);
      if (error instanceof VarveError) throw error;
      throw translate(error, { action, location: this.location, hasWorked: this.#hasWorked });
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
