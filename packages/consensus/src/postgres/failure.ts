import { type Diagnosis, messageOf, quote, VarveError } from '@varve/base';

/**
 * How far a call got. `connecting`: nothing was sent. `sent`: the statement may have run, and the caller need not know
 * whether it did. `committing`: the statement may have run, and the caller must know.
 */
export type Stage = 'connecting' | 'sent' | 'committing';

export const USE_THE_PRIMARY = 'connect to the primary with a role that may write, or open the store read-only';

const PRIVILEGES =
  'grant the role USAGE on the schema, SELECT on its tables and EXECUTE on varve_inbox; for writing also INSERT, UPDATE ' +
  'and DELETE on varve_heads, INSERT and DELETE on varve_entries and varve_blobs, and EXECUTE on varve_clear_inbox and ' +
  'varve_invalidate; and for setting up a store, CREATE on the database or the schema';

const RETRY: Diagnosis = ['Unavailable', 'try again'];
const TOO_OLD: Diagnosis = ['Misconfigured', 'use PostgreSQL 13 or later'];
const TOO_MANY_CONNECTIONS: Diagnosis = ['Unavailable', 'close other connections, raise their limit, or use a pooler'];
const BAD_LOGIN: Diagnosis = ['AccessDenied', "check the user and password, and the server's pg_hba.conf"];
const NO_DATABASE: Diagnosis = ['Misconfigured', 'create the database, or correct its name'];
const NO_TABLES: Diagnosis = ['NotFound', "check the database and schema, which do not hold Varve's tables"];
const DAMAGED: Diagnosis = ['Corrupt', 'restore the database from a backup'];

/**
 * The SQLSTATEs, and classes of them, that prove a statement was rolled back. The states left out can be raised around
 * a commit that succeeds: 08 (connection), 40003, 57 (cancel, shutdown), 58 (I/O) and XX000.
 */
const ROLLED_BACK: Readonly<Record<string, Diagnosis | undefined>> = {
  '0A': TOO_OLD,
  '22': ['InvalidArgument', "use names that the database's encoding can hold"],
  '23': DAMAGED,
  '25': RETRY,
  // A demoted primary gives this error for as long as the host name still points at it.
  '25006': ['Unavailable', `if no switchover is under way, ${USE_THE_PRIMARY}`],
  '26': RETRY,
  '28': BAD_LOGIN,
  '3D': NO_DATABASE,
  '3F': NO_TABLES,
  '40001': RETRY,
  '40P01': RETRY,
  '42': ['Misconfigured', "give Varve a schema in which nothing else has its tables' names"],
  '42501': ['AccessDenied', PRIVILEGES],
  '42883': TOO_OLD,
  '42P01': NO_TABLES,
  '42P05': RETRY,
  '53': ['Unavailable', 'the server is short of memory or another resource; try again, or give it more'],
  '53100': ['StorageFull', "free space on the database server's disk"],
  '53300': TOO_MANY_CONNECTIONS,
  '54': ['LimitExceeded', 'use a shorter name or a smaller entry'],
  '55P03': ['Unavailable', "end the transaction that locks Varve's tables, or raise lock_timeout"],
  XX001: DAMAGED,
  XX002: DAMAGED,
};

/** More diagnoses, for a statement that may have run but whose outcome does not matter. */
const INTERRUPTED: Readonly<Record<string, Diagnosis | undefined>> = {
  '57014': ['Unavailable', 'try again, or raise statement_timeout'],
  '58': ['Unavailable', "check the server's log and its disk"],
};

const CERTIFICATE_IS_UNKNOWN = /SELF_SIGNED|UNABLE_TO_(VERIFY|GET_ISSUER)|CERT_UNTRUSTED/;
const WITHOUT_VERIFYING = 'or change to sslmode=no-verify to encrypt without verifying the server';
const TRUST_THE_AUTHORITY =
  "the server's certificate comes from a private authority, and Varve verifies it even under sslmode=require: download " +
  `your provider's CA certificate, in PEM, and add &sslrootcert=<path> to the URL (or set PGSSLROOTCERT), ${WITHOUT_VERIFYING}`;

/**
 * Why a connection failed, by the error's code and text; the first match counts. The text is needed because poolers
 * give every refusal the same SQLSTATE, and pg gives its own errors none.
 */
const REFUSALS: readonly (readonly [RegExp, Diagnosis])[] = [
  [/^VARVE_LOGIN/, ['Misconfigured', "change that setting in the URL, or the server's TLS and authentication"]],
  [/^VARVE_NO_PRIMARY/, ['Unavailable', 'if no switchover is under way, check the hosts and target_session_attrs']],
  [/^VARVE_NO_STANDBY/, ['Unavailable', 'check the hosts and target_session_attrs']],
  [
    /^28000 .*(no encryption|SSL off)/,
    ['AccessDenied', "turn on TLS with sslmode=require, or check the server's pg_hba.conf"],
  ],
  [
    /SSL (connection is )?required|connection is insecure|requires TLS/i,
    ['Misconfigured', 'the server needs TLS, so set sslmode=require'],
  ],
  [
    /client certificate|certificate authentication|CERTIFICATE_REQUIRED|ALERT_UNKNOWN_CA/,
    ['AccessDenied', 'check sslcert and sslkey'],
  ],
  [/^28|authentication failed|no such user|user not found|SASL|password must be/i, BAD_LOGIN],
  [/^42501/, ['AccessDenied', 'grant the role CONNECT on the database']],
  [/^3D|no such database|database .* does not exist/, NO_DATABASE],
  [
    /^(22|42|55P02)|unsupported startup parameter/,
    ['Misconfigured', 'remove that parameter from the connection settings'],
  ],
  [/support SSL/, ['Misconfigured', 'turn on TLS on the server, or set sslmode=disable']],
  [CERTIFICATE_IS_UNKNOWN, ['Misconfigured', TRUST_THE_AUTHORITY]],
  [
    /^ERR_TLS_CERT_ALTNAME/,
    [
      'Misconfigured',
      `use a host name that the certificate has, or sslmode=verify-ca with sslrootcert, ${WITHOUT_VERIFYING}`,
    ],
  ],
  [
    /^CERT_(HAS_EXPIRED|NOT_YET_VALID|REVOKED)/,
    ['Misconfigured', "renew the server's certificate, or check this machine's clock"],
  ],
  [/^\w*(CERT|CRL|ERR_(O?SSL|TLS))|^EPROTO/, ['Misconfigured', 'check sslmode and the other TLS settings']],
  [/after calling end on the pool/, ['Closed', 'close the store before ending its pool']],
  [/^53300|max_client_conn|max clients/i, TOO_MANY_CONNECTIONS],
  [/^(57P0|55000)/, ['Unavailable', 'wait until the server takes connections again']],
  [/^(ENOTFOUND|EAI_)/, ['Unavailable', "check the host's name, and this machine's DNS"]],
  [/^E[MN]FILE/, ['Unavailable', 'raise the limit on open files']],
];

/** Whether a failure to connect could be temporary, but on a first connection usually means a wrong setting. */
export function isLikelyMistake(error: unknown): boolean {
  return ['ENOTFOUND', 'VARVE_NO_STANDBY'].includes(Object(Object(error).cause).code);
}

/** The SQLSTATE of an error from the server, or of the `VarveError` made from one. */
export function sqlStateOf(error: unknown): string | undefined {
  const { code, severity } = Object(error instanceof VarveError ? error.cause : error);
  return typeof severity === 'string' && typeof code === 'string' ? code : undefined;
}

/** Says what an error from pg means for the caller. `place` names the server. */
export function translate(error: unknown, stage: Stage, place: string): VarveError {
  if (error instanceof VarveError) return error;
  const cause = withoutSecrets(error);
  const [code, remedy] = stage === 'connecting' ? diagnoseConnecting(cause) : diagnoseSent(cause, stage);
  const what = stage === 'connecting' ? `cannot connect to ${place}` : `a statement failed on ${place}`;
  const why = quote(cause.message).slice(1, -1).replaceAll('\\"', '"');
  return new VarveError(code, `${what}: ${why}; ${remedy}`, { cause });
}

interface Cause extends Error {
  code?: string;
  severity?: string;
}

/** Copies an error without its secrets: pg attaches its client to errors, and a URL error holds the URL. */
function withoutSecrets(error: unknown): Cause {
  const { code, severity, errors } = Object(error);
  // A host with several addresses fails with an AggregateError that has no message of its own.
  const cause: Cause = new Error(messageOf(errors?.[0] ?? error));
  if (typeof code === 'string') cause.code = code;
  if (typeof severity === 'string') cause.severity = severity;
  return cause;
}

function diagnoseConnecting(cause: Cause): Diagnosis {
  const text = `${cause.code} ${cause.message}`;
  const known = REFUSALS.find(([pattern]) => pattern.test(text));
  if (known) return known[1];
  return ['Unavailable', 'check the host and port, and that the server is up and has connections to spare'];
}

function diagnoseSent(cause: Cause, stage: Stage): Diagnosis {
  const state = sqlStateOf(cause) ?? '';
  // A prepared statement outlived a change to its table. The connection is closed, and the next one prepares anew.
  if (state === '0A000' && cause.message.includes('cached plan')) return RETRY;
  // A server that runs out of disk or memory while it writes a commit record panics, and may recover the record.
  // A transaction_timeout that strikes during the commit is reported after it.
  const mayHaveCommitted = (state.startsWith('53') && cause.severity !== 'ERROR') || state === '25P04';
  const diagnosis = mayHaveCommitted ? undefined : (ROLLED_BACK[state] ?? ROLLED_BACK[state.slice(0, 2)]);
  if (diagnosis) return diagnosis;
  if (stage === 'committing') return ['OutcomeUnknown', 'the write may or may not be applied'];
  return INTERRUPTED[state] ?? INTERRUPTED[state.slice(0, 2)] ?? RETRY;
}
