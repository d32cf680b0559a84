import { createHash, randomBytes } from 'node:crypto';
import { Readable } from 'node:stream';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { S3Client } from '@aws-sdk/client-s3';
import { afterEach, beforeEach, expect, onTestFinished, test, vi } from 'vitest';
import { mock, refuse, stubAwsEnvironment } from '../../../../../test/support/s3-mock.ts';
import { getWhole } from '../conformance.ts';
import { openS3BlobStore } from './store.ts';

const options = { attemptTimeoutMs: 30_000 };
const bytes = randomBytes(300_000);

beforeEach(stubAwsEnvironment);
afterEach(() => vi.useRealTimers());

test('on a custom endpoint: path style, us-east-1, a signed body and no CRC', async () => {
  const { store, requests } = await mock((response) => response.end());
  const large = randomBytes(3_000_000);
  await store.put('f/a', large);
  const [{ url, headers, body }] = requests;
  expect(url).toMatch(/^\/bucket\/p\/f\/a/);
  expect(headers.authorization).toContain('/us-east-1/s3/');
  expect(headers['x-amz-content-sha256']).toBe(createHash('sha256').update(large).digest('hex'));
  expect(Object.keys(headers).join()).not.toMatch(/checksum|expect|transfer-encoding/);
  expect(body.equals(large)).toBe(true);
});

test("a caller's client can retry a large upload", async () => {
  const { endpoint, requests } = await mock((response) => response.writeHead(requests.length < 2 ? 500 : 200).end());
  const client = new S3Client({ endpoint, region: 'us-east-1', forcePathStyle: true });
  onTestFinished(() => client.destroy());
  await openS3BlobStore({ client, bucket: 'bucket' }, options).put('f/a', bytes);
  expect(requests.map(({ body }) => body.equals(bytes))).toEqual([true, true]);
});

test('deletes 1,000 keys at a time, with Content-MD5 in place of a CRC', async () => {
  const { store, requests } = await mock((response) => response.end('<DeleteResult/>'));
  await store.delete(Array.from({ length: 2001 }, (_, index) => `f/${index}`));
  expect(requests.map(({ body }) => String(body).match(/<Key>/g)?.length)).toEqual([1000, 1000, 1]);
  for (const { headers, body } of requests) {
    expect(headers['content-md5']).toBe(createHash('md5').update(body).digest('base64'));
    expect(Object.keys(headers).join()).not.toContain('checksum');
  }
});

test.each([
  ['AccessDenied', 'AccessDenied'],
  ['InternalError', 'Unavailable'],
])('a key that a 200 reports as %s fails the delete', async (reported, code) => {
  const errors = ['NoSuchKey', reported].map((name) => `<Error><Key>p/f/a</Key><Code>${name}</Code></Error>`);
  const { store } = await mock((response) => response.end(`<DeleteResult>${errors.join('')}</DeleteResult>`));
  await expect(store.delete(['f/a', 'f/b'])).rejects.toMatchObject({ code });
});

test('a listing goes on past an empty page, and fails where it cannot go on', async () => {
  const pages = [
    '<IsTruncated>true</IsTruncated><NextContinuationToken>more</NextContinuationToken>',
    '<IsTruncated>false</IsTruncated><Contents><Key>p/f/a</Key><Size>7</Size></Contents>',
    '<IsTruncated>true</IsTruncated>',
  ];
  const { store, requests } = await mock((response) =>
    response.end(`<ListBucketResult>${pages.shift()}</ListBucketResult>`),
  );
  expect(await store.list('f/')).toEqual([{ name: 'f/a', bytes: 7 }]);
  expect(requests[1].url).toContain('continuation-token=more');
  await expect(store.list('f/')).rejects.toMatchObject({ code: 'Unavailable' });
});

test('lists whole folders, as a directory bucket demands', async () => {
  const contents = ['a-1', 'b-1'].map((file) => `<Contents><Key>p/f/${file}</Key><Size>7</Size></Contents>`);
  const { store, requests } = await mock((response) =>
    response.end(`<ListBucketResult>${contents.join('')}</ListBucketResult>`),
  );
  expect(await store.list('f/a')).toEqual([{ name: 'f/a-1', bytes: 7 }]);
  expect(new URLSearchParams(requests[0].url).get('prefix')).toBe('p/f/');
});

test('a bucket that may not be asked about versioning gives no warning, and no error', async () => {
  const { store, requests } = await mock((response) => refuse(response, 403, 'AccessDenied'));
  expect(await store.keepsDeleted?.()).toBe(false);
  expect(requests[0].url).toContain('versioning');
});

test.each(['content-length', 'chunked'])('a server that ignores Range gives the right bytes (%s)', async (framing) => {
  const { store } = await mock((response) =>
    response.writeHead(200, framing === 'chunked' ? {} : { 'content-length': bytes.length }).end(bytes),
  );
  // More requests than the client has sockets, so that an unread body would show.
  for (let offset = 0; offset < 330_000; offset += 5500) {
    const read = await getWhole(store, 'f/a', { offset, length: 70_000 });
    expect(read?.equals(bytes.subarray(offset, offset + 70_000))).toBe(true);
  }
  expect((await getWhole(store, 'f/a'))?.equals(bytes)).toBe(true);
});

test.each([
  ['bytes 11-20/100', 10],
  ['bytes 10-14/100', 5],
  ['bytes 10-19/100', 5],
  ['nonsense', 10],
])('Content-Range %s with %i bytes is not taken for bytes 10 to 19', async (range, size) => {
  const { store } = await mock((response) => response.writeHead(206, { 'content-range': range }).end('x'.repeat(size)));
  await expect(store.get('f/a', { offset: 10, length: 10 })).rejects.toMatchObject({ code: 'Unavailable' });
});

test('a slow download is not cut while it makes progress', async () => {
  const Body = new Readable({ read() {} });
  const client = { send: async () => ({ Body, ContentLength: 4, $metadata: {} }) };
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
  const read = openS3BlobStore({ client, bucket: 'bucket' }, options).get('f/a');
  while (!Body.readableFlowing) await nextTurn();
  for (const text of ['a', 'b', 'c', 'd', null]) {
    vi.advanceTimersByTime(options.attemptTimeoutMs - 1);
    Body.push(text);
    await nextTurn();
  }
  expect((await read)?.join('')).toBe('abcd');
});

test.each([
  'http://127.0.0.1/bucket',
  's3://',
  's3://id:hunter2@bucket',
  's3://bucket?secret=hunter2',
  's3://bucket/a/../b',
  's3://bucket//a',
  's3://bucket/a\nb',
  `s3://bucket/${'a'.repeat(1000)}`,
])('refuses a malformed location (%#)', (url) => {
  expect(() => openS3BlobStore(url, options)).toThrow(
    expect.objectContaining({ code: 'InvalidArgument', message: expect.not.stringContaining('hunter2') }),
  );
});
