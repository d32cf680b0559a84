import { execFile } from 'node:child_process';
import { randomBytes, randomInt } from 'node:crypto';
import { mkdtemp } from 'node:fs/promises';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import {
  CreateBucketCommand,
  DeleteBucketCommand,
  DeleteObjectCommand,
  paginateListObjectsV2,
  S3Client,
} from '@aws-sdk/client-s3';
import pg from 'pg';

export interface Database {
  readonly name: string;
  /** A superuser's. */
  readonly url: string;
  drop(): Promise<void>;
}

export interface Bucket {
  readonly name: string;
  /** `s3://name` */
  readonly url: string;
  /** Listed with the SDK, and so independently of the code under test. */
  objects(): Promise<{ key: string; bytes: number }[]>;
  drop(): Promise<void>;
}

export interface Servers {
  /** The database's URL. */
  readonly consensus: string;
  /** The bucket's URL. */
  readonly blob: string;
  readonly database: Database;
  readonly bucket: Bucket;
  drop(): Promise<void>;
}

export interface PrivatePostgres {
  readonly url: string;
  /** Its data directory. */
  readonly data: string;
  /** Stops it cleanly. */
  stop(): Promise<void>;
  /** Stops it in immediate mode. */
  crash(): Promise<void>;
  /** Starts it again, on the same files and port. */
  up(): Promise<void>;
  /** Stops it and removes its files. */
  down(): Promise<void>;
}

function setting(name: string): string {
  const value = process.env[name];
  if (!value) throw new Error(`${name} is not set: run this through scripts/with-servers`);
  return value;
}

/** Runs `text` on a connection of its own, and returns the rows. */
export async function sql<Row = Record<string, unknown>>(
  url: string,
  text: string,
  values?: unknown[],
): Promise<Row[]> {
  const client = new pg.Client(url);
  client.on('error', () => {});
  try {
    await client.connect();
    return (await client.query(text, values)).rows;
  } finally {
    await client.end();
  }
}

/** A new, empty database. */
export async function createDatabase(): Promise<Database> {
  const server = setting('VARVE_TEST_POSTGRES');
  const name = `varve_test_${randomBytes(8).toString('hex')}`;
  await sql(server, `CREATE DATABASE ${name}`);
  const url = new URL(server);
  url.pathname = `/${name}`;
  return { name, url: url.href, drop: async () => void (await sql(server, `DROP DATABASE IF EXISTS ${name} (FORCE)`)) };
}

/** A client of the test server, or of a proxy in front of it. */
export function s3Client(endpoint: string = setting('VARVE_TEST_S3')): S3Client {
  return new S3Client({
    endpoint,
    region: setting('AWS_REGION'),
    credentials: {
      accessKeyId: setting('AWS_ACCESS_KEY_ID'),
      secretAccessKey: setting('AWS_SECRET_ACCESS_KEY'),
      sessionToken: process.env.AWS_SESSION_TOKEN,
    },
    forcePathStyle: true,
    requestChecksumCalculation: 'WHEN_REQUIRED',
    responseChecksumValidation: 'WHEN_REQUIRED',
  });
}

/** A new, empty bucket. */
export async function createBucket(): Promise<Bucket> {
  const client = s3Client();
  const name = `varve-test-${randomBytes(8).toString('hex')}`;
  await client.send(new CreateBucketCommand({ Bucket: name }));

  async function objects(): Promise<{ key: string; bytes: number }[]> {
    const found = [];
    for await (const page of paginateListObjectsV2({ client }, { Bucket: name })) {
      for (const { Key = '', Size = 0 } of page.Contents ?? []) found.push({ key: Key, bytes: Size });
    }
    return found;
  }

  async function drop(): Promise<void> {
    const left = (await objects()).values();
    const deleteSome = async (): Promise<void> => {
      for (const { key } of left) await client.send(new DeleteObjectCommand({ Bucket: name, Key: key }));
    };
    await Promise.all(Array.from({ length: 16 }, deleteSome));
    await client.send(new DeleteBucketCommand({ Bucket: name }));
    client.destroy();
  }

  return { name, url: `s3://${name}`, objects, drop };
}

/** A new database and a new bucket. */
export async function createServers(): Promise<Servers> {
  const [database, bucket] = await Promise.all([createDatabase(), createBucket()]);
  const drop = async (): Promise<void> => void (await Promise.all([database.drop(), bucket.drop()]));
  return { consensus: database.url, blob: bucket.url, database, bucket, drop };
}

/** A loopback port below the ephemeral range, so that no outgoing connection takes it while its server is down. */
export async function freePort(): Promise<number> {
  for (;;) {
    const port = randomInt(10_000, 32_000);
    const server = createServer();
    const free = await new Promise<boolean>((resolve) => {
      server.on('error', () => resolve(false)).listen(port, '127.0.0.1', () => server.close(() => resolve(true)));
    });
    if (free) return port;
  }
}

/** A Postgres server that no other test uses, to crash and restart. `prepare` may fill its empty folder first. */
export async function startPostgres(prepare?: (folder: string) => Promise<unknown>): Promise<PrivatePostgres> {
  const script = fileURLToPath(new URL('../../scripts/postgres', import.meta.url));
  const env = {
    ...process.env,
    VARVE_POSTGRES_DIR: await mkdtemp(join(tmpdir(), 'varve-postgres-')),
    VARVE_POSTGRES_PORT: String(await freePort()),
  };
  const run = async (command: string): Promise<string> =>
    (await promisify(execFile)(script, [command], { env })).stdout;
  await prepare?.(env.VARVE_POSTGRES_DIR);
  return {
    url: (await run('up')).trim(),
    data: join(env.VARVE_POSTGRES_DIR, 'data'),
    stop: async () => void (await run('stop')),
    crash: async () => void (await run('crash')),
    up: async () => void (await run('up')),
    down: async () => void (await run('down')),
  };
}
