import { execFileSync } from 'node:child_process';
import { chmodSync, chownSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, afterEach, expect, onTestFinished, test, vi } from 'vitest';
import { startProxy } from '../../../../../test/support/proxy.ts';
import { createDatabase, freePort, sql, startPostgres } from '../../../../../test/support/servers.ts';
import { openPostgresConsensus } from '../consensus.ts';

const [plain, server] = await Promise.all([createDatabase(), startPostgres()]);
afterAll(() => Promise.all([plain.drop(), server.down()]));
afterEach(() => vi.unstubAllEnvs());

/** A self-signed certificate, which is its own authority. */
function certificate(name: string, subject: string) {
  const [cert, key] = ['crt', 'key'].map((ending) => join(server.data, `${name}.${ending}`));
  const kind = 'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes'.split(' ');
  const names = ['-subj', `/CN=${subject}`, '-addext', `subjectAltName=DNS:${subject}`];
  execFileSync('openssl', [...kind, ...names, '-out', cert, '-keyout', key], { stdio: 'pipe' });
  const { uid, gid } = statSync(server.data);
  chownSync(key, uid, gid);
  chmodSync(key, 0o600);
  return { cert, key };
}

// The server takes TLS only, and its certificate has a name that is not its address.
const authority = certificate('server', 'db.test').cert;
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
  ['sslmode=require', /^Misconfigured.*sslrootcert=<path>.*sslmode=no-verify/],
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
