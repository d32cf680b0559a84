// Tells S3's replies from another server's. A proxy's sign-in page or a web server's catch-all page answers 200 to
// anything, which the SDK takes for a stored blob, an empty listing or a finished delete.
import type { Readable } from 'node:stream';

export type Headers = Readonly<Record<string, string | string[] | undefined>>;

export interface HttpReply {
  readonly statusCode: number;
  readonly headers: Headers;
  body?: unknown;
}

/** A reply that cannot be used, though the SDK saw nothing wrong with it. The request is worth repeating. */
export class BadReply extends Error {}

/** A reply that S3 would never give. */
export class ForeignReply extends Error {
  constructor(status: number) {
    super(`the reply (HTTP ${status}) is not one that S3 gives`);
  }
}

/** S3 sends a request id with every reply, but not every compatible server does. */
function hasRequestId(headers: Headers): boolean {
  return headers['x-amz-request-id'] !== undefined;
}

/** Web frameworks put a weak ETag on every page. S3's is strong. */
function hasStrongEtag({ etag }: Headers): boolean {
  return typeof etag === 'string' && etag !== '' && !etag.startsWith('W/');
}

function isHtml(headers: Headers): boolean {
  return /html/i.test(`${headers['content-type']}`);
}

/** Whether a reply to GetObject can be a blob. */
export function isBlob(status: number | undefined, headers: Headers): boolean {
  return (status === 200 || status === 206) && !isHtml(headers) && (hasRequestId(headers) || hasStrongEtag(headers));
}

/** Whether a reply to PutObject says that the blob is stored. Google's storage labels its empty body as HTML. */
export function isReceipt(headers: Headers, body: string): boolean {
  if (!hasRequestId(headers)) return hasStrongEtag(headers) && body === '';
  return Boolean(headers.etag) && (body === '' || !isHtml(headers));
}

/** Whether a reply to DeleteObject says that the blob is gone. */
export function isDeletion(status: number | undefined, headers: Headers): boolean {
  return status === 204 && hasRequestId(headers);
}

/** Whether `body` is a whole XML document whose root element is `root`. */
export function isDocument(root: string, body: string): boolean {
  const name = `(?:\\w+:)?${root}`;
  const [, selfClosing] = new RegExp(`^(?:<\\?xml[^>]*>\\s*)?<${name}(?:\\s[^>]*?)?(/?)>`).exec(body) ?? [];
  return selfClosing === '/' || (selfClosing === '' && new RegExp(`</${name}>$`).test(body));
}

/** Reads a reply's body as text, and leaves the bytes in its place for the SDK to parse. */
export async function textOf(reply: Pick<HttpReply, 'body'>): Promise<string> {
  const chunks: Uint8Array[] = [];
  if (reply.body instanceof Uint8Array) chunks.push(reply.body);
  else for await (const chunk of (reply.body ?? []) as Readable) chunks.push(chunk);
  const bytes = Buffer.concat(chunks);
  reply.body = bytes;
  return bytes.toString().trim();
}
