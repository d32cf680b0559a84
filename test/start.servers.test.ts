import { execFile } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { promisify } from 'node:util';
import { connect, openCache } from 'varve';
import { expect, onTestFinished, test } from 'vitest';
import { createServers } from './support/servers.ts';

test('a new process reads a small cache from S3 without loading the SDK or an addon', async () => {
  const { consensus, blob, bucket, drop } = await createServers();
  onTestFinished(drop);
  const value = randomBytes(100_000).toString('hex').repeat(2);
  await using store = await connect({ consensus, blob });
  await (await openCache(store, { name: 'plans', generation: 1 })).set('key', value);
  expect((await bucket.objects()).filter(({ key }) => key.endsWith('.part'))).toHaveLength(1);

  const program = `
    import { createRequire } from 'node:module';
    import { connect, openCache } from '${new URL('../dist/index.js', import.meta.url)}';
    const store = await connect(${JSON.stringify({ consensus, blob })});
    const value = (await openCache(store, { name: 'plans', generation: 1 })).get('key');
    console.log(JSON.stringify({ value, files: Object.keys(createRequire(process.execPath).cache) }));
    await store.close();`;
  const { stdout } = await promisify(execFile)(process.execPath, ['--input-type=module', '--eval', program]);
  const seen: { value: string; files: string[] } = JSON.parse(stdout);
  expect(seen.value === value).toBe(true);
  expect(seen.files).toContainEqual(expect.stringContaining('/pg/'));
  expect(
    seen.files.filter((file) => /@aws-sdk|@smithy|lz4|libsql/.test(file.split('node_modules').at(-1) ?? '')),
  ).toEqual([]);
});
