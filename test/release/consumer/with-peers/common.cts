// Compiled, never run: a CommonJS file, whose store an ES module goes on to use.
import { connect, openCache, type Store } from 'varve';
import { KeyvVarve } from 'varve/keyv';

export async function openStore(): Promise<Store> {
  const store = await connect({ memory: true });
  new KeyvVarve(await openCache(store, { name: 'c', generation: 1 }));
  return store;
}
