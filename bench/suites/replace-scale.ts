import assert from 'node:assert';
import { codecs, connect } from 'varve';
import { inChild } from '../child.ts';
import { type Figure, sampled, timed } from '../figures.ts';
import type { Place } from '../peers/peer.ts';

/** In each version of the rows, one in this many has another value. */
const CHANGED_EVERY = 1000;

/** The keys come in no order, so that every sorted run overlaps every other. */
function* rowsOf(count: number, version: number): Generator<{ key: string; value: string }> {
  for (let index = 0; index < count; index++) {
    const id = Math.imul(index, 0x9e3779b1) >>> 0;
    yield { key: `order-${id}`, value: `status-${id % 9973}-${index % CHANGED_EVERY === 0 ? version : 0}` };
  }
}

/** Fills a shard and then changes it. Returns the time that the change took, and the process's peak RSS in MB. */
export async function fillAndChange(place: Place, count: number): Promise<[number, number]> {
  const store = await connect(place);
  const shard = await store.openShard('large', { key: codecs.string, value: codecs.string, retain: 0 });
  assert.deepEqual(await shard.replace(rowsOf(count, 0)), { ts: 0, added: count, retracted: 0 });
  const [ms, result] = await timed(() => shard.replace(rowsOf(count, 1)));
  assert.deepEqual(result, { ts: 1, added: count / CHANGED_EVERY, retracted: count / CHANGED_EVERY });
  await store.drop('large');
  await store.close();
  return [ms, (process.resourceUsage().maxRSS * 1024) / 1e6];
}

export async function run(place: Place): Promise<Figure[]> {
  const figures: Figure[] = [];
  for (const millions of [1, 10]) {
    const [ms, rss] = await inChild<[number, number]>(import.meta.url, 'fillAndChange', place, millions * 1e6);
    figures.push({
      group: 'Replacing a whole shard',
      measure: `${millions} million unsorted rows, 0.1% changed`,
      unit: 's',
      results: [sampled('Varve', [ms / 1000])],
      goals: [{ what: 'MB peak RSS', value: rss, atMost: 512 }],
    });
  }
  return figures;
}
