import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { routesOf } from './routes.ts';
import { readSettings } from './settings.ts';

const routes = (url: string, env = {}, prefersPrimary = false) =>
  routesOf(readSettings(url, env), { connectTimeoutMs: 10_000, prefersPrimary }).flat();

test.each([
  ['postgres://', {}, ['localhost:5432']],
  ['postgres://a,b:1,[::1]:2/db', {}, ['a:5432', 'b:1', '::1:2']],
  ['postgresql:///db?host=a,b&port=7', {}, ['a:7', 'b:7']],
  ['postgres://me@%2Frun%2Fpg:1/db', {}, ['/run/pg:1']],
  ['postgres://me@/db', { PGHOST: 'a,b', PGPORT: '1,2' }, ['a:1', 'b:2']],
  ['postgres://a/db', { PGHOST: 'b', PGPORT: '1' }, ['a:1']],
])('%s with %j names %j', (url, env, hosts) => {
  expect(readSettings(url, env).hosts.map(({ name, port }) => `${name}:${port}`)).toEqual(hosts);
});

test("a login keeps its special characters, and other drivers' parameters are passed over", () => {
  const [{ config }] = routes('postgres://m%40e:p@s:s%2F%zz@h/d%20b?options=-c+a%3Db&schema=public&pgbouncer=true\n');
  expect(config).toMatchObject({ user: 'm@e', password: 'p@s:s/%zz', database: 'd b', options: '-c a=b' });
});

test.each([
  ['', {}, ['plain', 'unverified']],
  ['sslmode=disable', { PGSSLMODE: 'require' }, ['plain']],
  ['sslmode=prefer', {}, ['unverified', 'plain']],
  ['sslmode=prefer&channel_binding=require', {}, ['unverified']],
  ['ssl_min_protocol_version=TLSv1.3', {}, ['unverified', 'plain']],
  ['', { PGSSLMINPROTOCOLVERSION: 'TLSv1.2' }, ['unverified', 'plain']],
  ['sslmode=require', {}, ['verified']],
  ['sslmode=require&uselibpqcompat=true', {}, ['unverified']],
  ['sslmode=verify-ca', {}, ['verified']],
  ['sslmode=no-verify', {}, ['unverified']],
  ['ssl=true', { PGSSLMODE: 'disable' }, ['verified']],
  ['ssl=false&sslmode=disable', {}, ['plain']],
  ['sslmode=require&sslmode=no-verify', {}, ['unverified']],
  ['sslrootcert=system', {}, ['verified']],
  ['', { PGSSLMODE: 'verify-full' }, ['verified']],
  ['', { PGREQUIRESSL: '1' }, ['verified']],
  ['requiressl=1', { PGSSLMODE: 'disable' }, ['verified']],
  ['options=-c+app.ssl%3Don&application_name=openssl%3D3&sslmode=#ssl', {}, ['plain', 'unverified']],
])('?%s with %j tries %j', (query, env, expected) => {
  const ways = routes(`postgres://h/db?${query}`, env).map(({ encryption }) => {
    if (!encryption) return 'plain';
    const { rejectUnauthorized, checkServerIdentity } = encryption();
    return rejectUnauthorized === false || checkServerIdentity ? 'unverified' : 'verified';
  });
  expect(ways).toEqual(expected);
});

test.each([
  ['sslmode=hunter2', {}, 'sslmode'],
  ['sslMode=require', {}, 'sslMode'],
  ['sslaccept=strict', {}, 'sslaccept'],
  ['sslrootcert=system&sslmode=prefer', {}, 'sslrootcert=system'],
  ['sslnegotiation=direct&sslmode=prefer', {}, 'sslnegotiation'],
  ['sslmode=require&sslcertmode=require', {}, 'sslcertmode'],
  ['sslmode=require&sslrootcert=/absent.crt', {}, 'absent.crt'],
  ['sslmode=require&sslcrldir=/absent', {}, 'sslcrldir'],
  ['sslsni=0', {}, 'sslsni'],
  ['requiressl=true', {}, 'requiressl'],
  ['schema=public?sslmode=verify-full', {}, 'sslmode is out of place'],
  ['schema=public%3Fsslmode%3Dverify-full', {}, 'sslmode is out of place'],
  ['schema=publicsslmode=require', {}, 'sslmode is out of place'],
  ['a=b;channel_binding=require', {}, 'channel_binding is out of place'],
  ['a=b, SSL = true', {}, 'SSL is out of place'],
  ['password=hunter2?require_auth=md5', {}, 'require_auth is out of place'],
  ['a=b#c&sslmode=require', {}, 'sslmode is out of place'],
  ['sslmode:require', {}, 'ssl is out of place'],
  ['a=b&ssl', {}, 'ssl is out of place'],
  ['schema=public?sslaccept=strict', {}, 'ssl is out of place'],
  ['schema=public?useSSL=true', {}, 'SSL is out of place'],
  ['password=a;hunter2tls=true', {}, 'tls is out of place'],
  ['ssmode=verify-full', {}, 'ssmode'],
  ['sslmode=disable&ssl=true', {}, 'sslmode.*ssl asks for TLS'],
  ['ssl=true&sslmode=disable', {}, 'sslmode.*ssl asks for TLS'],
  ['sslmode=prefer&requiressl=1', {}, 'sslmode.*requiressl asks for TLS'],
  ['requiressl=1&sslmode=allow', {}, 'sslmode.*requiressl asks for TLS'],
  ['requiressl=1&ssl=false', {}, 'ssl.*requiressl asks for TLS'],
  ['gssencmode=require', {}, 'gssencmode'],
  ['', { PGGSSENCMODE: 'require' }, 'PGGSSENCMODE'],
  ['', { PGCHANNELBINDING: 'yes' }, 'PGCHANNELBINDING'],
  ['host=/run/pg&requirepeer=postgres', {}, 'requirepeer'],
  ['require_auth=md5,!password', {}, 'require_auth'],
  ['target_session_attrs=master', {}, 'target_session_attrs'],
  ['host=a,b,c&port=1,2', {}, 'port'],
  ['service=absent', { PGSERVICEFILE: '/absent' }, 'service'],
])('?%s with %j is refused, naming %s', (query, env, name) => {
  const refusal = { name: 'VarveError', message: expect.stringMatching(new RegExp(`^(?!.*hunter2).*${name}`)) };
  expect(() => routes(`postgres://me:hunter2@h/db?${query}`, env)).toThrow(expect.objectContaining(refusal));
});

test.each(['db&sslmode=require', 'db;sslmode=require', 'db%3Fsslmode=require', 'db#sslmode=require'])(
  'a setting is not swallowed by the path /%s',
  (path) => expect(() => routes(`postgres://h/${path}`)).toThrow('sslmode is out of place'),
);

function serviceFile(text: string) {
  const folder = mkdtempSync(join(tmpdir(), 'varve-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  writeFileSync(join(folder, 'services'), text);
  return join(folder, 'services');
}

test.each(['sslmode require', 'sslmode: require', 'ssl-mode=require', 'dbname=a sslmode=require'])(
  "a service's line %j is refused",
  (line) => {
    const env = { PGSERVICEFILE: serviceFile(`[shop]\nhost=h\n${line}\n`) };
    expect(() => routes('postgres://?service=shop', env)).toThrow(
      /is out of place in.*services|cannot honour "ssl-mode"/,
    );
  },
);

test('a service comes after the URL and before the environment', () => {
  const PGSERVICEFILE = serviceFile(
    '\uFEFF[other]\nssl\n\n[shop]\r\n# user=x\n  # no ssl here\nhost=h\r\ndbname=a\nsslmode = verify-full\n',
  );
  const { values } = readSettings('postgres:///b', { PGSERVICEFILE, PGSERVICE: 'shop', PGSSLMODE: 'disable' });
  expect(Object.fromEntries(values)).toEqual({ service: 'shop', host: 'h', dbname: 'b', sslmode: 'verify-full' });
});

test('a writer looks for the primary among several hosts, and each gets a share of the time', () => {
  const all = routes('postgres://a,b/db?sslmode=disable', {}, true);
  expect(all.map(({ host, target, config }) => [host.name, target, config.connectionTimeoutMillis])).toEqual([
    ['a', 'read-write', 5000],
    ['b', 'read-write', 5000],
    ['a', 'any', 5000],
    ['b', 'any', 5000],
  ]);
});
