import { randomBytes } from 'node:crypto';
import { join } from 'node:path';
import { codecs, connect, openCache } from 'varve';
import { expect, onTestFinished, test } from 'vitest';
import { serverBackend } from '../support/backends.ts';
import { startProxy } from '../support/proxy.ts';
import { freePort, sql } from '../support/servers.ts';
import { CacheAdmin, deploy, embeddedSite, planOf, smallParts } from './cache-admin.ts';
import { testBlobCommands, testLogCommands } from './commands.ts';

async function serverSite() {
  const backend = await serverBackend();
  onTestFinished(() => backend.dispose());
  const { servers } = backend;
  return {
    backend,
    servers,
    store: await backend.open({ maintenance: false, tuning: smallParts }),
    cli: new CacheAdmin({ VARVE_CONSENSUS: servers.consensus, VARVE_BLOB: servers.blob }),
    parts: async () => (await servers.bucket.objects()).map(({ key }) => key).filter((key) => key.endsWith('.part')),
  };
}

async function proxyTo(url = `${process.env.VARVE_TEST_S3}`) {
  const proxy = await startProxy(url);
  onTestFinished(() => proxy.close());
  return proxy;
}

function changed(url: string, fields: Partial<URL>): string {
  return Object.assign(new URL(url), fields).href;
}

testBlobCommands(serverSite);
testLogCommands(serverSite);

test('commands that read work with a role that cannot write, and send S3 only GETs', async () => {
  const username = `varve_reader_${randomBytes(6).toString('hex')}`;
  onTestFinished(async () => void (await sql(`${process.env.VARVE_TEST_POSTGRES}`, `DROP ROLE IF EXISTS ${username}`)));
  const { store, cli, servers } = await serverSite();
  await deploy(store, ['v1', 'v2'], { retire: true });
  await sql(
    servers.consensus,
    `CREATE ROLE ${username} LOGIN PASSWORD 'reads'; GRANT USAGE ON SCHEMA varve TO ${username};
     GRANT SELECT ON ALL TABLES IN SCHEMA varve TO ${username}`,
  );
  const s3 = await proxyTo();
  const methods = new Set<string>();
  s3.onRequest = (chunk) => methods.add(/^([A-Z]+) \//.exec(chunk.toString())?.[1] ?? 'GET');
  const url = changed(servers.consensus, { username, password: 'reads' });
  const reader = cli.with({ VARVE_CONSENSUS: url, AWS_ENDPOINT_URL_S3: s3.url });
  const reads = ['list', 'inspect plans', 'verify plans', 'get plans u1', 'keys plans', 'trace plans', 'export plans'];
  const results = await Promise.all(
    [...reads, 'compact plans --dry-run', 'gc plans --dry-run', 'invalidate plans u1 --dry-run'].map((args) =>
      reader.run(`${args} --timeout 100`),
    ),
  );
  expect(results.filter(({ code }) => code !== 0)).toEqual([]);
  expect([...methods]).toEqual(['GET']);
  const watch = reader.start('watch plans');
  await expect.poll(() => watch.seen.stderr).toContain('Watching');
  await deploy(store, ['v3'], { entries: 1 });
  await expect.poll(() => watch.seen.stdout).toContain('v3\tu0');
  expect(await reader.run('compact plans')).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/permission denied.*grant/),
  });
});

test('a wrong setting gives one line with cause and remedy, and no secret', async () => {
  const { cli, servers } = await serverSite();
  const password = 'sesame-4711';
  const silent = await proxyTo(servers.consensus);
  // It is tried again, for a second or two.
  for (let attempt = 0; attempt < 10; attempt++) void silent.holdRequest();
  const port = String(await freePort());
  const unanswered = { VARVE_CONSENSUS: changed(silent.url, { password }) };
  const cases = [
    [{ VARVE_CONSENSUS: changed(servers.consensus, { port, password }) }, 1, /ECONNREFUSED.*check the host/],
    [unanswered, 1, /cannot connect.*check the host/],
    [{ VARVE_CONSENSUS: changed(servers.consensus, { password }) }, 1, /authentication failed.*check the user/],
    [{ VARVE_CONSENSUS: `postgres//me:${password}@127.0.0.1/db` }, 2, /Postgres URL.*write it as/],
    [{ VARVE_BLOB: `${servers.blob}-missing` }, 1, /NoSuchBucket.*create the bucket/],
    [{ VARVE_BLOB: `s3://key:${password}@bucket` }, 2, /credentials and endpoint go in the environment/],
    [{ AWS_SECRET_ACCESS_KEY: password }, 1, /403.*check the credentials/],
    [{ AWS_ENDPOINT_URL_S3: `http://127.0.0.1:${port}` }, 1, /ECONNREFUSED.*check the endpoint/],
    [{ VARVE_SCHEMA: 'typo' }, 1, /no Varve store in schema "typo"/],
  ] as const;
  const results = await Promise.all(
    cases.map(([env]) => cli.with(env).run(`list --timeout ${env === unanswered ? 1 : 100}`)),
  );
  for (const [index, { code, stdout, stderr }] of results.entries()) {
    expect(stderr).toMatch(cases[index][2]);
    expect(stderr).toMatch(/^cache-admin: [^\n]+\n$/);
    expect(stderr).not.toContain(password);
    expect([code, stdout]).toEqual([cases[index][1], '']);
  }
  expect(await sql(servers.consensus, "SELECT FROM pg_namespace WHERE nspname = 'typo'")).toEqual([]);
});

test('import sets up the tables of --schema', async () => {
  const { cli, servers } = await serverSite();
  expect((await cli.run('import plans -g v1 --schema other', '{"key":"a","value":1}')).code).toBe(0);
  await using store = await connect({ consensus: servers.consensus, blob: servers.blob, schema: 'other' });
  expect(await store.list()).toEqual(['plans']);
});

test('Ctrl-C stops a compaction, and leaves no lease and no blob of its own', async () => {
  const { store, cli, parts } = await serverSite();
  await deploy(store, ['v1', 'v2'], { entries: 500, retire: true });
  const before = await parts();
  const s3 = await proxyTo();
  const held = s3.holdRequest(/^PUT /);
  const { child, done } = cli.with({ AWS_ENDPOINT_URL_S3: s3.url }).start('compact plans --timeout 100');
  await held;
  child.kill('SIGINT');
  expect(await done).toMatchObject({ code: 1, stderr: expect.stringMatching(/Interrupted[^\n]+\n$/) });
  expect((await store.openUntyped('plans')).machine.state.leases.size).toBe(0);
  expect(await parts()).toEqual(before);
  expect((await openCache(store, { name: 'plans', generation: 'v2' })).size).toBe(500);
});

test('verify and export start again when compaction deletes a part that they are fetching', async () => {
  const { store, cli } = await serverSite();
  await deploy(store, ['v1', 'v2'], { retire: true });
  const [verify, exported] = await Promise.all(
    ['verify plans --json', 'export plans'].map(async (args) => {
      const s3 = await proxyTo();
      const held = s3.holdRequest(/^GET \S+\.part/);
      const { done } = cli.with({ AWS_ENDPOINT_URL_S3: s3.url }).start(`${args} --timeout 100`);
      return { done, deliver: await held };
    }),
  );
  await deploy(store, ['v3'], { entries: 70, retire: true });
  await (await store.openUntyped('plans')).compact();
  for (const { deliver } of [verify, exported]) deliver();
  expect((await verify.done).json).toMatchObject({ ok: true, updates: 70, leaked: { blobs: 0 } });
  const copy = await embeddedSite();
  await copy.cli.run('import plans', (await exported.done).stdout);
  const cache = await openCache(copy.store, { name: 'plans', generation: 'v3' });
  expect([cache.size, cache.get('u69')]).toEqual([70, planOf('v3', 69)]);
});

test('an export with no room for a copy fails, without a trailer, when compaction overtakes it', async () => {
  const { store, cli } = await serverSite();
  const shard = await store.openShard('events', { key: codecs.string, value: codecs.json, retain: 0 });
  const appendAt = (ts: number) =>
    shard.compareAndAppend(
      [0, 1, 2].map((n) => ({ key: `k${n}`, value: planOf(`${ts}`, n), ts, diff: 1 })),
      { expectedUpper: ts, newUpper: ts + 1 },
    );
  await appendAt(0);
  const s3 = await proxyTo();
  const held = s3.holdRequest(/^GET \S+\.part/);
  const env = { AWS_ENDPOINT_URL_S3: s3.url, TMPDIR: join((await embeddedSite()).dir, 'absent') };
  const { done } = cli.with(env).start('export events --timeout 100');
  const deliver = await held;
  await appendAt(1);
  await shard.compact();
  deliver();
  const { code, stdout, stderr } = await done;
  expect([code, stdout.includes('sha256')]).toEqual([1, false]);
  expect(stderr).toMatch(/incomplete.*TMPDIR/);
});
