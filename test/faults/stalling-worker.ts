// Appends to, or compacts, the shard "orders", and stalls part-way for its parent to kill it.
import { connectWith } from '@varve/shard/admin';
import { codecs } from 'varve';

const { location, tuning, task, stallAt, updates } = JSON.parse(process.argv[2]);
const store = await connectWith({ ...location, maintenance: false }, { access: 'write', tuning });
const shard = await store.openShard('orders', { key: codecs.string, value: codecs.string });
const { consensus, blobs } = store.backends;
const [append, put, remove] = [consensus.append.bind(consensus), blobs.put.bind(blobs), blobs.delete.bind(blobs)];

function stall(): Promise<never> {
  process.send?.('stalled');
  return new Promise(() => setInterval(() => {}, 1000));
}

const stalls: Record<string, () => void> = {
  upload() {
    // One blob only, so that none is on its way when the process dies.
    blobs.put = (...args) => {
      blobs.put = () => new Promise(() => {});
      return put(...args).then(stall);
    };
  },
  commit() {
    consensus.append = (...args) => (args[2].change.includes(`"${task}":{`) ? stall() : append(...args));
  },
  deletion() {
    blobs.delete = (names) => remove(names.slice(0, 2)).then(stall);
  },
};
stalls[stallAt]();
if (task === 'merge') await shard.compact();
else await shard.compareAndAppend(updates, { expectedUpper: updates[0].ts, newUpper: updates[0].ts + 1 });
