import assert from 'node:assert';
import { monitorEventLoopDelay } from 'node:perf_hooks';
import { setTimeout as sleep } from 'node:timers/promises';
import pLimit from 'p-limit';
import { codecs, connect, type Shard, type Store } from 'varve';
import { cut, joined } from '../../packages/shard/src/blob/pieces.ts';
import type { Part } from '../../packages/shard/src/part/part.ts';
import { decodeIndex } from '../../packages/shard/src/part/part-index.ts';
import { packSection, unpackSection } from '../../packages/shard/src/part/section.ts';
import { partsOf } from '../../packages/shard/src/state/state.ts';
import { inChild } from '../child.ts';
import { collectGarbage, type Figure, sampled, timed, versus } from '../figures.ts';
import type { Place } from '../peers/peer.ts';

const INSERTS = 3_750_000;
const RETRACTIONS = 1_250_000;
const ROUNDS = 3;

function open(store: Store, name: string): Promise<Shard<string, string>> {
  return store.openShard(name, { key: codecs.string, value: codecs.string, retain: 0 });
}

/** Five million small updates in runs that all overlap. Half of them cancel: the retractions, and what they retract. */
export async function fill(place: Place, name: string): Promise<void> {
  const store = await connect({ ...place, maintenance: false });
  const shard = await open(store, name);
  for (const [ts, count] of [INSERTS, RETRACTIONS].entries()) {
    const builder = shard.batch();
    for (let first = 0; first < count; first += 10_000) {
      const ids = Array.from({ length: 10_000 }, (_, offset) => Math.imul(first + offset, 0x9e3779b1) >>> 0);
      await builder.add(ids.map((id) => ({ key: `order-${id}`, value: `status-${id % 9973}`, ts, diff: ts ? -1 : 1 })));
    }
    await shard.appendBatches([await builder.finish()], { expectedUpper: ts, newUpper: ts + 1 });
  }
  await store.close();
}

export async function run(place: Place): Promise<Figure[]> {
  const times: Record<string, number[]> = { Varve: [], 'transfer and (de)compression alone': [] };
  const store = await connect({ ...place, maintenance: false });
  for (let round = 0; round < ROUNDS; round++) {
    await inChild(import.meta.url, 'fill', place, 'forced');
    const shard = await open(store, 'forced');
    const [readMs] = await transfer(store);
    await collectGarbage();
    const [ms, report] = await timed(() => shard.compact());
    assert.deepEqual([report.before.updates, report.after.updates], [INSERTS + RETRACTIONS, INSERTS - RETRACTIONS]);
    const [, writeMs] = await transfer(store);
    times.Varve.push(ms);
    times['transfer and (de)compression alone'].push(readMs + writeMs);
    await store.drop('forced');
  }
  await store.close();
  const forced = versus('Forced compaction of 5 million updates', 'ms', times, { atMost: 4 });
  const rate = { what: 'million updates a second', value: (INSERTS + RETRACTIONS) / forced.results[0].median / 1000 };

  await inChild(import.meta.url, 'fill', place, 'background');
  return [
    { ...forced, goals: [...forced.goals, rate] },
    await inChild<Figure>(import.meta.url, 'watchEventLoop', place),
  ];
}

/** The time to download and decompress the shard's parts, and the time to compress and upload them again. */
async function transfer(store: Store): Promise<[number, number]> {
  const { machine, folder } = await store.openUntyped('forced');
  const limit = pLimit(4);
  const download = async (part: Part): Promise<Buffer[]> => {
    const bytes = await folder.fetch(part);
    return decodeIndex(
      'forced',
      part,
      joined(cut(bytes, part.bytes - part.indexBytes, part.indexBytes)),
    ).blocks.flatMap(({ offset, keys, values }) => [
      unpackSection(keys, cut(bytes, offset, keys.bytes)),
      unpackSection(values, cut(bytes, offset + keys.bytes, values.bytes)),
    ]);
  };
  const [readMs, raw] = await timed(() => limit.map(partsOf(machine.state.batches), download));
  const upload = (sections: Buffer[], index: number): Promise<void> =>
    folder.put(
      `copy-${machine.state.seqno}-${index}`,
      Buffer.concat(sections.map((section) => packSection(section)[1])),
    );
  return [readMs, (await timed(() => limit.map(raw, upload)))[0]];
}

export async function watchEventLoop(place: Place): Promise<Figure> {
  const store = await connect(place);
  const shard = await open(store, 'background');
  // Loads the S3 SDK, which a process does once.
  await shard.gc();
  const delays = monitorEventLoopDelay({ resolution: 1 });
  await shard.compareAndAppend([], { expectedUpper: 2, newUpper: 3 });
  const { machine } = await store.openUntyped('background');
  while ((await machine.sync()).leases.size === 0) await sleep(5);
  delays.enable();
  while ((await shard.stats()).updates > INSERTS - RETRACTIONS) await sleep(50);
  delays.disable();
  await store.close();
  const [p99, worst] = [delays.percentile(99) / 1e6, delays.max / 1e6];
  return {
    measure: 'Event-loop delay during background compaction',
    unit: 'ms',
    results: [sampled('median delay', [delays.percentile(50) / 1e6])],
    goals: [
      { what: 'ms at p99', value: p99, atMost: 20 },
      { what: 'ms at worst', value: worst, atMost: 100 },
    ],
  };
}
