import { type OpenShard, type Tally, tally } from '@varve/shard/admin';
import { KeyedShard, type Meta } from '@varve/shard/keyed';
import { type Generation, generationsOf } from '../generations/generations.ts';
import { type RetireOptions, retire } from '../generations/retire.ts';
import { generationIdOf, parseKey } from './entries.ts';

export type GenerationSummary = Pick<Generation, 'label' | 'codec' | 'openedAtMs' | 'order' | 'retired'> &
  Readonly<Tally> & {
    /** The entries that wait for a compaction to remove them. They are not counted in `entries` and `bytes`. */
    readonly expired: Omit<Tally, 'updates'>;
  };

const NOTHING: Tally = { entries: 0, bytes: 0, updates: 0 };

/** Oldest first. */
export async function summarizeGenerations(shard: OpenShard, signal?: AbortSignal): Promise<GenerationSummary[]> {
  const nowMs = shard.machine.nowMs();
  // Expired entries are counted apart, under the generation's id with a minus sign.
  const groupOf = (key: Buffer): number => generationIdOf(key) * (parseKey(key).isLiveAt(nowMs) ? 1 : -1);
  const { state, groups } = await tally(shard, groupOf, signal);
  return generationsOf(state.meta).map(({ id, label, codec, openedAtMs, order, retired }) => {
    const live = groups.get(id) ?? NOTHING;
    const { updates, ...expired } = groups.get(-id) ?? NOTHING;
    return { label, codec, openedAtMs, order, retired, ...live, updates: live.updates + updates, expired };
  });
}

/** All but the newest `keep` live generations. That includes any whose retirement was interrupted. */
export function allButNewest(meta: Meta, keep: number): Generation[] {
  const all = generationsOf(meta);
  const kept = all.filter(({ retired }) => !retired).reverse();
  return all.filter((generation) => !kept.slice(0, keep).includes(generation));
}

/**
 * Retires what `choose` picks, provided that it was also in `confirmed`. While the operator was being asked, another
 * generation may have been opened, or a rollback may have made one of these the newest.
 */
export function retireGenerations(
  shard: OpenShard,
  confirmed: readonly Generation[],
  options: RetireOptions,
  choose: (meta: Meta) => Generation[] = generationsOf,
): Promise<Generation[]> {
  const ids = new Set(confirmed.map(({ id }) => id));
  return retire(new KeyedShard(shard), (meta) => choose(meta).filter(({ id }) => ids.has(id)), options);
}
