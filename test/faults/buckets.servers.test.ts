// Endpoints that are not S3, and buckets that are not plain ones.
import { randomBytes } from 'node:crypto';
import {
  DeleteObjectCommand,
  PutBucketLifecycleConfigurationCommand,
  PutBucketVersioningCommand,
  PutObjectCommand,
} from '@aws-sdk/client-s3';
import { connect, openCache } from 'varve';
import { afterEach, expect, onTestFinished, test, vi } from 'vitest';
import { CacheAdmin } from '../cli/cache-admin.ts';
import { serve } from '../support/s3-mock.ts';
import { createServers, s3Client } from '../support/servers.ts';

afterEach(() => vi.unstubAllEnvs());

const options = { name: 'plans', generation: 1, onError() {} };

async function site() {
  const servers = await createServers();
  const client = s3Client();
  onTestFinished(async () => {
    client.destroy();
    await servers.drop();
  });
  const where = { consensus: servers.consensus, blob: servers.blob, maintenance: false };
  const write = async (key: string, value: unknown) => {
    await using store = await connect(where);
    await (await openCache(store, options)).set(key, value);
  };
  const keys = async () => {
    await using store = await connect(where);
    return [...(await openCache(store, options)).keys()].sort();
  };
  await write('small', 1);
  const cli = new CacheAdmin({ VARVE_CONSENSUS: servers.consensus, VARVE_BLOB: servers.blob });
  return { bucket: servers.bucket, client, cli, write, keys };
}

test.each([
  ['a sign-in page', { 'content-type': 'text/html' }, '<html>Please sign in</html>', 'Misconfigured'],
  // Each of these replies could be S3's, so only the marker tells.
  ['an empty file', { etag: '"5f-0"' }, '', 'StoreMismatch'],
  ["another shard's marker", { etag: '"5f-11"' }, '{"shard":"other"}', 'StoreMismatch'],
])('where every reply is %s, nothing is acknowledged and nothing is called damage', async (_, headers, body, code) => {
  const { write, keys } = await site();
  const { endpoint } = await serve((response) => response.writeHead(200, headers).end(body));
  vi.stubEnv('AWS_ENDPOINT_URL_S3', endpoint);
  await expect(write('lost', randomBytes(200_000))).rejects.toMatchObject({ code });
  vi.unstubAllEnvs();
  await write('large', randomBytes(200_000));
  vi.stubEnv('AWS_ENDPOINT_URL_S3', endpoint);
  await expect(keys()).rejects.toMatchObject({ code });
  vi.unstubAllEnvs();
  expect(await keys()).toEqual(['large', 'small']);
});

test('a marker with other content refuses a write', async () => {
  const { bucket, client, write } = await site();
  const [{ key }] = await bucket.objects();
  await client.send(new PutObjectCommand({ Bucket: bucket.name, Key: key, Body: 'null' }));
  await expect(write('large', randomBytes(200_000))).rejects.toThrow("something other than the shard's marker");
  expect(await bucket.objects()).toHaveLength(1);
});

test('inspect warns of a versioned bucket until a rule expires its old versions', async () => {
  const { bucket, client, cli } = await site();
  const Bucket = bucket.name;
  const expire = (Prefix: string) => {
    const rule = { ID: 'r', Filter: { Prefix }, NoncurrentVersionExpiration: { NoncurrentDays: 1 } };
    const LifecycleConfiguration = { Rules: [{ ...rule, Status: 'Enabled' as const }] };
    return client.send(new PutBucketLifecycleConfigurationCommand({ Bucket, LifecycleConfiguration }));
  };
  const inspection = () => cli.run('inspect plans --timeout 100');
  await client.send(new PutBucketVersioningCommand({ Bucket, VersioningConfiguration: { Status: 'Enabled' } }));
  await expire('elsewhere/');
  expect(await inspection()).toMatchObject({ code: 0, stdout: expect.stringContaining('The bucket is versioned') });
  await expire('');
  expect(await inspection()).toMatchObject({ code: 0, stdout: expect.not.stringContaining('versioned') });
  // A plain delete would leave a delete marker, and the bucket could not be dropped.
  const [{ key }] = await bucket.objects();
  await client.send(new DeleteObjectCommand({ Bucket, Key: key, VersionId: 'null' }));
});
