import { openCache } from 'varve';
import { describe, expect, onTestFinished, test } from 'vitest';
import { embeddedBackend, serverBackend } from '../support/backends.ts';
import { startChild } from '../support/children.ts';
import { appendAt, contents, rows, strings } from '../support/shards.ts';

const places = {
  async 'Postgres and S3'() {
    const backend = await serverBackend();
    return { backend, location: { consensus: backend.servers.consensus, blob: backend.servers.blob } };
  },
  async 'the embedded store'() {
    const backend = await embeddedBackend();
    return { backend, location: { dir: backend.dir } };
  },
};

describe.each(Object.entries(places))('processes on %s', (_, create) => {
  async function setUp() {
    const { backend, location } = await create();
    onTestFinished(backend.dispose);
    const start = (job: string, input = {}) =>
      startChild(new URL('worker.ts', import.meta.url), { job, location, ...input });
    return { backend, start };
  }
  const plans = { name: 'plans', generation: 1 };

  test('eight that each increment one key 50 times end at 400', async () => {
    const { backend, start } = await setUp();
    const workers = Array.from({ length: 8 }, () => start('increment', { times: 50 }));
    await Promise.all(workers.map((worker) => worker.next()));
    for (const { child } of workers) child.send('go');
    expect(await Promise.all(workers.map(({ exited }) => exited))).toEqual(Array(8).fill(0));
    const cache = await openCache(await backend.open(), plans);
    expect([cache.get('counter'), (await cache.compact()).after.updates]).toEqual([400, 1]);
  });

  test('one takes over an exclusive computation from a process that has frozen', async () => {
    const { backend, start } = await setUp();
    const holder = start('claim');
    const caches = await Promise.all([1, 2, 3].map(async () => openCache(await backend.open(), plans)));
    await holder.next();
    holder.child.kill('SIGSTOP');
    let runs = 0;
    const results = await Promise.all(
      caches.map((cache) => cache.getOrCompute('k', () => ++runs, { exclusive: true })),
    );
    expect(results).toEqual([1, 1, 1]);
  });

  test('three read a slice of one snapshot each, and their batches go into one append', async () => {
    const { backend, start } = await setUp();
    const shard = await (await backend.open()).openShard('orders', strings);
    await appendAt(shard, 0, rows(30_000, { valueBytes: 200 }));
    const ranges = await (await shard.reader()).split(0, 3);
    const results = await Promise.all(
      ranges.map((range) => start('retract', { range }).next<{ count: number; handle: string }>()),
    );
    for (const { count } of results) expect(Math.abs(count - 10_000)).toBeLessThan(1000);
    expect(
      await shard.appendBatches(
        results.map(({ handle }) => handle),
        { expectedUpper: 1, newUpper: 2 },
      ),
    ).toEqual({ ok: true });
    expect(await contents(shard, 1)).toEqual([]);
  });

  test('one that is frozen does not block compaction, and is right when it thaws', async () => {
    const { backend, start } = await setUp();
    const cache = await openCache(await backend.open(), plans);
    await cache.setMany(rows(5000));
    const follower = start('follow');
    await follower.next();
    follower.child.kill('SIGSTOP');
    const latest = rows(4000);
    await cache.clear();
    await cache.setMany(latest);
    expect(await cache.compact()).toMatchObject({ after: { updates: 4000, parts: 1 }, blockedBy: [] });
    follower.child.kill('SIGCONT');
    follower.child.send('go');
    expect(await follower.next()).toEqual({ size: 4000, value: latest[0].value });
  });

  test('one that closes nothing still exits, after its write is durable', async () => {
    const { backend, start } = await setUp();
    expect(await start('leave').exited).toBe(0);
    expect((await openCache(await backend.open(), plans)).get('left')).toBe(1);
  });
});
