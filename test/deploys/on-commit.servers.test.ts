import { randomBytes } from 'node:crypto';
import { join } from 'node:path';
import pg from 'pg';
import { connect, openCache } from 'varve';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import { CacheAdmin, scratchFolder } from '../cli/cache-admin.ts';
import { startVersion } from '../side-by-side/versions.ts';
import { freshCache } from '../support/caches.ts';
import { startPgBouncer } from '../support/pgbouncer.ts';
import { startProxy } from '../support/proxy.ts';
import { createServers, sql } from '../support/servers.ts';

const servers = await createServers();
afterAll(() => servers.drop());

const { consensus: url, blob } = servers;
const keysOf = (cache) => cache.keys().sort();
const unique = (prefix) => `${prefix}_${randomBytes(6).toString('hex')}`;
const waiting = async (name) =>
  Number((await sql(url, 'SELECT count(*) FROM varve.varve_invalidations WHERE name = $1', [name]))[0].count);

async function newStore(options = {}) {
  const store = await connect({ consensus: url, blob, ...options });
  onTestFinished(() => store.close());
  return store;
}

async function newClient(to = url) {
  const client = new pg.Client(to);
  await client.connect();
  onTestFinished(() => client.end());
  return client;
}

/** A cache of a new name, whose entry `a` depends on `A` and so on, and `above a` on `a`. */
async function newCache(storeOptions = {}) {
  const name = unique('plans');
  const open = async (more = {}, generation = 'v1') =>
    openCache(await newStore({ ...storeOptions, ...more }), { name, generation });
  const cache = await open();
  await cache.setMany([
    ...['a', 'b', 'c'].map((key) => ({ key, value: key, dependsOn: [key.toUpperCase()] })),
    { key: 'above a', value: 0, dependsOn: ['a'] },
  ]);
  return { name, cache, open };
}

async function newRole() {
  const role = unique('role');
  await sql(url, `CREATE ROLE ${role} LOGIN PASSWORD 'secret'`);
  onTestFinished(async () => void (await sql(url, `DROP OWNED BY ${role} CASCADE; DROP ROLE ${role}`)));
  return { role, roleUrl: Object.assign(new URL(url), { username: role, password: 'secret' }).href };
}

/** What the release of format 1 tells its users to grant a writer. */
const grantWriter = (schema, role) =>
  sql(
    url,
    `GRANT USAGE ON SCHEMA ${schema} TO ${role};
    GRANT SELECT ON ${schema}.varve_layout TO ${role};
    GRANT SELECT, INSERT, UPDATE, DELETE ON ${schema}.varve_heads TO ${role};
    GRANT SELECT, INSERT, DELETE ON ${schema}.varve_entries TO ${role}`,
  );

test.each(['READ COMMITTED', 'REPEATABLE READ', 'SERIALIZABLE'])(
  'under %s, transactions block nobody, and count when they commit, in any order',
  async (level) => {
    const { name, cache, open } = await newCache();
    const reader = await open({ readOnly: true });
    const clients = [await newClient(), await newClient(), await newClient()];
    for (const [index, client] of clients.entries()) {
      await client.query(`BEGIN ISOLATION LEVEL ${level}`);
      await cache.invalidateOnCommit(client, ['shared', 'ABC'[index]]);
    }
    await cache.set('meanwhile', 1);
    const shown = async () => {
      for (const each of [reader, cache]) await each.sync();
      expect(keysOf(reader)).toEqual(keysOf(cache));
      return keysOf(cache);
    };
    expect(await shown()).toHaveLength(5);
    await clients[2].query('ROLLBACK');
    await clients[1].query('COMMIT');
    expect(await shown()).toEqual(['a', 'above a', 'c', 'meanwhile']);
    await clients[0].query('COMMIT');
    expect(await shown()).toEqual(['c', 'meanwhile']);

    await cache.set('a', 'again', { dependsOn: ['A'] });
    await expect.poll(() => waiting(name)).toBe(0);
    expect(await shown()).toEqual(['a', 'c', 'meanwhile']);
  },
);

test('with no writer it shows on a read-only store: at an open of two queries, and unasked', async () => {
  const { name, cache, open } = await newCache();
  await cache.close();
  const follower = await open({ readOnly: true });
  await sql(url, "SELECT varve.varve_invalidate($1, ARRAY['A'])", [name]);
  await expect.poll(() => keysOf(follower)).toEqual(['b', 'c']);

  const proxy = await startProxy(url);
  onTestFinished(() => proxy.close());
  const queries: string[] = [];
  proxy.onRequest = (chunk) => /^[QPB]/.test(String(chunk)) && !/LISTEN/.test(String(chunk)) && queries.push('');
  expect([keysOf(await open({ consensus: proxy.url, readOnly: true })), queries.length]).toEqual([['b', 'c'], 2]);
  expect(await waiting(name)).toBe(1);
});

test('followers look for it at least twice a second, also while LISTEN works', async () => {
  const { cache, name } = await newCache();
  const store = await newStore();
  const follower = await openCache(store, { name, generation: 'v1' });
  await cache.set('heard', 1);
  await expect.poll(() => follower.has('heard')).toBe(true);
  expect(store.backends.consensus.pollIntervalMs).toBeLessThanOrEqual(500);
});

test('a trigger invalidates through PgBouncer, whatever the search path, with null and odd ids', async () => {
  const pgBouncer = await startPgBouncer(url);
  onTestFinished(() => pgBouncer.stop());
  const schema = `odd "$varve$' \\ %s`;
  const { name, cache } = await newCache({ consensus: pgBouncer.url, schema });
  const odd = `{"it's", NULL} \\ 🙂`;
  await cache.set('odd', 1, { dependsOn: [odd] });
  const client = await newClient(pgBouncer.url);
  await client.query(`
    CREATE TABLE orders (id text);
    CREATE FUNCTION orders_changed() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
      PERFORM ${client.escapeIdentifier(schema)}.varve_invalidate('${name}', ARRAY[OLD.id, NEW.id]);
      RETURN NULL;
    END $$;
    CREATE TRIGGER invalidate AFTER INSERT OR UPDATE OR DELETE ON orders FOR EACH ROW EXECUTE FUNCTION orders_changed()`);
  await client.query("BEGIN; SET LOCAL search_path = ''; INSERT INTO public.orders VALUES ('A'), (NULL)");
  await cache.invalidateOnCommit(client, new Set([odd]));
  await client.query('SAVEPOINT undone');
  await cache.invalidateOnCommit(client, ['B']);
  await client.query('ROLLBACK TO undone; COMMIT');
  await cache.sync();
  expect(keysOf(cache)).toEqual(['b', 'c']);
});

test('a retired handle can send it and hears it', async () => {
  const { cache, open } = await newCache();
  const live = await open({}, 'v2');
  await live.carryOver({ keep: () => true });
  await live.retirePrevious();
  await cache.sync();
  await cache.invalidateOnCommit(await newClient(), ['A']);
  for (const each of [cache, live]) {
    await each.sync();
    expect(keysOf(each)).toEqual(['b', 'c']);
  }
});

test('with nobody to read it the table stays bounded and loses nothing, and compact empties it', async () => {
  const { name, cache, open } = await newCache();
  await cache.close();
  const [holder, client] = [await newClient(), await newClient()];
  await holder.query(`BEGIN; SELECT varve.varve_invalidate('${name}', '{B}')`);
  await client.query(`SET synchronous_commit = off; SELECT varve.varve_invalidate('${name}', '{A}')`);
  await client.query(`DO $$ BEGIN
    FOR i IN 1..4000 LOOP PERFORM varve.varve_invalidate('${name}', ARRAY['row ' || i % 50]); COMMIT; END LOOP;
  END $$`);
  await holder.query('COMMIT');
  expect(await waiting(name)).toBeLessThan(2500);

  const cli = new CacheAdmin({ VARVE_CONSENSUS: url, VARVE_BLOB: blob });
  const file = join(await scratchFolder(), 'plans.jsonl');
  const [{ stdout }] = await Promise.all([cli.run(`inspect ${name} --json`), cli.run(`export ${name} ${file}`)]);
  expect(JSON.parse(stdout)).toMatchObject({ pendingInvalidations: 52, generations: [{ pendingInvalidations: 52 }] });
  await Promise.all([cli.run(`import ${name}_copy ${file}`), cli.run(`compact ${name}`)]);
  expect([await waiting(name), keysOf(await open({ readOnly: true }))]).toEqual([0, ['c']]);
  expect(keysOf(await openCache(await newStore(), { name: `${name}_copy`, generation: 'v1' }))).toEqual(['c']);
});

test('SERIALIZABLE callers fold the pending rows too, once there are very many', async () => {
  const { name, cache, open } = await newCache();
  await cache.close();
  const client = await newClient();
  await client.query('SET synchronous_commit = off; SET default_transaction_isolation = serializable');
  await client.query(`DO $$ BEGIN FOR i IN 0..11000 LOOP
    PERFORM varve.varve_invalidate('${name}', ARRAY[CASE i WHEN 0 THEN 'A' ELSE 'B' END]); COMMIT;
  END LOOP; END $$`);
  // The statistics would also catch up by themselves, within seconds.
  await sql(url, 'ANALYZE varve.varve_invalidations');
  await client.query(`DO $$ BEGIN FOR i IN 1..2000 LOOP
    PERFORM varve.varve_invalidate('${name}', '{B}'); COMMIT;
  END LOOP; END $$`);
  expect(await waiting(name)).toBeLessThan(2500);
  expect(keysOf(await open())).toEqual(['c']);
});

test('one transaction with more ids than can wait empties the cache', async () => {
  const { name, cache } = await newCache();
  await sql(url, "SELECT varve.varve_invalidate($1, ARRAY[repeat('x', 1000) || i]) FROM generate_series(1, 5000) i", [
    name,
  ]);
  await cache.sync();
  expect(cache.size).toBe(0);
  await expect.poll(() => waiting(name)).toBe(0);
});

test('what is sent before a cache exists is cleared by its first open, and drop clears the rest', async () => {
  const [store, name] = [await newStore(), unique('later')];
  const invalidate = () => sql(url, "SELECT varve.varve_invalidate($1, '{A}')", [name]);
  await invalidate();
  const cache = await openCache(store, { name, generation: 1 });
  await cache.set('a', 1, { dependsOn: ['A'] });
  await expect.poll(() => waiting(name)).toBe(0);
  expect(cache.get('a')).toBe(1);
  await cache.close();
  await invalidate();
  await store.drop(name);
  expect(await waiting(name)).toBe(0);
});

test('on a store that 0.1 set up, a role that may not create it gets the SQL, and all else works', async () => {
  const schema = unique('released');
  await using released = await startVersion('0.1', { consensus: url, blob, schema });
  await released.run(() => {});
  const { role, roleUrl } = await newRole();
  await grantWriter(schema, role);
  const { cache, open } = await newCache({ consensus: roleUrl, schema });
  const reader = await open({ readOnly: true });
  await cache.invalidate(['C'], { allGenerations: true });

  const client = await newClient(roleUrl);
  await client.query('BEGIN');
  const refusal = await cache.invalidateOnCommit(client, ['A']).catch((error) => error);
  expect(refusal).toMatchObject({ code: 'AccessDenied' });
  await sql(url, refusal.message.slice(refusal.message.indexOf('\n')));
  await cache.invalidateOnCommit(client, ['A']);
  await client.query('COMMIT');
  await reader.sync();
  expect(keysOf(reader)).toEqual(['b']);
});

test('a role with rights on the released tables alone reads and clears it, and needs a grant to send', async () => {
  await newStore();
  const { role, roleUrl } = await newRole();
  await grantWriter('varve', role);
  const { name, cache } = await newCache({ consensus: roleUrl });
  await cache.invalidateOnCommit(await newClient(), ['A']);
  await cache.sync();
  expect(keysOf(cache)).toEqual(['b', 'c']);
  await expect.poll(() => waiting(name)).toBe(0);

  const client = await newClient(roleUrl);
  const refusal = await cache.invalidateOnCommit(client, ['B']).catch((error) => error);
  expect(refusal).toMatchObject({ code: 'AccessDenied' });
  await sql(url, refusal.message.slice(refusal.message.indexOf('\n')).replaceAll('the_role', role));
  await cache.invalidateOnCommit(client, ['B']);
  await cache.sync();
  expect(keysOf(cache)).toEqual(['c']);
});

test('a role without rights on the tables can neither read nor clear it', async () => {
  const { name, cache } = await newCache();
  await cache.close();
  await sql(url, "SELECT varve.varve_invalidate($1, '{A}')", [name]);
  const { role, roleUrl } = await newRole();
  await sql(url, `GRANT USAGE ON SCHEMA varve TO ${role}`);
  for (const call of ['varve_inbox($1, false)', "varve_clear_inbox($1, '{}')", "varve_invalidate($1, '{A}')"]) {
    await expect(sql(roleUrl, `SELECT varve.${call}`, [name])).rejects.toMatchObject({ code: '42501' });
  }
});

test('bad calls are refused, and leave the transaction usable', async () => {
  const { name, cache, open } = await newCache();
  const client = await newClient();
  await client.query('BEGIN');
  const refuses = (call, code) => expect(call).rejects.toMatchObject({ code });
  for (const ids of ['A', [1], ['nul \0'], ['\ud800']]) {
    await refuses(cache.invalidateOnCommit(client, ids as never), 'InvalidArgument');
  }
  await refuses(cache.invalidateOnCommit(['A'] as never, ['A']), 'InvalidArgument');
  await refuses((await open({ readOnly: true })).invalidateOnCommit(client, ['A']), 'ReadOnly');
  await refuses((await freshCache()).cache.invalidateOnCommit(client, ['A']), 'Misconfigured');
  await cache.invalidateOnCommit(client, []);
  expect((await client.query('COMMIT')).command).toBe('COMMIT');
  expect(await waiting(name)).toBe(0);
  await refuses(sql(url, "SELECT varve.varve_invalidate(NULL, '{A}')"), '22023');

  // A client of another database is refused, whether or not that one has a store of its own.
  const elsewhere = await createServers();
  onTestFinished(() => elsewhere.drop());
  const stranger = { query: (text, values) => sql(elsewhere.consensus, text, values).then((rows) => ({ rows })) };
  await refuses(cache.invalidateOnCommit(stranger, ['A']), 'Misconfigured');
  await (await connect({ consensus: elsewhere.consensus, blob })).close();
  await refuses(cache.invalidateOnCommit(stranger, ['A']), 'Misconfigured');
});
