import KeyvPostgres from '@keyv/postgres';
import Keyv from 'keyv';
import type { PlanEntry } from '../plans.ts';
import { chunksOf, type Loaded, type Peer, type Place } from './peer.ts';

/** With plain JSON as its serializer, which is faster than the default, and read through the adapter to stay unparsed. */
export function keyvPostgres({ consensus }: Place): Peer {
  return {
    name: 'Keyv on Postgres',
    async write(generation: number, entries: readonly PlanEntry[]): Promise<() => Promise<void>> {
      const store = new KeyvPostgres({ uri: consensus });
      const keyv = new Keyv({ store, namespace: `${generation}`, serialize: JSON.stringify, deserialize: JSON.parse });
      const chunks = chunksOf(entries, 500).values();
      const send = async (): Promise<void> => {
        for (const chunk of chunks) await keyv.setMany(chunk);
      };
      await Promise.all([send(), send()]);
      return (): Promise<void> => keyv.disconnect();
    },
    async load(generation: number, keys: readonly string[]): Promise<Loaded> {
      const store = new KeyvPostgres({ uri: consensus });
      const texts = await store.getMany(keys.map((key) => `${generation}:${key}`));
      return {
        decode: (count): unknown[] => texts.slice(0, count).map((text) => JSON.parse(text as string).value),
        close: (): Promise<void> => store.disconnect(),
      };
    },
  };
}
