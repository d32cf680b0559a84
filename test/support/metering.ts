import type { Store } from 'varve';
import { lengthOf } from '../../packages/shard/src/blob/pieces.ts';

export interface Meter {
  gets: number;
  getBytes: number;
  puts: number;
  putBytes: number;
  scans: number;
  scanBytes: number;
  appends: number;
  appendBytes: number;
  reset(): void;
}

/** Counts what a store asks of its consensus and blob stores from now on. */
export function meter(store: Store): Meter {
  const zero = { gets: 0, getBytes: 0, puts: 0, putBytes: 0, scans: 0, scanBytes: 0, appends: 0, appendBytes: 0 };
  const counts: Meter = { ...zero, reset: () => void Object.assign(counts, zero) };
  const { blobs, consensus } = store.backends;
  const [get, put] = [blobs.get.bind(blobs), blobs.put.bind(blobs)];
  const [scan, append] = [consensus.scan.bind(consensus), consensus.append.bind(consensus)];
  blobs.get = async (...args) => {
    const bytes = await get(...args);
    counts.gets++;
    counts.getBytes += lengthOf(bytes ?? []);
    return bytes;
  };
  blobs.put = (...args) => {
    counts.puts++;
    counts.putBytes += args[1].length;
    return put(...args);
  };
  consensus.scan = async (...args) => {
    const tail = await scan(...args);
    counts.scans++;
    for (const { change, checkpoint } of tail?.entries ?? [])
      counts.scanBytes += change.length + (checkpoint?.length ?? 0);
    return tail;
  };
  consensus.append = (...args) => {
    counts.appends++;
    counts.appendBytes += args[2].change.length + (args[2].checkpoint?.length ?? 0);
    return append(...args);
  };
  return counts;
}
