import { VarveError } from '@varve/base';

/** A bucket, reached through the caller's `S3Client`, which stays the caller's to destroy. */
export interface S3Location {
  /** An `S3Client` of `@aws-sdk/client-s3`. */
  readonly client: { send(command: never, options?: never): unknown };
  /** The bucket's name, or the ARN of an access point. */
  readonly bucket: string;
  /** The folder that holds the blobs. */
  readonly prefix?: string | undefined;
}

/** S3 allows 1,024 bytes in a key, and a blob's name needs some of them. */
const MAX_PREFIX_BYTES = 768;

/**
 * The bucket, and a prefix that is empty or ends in a slash. The prefix of a URL is taken literally, as the AWS CLI
 * takes it. No error message repeats the input, because people put credentials there by mistake.
 */
export function parseLocation(source: string | S3Location): { bucket: string; prefix: string } {
  if (typeof source === 'string') {
    const [, bucket, prefix] = /^s3:\/\/([^/]*)\/?(.*)$/is.exec(source) ?? [];
    if (bucket === undefined) {
      throw invalid(
        "write the S3 URL as s3://bucket/prefix, and put an endpoint in AWS_ENDPOINT_URL_S3; or use the word 'postgres'",
      );
    }
    return { bucket: checkBucket(bucket), prefix: checkPrefix(prefix) };
  }
  if (typeof source?.client?.send !== 'function') {
    throw invalid("blob must be an s3:// URL or { client, bucket, prefix } with an S3Client, or 'postgres'");
  }
  const { bucket, prefix = '' } = source;
  const isAccessPoint = typeof bucket === 'string' && /^arn:[\w:./-]+$/.test(bucket);
  return { bucket: isAccessPoint ? bucket : checkBucket(bucket), prefix: checkPrefix(prefix) };
}

/** Looser than S3's rule for new buckets, because old buckets and other servers do not follow that rule. */
function checkBucket(bucket: string): string {
  if (typeof bucket === 'string' && /^[a-z0-9][\w.-]{0,254}$/i.test(bucket)) return bucket;
  throw invalid("a bucket's name is letters, digits, dots and hyphens; credentials and endpoint go in the environment");
}

function checkPrefix(prefix: string): string {
  if (typeof prefix !== 'string' || Buffer.byteLength(prefix) > MAX_PREFIX_BYTES) {
    throw invalid(`an S3 prefix is text of at most ${MAX_PREFIX_BYTES} bytes`);
  }
  const folder = prefix.replace(/\/+$/, '');
  if (folder === '') return '';
  // XML cannot carry control characters, and proxies and servers rewrite or refuse such path segments.
  if (/[\p{Cc}\p{Cs}\ufffe\uffff]/u.test(folder) || /(^|\/)\.{0,2}(\/|$)/.test(folder)) {
    throw invalid('an S3 prefix cannot have control characters, or a segment that is empty, "." or ".."');
  }
  return `${folder}/`;
}

function invalid(message: string): VarveError {
  return new VarveError('InvalidArgument', message);
}
