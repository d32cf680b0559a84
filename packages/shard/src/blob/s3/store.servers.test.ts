import { randomBytes } from 'node:crypto';
import { inspect } from 'node:util';
import { afterAll, afterEach, expect, onTestFinished, test, vi } from 'vitest';
import { startProxy } from '../../../../../test/support/proxy.ts';
import { createBucket, s3Client } from '../../../../../test/support/servers.ts';
import { describeBlobStore, getWhole } from '../conformance.ts';
import { openS3BlobStore } from './store.ts';

const bucket = await createBucket();
const client = s3Client();
afterAll(async () => {
  client.destroy();
  await bucket.drop();
});
afterEach(() => vi.unstubAllEnvs());

const options = { attemptTimeoutMs: 30_000 };
const awkward = 'a b+%20?#&<é>/x';
const direct = openS3BlobStore(bucket.url, options);
const bytes = randomBytes(200_000);

describeBlobStore('S3', openS3BlobStore(`${bucket.url}/${awkward}/`, options));
describeBlobStore("a caller's S3Client", openS3BlobStore({ client, bucket: bucket.name }, options));

function open(url = bucket.url, attemptTimeoutMs = 30_000) {
  const store = openS3BlobStore(url, { attemptTimeoutMs });
  onTestFinished(() => store.close());
  return store;
}

async function throughProxy(attemptTimeoutMs?: number) {
  await direct.put('f/a', bytes);
  const proxy = await startProxy(String(process.env.VARVE_TEST_S3));
  onTestFinished(() => proxy.close());
  vi.stubEnv('AWS_ENDPOINT_URL_S3', proxy.url);
  return { proxy, store: open(bucket.url, attemptTimeoutMs) };
}

test('a prefix is taken literally', async () => {
  await open(`${bucket.url}/${awkward}`).put('f/literal', bytes);
  expect(await bucket.objects()).toContainEqual({ key: `${awkward}/f/literal`, bytes: bytes.length });
});

test('a missing bucket is Misconfigured, and never an absent blob', async () => {
  const store = open(`${bucket.url}-absent`);
  const calls = [store.put('f/a', bytes), store.get('f/a'), store.list('f/'), store.delete(['f/a'])];
  expect(await Promise.allSettled(calls)).toMatchObject(Array(4).fill({ reason: { code: 'Misconfigured' } }));
});

test.each(['AWS_ACCESS_KEY_ID', 'AWS_SECRET_ACCESS_KEY'])('a wrong %s is AccessDenied', async (name) => {
  vi.stubEnv(name, 'hunter2');
  const error = await open()
    .get('f/absent')
    .catch((thrown) => thrown);
  expect(error).toMatchObject({ code: 'AccessDenied' });
  expect(inspect(error, { depth: null, showHidden: true })).not.toContain('hunter2');
});

test.each([0, 50_000])('a reply that stalls after %i bytes is Unavailable, and frees its socket', async (after) => {
  const { proxy, store } = await throughProxy(300);
  void proxy.stallReply(after);
  await expect(store.get('f/a')).rejects.toMatchObject({ code: 'Unavailable' });
  await expect.poll(() => proxy.connections).toBe(0);
});

test('a cut, a reset, a 503 and a refused connection are each Unavailable after one attempt', async () => {
  const { proxy, store } = await throughProxy();
  const unavailable = { code: 'Unavailable' };
  void proxy.cutReply(50_000);
  await expect(store.get('f/a', { offset: 1, length: 100_000 })).rejects.toMatchObject(unavailable);
  void proxy.swallowReply();
  await expect(store.put('f/b', bytes)).rejects.toMatchObject(unavailable);
  void proxy.answer503();
  await expect(store.list('f/')).rejects.toMatchObject({ ...unavailable, cause: { name: 'SlowDown', status: 503 } });
  await proxy.down();
  await expect(store.delete(['f/b'])).rejects.toMatchObject(unavailable);
  await proxy.up();
  expect((await getWhole(store, 'f/a'))?.equals(bytes)).toBe(true);
});

test('a signal ends a stalled body', async () => {
  const { proxy, store } = await throughProxy();
  const controller = new AbortController();
  void proxy.stallReply(50_000).then(() => controller.abort());
  await expect(store.get('f/a', undefined, controller.signal)).rejects.toMatchObject({ code: 'Aborted' });
  await expect.poll(() => proxy.connections).toBe(0);
});

test('successive requests share one connection, which close ends', async () => {
  const { proxy, store } = await throughProxy();
  await store.put('f/b', bytes);
  for (let round = 0; round < 3; round++) {
    await store.get('f/a');
    await store.get('f/absent');
    await store.get('f/a', { offset: 5, length: 100_000 });
    expect(proxy.connections).toBe(1);
  }
  await store.close();
  await expect.poll(() => proxy.connections).toBe(0);
});

test('the server accepts direct reads, which share one connection that close ends', async () => {
  const key = `${awkward}/it's (*!~)`;
  await open(`${bucket.url}/${key}`).put('f/a', bytes);
  const { proxy } = await throughProxy();
  const sent: string[] = [];
  proxy.onRequest = (chunk) => sent.push(`${chunk}`);
  const store = open(`${bucket.url}/${key}`);
  expect((await getWhole(store, 'f/a'))?.equals(bytes)).toBe(true);
  expect(await getWhole(store, 'f/a', { offset: 5, length: 100 })).toEqual(bytes.subarray(5, 105));
  expect(sent).toEqual(Array(2).fill(expect.not.stringContaining('amz-sdk')));
  expect(proxy.connections).toBe(1);
  await store.close();
  await expect.poll(() => proxy.connections).toBe(0);
});
