import { createPrivateKey } from 'node:crypto';
import { existsSync, readdirSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import type { ConnectionOptions } from 'node:tls';
import { badSetting, choice, readNamedFile, type UrlSettings } from './settings.ts';

const MODES = ['disable', 'allow', 'prefer', 'require', 'verify-ca', 'verify-full', 'no-verify'] as const;
type SslMode = (typeof MODES)[number];

const VERSIONS = ['TLSv1', 'TLSv1.1', 'TLSv1.2', 'TLSv1.3'] as const;
/** Where Debian, Red Hat, and Alpine or macOS keep the authorities that the system trusts. */
const SYSTEM_BUNDLES = ['/etc/ssl/certs/ca-certificates.crt', '/etc/pki/tls/certs/ca-bundle.crt', '/etc/ssl/cert.pem'];

/** `false` is a connection without TLS. A function reads its files anew for each connection, so they can be rotated. */
export type Encryption = false | (() => ConnectionOptions);

/** The ways to reach a host over TCP that the settings allow, in the order in which to try them. */
export function encryptionsOf(settings: UrlSettings): Encryption[] {
  const mode = modeOf(settings);
  choice(settings, 'gssencmode', ['disable', 'prefer']);
  if (mode === 'disable') return [false];
  choice(settings, 'sslsni', ['1']);
  const tls = (): ConnectionOptions => optionsFor(settings, mode);
  if (mode === 'allow') return [false, tls];
  // The files are read now, so that an unreadable file is reported as such and not as a server that is down.
  tls();
  return mode === 'prefer' ? [tls, false] : [tls];
}

function modeOf(settings: UrlSettings): SslMode {
  const { values, inUrl } = settings;
  const given = choice(settings, 'sslmode', MODES);
  const isDirect = choice(settings, 'sslnegotiation', ['postgres', 'direct']) === 'direct';
  const isSystem = values.get('sslrootcert') === 'system';
  // pg's own spellings, and a certificate in the URL, have always asked for TLS, whatever PGSSLMODE says.
  const ssl = choice(settings, 'ssl', ['true', '1', 'require', 'no-verify', 'false', '0']);
  let implied: SslMode | undefined;
  if (ssl) implied = ssl === 'no-verify' ? ssl : ssl === 'false' || ssl === '0' ? 'disable' : 'verify-full';
  if (['sslrootcert', 'sslcert', 'sslkey'].some((keyword) => inUrl.has(keyword))) implied = 'verify-full';
  const requiresSsl = choice(settings, 'requiressl', ['0', '1']) === '1';
  if (requiresSsl && inUrl.has('requiressl')) implied ??= 'verify-full';
  const needsTls = isDirect || isSystem || requiresSsl;
  // libpq's default is `prefer`. Asking for TLS first would cost every server without it a second connection,
  // so it is the default only where a setting speaks of TLS.
  const speaksOfTls = [...values.keys()].some((keyword) => /^ssl(rootcert|cert|key|crl|crldir|_m.*)$/.test(keyword));
  const byDefault = speaksOfTls ? 'prefer' : 'allow';
  const mode = (inUrl.has('sslmode') ? given : (implied ?? given)) ?? (needsTls ? 'verify-full' : byDefault);

  if (isSystem && inUrl.has('sslrootcert') && mode !== 'verify-full') {
    throw badSetting('sslmode', 'is too weak for sslrootcert=system; use verify-full');
  }
  if (!['disable', 'allow', 'prefer'].includes(mode)) return mode;
  if (isDirect) throw badSetting('sslmode', 'is too weak for sslnegotiation=direct; use require or verify-full');
  const asksForTls = { ssl: ssl !== 'false' && ssl !== '0', requiressl: requiresSsl };
  const [rival] = Object.entries(asksForTls).find(([keyword, asks]) => asks && inUrl.has(keyword)) ?? [];
  if (!rival) return mode;
  const problem = `allows a plain connection, but ${rival} asks for TLS; remove one of them`;
  throw badSetting(inUrl.has('sslmode') ? 'sslmode' : 'ssl', problem);
}

function optionsFor(settings: UrlSettings, mode: SslMode): ConnectionOptions {
  const { values } = settings;
  const file = (keyword: string, usualName: string): Buffer | undefined => {
    const path = values.get(keyword) ?? usualPath(usualName);
    return path === undefined ? undefined : readNamedFile(path);
  };
  const isSystem = values.get('sslrootcert') === 'system';
  const ca = mode === 'no-verify' ? undefined : isSystem ? systemAuthorities() : file('sslrootcert', 'root.crt');
  const sendsCertificate = choice(settings, 'sslcertmode', ['allow', 'disable']) !== 'disable';
  const cert = sendsCertificate ? file('sslcert', 'postgresql.crt') : undefined;
  const key = cert && file('sslkey', 'postgresql.key');
  const passphrase = values.get('sslpassword');
  const crlFile = ca || values.has('sslcrl') ? file('sslcrl', 'root.crl') : undefined;
  const crl = [...(crlFile ? [crlFile] : []), ...revocationFilesIn(values.get('sslcrldir'))].flatMap(revocationListsOf);

  // Unlike libpq, `require` verifies the server, unless the URL asks for libpq's meaning with `uselibpqcompat`.
  const isLax =
    mode === 'allow' || mode === 'prefer' || (mode === 'require' && values.get('uselibpqcompat') === 'true');
  const verifies = mode !== 'no-verify' && (!isLax || isSystem || ca !== undefined);
  // Anybody can get a certificate from a public authority, so the name must match unless the user gave an authority.
  const checksName = isSystem || ca === undefined || (!isLax && mode !== 'verify-ca');
  const options: ConnectionOptions = {
    ca,
    cert,
    key: key && asPem(key, passphrase),
    passphrase,
    crl: crl.length > 0 ? crl : undefined,
    minVersion: choice(settings, 'ssl_min_protocol_version', VERSIONS),
    maxVersion: choice(settings, 'ssl_max_protocol_version', VERSIONS),
    rejectUnauthorized: verifies ? undefined : false,
    checkServerIdentity: checksName ? undefined : (): undefined => undefined,
  };
  return Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined));
}

/** libpq also reads a private key in DER, and Node's TLS does not. Any other file is left for Node to read or refuse. */
function asPem(key: Buffer, passphrase: string | undefined): Buffer | string {
  for (const type of ['pkcs8', 'pkcs1', 'sec1'] as const) {
    try {
      return createPrivateKey({ key, format: 'der', type, passphrase }).export({ format: 'pem', type: 'pkcs8' });
    } catch {
      // DER does not say which of the three it is.
    }
  }
  return key;
}

/** Splits a file into its revocation lists, since Node would read only the first. */
function revocationListsOf(file: Buffer): string[] {
  const lists = file.toString().match(/-----BEGIN X509 CRL-----.*?-----END X509 CRL-----/gs);
  if (lists) return lists;
  throw badSetting('sslcrl', 'has no revocation list in PEM; convert it with `openssl crl -inform DER`');
}

/** The file that libpq uses when no setting names one, if it exists. */
function usualPath(name: string): string | undefined {
  try {
    const path = join(homedir(), '.postgresql', name);
    return existsSync(path) ? path : undefined;
  } catch {
    // A container may run as a user who has no home.
    return undefined;
  }
}

/** The authorities that the system trusts. Undefined where the system has no bundle, so that Node's own are used. */
function systemAuthorities(): Buffer[] | undefined {
  const { SSL_CERT_FILE, NODE_EXTRA_CA_CERTS } = process.env;
  const bundle = SSL_CERT_FILE || SYSTEM_BUNDLES.find((path) => existsSync(path));
  if (!bundle) return undefined;
  const extra = NODE_EXTRA_CA_CERTS && existsSync(NODE_EXTRA_CA_CERTS) ? [NODE_EXTRA_CA_CERTS] : [];
  return [bundle, ...extra].map(readNamedFile);
}

/** The files of certificate revocation lists in a folder that `openssl rehash` has prepared. */
function revocationFilesIn(folder: string | undefined): Buffer[] {
  if (folder === undefined) return [];
  const names = existsSync(folder) ? readdirSync(folder).filter((name) => /\.r\d+$/.test(name)) : [];
  if (names.length === 0) throw badSetting('sslcrldir', 'has no revocation list; run `openssl rehash` on the folder');
  return names.map((name) => readNamedFile(join(folder, name)));
}
