import { type Cache, type CacheOptions, openCache, type Store } from 'varve';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { serverBackend } from '../support/backends.ts';
import { sql } from '../support/servers.ts';
import { gate } from '../support/shards.ts';
import { type Context, startVersion, type VersionProcess } from './versions.ts';

let backend: Awaited<ReturnType<typeof serverBackend>>;
let store: Store;
let old: VersionProcess;
let caches = 0;

beforeAll(async () => {
  backend = await serverBackend();
  store = await backend.open();
  old = await startVersion('released', { consensus: backend.servers.consensus, blob: backend.servers.blob });
}, 400_000);
afterAll(async () => {
  await old?.kill();
  await backend.dispose();
});

type Options = Partial<CacheOptions<unknown>>;
type Work = (cache: Cache<unknown>) => unknown;

/** A new cache. Each call opens a handle for one piece of work and closes it, so the other version cannot help. */
function newCache() {
  const defaults = { name: `plans-${caches++}`, generation: 'blue' };
  const inOld = async ({ varve, store }: Context, [options, source]: [CacheOptions<unknown>, string]) => {
    const cache = await varve.openCache(store, options);
    return Promise.resolve(new Function(`return ${source}`)()(cache)).finally(() => cache.close());
  };
  const released = (work: Work, options?: Options) => old.run(inOld, [{ ...defaults, ...options }, `${work}`]);
  const current = async (work: Work, options?: Options) => {
    await using cache = await openCache(store, { ...defaults, ...options });
    return await work(cache);
  };
  /** The keys that both versions must find. */
  const expectKeys = async (keys: string[], options?: Options) => {
    const list: Work = (cache) => cache.keys().sort();
    expect({ released: await released(list, options), current: await current(list, options) }).toEqual({
      released: keys,
      current: keys,
    });
  };
  return { name: defaults.name, released, current, expectKeys };
}

/** `page` reads `price` and does not declare it. Only `price` declares `item`. */
async function storePage(cache: Cache<unknown>, price: { ttlMs?: number } = {}) {
  const readPrice = () =>
    cache.getOrCompute('price', () => 'x'.repeat(1000), { dependsOn: ['item'], fingerprint: 'f', ...price });
  await cache.getOrCompute('page', async () => `${await readPrice()}`.length, { fingerprint: 'f' });
  await cache.set('other', 1, { fingerprint: 'f' });
}

/** `page` declares `price`, which declares `item`. This runs in either version. */
const storeChain: Work = async (cache) => {
  await cache.set('price', 'x'.repeat(1000), { dependsOn: ['item'] });
  await cache.getOrCompute('page', () => 1, { dependsOn: ['price'] });
  await cache.set('other', 1);
};

const invalidate: Work = (cache) => cache.invalidate(['item']);

type Cases = Record<string, (cache: ReturnType<typeof newCache>) => Promise<unknown>>;

const invalidations: Cases = {
  'in its generation': ({ released }) => released(invalidate),
  'of all generations': ({ released }) =>
    released((cache) => cache.invalidate(['item'], { allGenerations: true }), { generation: 'green' }),
  'in a transaction': async ({ name, released }) => {
    await sql(backend.servers.consensus, `SELECT varve.varve_invalidate('${name}', '{item}')`);
    await released((cache) => cache.compact());
  },
};

test.each(Object.keys(invalidations))(
  "the release's invalidation %s reaches a result whose link has gone",
  async (way) => {
    const cache = newCache();
    await cache.current((handle) => storePage(handle).then(() => handle.delete('price')));
    await cache.expectKeys(['other', 'page']);
    await invalidations[way](cache);
    await cache.expectKeys(['other']);
  },
);

test.each(Object.keys(invalidations))("the release's invalidation %s reaches a computation under way", async (way) => {
  const cache = newCache();
  await cache.current(async (handle) => {
    await storePage(handle);
    const finish = gate();
    const slow = handle.getOrCompute('slow', () => Promise.all([handle.get('page'), finish.opened]));
    await handle.clear('p');
    await invalidations[way](cache);
    finish.open();
    await slow;
  });
  await cache.expectKeys(['other']);
});

/** Ways in which a process loses or replaces `price`, without invalidating it. */
const losses: Record<string, [Work, Options?]> = {
  deletes: [(cache) => cache.delete('price')],
  overwrites: [(cache) => cache.set('price', 'new')],
  updates: [(cache) => cache.update('price', () => 'new', { dependsOn: [] })],
  evicts: [(cache) => cache.getMany(['page', 'other']) && cache.set('large', 'y'.repeat(1000)), { maxBytes: 2000 }],
};

const KINDS = [
  ['released', 'current', (cache: Cache<unknown>) => storePage(cache)],
  ['current', 'released', storeChain],
] as const;

for (const [loser, writer, write] of KINDS) {
  test.each(Object.keys(losses))(
    `after the ${loser} code %s the link of the ${writer} code's result, nothing is stale`,
    async (way) => {
      for (const invalidator of ['released', 'current'] as const) {
        const cache = newCache();
        await cache[writer](write);
        await cache[loser](...losses[way]);
        expect(await cache.current((handle) => handle.info('price')?.dependsOn.length)).toBeFalsy();
        await cache[invalidator](invalidate);
        const look: Work = (handle) => handle.getMany(['page', 'other']);
        expect([await cache.released(look), await cache.current(look)]).toEqual(Array(2).fill([undefined, 1]));
      }
    },
  );
}

test.each(['released', 'current'] as const)('when the %s code sweeps a link, nothing is stale', async (sweeper) => {
  const cache = newCache();
  await cache.current((handle) => storePage(handle, { ttlMs: 1 }));
  // A plain set does not expire with what it declares.
  await cache.released((handle) =>
    handle.setMany([
      { key: 'rate', value: 1, dependsOn: ['item'], ttlMs: 50 },
      { key: 'total', value: 1, dependsOn: ['rate'] },
    ]),
  );
  await cache[sweeper](async (handle) => {
    while (handle.has('rate')) await handle.sync();
    await handle.compact();
  });
  await cache.released(invalidate);
  await cache.expectKeys(['other']);
});

test.each(['released', 'current'] as const)(
  "the release's update and carryOver keep what the %s code invalidates by",
  async (invalidator) => {
    const cache = newCache();
    const green = { generation: 'green' };
    await cache.current((handle) => storePage(handle).then(() => handle.delete('price')));
    await cache.released((handle) => handle.update('page', (length) => Number(length) + 1));
    await cache.released((handle) => handle.carryOver(), green);
    for (const options of [green, {}]) {
      await cache.expectKeys(['other', 'page'], options);
      await cache[invalidator](invalidate, options);
      await cache.expectKeys(['other'], options);
    }
  },
);

test.each(['released', 'current'] as const)(
  "the %s code's invalidation passes through entries of both versions",
  async (invalidator) => {
    const cache = newCache();
    await cache.released(storeChain);
    await cache.current((handle) => handle.getOrCompute('site', () => handle.get('page')));
    await cache.released((handle) => handle.set('index', 1, { dependsOn: ['site'] }));
    await cache.expectKeys(['index', 'other', 'page', 'price', 'site']);
    await cache[invalidator](invalidate);
    await cache.expectKeys(['other']);
  },
);
