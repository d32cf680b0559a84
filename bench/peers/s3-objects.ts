import { GetObjectCommand, PutObjectCommand, S3Client } from '@aws-sdk/client-s3';
import pLimit from 'p-limit';
import type { PlanEntry } from '../plans.ts';
import { type Loaded, loadedFrom, type Peer, type Place } from './peer.ts';

const REQUESTS_AT_ONCE = 50;

function s3Client(): S3Client {
  const checksums = 'WHEN_REQUIRED';
  return new S3Client({
    forcePathStyle: true,
    requestChecksumCalculation: checksums,
    responseChecksumValidation: checksums,
  });
}

export function s3Objects({ blob }: Place): Peer {
  const Bucket = new URL(blob).host;
  return {
    name: 'S3 object a key',
    async write(generation: number, entries: readonly PlanEntry[]): Promise<() => Promise<void>> {
      const client = s3Client();
      await pLimit(REQUESTS_AT_ONCE).map(entries, ({ key, value }) =>
        client.send(new PutObjectCommand({ Bucket, Key: `objects/${generation}/${key}`, Body: JSON.stringify(value) })),
      );
      return async (): Promise<void> => client.destroy();
    },
    async load(generation: number, keys: readonly string[]): Promise<Loaded> {
      const client = s3Client();
      const texts = await pLimit(REQUESTS_AT_ONCE).map(keys, async (key): Promise<[string, string]> => {
        const { Body } = await client.send(new GetObjectCommand({ Bucket, Key: `objects/${generation}/${key}` }));
        return [key, (await Body?.transformToString()) ?? ''];
      });
      return loadedFrom(new Map(texts), keys, async () => client.destroy());
    },
  };
}
