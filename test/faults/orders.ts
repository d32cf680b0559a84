import type { Store, Update } from 'varve';
import { expect, onTestFinished } from 'vitest';
import { backendAt, type OpenOptions, serverBackend } from '../support/backends.ts';
import { startProxy } from '../support/proxy.ts';
import { appendAt, contents, rows, strings } from '../support/shards.ts';
import { keysOf, referencedBlobs } from './references.ts';

/** Twenty rows make several parts, and one row stays inline. */
export const smallParts = { inlineBatchBytes: 300, blockTargetBytes: 200, partTargetBytes: 400, readAheadBytes: 500 };

export async function openOrders(open: (options: OpenOptions) => Promise<Store>, options: OpenOptions = {}) {
  const store = await open({ maintenance: false, ...options, tuning: { ...smallParts, ...options.tuning } });
  return { store, shard: await store.openShard('orders', strings) };
}

/** A shard on Postgres and S3 with `batches` batches of blobs, and a client of it that meets no faults. */
export async function ordersOnServers(batches: number, options?: OpenOptions) {
  const backend = await serverBackend();
  onTestFinished(backend.dispose);
  const { store, shard } = await openOrders(backend.open, options);
  // The batches' keys alternate, so that a merge has to rewrite every part.
  const written = rows(20 * batches).map((update, index) => ({ ...update, ts: index % batches }));
  for (let ts = 0; ts < batches; ts++)
    await appendAt(
      shard,
      ts,
      written.filter((update) => update.ts === ts),
    );
  const { servers } = backend;

  return {
    servers,
    store,
    shard,
    written,
    /** Another client, as another process would be. */
    client: (clientOptions?: OpenOptions) => openOrders(backend.open, clientOptions),

    /** A proxy in front of Postgres, and a way to open clients behind it. */
    async proxied() {
      const proxy = await startProxy(servers.consensus);
      const behind = backendAt({ consensus: proxy.url, blob: servers.blob }, () => proxy.close());
      onTestFinished(behind.dispose);
      return { proxy, client: (clientOptions?: OpenOptions) => openOrders(behind.open, clientOptions) };
    },

    /** The shard has exactly these updates, which are in key order. */
    async expectContents(updates: Update<string, string>[]) {
      const ts = (await shard.stats()).upper - 1;
      expect(await contents(shard, ts)).toEqual(updates.map((update) => ({ ...update, ts })));
    },

    async expectTidyBucket() {
      expect(await keysOf(servers.bucket)).toEqual(await referencedBlobs(store));
    },
  };
}
