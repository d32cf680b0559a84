import { execFileSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { connect, openCache } from 'varve';
import { expect, onTestFinished, test } from 'vitest';
import { readPage } from './release/manual.ts';
import { createDatabase, sql } from './support/servers.ts';

const [READER_GRANTS, WRITER_GRANTS] = /^```sql\n(.*?)^```/ms.exec(readPage('docs/privileges.md'))[1].split('\n\n');

/** A database with a cache in the schema `varve`, whose entry `price` depends on `orders`, and two roles without rights. */
async function newSite() {
  const { url, drop } = await createDatabase();
  const [reader, writer] = ['reader', 'writer'].map((role) => `${role}_${randomBytes(6).toString('hex')}`);
  await sql(url, [reader, writer].map((role) => `CREATE ROLE ${role} LOGIN PASSWORD 'secret'`).join(';'));
  onTestFinished(() => sql(url, `DROP OWNED BY ${reader}, ${writer}; DROP ROLE ${reader}, ${writer}`).then(drop));
  const site = {
    url,
    writer,
    asReader: Object.assign(new URL(url), { username: reader, password: 'secret' }).href,
    asWriter: Object.assign(new URL(url), { username: writer, password: 'secret' }).href,
    errors: [],
    grant: (text: string) => sql(url, text.replaceAll('the_reader', reader).replaceAll('the_writer', writer)),
    async use(options, work = (cache) => cache.get('price')) {
      await using store = await connect({
        consensus: url,
        blob: 'postgres',
        onError: (e) => site.errors.push(e),
        ...options,
      });
      return await work(await openCache(store, { name: 'prices', generation: 1 }));
    },
  };
  await site.use({}, (cache) => cache.set('price', 'old', { dependsOn: ['orders'] }));
  await site.use({}, (cache) => cache.set('large', randomBytes(400_000)));
  return site;
}

const invalidate = (url: string, schema = 'varve') =>
  sql(url, `SELECT ${schema}.varve_invalidate('prices', '{orders}')`);
const sqlIn = ({ message }) => message.slice(message.indexOf('\n'));

function restoreWithoutPrivileges(url: string) {
  const dump = execFileSync('pg_dump', ['--no-acl', '--no-owner', '--clean', '--schema=varve', url]);
  execFileSync('psql', ['--quiet', '--set=ON_ERROR_STOP=1', url], { input: dump, stdio: 'pipe' });
}

test("the manual's grants are enough where PUBLIC may run no function, and the error names what is missing", async () => {
  const site = await newSite();
  await site.grant('REVOKE EXECUTE ON ALL FUNCTIONS IN SCHEMA varve FROM PUBLIC');
  await site.grant(
    'GRANT USAGE ON SCHEMA varve TO the_reader; GRANT SELECT ON ALL TABLES IN SCHEMA varve TO the_reader',
  );
  const refusal = await site.use({ consensus: site.asReader, readOnly: true }).catch((error) => error);
  expect(refusal.code).toBe('AccessDenied');
  for (const name of `${READER_GRANTS}${WRITER_GRANTS}`.match(/varve_\w+/g)) expect(refusal.message).toContain(name);

  await site.grant(READER_GRANTS + WRITER_GRANTS);
  expect(await site.use({ consensus: site.asReader, readOnly: true })).toBe('old');
  await invalidate(site.asWriter);
  await site.use({ consensus: site.asWriter }, async (cache) => {
    await cache.set('large', randomBytes(400_000));
    await cache.compact();
    expect(cache.keys()).toEqual(['large']);
  });
  expect([await sql(site.url, 'SELECT FROM varve.varve_invalidations'), site.errors]).toEqual([[], []]);
  await expect(invalidate(site.asReader)).rejects.toMatchObject({ code: '42501' });
});

test("after a restore without privileges, the owner's connect keeps readers from invalidating", async () => {
  const site = await newSite();
  restoreWithoutPrivileges(site.url);
  await site.grant(READER_GRANTS + WRITER_GRANTS.replace(/GRANT EXECUTE[^;]*;/, ''));
  await Promise.all([1, 2, 3].map(() => site.use({})));
  await expect(invalidate(site.asReader)).rejects.toMatchObject({ code: '42501' });
  await invalidate(site.asWriter);
  expect([await site.use({}), site.errors]).toEqual([undefined, []]);
});

test('after such a restore, a writer that is not the owner works on, and is told what to run', async () => {
  const site = await newSite();
  restoreWithoutPrivileges(site.url);
  await site.grant(READER_GRANTS + WRITER_GRANTS);
  expect([await site.use({ consensus: site.asReader, readOnly: true }), site.errors]).toEqual(['old', []]);
  expect(await site.use({ consensus: site.asWriter })).toBe('old');
  expect(site.errors).toMatchObject([{ code: 'Misconfigured', message: expect.stringContaining('every role') }]);
  await sql(site.url, sqlIn(site.errors.pop()).replace('the_role', site.writer));
  await expect(invalidate(site.asReader)).rejects.toMatchObject({ code: '42501' });
  expect([await site.use({ consensus: site.asWriter }), site.errors]).toEqual(['old', []]);
});

test('a grant to PUBLIC that the owner has made on purpose stays', async () => {
  const site = await newSite();
  await site.grant(`${READER_GRANTS} GRANT EXECUTE ON FUNCTION varve.varve_invalidate TO PUBLIC`);
  expect(await site.use({})).toBe('old');
  await invalidate(site.asReader);
  expect([await site.use({}), site.errors]).toEqual([undefined, []]);
});

test('a renamed schema keeps its invalidations, and shares none with a store that takes its old name', async () => {
  const site = await newSite();
  await site.use({}, (cache) => cache.set('other', 1));
  await sql(site.url, "SELECT varve.varve_invalidate('prices', '{other}')");
  await sql(site.url, 'ALTER SCHEMA varve RENAME TO billing');
  await site.use({}, (cache) => cache.set('price', 'unrelated', { dependsOn: ['orders'] }));
  const keys = () => site.use({ schema: 'billing' }, (cache) => cache.keys().sort());
  expect(await Promise.all([keys(), keys(), keys()])).toEqual(Array(3).fill(['large', 'price']));
  await invalidate(site.url, 'billing');
  expect([await site.use({}), await keys(), site.errors]).toEqual(['unrelated', ['large'], []]);
});

test('a role that cannot repair the functions of a renamed schema is refused, with the SQL that does', async () => {
  const site = await newSite();
  await site.grant(`${READER_GRANTS}${WRITER_GRANTS} ALTER SCHEMA varve RENAME TO billing`);
  const asReader = { schema: 'billing', consensus: site.asReader, readOnly: true };
  const refusal = { code: 'Misconfigured', message: expect.stringContaining('another name of the schema') };
  await expect(site.use(asReader)).rejects.toMatchObject(refusal);
  const error = await site.use({ schema: 'billing', consensus: site.asWriter }).catch((thrown) => thrown);
  expect(error).toMatchObject(refusal);
  await sql(site.url, sqlIn(error));
  expect(await site.use(asReader)).toBe('old');
});
