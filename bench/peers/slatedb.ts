import {
  DbBuilder,
  DbReaderBuilder,
  DurabilityLevel,
  FlushType,
  ObjectStore,
  Settings,
  WriteBatch,
} from '@slatedb/uniffi';
import type { PlanEntry } from '../plans.ts';
import type { Loaded, Peer, Place } from './peer.ts';

const EVERYTHING = { start: undefined, start_inclusive: false, end: undefined, end_inclusive: false };
const READ_AHEAD = {
  durability_filter: DurabilityLevel.Remote,
  dirty: false,
  read_ahead_bytes: 8 * 1024 * 1024,
  cache_blocks: false,
  max_fetch_tasks: 8,
  order: undefined,
};

/** What SlateDB's native code needs in the environment, which it reads when the process starts. */
export function slateDbEnvironment(endpoint = `${process.env.VARVE_TEST_S3}`): Record<string, string> {
  return { AWS_ENDPOINT: endpoint, AWS_ALLOW_HTTP: 'true' };
}

/** A database for each generation, flushed to a table after the timed write so that a load replays no log. */
export function slateDb({ blob }: Place): Peer {
  return {
    name: 'SlateDB',
    async write(generation: number, entries: readonly PlanEntry[]): Promise<() => Promise<void>> {
      const settings = Settings.default();
      settings.set('flush_interval', '"1ms"');
      const builder = new DbBuilder(`slatedb/${generation}`, ObjectStore.resolve(blob));
      builder.with_settings(settings);
      const db = await builder.build();
      const batch = new WriteBatch();
      for (const { key, value } of entries) batch.put(Buffer.from(key), Buffer.from(JSON.stringify(value)));
      await db.write(batch);
      return async (): Promise<void> => {
        await db.flush_with_options({ flush_type: FlushType.MemTable });
        await db.shutdown();
      };
    },
    async load(generation: number, keys: readonly string[]): Promise<Loaded> {
      const reader = await new DbReaderBuilder(`slatedb/${generation}`, ObjectStore.resolve(blob)).build();
      const rows = await reader.scan_with_options(EVERYTHING, READ_AHEAD);
      const values = new Map<string, Buffer>();
      for (let row = await rows.next(); row; row = await rows.next()) {
        values.set(
          Buffer.from(row.key).toString(),
          Buffer.from(row.value.buffer, row.value.byteOffset, row.value.length),
        );
      }
      return {
        decode: (count): unknown[] => keys.slice(0, count).map((key) => JSON.parse(`${values.get(key)}`)),
        close: (): Promise<void> => reader.shutdown(),
      };
    },
  };
}
