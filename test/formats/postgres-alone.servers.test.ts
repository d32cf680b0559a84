import { readFile } from 'node:fs/promises';
import { codecs } from 'varve';
import { expect, onTestFinished, test } from 'vitest';
import { postgresBackend } from '../support/backends.ts';
import { sql } from '../support/servers.ts';
import { appendAt, contents } from '../support/shards.ts';
import { orders } from './format-1.ts';

// The fixture is a dump of a store with `blob: 'postgres'`, after one append of these updates. It may never change.
test('a store with its parts in Postgres opens whole', async () => {
  const backend = await postgresBackend();
  onTestFinished(backend.dispose);
  await sql(backend.database.url, await readFile(new URL('../fixtures/postgres-alone.sql', import.meta.url), 'utf8'));
  const store = await backend.open({ maintenance: false });
  const shard = await store.openShard('orders', { key: codecs.tuple, value: codecs.json });
  expect(await contents(shard, 0)).toEqual(orders.slice(0, 60));
  await appendAt(shard, 1, [orders[0]], -1);
  await shard.compact();
  expect(await contents(shard, 1)).toEqual(orders.slice(1, 60).map((update) => ({ ...update, ts: 1 })));
});
