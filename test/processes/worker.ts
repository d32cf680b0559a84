import { once } from 'node:events';
import { codecs, connect, openCache } from 'varve';

const { job, location, ...input } = JSON.parse(process.argv[2]);
const store = await connect(location);
const openShard = () => store.openShard('orders', { key: codecs.string, value: codecs.string });
const openPlans = () => openCache<number>(store, { name: 'plans', generation: 1 });
const tell = (message: unknown) => new Promise((resolve) => process.send?.(message, resolve));

const jobs: Record<string, () => Promise<unknown>> = {
  async increment() {
    const cache = await openPlans();
    await Promise.all([once(process, 'message'), tell('ready')]);
    for (let count = 0; count < input.times; count++) await cache.update('counter', (value = 0) => value + 1);
    await store.close();
  },

  /** Claims a key, and never finishes its computation. */
  async claim() {
    await (await openPlans()).getOrCompute('k', () => tell('computing').then(() => once(process, 'message')) as never, {
      exclusive: true,
    });
  },

  /** Reads a slice of the shard, and builds a batch that retracts it. */
  async retract() {
    const shard = await openShard();
    const builder = shard.batch();
    let count = 0;
    for await (const updates of (await shard.reader()).snapshot(0, { range: input.range })) {
      count += updates.length;
      await builder.add(updates.map((update) => ({ ...update, ts: 1, diff: -1 })));
    }
    const handle = await builder.finish();
    await store.close();
    await tell({ count, handle });
  },

  async follow() {
    const cache = await openPlans();
    await Promise.all([once(process, 'message'), tell('ready')]);
    await cache.sync();
    await tell({ size: cache.size, value: cache.get('key-00000000') });
  },

  /** Closes nothing, and does not wait for its write. */
  async leave() {
    await (await openShard()).reader();
    const cache = await openPlans();
    cache.watch(() => {});
    void cache.set('left', 1, { ttlMs: 1e7 });
  },
};

await jobs[job]();
process.disconnect();
