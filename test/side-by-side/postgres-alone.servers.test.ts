import { randomBytes } from 'node:crypto';
import { connect, openCache } from 'varve';
import { expect, onTestFinished, test } from 'vitest';
import { blobRows, keysOf } from '../faults/references.ts';
import { createServers } from '../support/servers.ts';
import { startVersion } from './versions.ts';

test('shards with their parts in Postgres and in S3 share a schema, and the wrong blob store harms neither', async () => {
  const { consensus, blob, bucket, drop } = await createServers();
  onTestFinished(drop);
  await using old = await startVersion('released', { consensus, blob, maintenance: false });
  const value = randomBytes(100_000).toString('hex');
  await old.run(async ({ varve, store }, input) => {
    await (await varve.openCache(store, { name: 'in S3', generation: 1 })).set('a', input);
  }, value);
  await using alone = await connect({ consensus, blob: 'postgres', maintenance: false });
  const mismatch = { code: 'StoreMismatch' };
  await expect(openCache(alone, { name: 'in S3', generation: 1 })).rejects.toMatchObject(mismatch);

  // While a cache has no part, the release can use it, but cannot link a part of its own.
  const cache = await openCache(alone, { name: 'in Postgres', generation: 1 });
  const writing = old.run(async ({ varve, store }, input) => {
    const same = await varve.openCache(store, { name: 'in Postgres', generation: 1 });
    await same.set('small', 1);
    return same.set('large', input).catch(({ code }) => code);
  }, value);
  expect(await writing).toBe('StoreMismatch');
  await cache.set('a', value);
  const blobs = () => Promise.all([keysOf(bucket), blobRows(consensus)]);
  const before = await blobs();

  const refusals = old.run(({ varve, store }) => {
    const calls = [varve.openCache(store, { name: 'in Postgres', generation: 1 }), store.drop('in Postgres')];
    return Promise.all(calls.map((call) => call.catch(({ code }) => code)));
  });
  expect(await refusals).toEqual(['StoreMismatch', 'StoreMismatch']);
  const foreign = await alone.openUntyped('in S3');
  for (const call of [() => foreign.gc(), () => foreign.compact(), () => alone.drop('in S3')]) {
    await expect(call()).rejects.toMatchObject(mismatch);
  }

  expect(await blobs()).toEqual(before);
  const reopened = await openCache(alone, { name: 'in Postgres', generation: 1 });
  expect(reopened.getMany(['small', 'large', 'a'])).toEqual([1, undefined, value]);
  const stored = old.run(async ({ varve, store }) =>
    (await varve.openCache(store, { name: 'in S3', generation: 1 })).get('a'),
  );
  expect(await stored).toBe(value);
});
