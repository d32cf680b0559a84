// Plays one role until its parent kills it or disconnects.
import { randomInt } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Store } from 'varve';
import type { Assignment, Role } from './fleet.ts';
import { Journal } from './history.ts';
import { addToUpdatedKey, CACHE, openPlans, openShard, openStore, SHARD, setRows, shardWriter } from './workload.ts';

const { role, name, folder, location, s3Endpoint }: Assignment = JSON.parse(process.argv[2]);
if (s3Endpoint) process.env.AWS_ENDPOINT_URL_S3 = s3Endpoint;
const journal = new Journal(folder, name);

type Step = () => Promise<unknown>;

async function maintaining(store: Store, kind: 'compact' | 'gc'): Promise<Step[]> {
  const cores = [await store.openUntyped(SHARD), await store.openUntyped(CACHE)];
  return cores.map((opened) => () => journal.record({ kind }, () => opened[kind]()).then(() => sleep(randomInt(100))));
}

const roles: Record<Role, (store: Store) => Promise<Step[]>> = {
  async 'shard writer'(store) {
    const append = shardWriter(await openShard(store), journal);
    // A writer that has just won is up to date, and so has a fair chance with a slower kind of write.
    const afterWin = (kind: 'blob' | 'builder', rows: number) => async () =>
      (await append('inline', 2)) === 'ok' && append(kind, rows);
    return [afterWin('blob', 30), afterWin('builder', 100), () => append('inline', 1), () => sleep(randomInt(200))];
  },
  async 'cache writer'(store) {
    const cache = await openPlans(store);
    const update = () => addToUpdatedKey(cache, journal);
    return [() => setRows(cache, journal, 2), () => Promise.all([update(), setRows(cache, journal, 30)]), update];
  },
  compactor: (store) => maintaining(store, 'compact'),
  collector: (store) => maintaining(store, 'gc'),
};

async function play(): Promise<void> {
  const onError = (error: Error) => void journal.record({ kind: 'background' }, () => Promise.reject(error));
  const store = await openStore({ ...location, timeoutMs: 3000, onError });
  try {
    const steps = await roles[role](store);
    while (process.connected) {
      await steps[randomInt(steps.length)]();
      await sleep(randomInt(40));
    }
  } finally {
    await store.close();
  }
}

while (process.connected) {
  await journal.record({ kind: 'open' }, play);
  await sleep(50);
}
