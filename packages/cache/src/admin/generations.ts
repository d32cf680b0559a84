import { type Meta, type ShardCore, type Tally, tally } from '@varve/shard';
import { type Generation, generationsOf } from '../generations.ts';
import { type RetireOptions, retire } from '../retire.ts';
import { generationIdOf } from './entries.ts';

export type GenerationSummary = Omit<Generation, 'id'> & Readonly<Tally>;

/** Oldest first. */
export async function summarizeGenerations(core: ShardCore, signal?: AbortSignal): Promise<GenerationSummary[]> {
  const { state, groups } = await tally(core, generationIdOf, signal);
  return generationsOf(state.meta).map(({ id, ...generation }) => ({
    ...generation,
    ...(groups.get(id) ?? { entries: 0, bytes: 0, updates: 0 }),
  }));
}

/** All but the newest `keep` live generations. That includes any whose retirement was interrupted. */
export function allButNewest(meta: Meta, keep: number): Generation[] {
  const all = generationsOf(meta);
  const kept = all.filter(({ retired }) => !retired).reverse();
  return all.filter((generation) => !kept.slice(0, keep).includes(generation));
}

/** Retires just these, even if others have been opened since they were chosen. */
export function retireGenerations(
  core: ShardCore,
  chosen: readonly Generation[],
  options: RetireOptions,
): Promise<Generation[]> {
  const ids = new Set(chosen.map(({ id }) => id));
  return retire(core, (meta) => generationsOf(meta).filter(({ id }) => ids.has(id)), options);
}
