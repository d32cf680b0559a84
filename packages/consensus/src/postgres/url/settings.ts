import { existsSync, readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { quote, VarveError } from '@varve/base';

export interface ServerAddress {
  /** A name, an address, or the folder of a Unix socket. The server's certificate must match it. */
  readonly name: string;
  /** Where to connect, if not to `name`. */
  readonly address: string | undefined;
  readonly port: number;
}

/** libpq's keywords and their values: from the URL, else from the service that it names, else from the environment. */
export interface UrlSettings {
  readonly hosts: readonly ServerAddress[];
  readonly values: ReadonlyMap<string, string>;
  /** The keywords that the URL itself gave. */
  readonly inUrl: ReadonlySet<string>;
}

/** Keywords that are also read from a variable: `PG` and the keyword in capitals, without underscores. */
const KEYWORDS = `host hostaddr port user password service options connect_timeout target_session_attrs
  load_balance_hosts sslmode sslnegotiation sslrootcert sslcert sslkey sslcertmode sslcrl sslcrldir sslsni
  ssl_min_protocol_version ssl_max_protocol_version requiressl requirepeer require_auth channel_binding
  gssencmode`.split(/\s+/);
const VARIABLES = new Map([
  ...KEYWORDS.map((keyword) => [keyword, `PG${keyword.replaceAll('_', '').toUpperCase()}`] as const),
  ['dbname', 'PGDATABASE'],
  ['connect_timeout', 'PGCONNECT_TIMEOUT'],
]);

/** Unknown parameters, which providers and other drivers add, are ignored unless they match this pattern. */
const ABOUT_SECURITY = /ssl|tls|gss|krb|channel.?binding|require.?(auth|peer)|oauth|scram|target.?session/i;
/** Keywords that are accepted but have no variable. The last five do not affect what protects a connection. */
const OTHER_KEYWORDS = 'ssl sslpassword sslcompression sslkeylogfile krbsrvname gsslib gssdelegation'.split(' ');
/** An unknown parameter with one of these values is taken for a misspelt `sslmode`. */
const ASKS_FOR_TLS = /^(require|verify-ca|verify-full)$/;

/** Patterns for a security setting inside other text: libpq's own anywhere, and another driver's after a separator. */
const MISPLACED = [
  new RegExp(`((?<![a-z.])ssl|${KEYWORDS.filter((keyword) => ABOUT_SECURITY.test(keyword)).join('|')})\\s*=`, 'i'),
  new RegExp(`[?&;#][\\w-]*?(${ABOUT_SECURITY.source})[\\w-]*=`, 'i'),
];

function malformed(why: string): VarveError {
  const form = 'postgres://user:password@host:port/database, with special characters percent-encoded';
  return new VarveError('InvalidArgument', `the Postgres URL ${why}; write it as ${form}`);
}

/** An error about one setting. It shows no value, as a mistyped URL can put a password anywhere. */
export function badSetting(keyword: string, problem: string): VarveError {
  const variable = VARIABLES.get(keyword);
  return new VarveError(
    'InvalidArgument',
    `${keyword} in the Postgres URL${variable ? ` (or ${variable})` : ''} ${problem}`,
  );
}

/** The value of a setting that must be one of `choices`, if it is given. */
export function choice<T extends string>(
  { values }: UrlSettings,
  keyword: string,
  choices: readonly T[],
): T | undefined {
  const value = values.get(keyword) as T | undefined;
  if (value === undefined || choices.includes(value)) return value;
  throw badSetting(keyword, `is not a value that Varve can honour; use ${choices.join(' or ')}`);
}

/** The contents of a file that a setting names. */
export function readNamedFile(path: string): Buffer {
  try {
    return readFileSync(path);
  } catch (error) {
    const remedy = 'correct it in the Postgres URL or the PG variables';
    throw new VarveError('Misconfigured', `cannot read ${quote(path)} (${Object(error).code}); ${remedy}`);
  }
}

export function readSettings(url: string, env: NodeJS.ProcessEnv): UrlSettings {
  const values = parseUrl(url);
  const inUrl = new Set(values.keys());
  const fill = (keyword: string, value: string | undefined): void => {
    if (value && !values.has(keyword)) values.set(keyword, value);
  };
  const service = values.get('service') ?? env.PGSERVICE;
  if (service) for (const [keyword, value] of readService(service, env)) fill(keyword, value);
  for (const [keyword, variable] of VARIABLES) fill(keyword, env[variable]);
  for (const [keyword, value] of values) {
    if (VARIABLES.has(keyword) || OTHER_KEYWORDS.includes(keyword)) continue;
    if (!ABOUT_SECURITY.test(keyword) && !ASKS_FOR_TLS.test(value)) continue;
    const remedy = "remove it, and use libpq's names, such as sslmode and sslrootcert";
    throw new VarveError('InvalidArgument', `Varve cannot honour ${quote(keyword)} in the Postgres URL; ${remedy}`);
  }
  return { hosts: hostsOf(values), values, inUrl };
}

/** A percent sign that begins no escape stands for itself. */
function decode(text: string): string {
  try {
    return text.replace(/(%[0-9a-f]{2})+/gi, decodeURIComponent);
  } catch {
    throw malformed('has an escape that is not UTF-8');
  }
}

/** `new URL` takes neither a list of hosts nor a user without a host. An empty value counts as not given. */
function parseUrl(given: string): Map<string, string> {
  const url = given.replace(/[\t\r\n]/g, '');
  const parts = /^postgres(?:ql)?:\/\/(?:([^/?#]*)@)?([^/?#]*)(?:\/([^?#]*))?(?:\?([^#]*))?(.*)/is.exec(url);
  if (!parts) throw malformed('does not begin with postgres://');
  // A bare / ? or # in a password would turn the rest of the password into a host or database, which errors show.
  if (/^\w+:\/\/[^/?#]*(\/[^?]*|[/?][^=]*|.*#.*)@/s.test(url)) throw malformed('has an @ after its host');
  const [, login = '', authority, database = '', query = '', fragment] = parts;
  const parameters = [...new URLSearchParams(query)];
  refuseMisplaced(
    query.split('&'),
    [decode(database), ...parameters.flat(), fragment],
    'the Postgres URL; write each parameter as name=value, with ? before the first and & before every other',
  );
  const [user, ...password] = login.split(':');
  const servers = authority.split(',').map((server) => {
    const [, bracketed, name, port = ''] = /^(?:\[([^\]]+)\]|([^:[\]]*))(?::(\d*))?$/.exec(server) ?? [];
    if ((bracketed ?? name) === undefined) throw malformed('has an invalid host or port');
    return { name: decode(bracketed ?? name), port };
  });
  const entries = [
    ['user', decode(user)],
    ['password', decode(password.join(':'))],
    ['dbname', decode(database)],
    ['host', servers.map(({ name }) => name).join(',')],
    ['port', servers.map(({ port }) => port).join(',')],
    ...parameters,
  ];
  return new Map(entries.flatMap(([keyword, value]) => (value === '' ? [] : [[keyword, value] as const])));
}

/** Refuses a security setting that is one of `parameters` but has no `=`, or that would pass for part of one of `texts`. */
function refuseMisplaced(parameters: readonly string[], texts: readonly string[], placeAndRemedy: string): void {
  const word = [
    ...MISPLACED.flatMap((pattern) => texts.map((text) => pattern.exec(text)?.[1])),
    ...parameters.map((text) => !text.includes('=') && ABOUT_SECURITY.exec(text)?.[0]),
  ].find(Boolean);
  if (word) throw new VarveError('InvalidArgument', `${word} is out of place in ${placeAndRemedy}`);
}

function hostsOf(values: ReadonlyMap<string, string>): ServerAddress[] {
  const [names, addresses, ports] = ['host', 'hostaddr', 'port'].map((keyword) => values.get(keyword)?.split(','));
  const count = (addresses ?? names)?.length ?? 1;
  if (names && names.length !== count) throw badSetting('hostaddr', 'does not fit; give one address for each host');
  if (ports && ports.length > 1 && ports.length !== count)
    throw malformed('has neither one port nor one for each host');
  return Array.from({ length: count }, (_, index) => {
    const port = Number((ports?.length === 1 ? ports[0] : ports?.[index]) || 5432);
    if (!Number.isInteger(port) || port < 1 || port > 65_535) throw malformed('has an invalid port');
    const address = addresses?.[index] || undefined;
    return { name: names?.[index] || address || 'localhost', address, port };
  });
}

/** The settings of one section of the user's service file, or else of the system's. */
function readService(name: string, env: NodeJS.ProcessEnv): [string, string][] {
  const own = env.PGSERVICEFILE || join(homedir(), '.pg_service.conf');
  const paths = [own, join(env.PGSYSCONFDIR || '/etc/postgresql-common', 'pg_service.conf')];
  for (const path of paths.filter(existsSync)) {
    const sections = readNamedFile(path)
      .toString()
      .split(/^\s*(?=\[)/m);
    const section = sections.find((text) => text.startsWith(`[${name}]`));
    if (!section) continue;
    const lines = section
      .split('\n')
      .slice(1)
      .filter((line) => !/^\s*#/.test(line));
    const settings = lines.flatMap((line): [string, string][] => {
      const [keyword, ...value] = line.split('=');
      return value.length > 0 ? [[keyword.trim(), value.join('=').trim()]] : [];
    });
    refuseMisplaced(lines, settings.flat(), `${quote(path)}; write each setting as name=value, on a line of its own`);
    return settings;
  }
  throw badSetting('service', `names no section of ${quote(own)}; add the section, or remove the setting`);
}
