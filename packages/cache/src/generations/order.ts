import { invalid, signalOf } from '@varve/base';
import type { Edits, KeyedShard, Meta } from '@varve/shard/keyed';
import { generationById, liveGenerationsOf, revising } from './generations.ts';

/** A generation that has not been retired. */
export interface GenerationInfo {
  readonly label: string;
  /** The highest `order` that the generation has been opened with, if any. */
  readonly order: number | undefined;
  /** When the generation was first opened, by the database's clock. */
  readonly openedAtMs: number;
}

export function checkOrder(order: unknown): asserts order is number | undefined {
  if (order !== undefined && !Number.isFinite(order)) throw invalid('order', 'a finite number', order);
}

/** The edits that raise a live generation's order to `order`, or undefined if its order is no lower already. */
export function raising(meta: Meta, id: number, order: number | undefined): Edits<string> | undefined {
  const generation = generationById(meta, id);
  if (order === undefined || generation?.retired !== false || order <= (generation.order ?? -Infinity))
    return undefined;
  return revising(generation, { order });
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
