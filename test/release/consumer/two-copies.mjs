// Each copy of Varve uses a store that the other copy opened.
import assert from 'node:assert/strict';
import { createRequire } from 'node:module';
import * as imported from 'varve';

const required = createRequire(import.meta.url)('varve');
assert.notEqual(imported.connect, required.connect);

for (const [name, own, other] of [
  ['import', imported, required],
  ['require', required, imported],
]) {
  const store = await other.connect({ dir: 'two-copies' });
  const isVarveError = (code) => (error) =>
    error instanceof own.VarveError && error instanceof other.VarveError && error.code === code;

  const [cache, rival] = await Promise.all([own, other].map((copy) => copy.openCache(store, { name, generation: 1 })));
  await cache.set('a', new Date(5), { dependsOn: ['table'] });
  await rival.sync();
  assert.deepEqual(rival.get('a'), new Date(5));
  assert.deepEqual(await rival.invalidate(['table']), ['a']);
  await cache.sync();
  assert.equal(cache.has('a'), false);

  const lead = (copy) => copy.openCatalog(store, { name: 'k', mode: 'leader', collections: { t: {} }, onError() {} });
  const catalog = await lead(own);
  await catalog.transact((tx) => tx.set('t', name, 1));
  assert.equal((await lead(other)).get('t', name), 1);
  await assert.rejects(catalog.confirmLeadership(), isVarveError('Fenced'));

  const shard = await store.openShard(`${name}-shard`, { key: own.codecs.tuple, value: own.codecs.json });
  await shard.compareAndAppend([{ key: ['a', 1], value: 2, ts: 0, diff: 1 }], { expectedUpper: 0, newUpper: 1 });
  for await (const [update] of (await shard.reader()).snapshot(0, { range: { prefix: ['a'] } })) {
    assert.deepEqual([update.key, update.value], [['a', 1], 2]);
  }

  await store.close();
  await assert.rejects(own.openCache(store, { name, generation: 1 }), isVarveError('Closed'));
  console.log(name, 'ok');
}

const ofAnotherVersion = { [Symbol.for('varve.store')]: { version: '99.0.0' } };
await assert.rejects(imported.openCache(ofAnotherVersion, { name: 'c', generation: 1 }), /opened by Varve 99\.0\.0/);
