import { setTimeout as sleep } from 'node:timers/promises';
import { beforeAll, expect, onTestFinished, test } from 'vitest';
import { embeddedBackend, tinyTuning } from '../support/backends.ts';
import { contents, rows, strings } from '../support/shards.ts';
import { collectFlat } from '../support/streams.ts';
import { releasedDist } from './release.ts';
import { cacheAdmin, startVersion } from './versions.ts';

beforeAll(() => releasedDist(), 400_000);

async function setUp() {
  const backend = await embeddedBackend();
  onTestFinished(backend.dispose);
  const old = await startVersion('released', { dir: backend.dir });
  onTestFinished(old.kill);
  return { backend, old };
}

/** A date that is after everything before this call, and before everything after it. */
async function dateBetween() {
  await sleep(3);
  const date = new Date();
  await sleep(3);
  return date;
}

test('a shard with retainMs that 0.2 has finalized still opens', async () => {
  const { backend, old } = await setUp();
  const open = async (retainMs?: number) => (await backend.open()).openShard('orders', { ...strings, retainMs });
  const first = await open(3_600_000);
  await first.replace([{ key: 'tea', value: 'v0' }]);
  await first.close();
  await old.run(async ({ varve: { codecs }, store }) => {
    const shard = await store.openShard('orders', { key: codecs.string, value: codecs.string });
    const hold = await shard.hold('varve:retainMs');
    await hold.release({ expectedToken: hold.token });
    await shard.finalize();
  });
  await (await open()).close();
  expect(await (await open()).stats()).toMatchObject({ since: Infinity, upper: Infinity });
});

test('history by the clock outlasts the writes, compactions and cache-admin of 0.2', async () => {
  const { backend, old } = await setUp();
  const open = async (retainMs?: number) => (await backend.open()).openShard('orders', { ...strings, retainMs });
  const first = await open(3_600_000);
  await first.replace([{ key: 'tea', value: 'v0' }]);
  await first.close();
  const beforeOld = await dateBetween();

  await old.run(async ({ varve: { codecs }, store, kept }) => {
    kept.shard = await store.openShard('orders', { key: codecs.string, value: codecs.string, retain: 0 });
    for (const ts of [1, 2]) {
      const update = (value: string, diff: number) => ({ key: 'tea', value, diff });
      await kept.shard.append([update(`v${ts - 1}`, -1), update(`v${ts}`, 1)]);
    }
    await kept.shard.compact();
  });
  await expect(old.run(({ kept }) => kept.shard.finalize())).rejects.toThrow(/varve:retainMs/);
  const admin = (...args: string[]) => cacheAdmin('released', { dir: backend.dir }, ...args);
  expect(await admin('verify', 'orders')).toMatchObject({ status: 0 });
  // Opening and closing is enough to date the commits of 0.2.
  await (await open()).close();
  const afterOld = await dateBetween();

  const shard = await open();
  expect([await shard.timeAt(beforeOld), await shard.timeAt(afterOld)]).toEqual([0, 2]);
  expect(await contents(shard, 0)).toMatchObject([{ value: 'v0' }]);
  await shard.close();

  // An operator who releases the hold gives up the history so far, and not the setting.
  expect(await admin('release', 'orders', 'varve:retainMs', '--yes')).toMatchObject({ status: 0 });
  await (await open()).close();
  await old.run(({ kept }) => kept.shard.append([]));
  const last = await open();
  expect(await last.stats()).toMatchObject({ since: 2, upper: 4, retainMs: 3_600_000 });
  await expect(last.timeAt(beforeOld)).rejects.toMatchObject({ code: 'SinceAdvanced' });
  expect(await old.run(({ errors }) => errors)).toEqual([]);
});

test('0.2 reads what replace and truncate stored, while it writes to the same range', async () => {
  const { backend, old } = await setUp();
  const shard = await (await backend.open({ tuning: tinyTuning })).openShard('orders', strings);
  const builder = shard.batch();
  const timed = [0, 1, 2].flatMap((ts) => rows(5, { ts }));
  await builder.add(timed);
  await shard.appendBatches([await builder.finish()], { expectedUpper: 0, newUpper: 2, truncate: true });

  await old.run(async ({ varve: { codecs }, store, kept }) => {
    kept.shard = await store.openShard('orders', { key: codecs.string, value: codecs.string });
    kept.reader = await kept.shard.reader();
    kept.isBusy = true;
    kept.writing = (async () => {
      for (let n = 0; kept.isBusy; n++) await kept.shard.append([{ key: `key-${n % 7}`, value: 'old', diff: 1 }]);
    })();
  });
  const wanted = rows(30);
  const { ts } = await shard.replace(wanted);
  const seen = await old.run(
    async ({ kept }, times) => {
      kept.isBusy = false;
      await kept.writing;
      await kept.shard.compact();
      const snapshots = times.map(() => [] as unknown[]);
      for (const [index, asOf] of times.entries())
        for await (const updates of kept.reader.snapshot(asOf)) snapshots[index].push(...updates);
      return snapshots;
    },
    [1, ts],
  );
  expect(seen[0]).toHaveLength(10);
  expect(seen[0]).toEqual(expect.arrayContaining(timed.slice(0, 10).map((update) => ({ ...update, ts: 1 }))));
  expect(seen[1]).toEqual(wanted.map((update) => ({ ...update, ts })));
  const latest = await collectFlat((await shard.reader()).snapshot('latest'));
  expect(latest.filter(({ value }) => value !== 'old')).toHaveLength(30);
  expect(await old.run(({ errors }) => errors)).toEqual([]);
});
