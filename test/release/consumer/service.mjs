// For bundling. Its value is large enough to go to S3.
import { randomBytes } from 'node:crypto';
import { connect, openCache } from 'varve';

async function main() {
  const store = await connect({ consensus: process.env.VARVE_CONSENSUS, blob: process.env.VARVE_BLOB });
  const cache = await openCache(store, { name: process.argv[2], generation: 1 });
  let computed = false;
  const { length: bytes } = await cache.getOrCompute('plan', () => {
    computed = true;
    return randomBytes(200_000).toString('hex');
  });
  await store.close();
  const embedded = await connect({ dir: '.varve' }).then(
    (opened) => opened.close().then(() => 'opened'),
    (error) => `${error.code}: ${error.message}`,
  );
  console.log(JSON.stringify({ computed, bytes, embedded }));
}

void main();
