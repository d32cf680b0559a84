import type { ServerResponse } from 'node:http';
import { beforeEach, expect, test } from 'vitest';
import { mock, stubAwsEnvironment } from '../../../../../test/support/s3-mock.ts';
import type { BlobStore } from '../blob-store.ts';

beforeEach(stubAwsEnvironment);

const PAGE = '<html><body>Please sign in</body></html>';
const html = { 'content-type': 'text/html' };

const everyCall = (store: BlobStore) =>
  Promise.allSettled([
    store.get('f/a'),
    store.get('f/a', { offset: 500, length: 10 }),
    store.put('f/a', Buffer.from('a')),
    store.list('f/'),
    store.delete(['f/a']),
  ]);

function send(response: ServerResponse, status: number, headers: object, body: string) {
  response.removeHeader('etag');
  response.writeHead(status, { ...headers }).end(body);
}

test.each([
  ['a sign-in page', 200, html, PAGE],
  ["a web server's page, with an ETag", 200, { ...html, etag: '"5f-28"' }, PAGE],
  ['a web site that S3 itself serves', 200, { ...html, etag: '"d41d"', 'x-amz-request-id': '1' }, PAGE],
  ["a framework's JSON", 200, { 'content-type': 'application/json', etag: 'W/"b"' }, '{"ok":true}'],
  ['an empty 200', 200, {}, ''],
  ['a 204', 204, {}, ''],
  ['a redirect to a sign-in page', 302, { location: '/sign-in' }, ''],
  ['a 404 page', 404, html, PAGE],
  ['a 416 page', 416, html, PAGE],
])('%s is no blob, no absence, no receipt and no listing', async (_, status, headers, body) => {
  const { store } = await mock((response) => send(response, status, headers, body));
  const reason = { code: 'Misconfigured', message: expect.stringContaining('any proxy on the way') };
  expect(await everyCall(store)).toMatchObject(Array(5).fill({ reason }));
});

test.each([200, 403, 404])('a page with status %i from an endpoint that has worked is tried again', async (status) => {
  const { store, requests } = await mock((response) =>
    requests.length === 1 ? response.end() : send(response, status, html, PAGE),
  );
  await store.put('f/a', Buffer.from('a'));
  expect(await everyCall(store)).toMatchObject(Array(5).fill({ reason: { code: 'Unavailable' } }));
});

test.each([
  ['another document', '<ListAllMyBucketsResult><Buckets/></ListAllMyBucketsResult>'],
  ['half a listing', '<ListBucketResult><Contents><Key>p/f/a</Key></Contents>'],
])('%s is no listing', async (_, body) => {
  const { store } = await mock((response) => response.end(body));
  await expect(store.list('f/')).rejects.toThrow('not one that S3 gives');
});

test('an error inside a 200 is that error', async () => {
  const { store } = await mock((response) => response.end('<Error><Code>InternalError</Code></Error>'));
  const reason = { code: 'Unavailable', message: expect.stringContaining('InternalError') };
  expect((await everyCall(store)).slice(2)).toMatchObject(Array(3).fill({ reason }));
});

test('what compatible servers send is accepted', async () => {
  const namespace = 'xmlns="http://s3.amazonaws.com/doc/2006-03-01/"';
  const replies: [object, string][] = [
    [{ ...html, etag: '"d41d"' }, ''],
    [{ etag: 'W/"d41d"', 'x-amz-request-id': '1' }, ''],
    // The direct request takes only a 204 for a delete, and leaves any other reply to the SDK's client.
    [{}, ''],
    [{}, `<?xml version="1.0" encoding="UTF-8"?>\n<DeleteResult ${namespace} />\n`],
    [{}, `<?xml version='1.0'?><ListBucketResult ${namespace}><Name>bucket</Name></ListBucketResult>`],
  ];
  const { store, requests } = await mock((response) => send(response, 200, ...replies[requests.length - 1]));
  await store.put('f/a', Buffer.from('a'));
  await store.put('f/a', Buffer.from('a'));
  await store.delete(['f/a']);
  expect(await store.list('f/')).toEqual([]);
});
