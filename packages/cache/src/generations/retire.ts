import type { Progress } from '@varve/shard';
import type { KeyedShard, Meta } from '@varve/shard/keyed';
import { generationRange } from '../entries/entry.ts';
import { forgetting, type Generation, generationById, generationsOf, retiring } from './generations.ts';

/** Cancels or follows a retirement. */
export interface RetireOptions {
  readonly signal?: AbortSignal | undefined;
  /** Counts one generation at a time. */
  readonly onProgress?: ((progress: Progress) => void) | undefined;
}

/**
 * Retires the generations that `choose` picks, and returns them. `choose` must be pure: it may run many times.
 *
 * The first commit only marks them, which stops their writers. Each is then retracted and forgotten in a commit of its
 * own. If this is interrupted the marks stay, and whoever next picks those generations finishes the job.
 */
export async function retire(
  shard: KeyedShard,
  choose: (meta: Meta) => Generation[],
  options: RetireOptions,
): Promise<Generation[]> {
  const before = await shard.editMeta((meta) => {
    const live = choose(meta).filter((generation) => !generation.retired);
    return live.length > 0 ? retiring(live) : undefined;
  }, options.signal);
  const chosen = choose(before);
  await shard.retractRanges(
    chosen.map((generation) => ({
      ...options,
      range: generationRange(generation.id),
      isFrozen: (meta: Meta): boolean => generationById(meta, generation.id) !== undefined,
      meta: forgetting(generation),
    })),
  );
  return chosen;
}

export function olderThan(meta: Meta, id: number): Generation[] {
  return generationsOf(meta).filter((generation) => generation.id < id);
}
