// Prints what each Keyv finds before and after a clear, and what another namespace keeps.
import { connect, openCache } from 'varve';
import { KeyvVarve } from 'varve/keyv';

const store = await connect({ memory: true });
const found = {};
for (const name of ['keyv', 'keyv6']) {
  const { Keyv } = await import(name);
  const cache = await openCache(store, { name, generation: 1 });
  const [own, other] = ['own', 'other'].map((namespace) => new Keyv({ store: new KeyvVarve(cache), namespace }));
  await Promise.all([own.set('a', 1), other.set('a', 2)]);
  const before = await own.get('a');
  await own.clear();
  found[name] = [before, await own.get('a'), await other.get('a')];
}
await store.close();
console.log(JSON.stringify(found));
