import assert from 'node:assert';
import { connect, openCache } from 'varve';
import { startProxy } from '../../test/support/proxy.ts';
import { s3Client } from '../../test/support/servers.ts';
import { type Figure, sampled, timed } from '../figures.ts';
import type { Place } from '../peers/peer.ts';
import { drawPlans } from '../plans.ts';

/** The hardest case: a generation whose first and last part it shares with its neighbours, and some later writes. */
export async function run(place: Place, templates: string[]): Promise<Figure[]> {
  const writer = await connect(place);
  for (const generation of [1, 2, 3]) {
    const cache = await openCache(writer, { name: 'plans', generation });
    await cache.setMany(drawPlans(templates, generation, 10_000));
    if (generation === 3) await cache.compact();
  }
  const late = await openCache(writer, { name: 'plans', generation: 2 });
  await late.setMany(drawPlans(templates, 4, 500));
  await late.set('u1', 'small');
  await writer.close();

  const [postgres, s3] = await Promise.all([startProxy(place.consensus), startProxy(`${process.env.VARVE_TEST_S3}`)]);
  for (const proxy of [postgres, s3]) proxy.delay(10);
  const samples: number[] = [];
  let [queries, waves] = [0, 0];
  for (let round = 0; round < 5; round++) {
    let sent = 0;
    postgres.onRequest = (chunk): void => {
      if (chunk.includes('varve_')) sent++;
    };
    // A request belongs to the wave after the latest one that had been answered when it was sent.
    let answered = 0;
    const client = s3Client(s3.url);
    client.middlewareStack.add((next) => async (request): ReturnType<typeof next> => {
      const wave = answered + 1;
      const reply = await next(request);
      answered = Math.max(answered, wave);
      return reply;
    });
    const [ms, [store, size]] = await timed(async () => {
      const opened = await connect({ consensus: postgres.url, blob: { client, bucket: new URL(place.blob).host } });
      return [opened, (await openCache(opened, { name: 'plans', generation: 2 })).size] as const;
    });
    [queries, waves] = [Math.max(queries, sent), Math.max(waves, answered)];
    assert.equal(size, 10_000);
    samples.push(ms);
    await store.close();
    client.destroy();
  }
  await Promise.all([postgres.close(), s3.close()]);
  const goals = [
    { what: 'Postgres queries', value: queries, atMost: 3 },
    { what: 'waves of GETs', value: waves, atMost: 2 },
  ];
  return [
    {
      measure: 'Cold open with 20 ms added to every round trip',
      unit: 'ms',
      results: [sampled('Varve', samples)],
      goals,
    },
  ];
}
