// Run by Jest, in a project that has no configuration for it.
const { randomBytes } = require('node:crypto');
const { connect, openCache, VarveError } = require('varve');

test.each([
  ['memory', { memory: true }],
  ['a folder', { dir: 'jest-store' }],
  ['Postgres and S3', { consensus: process.env.VARVE_CONSENSUS, blob: process.env.VARVE_BLOB }],
])(
  'a value comes back from %s',
  async (_, location) => {
    const value = { at: new Date(5), ids: new Set([1]), text: randomBytes(100_000).toString('hex') };
    const options = { name: 'jest', generation: 1 };
    const store = await connect(location);
    await (await openCache(store, options)).set('plan', value);
    const again = location.memory ? store : await connect(location);
    const cache = await openCache(again, options);
    expect(cache.get('plan')).toStrictEqual(value);
    await cache.clear();
    expect((await cache.compact()).after.updates).toBe(0);
    await Promise.all([store.close(), again.close()]);
    await expect(again.list()).rejects.toBeInstanceOf(VarveError);
  },
  100_000,
);
