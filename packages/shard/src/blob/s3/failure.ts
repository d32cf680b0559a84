// Which failures are temporary and which are permanent follows the retry rules of AWS's SDK and of MinIO's client.
import { readFileSync } from 'node:fs';
import { type Diagnosis, messageOf, quote, VarveError } from '@varve/base';
import { BadReply, ForeignReply } from './reply.ts';

const RETRY: Diagnosis = ['Unavailable', 'try again'];
const UNREACHABLE: Diagnosis = ['Unavailable', 'check the endpoint and the network'];
const WRONG_ENDPOINT: Diagnosis = ['Misconfigured', 'check AWS_ENDPOINT_URL_S3 and AWS_REGION'];
const NOT_S3 = 'check AWS_ENDPOINT_URL_S3, and any proxy on the way to it';
const DENIED: Diagnosis = [
  'AccessDenied',
  'check the credentials, and that they allow s3:GetObject, s3:PutObject, s3:DeleteObject and s3:ListBucket',
];
const KMS_DENIED: Diagnosis = ['AccessDenied', "allow kms:GenerateDataKey and kms:Decrypt on the bucket's KMS key"];

/** Error codes that mean something other than their HTTP status, or that come inside a 200. The first match wins. */
const BY_CODE: readonly (readonly [RegExp, Diagnosis])[] = [
  [/Throttl|^SlowDown|^TooManyRequests|^(Bandwidth|Request)LimitExceeded$|^LimitExceededException$/, RETRY],
  [/^(ProvisionedThroughputExceededException|PriorRequestNotComplete|TransactionInProgressException)$/, RETRY],
  [/^(RequestTimeout(Exception)?|TimeoutError|RequestError|InternalError|ServiceUnavailable|OperationAborted)$/, RETRY],
  [/^(IncompleteBody|BadDigest|XAmzContentSHA256Mismatch|IDPCommunicationError(Exception)?)$/, RETRY],
  [/^KMS\.(KMSInternal|DependencyTimeout|KeyUnavailable)Exception$/, RETRY],
  // The SDK has taken the server's time from the reply, and signs the next request with it.
  [/^(RequestTimeTooSkewed|RequestExpired|RequestInTheFuture)$/, ['Unavailable', "set this host's clock"]],
  [/^KMS\.AccessDenied/, KMS_DENIED],
  [/^KMS\./i, ['Misconfigured', "enable the bucket's KMS key, or give the bucket another"]],
  [/^NoSuchBucket$/, ['Misconfigured', 'create the bucket, or correct its name']],
  [/^InvalidBucketName$/, ['Misconfigured', "correct the bucket's name"]],
  [/^(InvalidAccessKeyId|SignatureDoesNotMatch)$/, ['AccessDenied', 'check the credentials for a typo']],
  [/^(ExpiredToken(Exception)?|InvalidToken|TokenRefreshRequired)$/, ['AccessDenied', 'renew the credentials']],
  [/^(InvalidIdentityToken|IDPRejectedClaim)/, ['AccessDenied', "check the web identity token and the role's trust"]],
  [/^(AllAccessDisabled|AccountProblem|NotSignedUp|UserSuspended)$/, ['AccessDenied', "ask the account's provider"]],
  [/^AccessDenied$/, DENIED],
  [/^InvalidObjectState$/, ['AccessDenied', 'restore the archived object, and let no lifecycle rule archive parts']],
  [
    /^(QuotaExceeded|XMinioStorageFull|XMinioAdminBucketQuotaExceeded)$/,
    ['StorageFull', 'free space, or raise the quota'],
  ],
  [/^EntityTooLarge$/, ['LimitExceeded', 'write smaller parts']],
  [/^(PermanentRedirect|AuthorizationHeaderMalformed|IllegalLocationConstraint|InvalidRegion)/, WRONG_ENDPOINT],
];

/** S3's code for an error that it answered with, such as `NoSuchKey`. */
export function codeOf(error: unknown): string {
  const { name } = Object(error);
  return typeof name === 'string' && /^[\w.]{1,64}$/.test(name) ? name : 'Unknown';
}

function statusOf(error: unknown): number | undefined {
  return Object(error).$metadata?.httpStatusCode;
}

export interface FailedRequest {
  readonly action: string;
  readonly location: string;
  /** An earlier request of this store succeeded, so the endpoint and the source of credentials are the right ones. */
  readonly hasWorked: boolean;
}

/**
 * Turns an error from the SDK into a `VarveError`. Neither the SDK's error nor the server's message is passed on,
 * because both can echo the access key id, the session token and the signature.
 */
export function translate(error: unknown, { action, location, hasWorked }: FailedRequest): VarveError {
  const [why, [code, remedy]] = diagnose(error, hasWorked);
  const { code: errno, $metadata } = Object(error);
  const details = { name: codeOf(error), code: errno, status: statusOf(error), requestId: $metadata?.requestId };
  const known = Object.entries(details).filter(([, detail]) => detail !== undefined);
  const cause = Object.assign(new Error(why), Object.fromEntries(known));
  return new VarveError(code, `cannot ${action} in ${quote(location)}: ${why}; ${remedy}`, { cause });
}

function diagnose(error: unknown, hasWorked: boolean): [why: string, Diagnosis] {
  if (error instanceof BadReply) return [error.message, RETRY];
  if (error instanceof ForeignReply) return [error.message, [hasWorked ? 'Unavailable' : 'Misconfigured', NOT_S3]];
  const { code: errno, path } = Object(error);
  const name = codeOf(error);
  const status = statusOf(error);
  const message = messageOf(error);
  if (/ProviderError$/.test(name) || (status === undefined && /credential/i.test(message))) {
    return withoutCredentials(message, hasWorked);
  }
  if (typeof errno === 'string' && /^[A-Z_0-9]+$/.test(errno)) {
    if (typeof path !== 'string') return [errno, byErrno(errno)];
    return [`${quote(path)} cannot be read (${errno})`, ['AccessDenied', 'check the file that holds the AWS token']];
  }
  if (status !== undefined) return [`${name} (HTTP ${status})`, byReply(error, status, hasWorked)];
  if (message === 'Region is missing') return ['no region is set', ['Misconfigured', 'set AWS_REGION']];
  const isSetting = name === 'EndpointError' || /region|endpoint/i.test(message);
  return isSetting ? ['the endpoint or the region is not valid', WRONG_ENDPOINT] : [name, UNREACHABLE];
}

/** The SDK gives the same error for a credentials agent that is down as for no credentials at all. */
function withoutCredentials(message: string, hasWorked: boolean): [why: string, Diagnosis] {
  const isRefusedSetting = /URL not accepted|is not a valid container|SSO|reauthenticate/i.test(message);
  const isAway = hasWorked || /status: (429|5\d\d)|ECONN|timed? ?out|metadata service/i.test(message) || hasAgent();
  if (isAway && !isRefusedSetting) {
    return ['the credentials agent gave no credentials', ['Unavailable', 'check that it runs, and has a role to give']];
  }
  const remedy = isRefusedSetting
    ? "sign in again, or correct the credentials agent's address"
    : 'set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY';
  return ['no usable AWS credentials were found', ['AccessDenied', remedy]];
}

/** Whether this host is set up to get credentials from ECS's or EKS's agent, or from EC2's metadata service. */
function hasAgent(): boolean {
  const { env } = process;
  if (env.AWS_CONTAINER_CREDENTIALS_FULL_URI || env.AWS_CONTAINER_CREDENTIALS_RELATIVE_URI) return true;
  if (env.AWS_EC2_METADATA_DISABLED && env.AWS_EC2_METADATA_DISABLED !== 'false') return false;
  if (env.AWS_EC2_METADATA_SERVICE_ENDPOINT) return true;
  try {
    return readFileSync('/sys/class/dmi/id/sys_vendor', 'latin1').startsWith('Amazon EC2');
  } catch {
    return false;
  }
}

function byErrno(errno: string): Diagnosis {
  if (/BAD_RECORD_MAC|HANDSHAKE_TIMEOUT|UNEXPECTED_EOF|ALERT_INTERNAL_ERROR/.test(errno)) return UNREACHABLE;
  if (/CERT|UNABLE_TO_VERIFY|^ERR_(SSL|TLS)|^EPROTO$/.test(errno)) {
    return ['Misconfigured', "check the endpoint's scheme and certificate"];
  }
  if (errno === 'ERR_INVALID_CHAR') return ['Misconfigured', 'remove stray characters from the credentials'];
  if (errno.startsWith('ERR_PROXY')) return ['Unavailable', 'check HTTPS_PROXY and NO_PROXY'];
  return errno === 'ERR_INVALID_URL' ? WRONG_ENDPOINT : UNREACHABLE;
}

function byReply(error: unknown, status: number, hasWorked: boolean): Diagnosis {
  const { $metadata, $retryable, Code } = Object(error);
  // The SDK has corrected its clock, or will fetch new credentials, so the next request differs.
  if ($metadata.clockSkewCorrected || $metadata.credentialsInvalidated || $retryable) return RETRY;
  const name = codeOf(error);
  const diagnosis = BY_CODE.find(([codes]) => codes.test(name))?.[1];
  if (diagnosis) return diagnosis === DENIED && /\bkms:/.test(messageOf(error)) ? KMS_DENIED : diagnosis;

  if (status === 507) return ['StorageFull', 'free space on the S3 server'];
  // 499 is MinIO's and nginx's status for a client that seemed to have gone.
  if (status < 300 || [307, 408, 409, 429, 499].includes(status) || (status >= 500 && status !== 501)) return RETRY;
  if (status === 407) return ['Misconfigured', "put the proxy's user and password in its URL"];
  if (status === 413) return ['Misconfigured', "raise the proxy's limit on the size of a request"];
  if (status === 301) return WRONG_ENDPOINT;
  const isRefusal = status === 401 || status === 403;
  // S3 names each of its errors in the body, so a reply that names none comes from a proxy or another server.
  if (Code === undefined) return [hasWorked ? 'Unavailable' : isRefusal ? 'AccessDenied' : 'Misconfigured', NOT_S3];
  if (isRefusal) return DENIED;
  if (status === 405 || status === 501) return ['Misconfigured', 'use a server that supports this part of the S3 API'];
  return ['Misconfigured', `look up ${name} in the server's manual, and check the bucket's settings`];
}
