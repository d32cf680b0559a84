import { inspect } from 'node:util';
import { S3Client } from '@aws-sdk/client-s3';
import { beforeEach, expect, onTestFinished, test, vi } from 'vitest';
import { mock, refuse, serve, stubAwsEnvironment } from '../../../../../test/support/s3-mock.ts';
import { openS3BlobStore } from './store.ts';

beforeEach(stubAwsEnvironment);

const bytes = Buffer.from('a');

test.each([
  [400, 'RequestTimeout', 'Unavailable', 'try again'],
  [400, 'RequestTimeoutException', 'Unavailable', 'try again'],
  [400, 'RequestError', 'Unavailable', 'try again'],
  [400, 'Throttling', 'Unavailable', 'try again'],
  [400, 'KMS.ThrottlingException', 'Unavailable', 'try again'],
  [400, 'PriorRequestNotComplete', 'Unavailable', 'try again'],
  [400, 'SlowDownWrite', 'Unavailable', 'try again'],
  [403, 'RequestLimitExceeded', 'Unavailable', 'try again'],
  [403, 'RequestTimeTooSkewed', 'Unavailable', 'clock'],
  [429, 'TooManyRequests', 'Unavailable', 'try again'],
  [499, 'ClientDisconnected', 'Unavailable', 'try again'],
  [500, 'InternalError', 'Unavailable', 'try again'],
  [520, 'OriginError', 'Unavailable', 'try again'],
  [403, 'SignatureDoesNotMatch', 'AccessDenied', 'typo'],
  [403, 'AccessDenied', 'AccessDenied', 's3:PutObject'],
  [400, 'ExpiredToken', 'AccessDenied', 'renew'],
  [403, 'InvalidObjectState', 'AccessDenied', 'restore the archived object'],
  [400, 'KMS.AccessDeniedException', 'AccessDenied', 'kms:Decrypt'],
  [400, 'KMS.DisabledException', 'Misconfigured', "enable the bucket's KMS key"],
  [301, 'PermanentRedirect', 'Misconfigured', 'AWS_REGION'],
  [400, 'AuthorizationHeaderMalformed', 'Misconfigured', 'AWS_REGION'],
  [400, 'InvalidRequest', 'Misconfigured', "the bucket's settings"],
  [407, 'ProxyLogin', 'Misconfigured', "proxy's user"],
  [413, 'TooLarge', 'Misconfigured', "proxy's limit"],
  [501, 'NotImplemented', 'Misconfigured', 'S3 API'],
  [507, 'XMinioStorageFull', 'StorageFull', 'free space'],
])('%i %s is %s, with its remedy and without what the server echoed', async (status, name, code, remedy) => {
  const { store, requests } = await mock((response, { headers }) =>
    refuse(response, status, name, headers.authorization),
  );
  const errors = [await store.get('f/a').catch((thrown) => thrown), await store.put('f/a', bytes).catch((e) => e)];
  for (const error of errors) {
    expect(error).toMatchObject({ code, message: expect.stringContaining(name) });
    expect(error.message).toContain(remedy);
    expect(error.message.includes('AWS_REGION')).toBe(remedy === 'AWS_REGION');
    expect(inspect(error, { depth: null, showHidden: true })).not.toMatch(/hunter2|Signature=/);
  }
  // The direct read, the client's read and the write. The client does not retry by itself.
  expect(requests).toHaveLength(3);
});

test('a denial that names KMS asks for the rights to the key', async () => {
  const message = 'User is not authorized to perform: kms:GenerateDataKey';
  const { store } = await mock((response) => refuse(response, 403, 'AccessDenied', message));
  await expect(store.put('f/a', bytes)).rejects.toThrow('allow kms:GenerateDataKey');
});

test('no credentials is AccessDenied', async () => {
  const { store } = await mock((response) => response.end());
  vi.stubEnv('AWS_ACCESS_KEY_ID', undefined);
  await expect(store.get('f/a')).rejects.toMatchObject({ code: 'AccessDenied' });
});

async function credentialsAgent() {
  const state = { isAway: false };
  const { endpoint, requests } = await serve((response) => {
    const Expiration = new Date(Date.now() + 3_600_000).toISOString();
    const keys = { AccessKeyId: `id${requests.length}`, SecretAccessKey: 'hunter2', Token: 'token', Expiration };
    response.writeHead(state.isAway ? 503 : 200).end(JSON.stringify(keys));
  });
  vi.stubEnv('AWS_ACCESS_KEY_ID', undefined);
  vi.stubEnv('AWS_CONTAINER_CREDENTIALS_FULL_URI', endpoint);
  return state;
}

test('a credentials agent that is away is tried again', { timeout: 30_000 }, async () => {
  const agent = await credentialsAgent();
  const { store } = await mock((response) => response.end('a'));
  agent.isAway = true;
  const failure = { code: 'Unavailable', message: expect.stringContaining('credentials agent') };
  await expect(store.get('f/a')).rejects.toMatchObject(failure);
  agent.isAway = false;
  expect(await store.get('f/a')).toEqual([bytes]);
});

test("an agent's token that has expired is tried again, with a new one", async () => {
  await credentialsAgent();
  // The direct request has the first token, and the SDK's client the second.
  const { store, requests } = await mock((response, { headers }) =>
    /=id[12]\//.test(`${headers.authorization}`) ? refuse(response, 400, 'ExpiredToken') : response.end(),
  );
  await expect(store.put('f/a', bytes)).rejects.toMatchObject({ code: 'Unavailable' });
  // The SDK may keep the old token for a moment while it fetches the new one.
  await vi.waitFor(() => store.put('f/a', bytes), { timeout: 20_000 });
  expect(requests.at(-1)?.headers.authorization).toContain('=id3/');
});

test('credentials that worked and then cannot be had are tried again', async () => {
  const { endpoint, requests } = await mock((response) => response.end());
  const credentials = async () => {
    if (requests.length === 0) return { accessKeyId: 'id', secretAccessKey: 'secret', expiration: new Date() };
    throw Object.assign(new Error('Could not load credentials'), { name: 'CredentialsProviderError' });
  };
  const client = new S3Client({ endpoint, region: 'us-east-1', forcePathStyle: true, credentials });
  onTestFinished(() => client.destroy());
  const store = openS3BlobStore({ client, bucket: 'bucket' }, { attemptTimeoutMs: 30_000 });
  await store.put('f/a', bytes);
  await expect(store.put('f/a', bytes)).rejects.toMatchObject({ code: 'Unavailable' });
});

test.each(['not a URL', 'ftp://hunter2@127.0.0.1:99999'])('the endpoint %s is Misconfigured', async (endpoint) => {
  const { store } = await mock((response) => response.end());
  vi.stubEnv('AWS_ENDPOINT_URL_S3', endpoint);
  const error = await store.get('f/a').catch((thrown) => thrown);
  expect(error).toMatchObject({ code: 'Misconfigured' });
  expect(inspect(error, { depth: null, showHidden: true })).not.toContain('hunter2');
});
