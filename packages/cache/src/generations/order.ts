import { invalid } from '@varve/base';
import type { Edits, Meta } from '@varve/shard/keyed';
import { generationById, revising } from './generations.ts';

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
