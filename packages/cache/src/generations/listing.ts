import { signalOf } from '@varve/base';
import type { KeyedShard } from '@varve/shard/keyed';
import { liveGenerationsOf } from './generations.ts';

/** A generation that has not been retired. */
export interface GenerationInfo {
  readonly label: string;
  /** The highest `order` that the generation has been opened with, if any. */
  readonly order: number | undefined;
  /** When the generation was first opened, by the database's clock. */
  readonly openedAtMs: number;
}

/** Reads the log, and lists the generations that are not retired, oldest first. */
export function listGenerations(
  shard: KeyedShard,
  options: { signal?: AbortSignal | undefined },
): Promise<GenerationInfo[]> {
  return shard.lifetime.track(async () => {
    await shard.sync(signalOf(options));
    return liveGenerationsOf(shard.meta).map(({ label, order, openedAtMs }) => ({ label, order, openedAtMs }));
  });
}
