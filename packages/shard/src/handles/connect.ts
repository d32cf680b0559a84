import { join, resolve } from 'node:path';
import { checkInteger, checkOptions, invalid, Telemetry, VarveError } from '@varve/base';
import {
  type Access,
  type Consensus,
  MemoryConsensus,
  openPostgresAlone,
  openPostgresConsensus,
  openSqliteConsensus,
  type PostgresPool,
} from '@varve/consensus';
import { Backends } from '../backends/backends.ts';
import type { BlobStore } from '../blob/blob-store.ts';
import { MemoryBlobStore } from '../blob/memory.ts';
import { openS3BlobStore, type S3Location } from '../blob/s3/store.ts';
import { defaultTuning, type Tuning } from '../tuning/tuning.ts';
import { supplyRequireToBundle } from './bundled.ts';
import { Store } from './store.ts';

interface ServerLocation {
  /** A `postgres://` URL, or a `pg.Pool` of your own. */
  readonly consensus: string | PostgresPool;
  /**
   * `s3://bucket/prefix`, which takes endpoint, region and credentials from the environment; or your own client; or
   * `'postgres'`, which keeps the parts in a Postgres table and needs no bucket.
   */
  readonly blob: string | S3Location;
  /** The Postgres schema of Varve's tables. Default: `varve`. */
  readonly schema?: string | undefined;
}

interface EmbeddedLocation {
  /** A folder for SQLite and files. Processes on one machine can share it. */
  readonly dir: string;
}

interface MemoryLocation {
  /** Keeps everything in this process's memory, so the data is lost when the store closes. */
  readonly memory: true;
}

/** Where the data lives. */
export type StoreLocation = ServerLocation | EmbeddedLocation | MemoryLocation;

/** How a store behaves. */
export interface StoreOptions {
  /** Never writes and creates nothing, so it works with a read-only role. */
  readonly readOnly?: boolean | undefined;
  /** Whether this process compacts and collects in the background. Default: true. */
  readonly maintenance?: boolean | undefined;
  /** Called with failures that no caller is waiting for. Default: a process warning. */
  readonly onError?: ((error: VarveError) => void) | undefined;
  /** How long a failing request is retried. Default: 30 seconds. */
  readonly timeoutMs?: number | undefined;
  /** How long a dead process's readers and uploads stay protected. Default: 60 seconds. */
  readonly leaseDurationMs?: number | undefined;
  /** How long garbage is kept, for restoring Postgres to an earlier time. Stored with each shard opened. Default: 0. */
  readonly gcDelayMs?: number | undefined;
}

const LOCATION_OPTIONS = ['consensus', 'blob', 'schema', 'dir', 'memory'];
const OTHER_OPTIONS = ['readOnly', 'maintenance', 'onError', 'timeoutMs', 'leaseDurationMs', 'gcDelayMs'];

/** Opens a store, and sets up its tables or folder if need be. It waits up to `timeoutMs` for Postgres to answer. */
export function connect(options: StoreLocation & StoreOptions): Promise<Store> {
  return connectWith(options, { access: options?.readOnly ? 'read' : 'create' });
}

interface InternalOptions {
  readonly access: Access;
  readonly tuning?: Partial<Tuning> | undefined;
  /** For the CLI: a set-up that looks wrong, or a server that takes no writes, fails after this long. */
  readonly failFastMs?: number | undefined;
}

/** As `connect`, with the internal options that the CLI and tests use. */
export async function connectWith(
  options: StoreLocation & StoreOptions,
  { access, tuning, failFastMs }: InternalOptions,
): Promise<Store> {
  checkSettings(options);
  supplyRequireToBundle();
  const { maintenance, onError, gcDelayMs } = options;
  const { timeoutMs = defaultTuning.timeoutMs, leaseDurationMs = defaultTuning.leaseDurationMs } = options;
  const telemetry = await Telemetry.load();
  const patienceMs = failFastMs ?? timeoutMs;
  const limits = { attemptTimeoutMs: Math.ceil(timeoutMs / 3), patienceMs, checksWritable: failFastMs !== undefined };
  const warnings: VarveError[] = [];
  const [consensus, blobs] = await openStores(options, { access, ...limits, warn: (error) => warnings.push(error) });
  const settings = { access, maintenance, onError, gcDelayMs, tuning: { timeoutMs, leaseDurationMs, ...tuning } };
  const backends = new Backends({ consensus, blobs, telemetry, patienceMs, ...settings });
  for (const warning of warnings) backends.report(warning);
  return new Store(backends);
}

function checkSettings(options: StoreLocation & StoreOptions): void {
  const given = Object.entries(options ?? {}).flatMap(([name, value]) => (value === undefined ? [] : name));
  const location = LOCATION_OPTIONS.filter((name) => given.includes(name)).join(', ');
  if (!['consensus, blob', 'consensus, blob, schema', 'dir', 'memory'].includes(location)) {
    // The message shows no option's value, because a value may hold a password.
    const message = `connect needs { consensus, blob }, { dir } or { memory: true }, but was given ${location || 'none of them'}.`;
    throw new VarveError('InvalidArgument', message);
  }
  checkOptions(options, [...LOCATION_OPTIONS, ...OTHER_OPTIONS], "connect's options");
  if (options.timeoutMs !== undefined) checkInteger('timeoutMs', options.timeoutMs, 1);
  if (options.leaseDurationMs !== undefined) checkInteger('leaseDurationMs', options.leaseDurationMs, 1);
  if (options.gcDelayMs !== undefined) checkInteger('gcDelayMs', options.gcDelayMs);
}

async function openStores(
  location: StoreLocation,
  settings: Parameters<typeof openPostgresConsensus>[1],
): Promise<[Consensus, BlobStore]> {
  const { access, attemptTimeoutMs } = settings;
  if ('consensus' in location && location.consensus !== undefined) {
    const options = { ...settings, schema: location.schema };
    if (location.blob === 'postgres') return openPostgresAlone(location.consensus, options);
    const blobs = openS3BlobStore(location.blob, { attemptTimeoutMs });
    return [await openPostgresConsensus(location.consensus, options), blobs];
  }
  if ('dir' in location && location.dir !== undefined) {
    if (typeof location.dir !== 'string' || location.dir === '') throw invalid('dir', "a folder's path", location.dir);
    const dir = resolve(location.dir);
    const { openFileBlobStore } = await import('../blob/file.ts');
    return [await openSqliteConsensus(join(dir, 'consensus.db'), { access }), openFileBlobStore(join(dir, 'blobs'))];
  }
  const { memory } = location as { memory: unknown };
  if (memory !== true) throw invalid('memory', 'true', memory);
  return [new MemoryConsensus(), new MemoryBlobStore()];
}
