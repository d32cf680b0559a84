// Writes the stores and exports that later releases must open. Run it once for each new format, after a build:
//   scripts/with-servers node --import tsx test/formats/write-fixture.ts test/fixtures/format-N
import { execFileSync } from 'node:child_process';
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { GetObjectCommand } from '@aws-sdk/client-s3';
import { systemHost } from '@varve/base';
import { connectWith } from '@varve/shard/admin';
import Database from 'libsql';
import { codecs, openCache, openCatalog, type StoreLocation } from 'varve';
import { createServers, s3Client } from '../support/servers.ts';
import { catalog, oldPlans, orders, plans, tables } from './format-1.ts';

const folder = process.argv[2];
// It fails if the folder exists: a released fixture is never written again.
mkdirSync(folder);
Object.assign(systemHost, { owner: 'fixture:1' });

async function fill(location: StoreLocation) {
  const tuning = { blockTargetBytes: 1500, partTargetBytes: 600, inlineBatchBytes: 1000, checkpointEntries: 5 };
  const store = await connectWith({ ...location, maintenance: false, gcDelayMs: 1 }, { access: 'create', tuning });

  const shard = await store.openShard('orders', { key: codecs.tuple, value: codecs.json });
  await (await shard.hold('sink')).compareAndDowngrade({ expectedToken: '', newToken: 'epoch-3' });
  for (const ts of [0, 1, 2]) {
    await shard.compareAndAppend(
      orders.filter((update) => update.ts === ts),
      { expectedUpper: ts, newUpper: ts + 1 },
    );
    if (ts === 1) await shard.compact();
  }
  // An upload that was never appended, and the hold of a reader that died.
  const builder = shard.batch();
  await builder.add([{ key: [], value: 'leaked', ts: 3, diff: 1 }]);
  await builder.finish({ ttlMs: 1 });
  const { machine } = await store.openUntyped('orders');
  await machine.commit((_, nowMs) => ({
    leases: [['0'.repeat(24), { createdAtMs: nowMs, expiresAtMs: nowMs, owner: 'fixture:2', since: 0 }]],
  }));

  const closed = await store.openShard('closed', { key: codecs.string, value: codecs.bytes, retain: 2 });
  await closed.compareAndAppend([{ key: 'a', value: Uint8Array.of(1), ts: 9, diff: 2 }], {
    expectedUpper: 0,
    newUpper: Infinity,
  });
  await (await store.openShard('finalized', { key: codecs.string, value: codecs.string })).finalize();

  const older = await openCache(store, { name: 'plans', generation: 'v1' });
  await older.setMany(Object.entries(oldPlans).map(([key, value]) => ({ key, value })));
  const newer = await openCache(store, { name: 'plans', generation: 'v2' });
  await newer.set('text', 'overwritten');
  await newer.setMany(Object.entries(plans).map(([key, value]) => ({ key, value })));
  await newer.set('described', 1, { dependsOn: ['table'], fingerprint: 'f1', ttlMs: 1e15 });
  await newer.set('expired', 1, { ttlMs: 1 });
  await newer.invalidate(['nothing']);

  const first = await openCatalog(store, { name: catalog.name, mode: 'leader', collections: { tables: {} } });
  await first.transact((tx) => {
    for (const [, { name }] of tables) tx.insert('tables', String(tx.allocateId()), { name });
  });
  await openCatalog(store, catalog);
  await store.close();
}

const dir = join(folder, 'embedded');
await fill({ dir });
for (const name of ['orders', 'plans', 'catalog']) {
  execFileSync(process.execPath, ['dist/cache-admin.js', 'export', name, join(folder, `${name}.jsonl`), '--dir', dir]);
}
new Database(join(dir, 'consensus.db')).exec('VACUUM; PRAGMA wal_checkpoint(TRUNCATE)');
for (const suffix of ['wal', 'shm']) rmSync(join(dir, `consensus.db-${suffix}`));

const { consensus, blob, bucket, drop } = await createServers();
await fill({ consensus, blob });
const dump = execFileSync('pg_dump', ['--schema=varve', '--inserts', '--no-owner', consensus], { encoding: 'utf8' });
writeFileSync(join(folder, 'postgres.sql'), dump.replace(/^(--.*|\\.*|SET .*|)\n/gm, ''));
for (const { key } of await bucket.objects()) {
  const { Body } = await s3Client().send(new GetObjectCommand({ Bucket: bucket.name, Key: key }));
  mkdirSync(dirname(join(folder, 'objects', key)), { recursive: true });
  writeFileSync(join(folder, 'objects', key), (await Body?.transformToByteArray()) ?? '');
}
await drop();
