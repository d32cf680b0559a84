import { randomBytes } from 'node:crypto';
import { connectWith } from '@varve/shard/admin';
import pg from 'pg';
import { connect, openCache, type StoreLocation, type StoreOptions } from 'varve';
import { afterAll, afterEach, describe, expect, onTestFinished, test } from 'vitest';
import { partsOf } from '../../packages/shard/src/state/state.ts';
import { CacheAdmin } from '../cli/cache-admin.ts';
import { startProxy } from '../support/proxy.ts';
import { createBucket, type PrivatePostgres, sql, startPostgres } from '../support/servers.ts';
import { caughtUp, pauseReplay, resumeReplay, startStandbys, switchOver } from '../support/standbys.ts';

const [primary, bucket] = await Promise.all([startPostgres(), createBucket()]);
const [ahead, behind] = await startStandbys(primary, 2);
afterAll(() => Promise.all([primary.down(), ahead.down(), behind.down(), bucket.drop()]));

const plans = { name: 'plans', generation: 1 };
const large = () => randomBytes(100_000);
/** Short deadlines for waiting, which leave each attempt its usual time. */
const BRIEFLY = { briefly: true };
type Options = StoreOptions & Partial<typeof BRIEFLY>;

/** A new schema, and ways to reach it. */
function site(blob = bucket.url) {
  const schema = `s${randomBytes(8).toString('hex')}`;
  async function open(consensus: string | pg.Pool, { briefly, ...options }: Options = {}) {
    const location: StoreLocation = { consensus, blob, schema };
    const settings = { ...location, maintenance: false, onError() {}, ...options };
    const hurried = options.readOnly ? ({ access: 'read', failFastMs: 500 } as const) : ({ access: 'create' } as const);
    const store = await (briefly
      ? connectWith(settings, { ...hurried, tuning: { timeoutMs: 500 } })
      : connect(settings));
    onTestFinished(() => store.close());
    return store;
  }
  const admin = ({ url }: PrivatePostgres) =>
    new CacheAdmin({ VARVE_CONSENSUS: url, VARVE_BLOB: blob, VARVE_SCHEMA: schema });
  const read = (url: string, options: Options = {}) => open(url, { readOnly: true, ...options });
  return { schema, open, read, admin };
}

/** A name that points at one server after another. */
async function endpoint(first: PrivatePostgres) {
  const proxy = await startProxy(first.url);
  onTestFinished(() => proxy.close());
  let server = first;
  let connections = 0;
  proxy.route = () => {
    connections++;
    return server.url;
  };
  return {
    url: proxy.url,
    /** Moves new connections only. */
    pointAt(next: PrivatePostgres) {
      server = next;
    },
    moveTo(next: PrivatePostgres) {
      server = next;
      proxy.resetConnections();
    },
    /** Resolves once clients have given up on this many more connections. */
    async retried(times: number) {
      const wanted = connections + times;
      await expect.poll(() => connections).toBeGreaterThan(wanted);
    },
  };
}

async function holdBack(): Promise<void> {
  await caughtUp(behind, primary);
  await pauseReplay(behind);
}

describe('a standby that lags', () => {
  afterEach(() => resumeReplay(behind));

  test('and lists a part that GC has deleted is waited for, and never called damaged', async () => {
    const { open, read, admin } = site();
    const cache = await openCache(await open(primary.url), plans);
    const values = [large(), large(), large()];
    for (const [index, value] of values.entries()) await cache.set(`k${index}`, value);
    await holdBack();
    await cache.compact();

    const verifying = admin(behind).run('verify plans');
    const opening = openCache(await read(behind.url), plans);
    const error = await openCache(await read(behind.url, BRIEFLY), plans).catch((thrown) => thrown);
    expect(error).toMatchObject({ code: 'Unavailable', message: expect.stringMatching(/standby.*\.part.*"plans"/) });
    expect(error.message).not.toMatch(/drop|restore/);
    await resumeReplay(behind);
    expect((await opening).getMany(['k0', 'k1', 'k2'])).toEqual(values);
    expect(await verifying).toMatchObject({ code: 0 });
  });

  test('and lacks the tables or the shard is waited for', async () => {
    const { open, read } = site();
    await holdBack();
    const writer = await open(primary.url);
    const connecting = read(behind.url);
    const absent = { code: 'NotFound', message: expect.stringContaining('standby') };
    await expect(read(behind.url, BRIEFLY)).rejects.toMatchObject(absent);
    await resumeReplay(behind);
    const reader = await connecting;

    await holdBack();
    await (await openCache(writer, plans)).set('a', 1);
    const opening = openCache(reader, plans);
    await expect(openCache(await read(behind.url, BRIEFLY), plans)).rejects.toMatchObject(absent);
    await resumeReplay(behind);
    const cache = await opening;
    await expect.poll(() => cache.get('a')).toBe(1);
  });

  test.each(['its last entries', 'the shard', 'the tables'])(
    'behind a moving endpoint, and without %s, takes nothing from a reader',
    async (lacking) => {
      const { open, read } = site();
      if (lacking === 'the tables') await holdBack();
      const writer = await open(primary.url);
      if (lacking === 'the shard') await holdBack();
      const written = await openCache(writer, plans);
      if (lacking === 'its last entries') await holdBack();
      await written.set('a', 1);
      await caughtUp(ahead, primary);
      const name = await endpoint(ahead);
      const cache = await openCache(await read(name.url), plans);

      name.moveTo(behind);
      const syncing = cache.sync();
      await name.retried(3);
      expect(cache.get('a')).toBe(1);
      name.pointAt(ahead);
      await syncing;
      await written.set('b', 2);
      await expect.poll(() => cache.getMany(['a', 'b'])).toEqual([1, 2]);
    },
  );

  test('behind a moving endpoint, and without a part that is in Postgres, is not taken at its word', async () => {
    const { open, read } = site('postgres');
    const written = await openCache(await open(primary.url), plans);
    await holdBack();
    const value = large();
    await written.set('a', value);
    await caughtUp(ahead, primary);
    const name = await endpoint(ahead);
    const { machine, folder } = await (await read(name.url)).openUntyped('plans');
    const [part] = partsOf(machine.state.batches).filter(({ blob }) => blob);

    name.moveTo(behind);
    const fetching = folder.fetch(part);
    await name.retried(3);
    name.pointAt(ahead);
    expect(Buffer.concat(await fetching).includes(value.subarray(1000, 1100))).toBe(true);
  });

  test('is left by a follower that has seen more, with no call to sync', async () => {
    const { open, read } = site();
    const written = await openCache(await open(primary.url), plans);
    await holdBack();
    await written.set('a', 1);
    await caughtUp(ahead, primary);
    const name = await endpoint(ahead);
    const cache = await openCache(await read(name.url), plans);
    name.moveTo(behind);
    await name.retried(3);
    name.pointAt(ahead);
    await written.set('b', 2);
    await expect.poll(() => cache.get('b')).toBe(2);
  });

  test('shows a drop once it has caught up, and until then does not blame the bucket', async () => {
    const { open, read } = site();
    const writer = await open(primary.url);
    await openCache(writer, plans);
    await holdBack();
    const shard = await (await read(behind.url)).openUntyped('plans');
    await writer.drop('plans');
    const impatient = await (await read(behind.url, BRIEFLY)).openUntyped('plans');
    const previewing = shard.gc({ dryRun: true }).catch((error) => error);
    await expect(impatient.gc({ dryRun: true })).rejects.toMatchObject({ code: 'Unavailable' });
    await resumeReplay(behind);
    expect(await previewing).toMatchObject({ code: 'ShardDropped' });
  });

  test('is not believed by a writer that has met the primary', async () => {
    const { open } = site();
    const other = await openCache(await open(primary.url), plans);
    const name = await endpoint(primary);
    const { machine } = await (await open(name.url)).openUntyped('plans');
    const { upper } = machine.state;
    await holdBack();
    name.moveTo(behind);
    await other.set('a', 1);
    const syncing = machine.sync();
    await name.retried(3);
    name.pointAt(primary);
    expect((await syncing).upper).toBe(upper + 1);
  });
});

test('a primary that has gone back in time is still noticed', async () => {
  const { schema, open, read } = site();
  const written = await openCache(await open(primary.url), plans);
  await sql(primary.url, `CREATE TABLE ${schema}.backup AS TABLE ${schema}.varve_heads`);
  await written.set('a', 1);
  await written.close();
  await caughtUp(ahead, primary);
  const readers = await Promise.all([primary, ahead].map(async ({ url }) => (await read(url)).openUntyped('plans')));
  await sql(
    primary.url,
    `SET search_path = ${schema}; DELETE FROM varve_heads; INSERT INTO varve_heads TABLE backup;
    DELETE FROM varve_entries WHERE seqno > (SELECT seqno FROM backup)`,
  );
  await caughtUp(ahead, primary);
  for (const { machine } of readers) await expect(machine.sync()).rejects.toMatchObject({ code: 'StoreMismatch' });
});

test('a writer that is pointed at a standby can read, and is told why it cannot write', async () => {
  const { open, admin } = site();
  await (await openCache(await open(primary.url), plans)).set('a', 1);
  await caughtUp(ahead, primary);
  const command = admin(ahead).run('compact plans --timeout 1000');
  const cache = await openCache(await open(ahead.url, BRIEFLY), { ...plans, onError() {} });
  expect(cache.get('a')).toBe(1);
  await expect(cache.set('b', 2)).rejects.toMatchObject({ message: expect.stringContaining('connect to the primary') });
  expect(await command).toMatchObject({ code: 1, stderr: expect.stringMatching(/standby.*connect to the primary/) });
});

test('one call closes all idle connections to a server that was made read-only under them', async () => {
  const { open } = site();
  await openCache(await open(primary.url), plans);
  const pool = new pg.Pool({ connectionString: primary.url, max: 6 }).on('error', () => {});
  onTestFinished(() => pool.end());
  const store = await open(pool);
  const { incarnation } = (await store.openUntyped('plans')).machine;
  await Promise.all(Array.from({ length: 6 }, () => pool.query('SET default_transaction_read_only = on')));
  await store.backends.consensus.truncate('plans', incarnation, 1).catch(() => {});
  expect((await pool.query('SHOW transaction_read_only')).rows).toEqual([{ transaction_read_only: 'off' }]);
});

test('a writer that starts on a standby does not take its word that there is nothing to do', async () => {
  const { open } = site();
  const other = await openCache(await open(primary.url), plans);
  await holdBack();
  onTestFinished(() => resumeReplay(behind));
  await other.set('a', 1, { dependsOn: ['table'] });
  const name = await endpoint(behind);
  const cache = await openCache(await open(name.url), plans);
  const invalidating = cache.invalidate(['table']);
  await name.retried(3);
  name.pointAt(primary);
  await invalidating;
  await other.sync();
  expect(other.has('a')).toBe(false);
});

// Last, because it leaves the servers with other roles.
test('through a switchover, writes and a first connect wait for the new primary, and lose nothing', async () => {
  const { open } = site();
  const name = await endpoint(primary);
  const hosts = `${primary.url}?host=127.0.0.1,127.0.0.1&port=${[primary, ahead].map(({ url }) => new URL(url).port)}`;
  const patient = { timeoutMs: 100_000 };
  const urls = [name.url, hosts, `${hosts}&target_session_attrs=read-write`];
  const stores = await Promise.all(urls.map((url) => open(url, patient)));
  const caches = await Promise.all(stores.map((store) => openCache(store, plans)));
  await caches[0].set('before', 0);

  const writes: Promise<unknown>[] = [];
  let starting: Promise<unknown> | undefined;
  await switchOver(primary, ahead, () => {
    starting = site().open(name.url, patient);
    writes.push(...caches.map((cache, index) => cache.set(`during ${index}`, large())));
  });
  await Promise.all(writes.slice(1));
  await name.retried(3);
  name.pointAt(ahead);
  await Promise.all([writes[0], starting]);

  const keys = (await openCache(await open(ahead.url), plans)).keys();
  expect(keys.sort()).toEqual(['before', 'during 0', 'during 1', 'during 2']);
});
