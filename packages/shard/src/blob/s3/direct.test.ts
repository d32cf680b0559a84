import { createHash } from 'node:crypto';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import http from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { GetObjectCommand, S3Client } from '@aws-sdk/client-s3';
import { beforeEach, expect, onTestFinished, test, vi } from 'vitest';
import { mock, refuse, serve, stubAwsEnvironment } from '../../../../../test/support/s3-mock.ts';
import { createClient } from './client.ts';
import { plainAddress } from './direct.ts';

beforeEach(stubAwsEnvironment);

/** Only the SDK's client sends this header. */
const senders = (requests: { headers: object }[]) =>
  requests.map(({ headers }) => ('amz-sdk-invocation-id' in headers ? 'client' : 'direct'));

/** The URL that the SDK's client would ask for. It sends nothing. */
async function clientsUrl(Bucket: string): Promise<string> {
  const client = await createClient(S3Client);
  const stop = ({ request }: { request: unknown }) => Promise.reject(request);
  client.middlewareStack.add(() => stop, { step: 'build', priority: 'low' });
  const { protocol, hostname, port, path } = await client
    .send(new GetObjectCommand({ Bucket, Key: 'k' }))
    .catch((request) => request);
  return `${protocol}//${hostname}${port ? `:${port}` : ''}${path}`;
}

test.each([
  { AWS_REGION: 'us-east-1' },
  { AWS_REGION: 'ap-southeast-2', AWS_LAMBDA_FUNCTION_NAME: 'f' },
  { AWS_ENDPOINT_URL: 'http://127.0.0.1:9/' },
  { AWS_ENDPOINT_URL: 'http://127.0.0.1:9', AWS_ENDPOINT_URL_S3: 'https://localhost', AWS_REGION: 'auto' },
])("the address under %o is the client's", async (env) => {
  for (const [name, value] of Object.entries(env)) vi.stubEnv(name, value);
  expect(`${plainAddress('my-bucket', process.env)?.url}k`).toBe(await clientsUrl('my-bucket'));
});

test.each([
  ['my.bucket', {}],
  ['fast--use1-az4--x-s3', {}],
  ['bucket', { AWS_REGION: undefined }],
  ['bucket', { AWS_REGION: 'cn-north-1' }],
  ['bucket', { AWS_REGION: 'us-gov-west-1' }],
  ['bucket', { AWS_PROFILE: 'other' }],
  ['bucket', { AWS_USE_FIPS_ENDPOINT: 'true' }],
  ['bucket', { AWS_SOMETHING_NEW: 'true' }],
  ['bucket', { AWS_ENDPOINT_URL: 'http://localhost/path' }],
])('%s under %o is left to the client', (bucket, env) => {
  expect(plainAddress(bucket, { AWS_REGION: 'eu-west-1', ...env })).toBeUndefined();
});

test('reads are direct until an unusual reply, which the client asks for again', async () => {
  const { store, requests } = await mock((response, { url }) =>
    url?.includes('absent') ? refuse(response, 404, 'NoSuchKey') : response.end('abc'),
  );
  vi.stubEnv('AWS_SESSION_TOKEN', 'token');
  expect((await store.get('f/a', { offset: 1, length: 2 }))?.join('')).toBe('bc');
  expect(requests[0].headers).toMatchObject({ range: 'bytes=1-2', 'x-amz-security-token': 'token' });
  expect(await store.get('f/absent')).toBeUndefined();
  await store.get('f/a');
  expect(senders(requests)).toEqual(['direct', 'direct', 'client', 'client']);
});

test('small writes and deletes are direct, and one that is not plainly confirmed is sent again by the client', async () => {
  const { store, requests } = await mock((response, { url, method }) => {
    if (method === 'POST') return response.end('<DeleteResult/>');
    // A web server that is not S3 answers 204 too, but without a request id.
    if (!url?.includes('doubtful')) response.setHeader('x-amz-request-id', '1');
    response.writeHead(method === 'DELETE' ? 204 : 200).end();
  });
  await store.put('f/a', Buffer.from('abc'));
  await store.delete(['f/a', 'f/b']);
  await store.delete(['f/doubtful']);
  expect(senders(requests)).toEqual(['direct', 'direct', 'direct', 'direct', 'client']);
  expect(requests[0].headers['x-amz-content-sha256']).toBe(createHash('sha256').update('abc').digest('hex'));
});

test("a direct read uses a role's credentials", async () => {
  const keys = { AccessKeyId: 'role', SecretAccessKey: 's', Token: 't', Expiration: '2999-01-01T00:00:00Z' };
  const agent = await serve((response) => response.end(JSON.stringify(keys)));
  const { store, requests } = await mock((response) => response.end('abc'));
  vi.stubEnv('AWS_ACCESS_KEY_ID', undefined);
  vi.stubEnv('AWS_CONTAINER_CREDENTIALS_FULL_URI', agent.endpoint);
  await Promise.all([store.get('f/a'), store.get('f/b')]);
  expect(senders(requests)).toEqual(['direct', 'direct']);
  expect(requests[0].headers.authorization).toContain('Credential=role/');
  expect(agent.requests).toHaveLength(1);
});

test('a shared config file is left to the client', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'varve-aws-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  writeFileSync(join(folder, 'config'), '[default]\nregion = eu-north-1\n');
  vi.stubEnv('AWS_CONFIG_FILE', join(folder, 'config'));
  const { store, requests } = await mock((response) => response.end('abc'));
  await store.get('f/a');
  expect(senders(requests)).toEqual(['client']);
  expect(requests[0].headers.authorization).toContain('/eu-north-1/s3/');
});

test("the proxy variables of Node's global agent go to the client's agent", async () => {
  // No variable is set, so that a Node which knows this option still reaches the mock.
  const proxyEnv = {};
  const { options } = http.globalAgent as unknown as { options: { proxyEnv?: object } };
  options.proxyEnv = proxyEnv;
  onTestFinished(() => void delete options.proxyEnv);
  const addRequest = vi.spyOn(http.Agent.prototype as unknown as { addRequest(): void }, 'addRequest');
  onTestFinished(() => addRequest.mockRestore());
  const { store, requests } = await mock((response) => response.end('abc'));
  await store.get('f/a');
  expect(senders(requests)).toEqual(['client']);
  expect((addRequest.mock.contexts[0] as { options: typeof options }).options.proxyEnv).toBe(proxyEnv);
});
