import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { buffer } from 'node:stream/consumers';
import { onTestFinished, vi } from 'vitest';
import { openS3BlobStore } from '../../packages/shard/src/blob/s3/store.ts';

type Answer = (response: ServerResponse, request: IncomingMessage) => unknown;

/** Replaces the AWS variables for one test, with keys that no message may show. */
export function stubAwsEnvironment(): void {
  for (const name of Object.keys(process.env)) if (name.startsWith('AWS_')) vi.stubEnv(name, undefined);
  vi.stubEnv('AWS_EC2_METADATA_DISABLED', 'true');
  vi.stubEnv('AWS_CONFIG_FILE', '/dev/null');
  vi.stubEnv('AWS_SHARED_CREDENTIALS_FILE', '/dev/null');
  vi.stubEnv('AWS_ACCESS_KEY_ID', 'hunter2-id');
  vi.stubEnv('AWS_SECRET_ACCESS_KEY', 'hunter2-secret');
  onTestFinished(() => void vi.unstubAllEnvs());
}

/** An HTTP server on loopback, for the length of one test. */
export async function serve(answer: Answer) {
  const requests: { url?: string; headers: IncomingMessage['headers']; body: Buffer }[] = [];
  const server = createServer(async (request, response) => {
    requests.push({ url: request.url, headers: request.headers, body: await buffer(request) });
    answer(response, request);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  return { requests, endpoint: `http://localhost:${(server.address() as AddressInfo).port}` };
}

/** A server that does what a real one will not do on demand, and a store that points at it. Replies have an ETag. */
export async function mock(answer: Answer, url = 's3://bucket/p') {
  const server = await serve((response, request) => answer(response.setHeader('etag', '"tag"'), request));
  vi.stubEnv('AWS_ENDPOINT_URL_S3', server.endpoint);
  const store = openS3BlobStore(url, { attemptTimeoutMs: 30_000 });
  onTestFinished(() => store.close());
  return { store, ...server };
}

export function refuse(response: ServerResponse, status: number, code: string, message = 'm'): void {
  response.writeHead(status).end(`<Error><Code>${code}</Code><Message>${message}</Message></Error>`);
}
