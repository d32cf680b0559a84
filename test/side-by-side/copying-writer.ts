// Two threads each fill a cache of their own. Meanwhile each reads SQLite's files in the background, as a backup would.
import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { isMainThread, parentPort, Worker } from 'node:worker_threads';
import { connect, openCache } from 'varve';

const { dir, times, name } = JSON.parse(process.argv[2]);
const cache = await openCache<number>(await connect({ dir }), {
  name: `${name}-${isMainThread ? 'main' : 'thread'}`,
  generation: 1,
});
let copies = 0;

async function write(): Promise<void> {
  let done = false;
  const copying = (async () => {
    for (; !done; copies++) {
      await Promise.all(['', '-shm', '-wal'].map((suffix) => readFile(join(dir, `consensus.db${suffix}`))));
      await sleep(20 * Math.random());
    }
  })();
  for (let count = 0; count < times; count++) await cache.set(`key-${count}`, count);
  done = true;
  await copying;
}

if (isMainThread) {
  // Node 20 does not pass a loader on to a thread.
  const start = `import('tsx/esm/api').then((tsx) => (tsx.register(), import(${JSON.stringify(import.meta.url)})))`;
  const thread = new Worker(start, { eval: true, argv: process.argv.slice(2), execArgv: [] });
  await once(thread, 'message');
  process.send?.('ready');
  await once(process, 'message');
  thread.postMessage('go');
  await Promise.all([write(), once(thread, 'message')]);
  process.send?.(copies);
} else if (parentPort) {
  parentPort.postMessage('ready');
  await once(parentPort, 'message');
  await write();
  parentPort.postMessage('done');
}
