// Loading the SDK's client takes longer than all the rest of a start, and blocks the event loop meanwhile. So with a
// plain set-up, reads, small writes and deletes are signed by AWS's signer and sent by node:http. The client takes over
// at the first listing, large write or unexpected reply.
import { createHash, createHmac, type Hash } from 'node:crypto';
import type * as Http from 'node:http';
import { SignatureV4 } from '@smithy/signature-v4';
import type { Download } from './body.ts';
import { isBlob, isDeletion, isReceipt, textOf } from './reply.ts';
import { proxyEnvOf, readSharedFiles } from './settings.ts';

/** The variables that direct requests honour, or that do not affect them. Any other `AWS_` variable needs the SDK. */
const PLAIN_VARIABLES = [
  /^AWS_(ACCESS_KEY_ID|SECRET_ACCESS_KEY|SESSION_TOKEN|ACCOUNT_ID|(DEFAULT_)?REGION|ENDPOINT_URL(_S3)?)$/,
  /^AWS_(CONFIG_FILE|SHARED_CREDENTIALS_FILE|WEB_IDENTITY_TOKEN_FILE|EXECUTION_ENV|CA_BUNDLE|MAX_ATTEMPTS|RETRY_MODE)$/,
  /^AWS_(CONTAINER|EC2_METADATA|ROLE|STS|LAMBDA|XRAY|SDK_JS)_/,
];
/** Leaves out dots, which a certificate does not cover, and the suffixes of directory buckets and access points. */
const PLAIN_BUCKET = /^(?!.*(--|-s3alias$))[a-z0-9][a-z0-9-]{1,61}[a-z0-9]$/;
/** Other partitions, such as China's, have other domains. */
const COMMERCIAL_REGION = /^(af|ap|ca|eu|il|me|mx|sa|us)-[a-z]+-\d+$/;

type Transport = Pick<typeof Http, 'Agent' | 'request' | 'globalAgent'>;
type Credentials = ConstructorParameters<typeof SignatureV4>[0]['credentials'];

export interface BucketAddress {
  /** The bucket's URL, to which an object's key is appended. */
  readonly url: string;
  readonly region: string;
}

/** Where the SDK's client would find `bucket`, or undefined if only the client can tell. */
export function plainAddress(bucket: string, env: NodeJS.ProcessEnv): BucketAddress | undefined {
  const names = Object.keys(env).filter((name) => name.startsWith('AWS_') && env[name]);
  if (!names.every((name) => PLAIN_VARIABLES.some((plain) => plain.test(name)))) return undefined;
  if (!PLAIN_BUCKET.test(bucket)) return undefined;
  const endpoint = env.AWS_ENDPOINT_URL_S3 || env.AWS_ENDPOINT_URL;
  if (!endpoint) {
    const region = `${env.AWS_REGION}`;
    return COMMERCIAL_REGION.test(region)
      ? { url: `https://${bucket}.s3.${region}.amazonaws.com/`, region }
      : undefined;
  }
  const region = env.AWS_REGION || 'us-east-1';
  const isPlain = /^https?:\/\/[\w.-]+(:\d+)?\/?$/.test(endpoint) && /^(?!.*fips)[a-z0-9-]+$/.test(region);
  return isPlain ? { url: `${endpoint.replace(/\/$/, '')}/${bucket}/`, region } : undefined;
}

/** A client that does without the SDK's client, or undefined if the set-up needs the client. */
export async function openDirectClient(bucket: string): Promise<DirectClient | undefined> {
  const address = plainAddress(bucket, process.env);
  if (!address) return undefined;
  const transport = await loadTransport(address.url.startsWith('https:'));
  if (proxyEnvOf(transport.globalAgent) || (await readSharedFiles()) !== '') return undefined;
  return new DirectClient(address, transport, await credentialsIn(address.region));
}

/** Avoids `import` where it can: from Node 22 on, importing node:http also loads all of `fetch`. */
async function loadTransport(isSecure: boolean): Promise<Transport> {
  if (isSecure) return process.getBuiltinModule?.('node:https') ?? import('node:https');
  return process.getBuiltinModule?.('node:http') ?? import('node:http');
}

/** Uses keys from the environment if there are any, as the SDK does, and otherwise the SDK's chain of providers. */
async function credentialsIn(region: string): Promise<Credentials> {
  const { AWS_ACCESS_KEY_ID: accessKeyId, AWS_SECRET_ACCESS_KEY: secretAccessKey, AWS_SESSION_TOKEN } = process.env;
  if (accessKeyId && secretAccessKey) {
    return { accessKeyId, secretAccessKey, sessionToken: AWS_SESSION_TOKEN || undefined };
  }
  const { defaultProvider } = await import('@aws-sdk/credential-provider-node');
  return defaultProvider({ clientConfig: { region } });
}

/** The hash that the signer is given to work with. */
class Sha256 {
  readonly #hash: Pick<Hash, 'digest'> & { update(data: string | Uint8Array): unknown };

  constructor(secret?: unknown) {
    this.#hash = secret === undefined ? createHash('sha256') : createHmac('sha256', secret as string | Uint8Array);
  }

  update(data: string | Uint8Array): void {
    this.#hash.update(data);
  }

  async digest(): Promise<Uint8Array> {
    return this.#hash.digest();
  }
}

function encodeKey(key: string): string {
  const percent = (character: string): string => `%${character.charCodeAt(0).toString(16).toUpperCase()}`;
  return encodeURIComponent(key)
    .replace(/[!'()*]/g, percent)
    .replaceAll('%2F', '/');
}

/** Sends GetObject, PutObject and DeleteObject without the SDK's client. */
export class DirectClient {
  readonly #address: BucketAddress;
  readonly #signer: SignatureV4;
  readonly #transport: Transport;
  readonly #agent: Http.Agent;

  constructor(address: BucketAddress, transport: Transport, credentials: Credentials) {
    const { region } = address;
    this.#address = address;
    this.#signer = new SignatureV4({ service: 's3', region, credentials, sha256: Sha256, uriEscapePath: false });
    this.#transport = transport;
    this.#agent = new transport.Agent({ keepAlive: true });
  }

  /** The reply, with its body unread. Undefined if the reply is not the blob: the SDK's client judges failures. */
  async get(key: string, range: string | undefined, signal: AbortSignal): Promise<Download | undefined> {
    const reply = await this.#send('GET', key, range ? { range } : {}, signal);
    const { 'content-range': contentRange, 'content-length': length } = reply.headers;
    if (isBlob(reply.statusCode, reply.headers)) {
      return {
        status: reply.statusCode,
        contentRange,
        contentLength: length ? Number(length) : undefined,
        body: reply,
      };
    }
    reply.destroy();
    return undefined;
  }

  /** Whether the reply says that the blob is stored. The signature covers the SHA-256 of `bytes`. */
  async put(key: string, bytes: Buffer, signal: AbortSignal): Promise<boolean> {
    const headers = { 'content-length': `${bytes.length}`, 'content-type': 'application/octet-stream' };
    const reply = await this.#send('PUT', key, headers, signal, bytes);
    const body = await textOf({ body: reply });
    return reply.statusCode === 200 && body === '' && isReceipt(reply.headers, body);
  }

  /** Whether the reply says that the blob is gone. */
  async delete(key: string, signal: AbortSignal): Promise<boolean> {
    const reply = await this.#send('DELETE', key, {}, signal);
    await textOf({ body: reply });
    return isDeletion(reply.statusCode, reply.headers);
  }

  close(): void {
    this.#agent.destroy();
  }

  async #send(
    method: string,
    key: string,
    given: Record<string, string>,
    signal: AbortSignal,
    body?: Buffer,
  ): Promise<Http.IncomingMessage> {
    const url = new URL(this.#address.url + encodeKey(key));
    const { protocol, hostname, host, pathname: path } = url;
    const { headers } = await this.#signer.sign({
      method,
      protocol,
      hostname,
      path,
      headers: { ...given, host },
      body,
    });
    return new Promise((resolve, reject) => {
      this.#transport
        .request(url, { method, headers, signal, agent: this.#agent }, resolve)
        .on('error', reject)
        .end(body);
    });
  }
}
