import { connect, openCache } from 'varve';
import type { PlanEntry } from '../plans.ts';
import type { Loaded, Peer, Place } from './peer.ts';

/** Varve with its defaults. */
export function varve(place: Place, name = 'plans'): Peer {
  return {
    name: 'Varve',
    async write(generation: number, entries: readonly PlanEntry[]): Promise<() => Promise<void>> {
      const store = await connect(place);
      await (await openCache(store, { name, generation })).setMany(entries);
      return (): Promise<void> => store.close();
    },
    async load(generation: number, keys: readonly string[]): Promise<Loaded> {
      const store = await connect(place);
      const cache = await openCache(store, { name, generation });
      return {
        decode: (count): unknown[] => cache.getMany(keys.slice(0, count)),
        close: (): Promise<void> => store.close(),
      };
    },
  };
}
