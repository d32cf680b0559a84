import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { type Host, Telemetry } from '@varve/base';
import { MemoryConsensus } from '@varve/consensus';
import type { Store, StoreLocation, StoreOptions } from '@varve/shard';
import { connectWith } from '@varve/shard/admin';
import { Backends } from '../../packages/shard/src/backends/backends.ts';
import { MemoryBlobStore } from '../../packages/shard/src/blob/memory.ts';
import { Store as StoreClass } from '../../packages/shard/src/handles/store.ts';
import type { Tuning } from '../../packages/shard/src/tuning/tuning.ts';

/** So small that a few updates make several blocks, parts, runs, merge passes and checkpoints. */
export const tinyTuning: Partial<Tuning> = {
  blockTargetBytes: 48,
  partTargetBytes: 120,
  inlineBatchBytes: 110,
  inlineStateBytes: 300,
  spillBytes: 1200,
  readAheadBytes: 600,
  listenEventBytes: 400,
  mergeRuns: 3,
  mergeFanIn: 3,
  checkpointEntries: 6,
  busyLogEntries: 8,
  quietLogEntries: 2,
  repackBytes: 2000,
};

export type OpenOptions = StoreOptions & { tuning?: Partial<Tuning> };

/** One set of stores, which any number of clients can open as separate processes would. */
export interface Backend {
  open(options?: OpenOptions): Promise<Store>;
  /** Closes what is still open, and removes the data. */
  dispose(): Promise<void>;
}

function tracking(open: (options: OpenOptions) => Promise<Store>, remove: () => Promise<unknown>): Backend {
  const stores: Store[] = [];
  return {
    async open(options = {}) {
      const store = await open(options);
      stores.push(store);
      return store;
    },
    async dispose() {
      await Promise.allSettled(stores.map((store) => store.close()));
      await remove();
    },
  };
}

export function backendAt(location: StoreLocation, remove: () => Promise<unknown>): Backend {
  return tracking(
    ({ tuning, ...options }) =>
      connectWith({ ...location, ...options }, { access: options.readOnly ? 'read' : 'create', tuning }),
    remove,
  );
}

export function memoryBackend(host?: Host): Backend & { consensus: MemoryConsensus; blobs: MemoryBlobStore } {
  const consensus = new MemoryConsensus(host);
  const blobs = new MemoryBlobStore();
  const open = async ({ readOnly, timeoutMs = 30_000, leaseDurationMs = 60_000, tuning, ...options }: OpenOptions) =>
    new StoreClass(
      new Backends({
        ...options,
        consensus,
        blobs,
        host,
        telemetry: await Telemetry.load(),
        access: readOnly ? 'read' : 'create',
        tuning: { timeoutMs, leaseDurationMs, ...tuning },
      }),
    );
  return { ...tracking(open, async () => {}), consensus, blobs };
}

export async function embeddedBackend(): Promise<Backend & { dir: string }> {
  const dir = await mkdtemp(join(tmpdir(), 'varve-'));
  return { ...backendAt({ dir }, () => rm(dir, { recursive: true, force: true })), dir };
}

/** `blob: 'postgres'`, in a new database. */
export async function postgresBackend() {
  const { createDatabase } = await import('./servers.ts');
  const database = await createDatabase();
  return { ...backendAt({ consensus: database.url, blob: 'postgres' }, database.drop), database };
}

export async function serverBackend() {
  const { createServers } = await import('./servers.ts');
  const servers = await createServers();
  return { ...backendAt({ consensus: servers.consensus, blob: servers.blob }, servers.drop), servers };
}
