import { type ErrorCode, messageOf, quote, VarveError } from '@varve/base';

type Verdict = readonly [code: ErrorCode, remedy: string];

const RETRY: Verdict = ['Unavailable', 'try again'];
const UNREACHABLE: Verdict = ['Unavailable', 'check the endpoint and the network'];
const WRONG_ENDPOINT: Verdict = ['Misconfigured', 'check AWS_ENDPOINT_URL_S3 and AWS_REGION'];
const DENIED: Verdict = [
  'AccessDenied',
  'check the credentials, and that they allow s3:GetObject, s3:PutObject, s3:DeleteObject and s3:ListBucket',
];

/** The error codes that mean something other than their HTTP status does, or that come inside a 200. */
const BY_CODE: readonly (readonly [RegExp, Verdict])[] = [
  [/^NoSuchBucket$/, ['Misconfigured', 'create the bucket, or correct its name']],
  [/^(AccessDenied|AllAccessDisabled|ExpiredToken|InvalidToken|TokenRefreshRequired)$/, DENIED],
  [
    /^(QuotaExceeded|XMinioStorageFull|XMinioAdminBucketQuotaExceeded)$/,
    ['StorageFull', 'free space, or raise the quota'],
  ],
  [/^EntityTooLarge$/, ['LimitExceeded', 'write smaller parts']],
  [/^(RequestTimeout|OperationAborted|IncompleteBody|BadDigest|XAmzContentSHA256Mismatch)$/, RETRY],
  // The SDK has taken the server's time from the reply, and signs the next request with it.
  [/^RequestTimeTooSkewed$/, ['Unavailable', "set this host's clock"]],
];

/** A reply that cannot be used, though the SDK saw nothing wrong with it. The next one may do. */
export class BadReply extends Error {}

/** S3's code for an error that it answered with, such as `NoSuchKey`. */
export function codeOf(error: unknown): string {
  const { name } = Object(error);
  return typeof name === 'string' && /^[\w.]{1,64}$/.test(name) ? name : 'Unknown';
}

export function statusOf(error: unknown): number | undefined {
  return Object(error).$metadata?.httpStatusCode;
}

/**
 * Says what an error from the SDK means for the caller. Neither the error nor the server's words are passed on:
 * they echo the access key id, the session token and the signature.
 */
export function translate(error: unknown, action: string, location: string): VarveError {
  const [why, [code, remedy]] = judge(error);
  const { code: errno, $metadata } = Object(error);
  const facts = { name: codeOf(error), code: errno, status: statusOf(error), requestId: $metadata?.requestId };
  const known = Object.entries(facts).filter(([, fact]) => fact !== undefined);
  const cause = Object.assign(new Error(why), Object.fromEntries(known));
  return new VarveError(code, `cannot ${action} in ${quote(location)}: ${why}; ${remedy}`, { cause });
}

function judge(error: unknown): [why: string, Verdict] {
  if (error instanceof BadReply) return [error.message, RETRY];
  const { code: errno, $metadata } = Object(error);
  const name = codeOf(error);
  const status = statusOf(error);
  const message = messageOf(error);
  if (/ProviderError$/.test(name) || (status === undefined && /credential/i.test(message))) {
    return [
      'no usable AWS credentials were found',
      ['AccessDenied', 'set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY'],
    ];
  }
  if (typeof errno === 'string' && /^[A-Z_0-9]+$/.test(errno)) {
    if (/CERT|UNABLE_TO_VERIFY|^ERR_(SSL|TLS)|^EPROTO$/.test(errno)) {
      return [errno, ['Misconfigured', "check the endpoint's scheme and certificate"]];
    }
    if (errno === 'ERR_INVALID_CHAR') return [errno, ['Misconfigured', 'remove stray characters from the credentials']];
    return [errno, errno === 'ERR_INVALID_URL' ? WRONG_ENDPOINT : UNREACHABLE];
  }
  if (status !== undefined) {
    const verdict = BY_CODE.find(([codes]) => codes.test(name))?.[1] ?? byStatus(status);
    return [`${name} (HTTP ${status})`, $metadata.clockSkewCorrected ? RETRY : verdict];
  }
  if (message === 'Region is missing') return ['no region is set', ['Misconfigured', 'set AWS_REGION']];
  const isSetting = name === 'EndpointError' || /region|endpoint/i.test(message);
  return isSetting ? ['the endpoint or the region is not valid', WRONG_ENDPOINT] : [name, UNREACHABLE];
}

function byStatus(status: number): Verdict {
  if (status === 401 || status === 403) return DENIED;
  if (status === 507) return ['StorageFull', 'free space on the S3 server'];
  const passes = status < 300 || [307, 408, 409, 429].includes(status) || (status >= 500 && status !== 501);
  return passes ? RETRY : WRONG_ENDPOINT;
}
