import assert from 'node:assert';
import { connect, openCache } from 'varve';
import { meter } from '../../test/support/metering.ts';
import { type Figure, sampled } from '../figures.ts';
import type { Place } from '../peers/peer.ts';
import { drawPlans } from '../plans.ts';

const PLANS = 10_000;
const DEPLOYS = 4;

interface Deploy {
  readonly written: number;
  readonly downloaded: number;
  /** By retiring and compacting, which is all but the new generation itself. */
  readonly uploaded: number;
  readonly uploadedByCompaction: number;
}

/** The bytes that a deploy sends to the blob store and fetches from it, with background maintenance on. */
export async function run(place: Place, templates: string[]): Promise<Figure[]> {
  const deploys: Deploy[] = [];
  for (let generation = 1; generation <= DEPLOYS; generation++)
    deploys.push(await deploy(place, templates, generation));
  // The first has no generation to retire.
  const over = (name: string, value: (deploy: Deploy) => number): ReturnType<typeof sampled> =>
    sampled(name, deploys.slice(1).map(value));
  const timesWritten = (bytes: (deploy: Deploy) => number): number =>
    over('', (each) => bytes(each) / each.written).median;
  return [
    {
      measure: 'Bytes moved by a deploy: write, retire and compact',
      unit: 'MB',
      results: [
        over('the new generation', ({ written }) => written / 1e6),
        over('other uploads', ({ uploaded }) => uploaded / 1e6),
        over('downloads', ({ downloaded }) => downloaded / 1e6),
      ],
      goals: [
        { what: 'times the generation, in all', value: 1 + timesWritten((each) => each.uploaded + each.downloaded) },
        { what: 'of it uploaded by compaction', value: timesWritten((each) => each.uploadedByCompaction), atMost: 0.1 },
      ],
    },
  ];
}

async function deploy(place: Place, templates: string[], generation: number): Promise<Deploy> {
  const entries = drawPlans(templates, generation, PLANS);
  const store = await connect(place);
  const counts = meter(store);
  const cache = await openCache(store, { name: 'plans', generation });
  await cache.setMany(entries);
  const written = counts.putBytes;
  await cache.retirePrevious();
  const beforeCompaction = counts.putBytes;
  assert.equal((await cache.compact()).after.updates, PLANS);
  await store.close();
  const { getBytes, putBytes } = counts;
  return {
    written,
    downloaded: getBytes,
    uploaded: putBytes - written,
    uploadedByCompaction: putBytes - beforeCompaction,
  };
}
