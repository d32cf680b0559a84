import { execFileSync } from 'node:child_process';
import { createPrivateKey } from 'node:crypto';
import { chmodSync, chownSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import pg from 'pg';
import { afterAll, afterEach, expect, onTestFinished, test, vi } from 'vitest';
import { startProxy } from '../../../../../test/support/proxy.ts';
import { createDatabase, freePort, sql, startPostgres } from '../../../../../test/support/servers.ts';
import { openPostgresConsensus } from '../consensus.ts';

const [plain, server] = await Promise.all([createDatabase(), startPostgres()]);
afterAll(() => Promise.all([plain.drop(), server.down()]));
afterEach(() => {
  vi.unstubAllEnvs();
  vi.restoreAllMocks();
});

/** A certificate that `issuer` has signed, or else one that is its own authority. */
function certificate(name: string, subject: string, issuer?: { cert: string; key: string }) {
  const [cert, key] = ['crt', 'key'].map((ending) => join(server.data, `${name}.${ending}`));
  const kind = 'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes'.split(' ');
  const names = ['-subj', `/CN=${subject}`, '-addext', `subjectAltName=DNS:${subject}`];
  execFileSync(
    'openssl',
    [...kind, ...names, ...(issuer ? ['-CA', issuer.cert, '-CAkey', issuer.key] : []), '-out', cert, '-keyout', key],
    { stdio: 'pipe' },
  );
  const { uid, gid } = statSync(server.data);
  chownSync(key, uid, gid);
  chmodSync(key, 0o600);
  return { cert, key };
}

// The server takes TLS only, and its certificate has a name that is not its address.
const root = certificate('root', 'Private authority');
const authority = root.cert;
certificate('server', 'db.test', root);
const client = certificate('client', 'certified');
await sql(server.url, "CREATE ROLE certified LOGIN SUPERUSER; CREATE ROLE clear LOGIN SUPERUSER PASSWORD 'hunter2'");
await sql(server.url, 'CREATE ROLE trusted LOGIN SUPERUSER');
const rules = ['certified 127.0.0.1/32 cert', 'clear 127.0.0.1/32 password', 'trusted 127.0.0.1/32 trust'];
const hba = [...rules, 'all 127.0.0.1/32 scram-sha-256'].map((rule) => `hostssl all ${rule}\n`);
await server.stop();
writeFileSync(join(server.data, 'pg_hba.conf'), hba.join(''));
writeFileSync(join(server.data, 'postgresql.auto.conf'), "ssl = on\nssl_ca_file = 'client.crt'\n");
await server.up();

const NAMED = 'host=db.test&hostaddr=127.0.0.1';

async function outcomeOf(url: string): Promise<string> {
  try {
    const consensus = await openPostgresConsensus(url, { access: 'create', attemptTimeoutMs: 30_000 });
    await Promise.all([consensus.list(), consensus.list()]).finally(() => consensus.close());
    return 'connects';
  } catch (error) {
    return `${Object(error).code}: ${Object(error).message}`;
  }
}

const withFiles = (query: string) =>
  query.replace('<ca>', authority).replace('<cert>', client.cert).replace('<key>', client.key);

test.each([
  ['', /^connects/],
  ['sslmode=prefer', /^connects/],
  ['sslmode=no-verify', /^connects/],
  ['sslmode=disable', /^AccessDenied.*TLS with sslmode=require/],
  ['sslmode=require', /^Misconfigured.*private authority.*&sslrootcert=<path>.*sslmode=no-verify/],
  [`sslmode=require&sslrootcert=<ca>&${NAMED}`, /^connects/],
  ['sslmode=verify-ca&sslrootcert=<ca>', /^connects/],
  ['sslmode=verify-ca&sslrootcert=<cert>', /^Misconfigured.*sslrootcert/],
  ['sslmode=prefer&sslrootcert=<cert>', /^Misconfigured.*sslrootcert/],
  ['sslmode=verify-full&sslrootcert=<ca>', /^Misconfigured.*host name that the certificate has/],
  [`sslmode=verify-full&sslrootcert=<ca>&${NAMED}`, /^connects/],
  [`sslrootcert=system&${NAMED}`, /^Misconfigured.*sslrootcert=<path>/],
  ['sslmode=no-verify&ssl_max_protocol_version=TLSv1.1', /^Misconfigured.*TLS settings/],
  ['user=certified&sslmode=verify-ca&sslrootcert=<ca>&sslcert=<cert>&sslkey=<key>', /^connects/],
  ['user=certified&sslmode=no-verify', /^AccessDenied.*sslcert/],
  ['password=wrong', /^AccessDenied.*check the user and password/],
  ['channel_binding=require', /^connects/],
  ['channel_binding=require&user=trusted', /^Misconfigured.*channel_binding/],
  ['channel_binding=require&user=clear&password=hunter2', /^Misconfigured.*channel_binding/],
  ['require_auth=scram-sha-256', /^connects/],
  ['require_auth=!none&user=trusted', /^Misconfigured.*require_auth/],
])('a server that takes only TLS, with ?%s', async (query, outcome) => {
  expect(await outcomeOf(`${server.url}?${withFiles(query)}`)).toMatch(outcome);
});

test.each([
  ['sslmode=prefer', /^connects/],
  ['sslmode=require', /^Misconfigured.*sslmode=disable/],
  ['channel_binding=prefer', /^connects/],
  ['channel_binding=require', /^Misconfigured.*channel_binding/],
  ['channel_binding=require&sslmode=disable', /^Misconfigured.*channel_binding/],
  ['target_session_attrs=read-write', /^connects/],
  ['target_session_attrs=prefer-standby', /^connects/],
  ['target_session_attrs=read-only', /^Unavailable.*read-write primary.*target_session_attrs/],
])('a primary without TLS, with ?%s', async (query, outcome) => {
  expect(await outcomeOf(`${plain.url}?${query}`)).toMatch(outcome);
});

test("the environment's settings count, and the system's authorities are where OpenSSL is told they are", async () => {
  vi.stubEnv('PGSSLROOTCERT', 'system');
  expect(await outcomeOf(`${server.url}?${NAMED}`)).toMatch(/^Misconfigured/);
  vi.stubEnv('SSL_CERT_FILE', authority);
  expect(await outcomeOf(`${server.url}?${NAMED}`)).toBe('connects');
  vi.stubEnv('PGCHANNELBINDING', 'require');
  expect(await outcomeOf(`${plain.url}?sslmode=disable`)).toMatch(/PGCHANNELBINDING|channel_binding/);
});

test('a login that a setting forbids is ended before any of it is sent', async () => {
  const proxy = await startProxy(plain.url);
  onTestFinished(() => proxy.close());
  const sent: string[] = [];
  proxy.onRequest = (chunk) => sent.push(String(chunk));
  expect(await outcomeOf(`${proxy.url}?require_auth=none`)).toMatch(/^Misconfigured.*require_auth/);
  await expect.poll(() => proxy.connections).toBe(0);
  expect(sent).toEqual([expect.stringContaining('user\0')]);
});

function fileWith(name: string, contents: string | Buffer) {
  writeFileSync(join(server.data, name), contents, { mode: 0o600 });
  return join(server.data, name);
}

test.each([
  ['DER', { format: 'der', type: 'pkcs8' }],
  ['DER of the older kind', { format: 'der', type: 'sec1' }],
  ['encrypted DER', { format: 'der', type: 'pkcs8', cipher: 'aes-128-cbc', passphrase: 'hunter2' }],
  ['encrypted PEM', { format: 'pem', type: 'pkcs8', cipher: 'aes-128-cbc', passphrase: 'hunter2' }],
])("a client's key may be in %s", async (_, form) => {
  const key = fileWith('other.key', createPrivateKey(readFileSync(client.key)).export(form));
  const query = `user=certified&sslmode=no-verify&sslcert=${client.cert}&sslkey=${key}&sslpassword=hunter2`;
  expect(await outcomeOf(`${server.url}?${query}`)).toBe('connects');
});

test('every revocation list in a file counts', async () => {
  const listOf = (name: string, revoked?: string) => {
    const config = fileWith(
      'ca.cnf',
      `[ca]\ndefault_ca=own\n[own]\ndefault_md=sha256\ndatabase=${fileWith('index', '')}`,
    );
    const ca = ['ca', '-config', config, '-cert', `${name}.crt`, '-keyfile', `${name}.key`];
    const openssl = (...args: string[]) =>
      execFileSync('openssl', [...ca, ...args], { cwd: server.data, stdio: 'pipe' });
    if (revoked) openssl('-revoke', revoked);
    return String(openssl('-gencrl', '-crldays', '1'));
  };
  const outcomeWith = (lists: string) =>
    outcomeOf(`${server.url}?sslmode=verify-ca&sslrootcert=${authority}&sslcrl=${fileWith('all.crl', lists)}`);
  expect(await outcomeWith(listOf('client') + listOf('root'))).toBe('connects');
  expect(await outcomeWith(listOf('client') + listOf('root', 'server.crt'))).toMatch(/^Misconfigured.*revoked/);
  expect(await outcomeWith('no list')).toMatch(/^InvalidArgument: sslcrl/);
});

test('a password comes from the password file, without a warning from pg', async () => {
  const warn = vi.spyOn(process, 'emitWarning');
  const url = Object.assign(new URL(server.url), { username: 'clear', password: '' });
  vi.stubEnv('PGPASSWORD', undefined);
  vi.stubEnv('PGPASSFILE', fileWith('pgpass', `*:1:*:clear:wrong\n127.0.0.1:${url.port}:*:clear:hunter2\n`));
  expect(await outcomeOf(url.href)).toBe('connects');
  expect(warn).not.toHaveBeenCalled();
  vi.stubEnv('PGPASSFILE', fileWith('pgpass', ''));
  expect(await outcomeOf(url.href)).toMatch(/^AccessDenied/);
  expect(await outcomeOf(Object.assign(url, { username: 'trusted' }).href)).toBe('connects');
});

test('if a later pg renames its login events, no rule passes unchecked', async () => {
  vi.spyOn(pg.Connection.prototype, 'prependListener').mockReturnThis();
  const clear = `${server.url}?user=clear&password=hunter2`;
  for (const rule of ['require_auth=!password', 'require_auth=none', 'channel_binding=require']) {
    expect(await outcomeOf(`${clear}&${rule}`)).toMatch(/^Misconfigured.*cannot be checked/);
  }
  expect(await outcomeOf(clear)).toBe('connects');
});

test('a host that is down or silent is passed over, and then not asked again', async () => {
  const silent = await startProxy(plain.url);
  onTestFinished(() => silent.close());
  let asked = 0;
  silent.onRequest = () => asked++;
  void silent.stallReply(0);
  const ports = [await freePort(), new URL(silent.url).port, new URL(plain.url).port];
  const hosts = `host=127.0.0.1,127.0.0.1,${new URL(plain.url).hostname}&port=${ports}`;
  expect(await outcomeOf(`${plain.url}?${hosts}&connect_timeout=2`)).toBe('connects');
  expect(asked).toBe(1);
});
