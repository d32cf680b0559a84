import { Readable } from 'node:stream';
import { setImmediate } from 'node:timers/promises';
import { type Codec, codecs } from 'varve';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { tinyTuning } from '../../../../test/support/backends.ts';
import { contents, freshShard, gate, rows, strings } from '../../../../test/support/shards.ts';
import type { Shard } from './shard.ts';

type Pair = { key: string; value: string };
const pairs = (list: Pair[]) => list.map(({ key, value }) => ({ key, value }));
const untimed = (list: Pair[]) => pairs(list).map((pair) => ({ ...pair, diff: 1 }));
const latest = async (shard: Shard<string, string>) => pairs(await contents(shard, (await shard.stats()).upper - 1));
const spilling = { spillBytes: 40_000, sortedMemoryBytes: 20_000, inlineStateBytes: 20_000, mergeRuns: 4 };

describe('replace', () => {
  test('sets a key, drops a range, and leaves the other keys alone', async () => {
    const { shard, counts } = await freshShard();
    const list = ['a', 'ab', 'b', 'ba'].map((key) => ({ key, value: '1' }));
    expect(await shard.replace(list)).toEqual({ ts: 0, added: 4, retracted: 0 });
    counts.reset();
    const set = await shard.replace([{ key: 'a', value: '2' }], { range: { key: 'a' } });
    expect([set, counts.appends, counts.scans]).toEqual([{ ts: 1, added: 1, retracted: 1 }, 1, 0]);
    expect(await shard.replace([], { range: { prefix: 'b' } })).toEqual({ ts: 2, added: 0, retracted: 2 });
    expect(await latest(shard)).toEqual([{ key: 'a', value: '2' }, list[1]]);
    expect(await shard.replace(await contents(shard, 0))).toEqual({ ts: 3, added: 3, retracted: 1 });
    expect(await latest(shard)).toEqual(list);
  });

  test.each<[string, (list: Pair[]) => Iterable<Pair> | AsyncIterable<Pair>]>([
    ['an iterator', (list) => list.values()],
    ['a stream', (list) => Readable.from(list)],
  ])('refuses %s that an earlier call has read, as a retry would pass it', async (_, sourceOf) => {
    const { shard } = await freshShard();
    const source = sourceOf([{ key: 'a', value: '1' }]);
    await shard.replace(source);
    await expect(shard.replace(source)).rejects.toThrow(/only once/);
    expect(await latest(shard)).toEqual([{ key: 'a', value: '1' }]);
  });

  test.each(['itself', 'its values'])(
    'takes all of a Set that is cleared right after the call, given %s',
    async (how) => {
      const { shard } = await freshShard();
      const set = new Set(pairs(rows(5000)));
      const replacing = shard.replace(how === 'itself' ? set : set.values());
      set.clear();
      expect(await replacing).toMatchObject({ added: 5000 });
    },
  );

  test('removes the rows that an older version of a codec wrote', async () => {
    const { store } = await freshShard();
    const codec = (indent: number): Codec<object> => ({
      name: 'object',
      encode: (value) => Buffer.from(JSON.stringify(value, null, indent)),
      decode: (bytes) => JSON.parse(Buffer.from(bytes).toString()),
    });
    const open = (indent: number) => store.openShard('objects', { key: codecs.string, value: codec(indent) });
    const row = { key: 'a', value: { n: 1 } };
    await (await open(2)).replace([row]);
    expect(await (await open(0)).replace([row])).toEqual({ ts: 1, added: 1, retracted: 1 });
    expect(await contents(await open(0), 1)).toEqual([{ ...row, ts: 1, diff: 1 }]);
  });

  test.each([
    ['uploads only the difference', true],
    ['sorts in the blob store if it has no temporary file, and cleans up', false],
  ])('of more unsorted rows than fit in memory %s', async (_, hasDisk) => {
    const { shard, counts, parts } = await freshShard({ tuning: spilling });
    const list = pairs(rows(1000, { valueBytes: 200 }));
    await shard.replace(list);
    const before = (await parts()).length;
    list[500].value = 'changed';
    onTestFinished(() => void vi.unstubAllEnvs());
    if (!hasDisk) vi.stubEnv('TMPDIR', '/no/such/folder');
    counts.reset();
    async function* shuffled() {
      for (const index of list.keys()) yield list[(index * 377) % 1000];
    }
    expect(await shard.replace(shuffled())).toEqual({ ts: 1, added: 1, retracted: 1 });
    expect([counts.puts === 0, (await parts()).length]).toEqual([hasDisk, before]);
    expect(await latest(shard)).toEqual(list);
    expect(await shard.stats()).toMatchObject({ since: 0, updates: 1002, holds: [] });
  });

  test('after a lost race fetches and uploads nothing again, and counts what it really changed', async () => {
    const { backend, shard, counts } = await freshShard({ retain: 0, tuning: spilling });
    const rival = await (await backend.open({ maintenance: false })).openShard('orders', strings);
    await shard.replace(rows(500, { valueBytes: 200 }));
    const { bytes } = await shard.stats();
    const list = pairs(rows(500, { valueBytes: 200 }));
    const put = backend.blobs.put.bind(backend.blobs);
    vi.spyOn(backend.blobs, 'put').mockImplementationOnce(async (...args) => {
      await rival.append(untimed([list[7], { key: 'key-stray', value: '' }, { key: 'other', value: '' }]));
      return put(...args);
    });
    counts.reset();
    expect(await shard.replace(list, { range: { prefix: 'key-' } })).toEqual({ ts: 2, added: 499, retracted: 501 });
    expect(counts.getBytes).toBeLessThan(bytes * 1.1);
    expect(await latest(shard)).toEqual([...list, { key: 'other', value: '' }]);
  });

  test('finishes beside busy writers of its range, and of two racing calls one remains whole', async () => {
    const { backend, shard } = await freshShard({ retain: 0, tuning: tinyTuning, maintenance: true });
    const open = async () => (await backend.open({ tuning: tinyTuning })).openShard('orders', strings);
    const [second, ...writers] = [await open(), await open(), await open()];
    const reader = await shard.reader();
    let isBusy = true;
    const writing = writers.map(async (writer) => {
      for (let n = 0; isBusy; await setImmediate())
        await writer.append(untimed([{ key: `key-${n++ % 5}`, value: '' }]));
    });
    const lists = [pairs(rows(40)), pairs(rows(40))];
    const results = await Promise.all([shard, second].map((each, index) => each.replace(lists[index])));
    isBusy = false;
    await Promise.all(writing);
    for (const [index, { ts }] of results.entries()) expect(pairs(await contents(shard, ts))).toEqual(lists[index]);
    await reader.close();
  });

  test("keeps its place among the handle's appends, and does not mind its array being emptied", async () => {
    const { shard } = await freshShard();
    const list = pairs(rows(3000));
    const calls = [shard.append(untimed([{ key: 'a', value: '' }])), shard.replace(list)];
    calls.push(shard.append(untimed([{ key: 'z', value: '' }])));
    const wanted = [...list.splice(0), { key: 'z', value: '' }];
    expect((await Promise.all(calls)).map(({ ts }) => ts)).toEqual([0, 1, 2]);
    expect(await latest(shard)).toEqual(wanted);
  });

  test('writes nothing if a row is refused, the source fails, or the call is cancelled', async () => {
    const { shard, counts } = await freshShard({ tuning: spilling });
    const list = rows(500);
    const range = { prefix: 'key-' };
    const endingWith = async function* (last: () => unknown) {
      yield* list;
      yield (await last()) as Pair;
    };
    const refusal = (call: Promise<unknown>, code = 'InvalidArgument') => expect(call).rejects.toMatchObject({ code });
    for (const row of [{ key: 'key.', value: '' }, ['key-1', ''], null, { ...list[0], diff: 0.5 }])
      await refusal(
        shard.replace(
          endingWith(() => row),
          { range },
        ),
      );
    for (const source of ['rows', undefined, list[0]]) await refusal(shard.replace(source as never));
    await refusal(shard.replace([], range as never));
    for (const notRange of [[], Promise.resolve(range), new Map([['prefix', 'key-']]), Object.create(range), null])
      await refusal(shard.replace([], { range: notRange }));
    await expect(shard.replace(endingWith(() => Promise.reject(new Error('mine'))))).rejects.toThrow('mine');
    const stuck = () => endingWith(() => gate().opened);
    await refusal(shard.replace(stuck(), { signal: AbortSignal.timeout(20) }), 'Aborted');
    await Promise.all([refusal(shard.replace(stuck()), 'Closed'), shard.close()]);
    expect([counts.appends, counts.puts]).toEqual([0, 0]);
  });

  test('refuses a closed shard, a read-only store, and diffs that would overflow', async () => {
    const { backend, shard } = await freshShard();
    const huge = [{ key: 'a', value: '', diff: Number.MAX_SAFE_INTEGER }];
    for (const list of [huge, []]) await shard.replace(list);
    await expect(shard.replace(huge)).rejects.toMatchObject({ code: 'DiffOverflow' });
    const readOnly = await (await backend.open({ readOnly: true })).openShard('orders', strings);
    await expect(readOnly.replace([])).rejects.toMatchObject({ code: 'ReadOnly' });
    await shard.compareAndAppend([], { expectedUpper: 2, newUpper: Infinity });
    await expect(shard.replace([])).rejects.toMatchObject({ code: 'Closed' });
  });
});
