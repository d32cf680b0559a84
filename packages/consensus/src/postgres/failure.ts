import { type ErrorCode, messageOf, quote, VarveError } from '@varve/base';

/**
 * How far a call got. `connecting`: nothing was sent. `sent`: the statement may have run, and it does not matter
 * whether it did. `committing`: it does matter.
 */
export type Stage = 'connecting' | 'sent' | 'committing';

type Verdict = readonly [code: ErrorCode, remedy: string];

const RETRY: Verdict = ['Unavailable', 'try again'];
const BAD_LOGIN: Verdict = ['AccessDenied', "check the user and password, and the server's pg_hba.conf"];
const NO_DATABASE: Verdict = ['Misconfigured', 'create the database, or correct its name'];
const NO_TABLES: Verdict = ['NotFound', "check the database and schema, which do not hold Varve's tables"];
const DAMAGED: Verdict = ['Corrupt', 'restore the database from a backup'];

/**
 * The SQLSTATEs, and classes of them, that prove a statement was rolled back. Those left out can be raised around
 * a commit that succeeds: 08 (connection), 40003, 57 (cancel, shutdown), 58 (I/O) and XX000.
 */
const ROLLED_BACK: Readonly<Record<string, Verdict | undefined>> = {
  '0A': ['Misconfigured', 'use PostgreSQL 13 or later'],
  '22': ['InvalidArgument', "use names that the database's encoding can hold"],
  '23': DAMAGED,
  '25': RETRY,
  '25006': ['Misconfigured', 'connect to the primary with a role that may write, or open the store read-only'],
  '26': RETRY,
  '28': BAD_LOGIN,
  '3D': NO_DATABASE,
  '3F': NO_TABLES,
  '40001': RETRY,
  '40P01': RETRY,
  '42': ['Misconfigured', "give Varve a schema in which nothing else has its tables' names"],
  '42501': ['AccessDenied', "grant the role access to the database, the schema and Varve's tables"],
  '42P01': NO_TABLES,
  '42P05': RETRY,
  '53': RETRY,
  '53100': ['StorageFull', "free space on the database server's disk"],
  '54': ['LimitExceeded', 'use a shorter name or a smaller entry'],
  '55P03': RETRY,
  XX001: DAMAGED,
  XX002: DAMAGED,
};

/** The SQLSTATE of an error from the server, or of the `VarveError` made from one. */
export function sqlStateOf(error: unknown): string | undefined {
  const { code, severity } = Object(error instanceof VarveError ? error.cause : error);
  return typeof severity === 'string' && typeof code === 'string' ? code : undefined;
}

/** Says what an error from pg means for the caller. `place` names the server. */
export function translate(error: unknown, stage: Stage, place: string): VarveError {
  const cause = withoutSecrets(error);
  const [code, remedy] = stage === 'connecting' ? judgeConnecting(cause) : judgeSent(cause, stage);
  const what = stage === 'connecting' ? `cannot connect to ${place}` : `a statement failed on ${place}`;
  const why = quote(cause.message).slice(1, -1).replaceAll('\\"', '"');
  return new VarveError(code, `${what}: ${why}; ${remedy}`, { cause });
}

interface Cause extends Error {
  code?: string;
  severity?: string;
}

/** A copy, because pg hangs its client on errors, and a URL error holds the URL. */
function withoutSecrets(error: unknown): Cause {
  const { code, severity, errors } = Object(error);
  // A host with several addresses fails with an AggregateError that has no message of its own.
  const cause: Cause = new Error(messageOf(errors?.[0] ?? error));
  if (typeof code === 'string') cause.code = code;
  if (typeof severity === 'string') cause.severity = severity;
  return cause;
}

function judgeConnecting(cause: Cause): Verdict {
  const state = sqlStateOf(cause) ?? '';
  if (/^(28|3D|42501)/.test(state)) return ROLLED_BACK[state] ?? ROLLED_BACK[state.slice(0, 2)] ?? RETRY;
  // PgBouncer gives every refusal the same SQLSTATE, and pg gives its own errors none.
  const text = `${cause.code} ${cause.message}`;
  if (/authentication failed|no such user|SASL|password must be/i.test(text)) return BAD_LOGIN;
  if (/no such database|database .* does not exist/.test(text)) return NO_DATABASE;
  if (/^(22|42)/.test(state) || /unsupported startup parameter/.test(text)) {
    return ['Misconfigured', 'remove that parameter from the connection settings'];
  }
  if (/support SSL|SSL required|CERT|UNABLE_TO_VERIFY|ERR_(SSL|TLS)/.test(text)) {
    return ['Misconfigured', 'check sslmode and sslrootcert'];
  }
  if (/after calling end on the pool/.test(text)) return ['Closed', 'close the store before ending its pool'];
  return ['Unavailable', 'check the host and port, and that the server is up and has connections to spare'];
}

function judgeSent(cause: Cause, stage: Stage): Verdict {
  const state = sqlStateOf(cause) ?? '';
  // A server that runs out of disk or memory while it writes a commit record panics, and may recover the record.
  const mayHaveCommitted = state.startsWith('53') && cause.severity !== 'ERROR';
  const verdict = mayHaveCommitted ? undefined : (ROLLED_BACK[state] ?? ROLLED_BACK[state.slice(0, 2)]);
  return verdict ?? (stage === 'committing' ? ['OutcomeUnknown', 'the write may or may not be applied'] : RETRY);
}
