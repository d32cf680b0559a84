import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { openCache } from 'varve';
import { expect, onTestFinished, test } from 'vitest';
import { blobRows } from '../faults/references.ts';
import { postgresBackend, serverBackend } from '../support/backends.ts';
import { CacheAdmin, deploy, planOf, smallParts } from './cache-admin.ts';
import { testBlobCommands } from './commands.ts';

async function postgresSite() {
  const backend = await postgresBackend();
  onTestFinished(() => backend.dispose());
  const { url } = backend.database;
  return {
    backend,
    store: await backend.open({ maintenance: false, tuning: smallParts }),
    cli: new CacheAdmin({ VARVE_CONSENSUS: url, VARVE_BLOB: 'postgres' }),
    parts: async () => (await blobRows(url)).filter((name) => name.endsWith('.part')),
  };
}

testBlobCommands(postgresSite);

test('export and import move a cache to S3 and back', async () => {
  const [here, there] = await Promise.all([postgresSite(), serverBackend()]);
  onTestFinished(there.dispose);
  const onS3 = new CacheAdmin({ VARVE_CONSENSUS: there.servers.consensus, VARVE_BLOB: there.servers.blob });
  await deploy(here.store, ['v1'], { entries: 400 });
  await onS3.run('import plans', (await here.cli.run('export plans')).stdout);
  expect((await there.servers.bucket.objects()).length).toBeGreaterThan(1);
  await here.store.drop('plans');
  expect(await here.parts()).toEqual([]);

  await here.cli.run('import plans --blob postgres', (await onS3.run('export plans')).stdout);
  const cache = await openCache(here.store, { name: 'plans', generation: 'v1' });
  expect([cache.size, cache.get('u399')]).toEqual([400, planOf('v1', 399)]);
  expect(await here.parts()).not.toEqual([]);
});

test('writing and reading parts loads nothing of AWS, as it does with a bucket', async () => {
  const { servers, dispose } = await serverBackend();
  onTestFinished(dispose);
  const script = `
    import { randomBytes } from 'node:crypto';
    import { Session } from 'node:inspector';
    import { connect, openCache } from ${JSON.stringify(new URL('../../dist/index.js', import.meta.url))};
    const [consensus, blob] = process.argv.slice(1);
    const store = await connect({ consensus, blob });
    await (await openCache(store, { name: blob, generation: 1 })).set('a', randomBytes(100_000));
    await openCache(store, { name: blob, generation: 1 });
    await store.close();
    const session = new Session();
    session.connect();
    session.on('Debugger.scriptParsed', ({ params }) => console.log(params.url));
    session.post('Debugger.enable');`;
  const [alone, withBucket] = await Promise.all(
    ['postgres', servers.blob].map(async (blob) => {
      const args = ['--input-type=module', '--eval', script, servers.consensus, blob];
      return (await promisify(execFile)(process.execPath, args)).stdout;
    }),
  );
  const OF_AWS = /@aws|@smithy|dist\/direct-/;
  expect(withBucket).toMatch(OF_AWS);
  expect(alone).toContain('dist/index.js');
  expect(alone).not.toMatch(OF_AWS);
});
