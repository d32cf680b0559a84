import { append, type Meta, type Progress, retractRange, type ShardCore } from '@varve/shard';
import { generationRange } from './entry.ts';
import { forgetting, type Generation, generationById, generationsOf, retiring } from './generations.ts';

/** Cancels or follows a retirement. */
export interface RetireOptions {
  readonly signal?: AbortSignal | undefined;
  /** Counts one generation at a time. */
  readonly onProgress?: ((progress: Progress) => void) | undefined;
}

/**
 * Retires the generations that `choose` picks, and returns them. It is part of a command, so it may run many times.
 *
 * The first commit only marks them, which stops their writers. Each is then retracted and forgotten in a commit of its
 * own. If this is interrupted the marks stay, and whoever next picks those generations finishes the job.
 */
export async function retire(
  core: ShardCore,
  choose: (meta: Meta) => Generation[],
  options: RetireOptions,
): Promise<Generation[]> {
  const { before } = await core.machine.commit((state) => {
    const live = choose(state.meta).filter((generation) => !generation.retired);
    const bounds = { expectedUpper: state.upper, newUpper: state.upper + 1 };
    return live.length > 0 ? append(state, { ...bounds, runs: [], leases: [], meta: retiring(live) }) : undefined;
  }, options);
  const chosen = choose(before.meta);
  for (const generation of chosen) {
    const isFrozen = (meta: Meta): boolean => generationById(meta, generation.id) !== undefined;
    await retractRange(core, {
      ...options,
      range: generationRange(generation.id),
      isFrozen,
      meta: forgetting(generation),
    });
  }
  core.maintenance.reclaim();
  return chosen;
}

export function olderThan(meta: Meta, id: number): Generation[] {
  return generationsOf(meta).filter((generation) => generation.id < id);
}
