import type { ClientConfig } from 'pg';
import { delays } from '../../tuning/tuning.ts';
import { type LoginRules, loginRulesOf } from './login.ts';
import { badSetting, choice, type ServerAddress, type UrlSettings } from './settings.ts';
import { type Encryption, encryptionsOf } from './tls.ts';

const TARGETS = ['any', 'read-write', 'read-only', 'primary', 'standby'] as const;
/** What kind of server a connection must have reached. */
export type Target = (typeof TARGETS)[number];

/** Parameters that pg takes from a URL as they are. */
const PASSED_ON = `user password options application_name fallback_application_name client_encoding statement_timeout
  lock_timeout idle_in_transaction_session_timeout query_timeout`.split(/\s+/);

/** One way to connect: one host, with or without TLS, and what must be true of the server there. */
export interface Route {
  readonly host: ServerAddress;
  readonly encryption: Encryption;
  readonly target: Target;
  /** Whether the route takes any server, because no server of the preferred kind was found. */
  readonly isLastResort: boolean;
  readonly login: LoginRules;
  readonly config: ClientConfig;
}

/** All the routes that the settings allow, grouped by visit to a host, in the order in which to try them. */
export function routesOf(
  settings: UrlSettings,
  options: { connectTimeoutMs: number; prefersPrimary: boolean },
): Route[][] {
  const { values } = settings;
  const hosts = [...settings.hosts];
  const isSocket = ({ name, address }: ServerAddress): boolean => address === undefined && name.startsWith('/');
  if (values.has('requirepeer') && hosts.some(isSocket)) {
    throw badSetting('requirepeer', "cannot be checked by Node; remove it, and protect the socket's folder instead");
  }
  if (values.has('passfile') && !values.has('password')) throw badSetting('passfile', 'is not read; set PGPASSFILE');
  if (choice(settings, 'load_balance_hosts', ['disable', 'random']) === 'random') shuffle(hosts);
  const login = loginRulesOf(settings);
  const allowed = encryptionsOf(settings);
  // Channel binding cannot work without TLS, so a plain connection is not worth trying if there is a choice.
  const encryptions = login.channelBinding === 'require' && allowed.length > 1 ? allowed.filter(Boolean) : allowed;
  const config: ClientConfig = {
    fallback_application_name: 'varve',
    ...Object.fromEntries([...values].filter(([keyword]) => PASSED_ON.includes(keyword))),
    database: values.get('dbname'),
    keepAlive: true,
    keepAliveInitialDelayMillis: delays.keepAliveMs,
    // A host that is silent must leave time for the others.
    connectionTimeoutMillis: Math.ceil(Math.min(timeoutOf(settings), options.connectTimeoutMs / hosts.length)),
  };
  const negotiation = { sslnegotiation: values.get('sslnegotiation') };
  return targetsOf(settings, options.prefersPrimary).flatMap((target, pass) =>
    hosts.map((host) =>
      (isSocket(host) ? [false as const] : encryptions).map((encryption) => ({
        host,
        encryption,
        target,
        isLastResort: pass > 0,
        login,
        config: { ...config, ...(encryption ? negotiation : { sslnegotiation: 'postgres' }) } as ClientConfig,
      })),
    ),
  );
}

/** The kind of server to look for among all the hosts, followed by the kind to settle for if there is none. */
function targetsOf(settings: UrlSettings, prefersPrimary: boolean): Target[] {
  const target = choice(settings, 'target_session_attrs', [...TARGETS, 'prefer-standby']) ?? 'any';
  if (target === 'prefer-standby') return ['standby', 'any'];
  // A writer looks for the primary first, or it would keep returning to the first host after that host is demoted.
  return target === 'any' && prefersPrimary && settings.hosts.length > 1 ? ['read-write', 'any'] : [target];
}

function timeoutOf({ values }: UrlSettings): number {
  const seconds = Number(values.get('connect_timeout'));
  return seconds > 0 ? seconds * 1000 : Infinity;
}

function shuffle(hosts: ServerAddress[]): void {
  for (let index = hosts.length - 1; index > 0; index--) {
    const other = Math.floor(Math.random() * (index + 1));
    [hosts[index], hosts[other]] = [hosts[other], hosts[index]];
  }
}
