import assert from 'node:assert';
import { randomBytes } from 'node:crypto';
import { codecs, connect, type Shard, type Store } from 'varve';
import { inChild } from '../child.ts';
import { type Figure, sampled, timed } from '../figures.ts';
import type { Place } from '../peers/peer.ts';

const VALUE_BYTES = 1000;

function open(store: Store): Promise<Shard<string, Uint8Array>> {
  return store.openShard('large', { key: codecs.string, value: codecs.bytes, retain: 0 });
}

/** Values that do not compress, with keys in no order, so that every run overlaps every other. */
export async function fill(place: Place, megabytes: number): Promise<void> {
  const store = await connect({ ...place, maintenance: false });
  const shard = await open(store);
  const builder = shard.batch();
  for (let megabyte = 0; megabyte < megabytes; megabyte++) {
    const noise = randomBytes(1000 * VALUE_BYTES);
    await builder.add(
      Array.from({ length: 1000 }, (_, index) => ({
        key: `${Math.imul(megabyte * 1000 + index, 0x9e3779b1) >>> 0}`,
        value: noise.subarray(index * VALUE_BYTES, (index + 1) * VALUE_BYTES),
        ts: 0,
        diff: 1,
      })),
    );
  }
  await shard.appendBatches([await builder.finish()], { expectedUpper: 0, newUpper: 1 });
  await store.close();
}

/** Returns the time taken and the process's peak RSS in MB. */
export async function compactAndRead(place: Place, megabytes: number): Promise<[number, number]> {
  const store = await connect(place);
  const shard = await open(store);
  await shard.gc();
  const [ms, bytes] = await timed(async () => {
    await shard.compact();
    let read = 0;
    for await (const updates of (await shard.reader()).snapshot(0))
      for (const { value } of updates) read += value.length;
    return read;
  });
  assert.equal(bytes, megabytes * 1e6);
  await store.drop('large');
  await store.close();
  return [ms, (process.resourceUsage().maxRSS * 1024) / 1e6];
}

export async function run(place: Place): Promise<Figure[]> {
  const measure = async (megabytes: number): Promise<[number, number]> => {
    await inChild(import.meta.url, 'fill', place, megabytes);
    return inChild(import.meta.url, 'compactAndRead', place, megabytes);
  };
  const small = [await measure(200), await measure(200), await measure(200)];
  const large = await measure(2000);
  const results = [
    sampled(
      '200 MB',
      small.map(([ms]) => ms),
    ),
    sampled('2 GB', [large[0]]),
  ];
  const goals = [
    { what: 'ratio of the times', value: results[1].median / results[0].median, atMost: 12 },
    { what: 'MB peak RSS', value: Math.max(...[...small, large].map(([, rss]) => rss)), atMost: 512 },
  ];
  return [{ measure: 'Forced compaction and a full snapshot', unit: 'ms', results, goals }];
}
