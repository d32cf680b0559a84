import type { S3Client, S3ClientConfig } from '@aws-sdk/client-s3';
import { proxyEnvOf, readSharedFiles } from './settings.ts';

/** A client of Varve's own, set up from the SDK's usual environment. */
export async function createClient(Client: typeof S3Client): Promise<S3Client> {
  const settings: S3ClientConfig = {
    // The caller retries, within its own deadline.
    maxAttempts: 1,
    // Parts carry checksums of their own.
    responseChecksumValidation: 'WHEN_REQUIRED',
    // `Expect: 100-continue` costs a large upload a new connection and a round trip.
    expectContinueHeader: false,
    requestHandler: await agentsWithProxy(),
  };
  const client = new Client({ ...settings, followRegionRedirects: true });
  if (!(await hasCustomEndpoint(client))) return client;
  const region = (await mayHaveRegion()) ? await client.config.region().catch(() => undefined) : undefined;
  client.destroy();
  return new Client({
    ...settings,
    region: region ?? 'us-east-1',
    forcePathStyle: true,
    // Several compatible servers refuse the SDK's default CRC. The signature covers the body's SHA-256 anyway.
    requestChecksumCalculation: 'WHEN_REQUIRED',
  });
}

/** Asks the SDK, which also looks in profiles. The SDK's function is not public, so the variables are a fallback. */
async function hasCustomEndpoint(client: S3Client): Promise<boolean> {
  const { serviceConfiguredEndpoint } = client.config as { serviceConfiguredEndpoint?: () => Promise<unknown> };
  if (serviceConfiguredEndpoint) return Boolean(await serviceConfiguredEndpoint());
  return Boolean(process.env.AWS_ENDPOINT_URL_S3 || process.env.AWS_ENDPOINT_URL);
}

/** Where no region is set the SDK asks EC2's metadata service, which off EC2 delays the first request. */
async function mayHaveRegion(): Promise<boolean> {
  return Boolean(process.env.AWS_REGION) || /^\s*region\s*=/m.test(await readSharedFiles());
}

/** The SDK makes agents of its own, which would bypass the proxy that Node was told to use. */
async function agentsWithProxy(): Promise<S3ClientConfig['requestHandler']> {
  const transports = await Promise.all([import('node:http'), import('node:https')]);
  const [plain, secure] = transports.map((transport) => proxyEnvOf(transport.default.globalAgent));
  return plain || secure ? { httpAgent: { proxyEnv: plain }, httpsAgent: { proxyEnv: secure } } : undefined;
}
