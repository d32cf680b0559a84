import { checkOptions, toList } from '@varve/base';
import type { Progress } from '@varve/shard';
import type { KeyedShard, Meta } from '@varve/shard/keyed';
import { generationRange } from '../entries/entry.ts';
import { droppingExclusions } from './exclusions.ts';
import {
  forgetting,
  type Generation,
  generationById,
  generationsOf,
  olderThan,
  requireLive,
  retiring,
  toLabel,
} from './generations.ts';

/** Cancels or follows a retirement. */
export interface RetireOptions {
  /** Cancels the retirement. Calling again finishes it. */
  readonly signal?: AbortSignal | undefined;
  /** Called as entries are retracted. The count starts again for each generation. */
  readonly onProgress?: ((progress: Progress) => void) | undefined;
}

/**
 * Retires the generations that `choose` picks, and returns them. `choose` must be pure: it may run many times.
 *
 * The first commit only marks the generations, which stops their writers. Each is then retracted and forgotten in a
 * commit of its own. If this is interrupted the marks stay, and the next call that picks them finishes the job.
 */
export async function retire(
  shard: KeyedShard,
  choose: (meta: Meta) => Generation[],
  options: RetireOptions,
): Promise<Generation[]> {
  const before = await shard.editMeta((meta) => {
    const live = choose(meta).filter((generation) => !generation.retired);
    return live.length > 0 ? [...retiring(live), ...droppingExclusions(meta, live)] : undefined;
  }, options.signal);
  const chosen = choose(before);
  await shard.storage.retractRanges(
    chosen.map((generation) => ({
      ...options,
      range: generationRange(generation.id),
      isFrozen: (meta: Meta): boolean => generationById(meta, generation.id) !== undefined,
      meta: forgetting(generation),
    })),
  );
  return chosen;
}

/** The generation of the handle that a call is made on. A handle whose generation is retired may retire nothing. */
type OwnGeneration = Pick<Generation, 'id' | 'label'>;

export function retirePrevious(shard: KeyedShard, caller: OwnGeneration, options: RetireOptions): Promise<string[]> {
  return retireAs(shard, caller, (meta) => olderThan(meta, caller.id), options);
}

/** Retires the generations with these labels, including any whose earlier retirement was interrupted. */
export async function retireLabels(
  shard: KeyedShard,
  caller: OwnGeneration,
  labels: Iterable<string | number>,
  options: RetireOptions,
): Promise<string[]> {
  const wanted = new Set(toList('The labels', labels).map((label) => toLabel('Each label', label)));
  return retireAs(shard, caller, (meta) => generationsOf(meta).filter(({ label }) => wanted.has(label)), options);
}

async function retireAs(
  shard: KeyedShard,
  caller: OwnGeneration,
  choose: (meta: Meta) => Generation[],
  options: RetireOptions,
): Promise<string[]> {
  checkOptions(options, ['onProgress', 'signal']);
  const onProgress = shard.guarded(options.onProgress);
  const chooseIfLive = (meta: Meta): Generation[] => {
    requireLive(meta, shard.name, caller);
    return choose(meta);
  };
  const retired = await shard.lifetime.cancellable('retire', options.signal, (signal) =>
    retire(shard, chooseIfLive, { onProgress, signal }),
  );
  return retired.map(({ label }) => label);
}
