import { type OpenShard, type Tally, tally } from '@varve/shard/admin';
import { KeyedShard, type Meta } from '@varve/shard/keyed';
import { type Generation, generationsOf } from '../generations/generations.ts';
import { type RetireOptions, retire } from '../generations/retire.ts';
import { generationIdOf } from './entries.ts';

export type GenerationSummary = Omit<Generation, 'id'> & Readonly<Tally>;

/** Oldest first. */
export async function summarizeGenerations(shard: OpenShard, signal?: AbortSignal): Promise<GenerationSummary[]> {
  const { state, groups } = await tally(shard, generationIdOf, signal);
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
  shard: OpenShard,
  chosen: readonly Generation[],
  options: RetireOptions,
): Promise<Generation[]> {
  const ids = new Set(chosen.map(({ id }) => id));
  return retire(new KeyedShard(shard), (meta) => generationsOf(meta).filter(({ id }) => ids.has(id)), options);
}
