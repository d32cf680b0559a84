import { type OpenShard, type Tally, tally } from '@varve/shard/admin';
import { type Edits, type InboxReading, KeyedShard, type Meta } from '@varve/shard/keyed';
import { generationIdOf } from '../entries/entry.ts';
import { type Generation, generationsOf } from '../generations/generations.ts';
import { appliedBy, Ledger, union } from '../generations/ledger.ts';
import { type RetireOptions, retire } from '../generations/retire.ts';
import { parseKey } from './entries.ts';

export type GenerationSummary = Pick<Generation, 'label' | 'codec' | 'openedAtMs' | 'order' | 'retired'> &
  Readonly<Tally> &
  Backlog & {
    /** The entries that wait for a compaction to remove them. They are not counted in `entries` and `bytes`. */
    readonly expired: Omit<Tally, 'updates'>;
  };

export interface Backlog {
  /** How many ids have been invalidated for all generations, and are still to be applied. */
  readonly pendingInvalidations: number | 'all';
}

const NOTHING: Tally = { entries: 0, bytes: 0, updates: 0 };

/** Counts the entries of each generation, oldest generation first. */
export async function summarizeGenerations(shard: OpenShard, signal?: AbortSignal): Promise<GenerationSummary[]> {
  const nowMs = shard.machine.nowMs();
  // Expired entries are counted apart, under the generation's id with a minus sign.
  const groupOf = (key: Buffer): number => generationIdOf(key) * (parseKey(key).isLiveAt(nowMs) ? 1 : -1);
  const { state, groups } = await tally(shard, groupOf, signal);
  return generationsOf(state.meta).map(({ id, label, codec, openedAtMs, order, retired, applied = 0 }) => {
    const live = groups.get(id) ?? NOTHING;
    const { updates, ...expired } = groups.get(-id) ?? NOTHING;
    const backlog = retired ? { pendingInvalidations: 0 } : backlogAfter(state.meta, shard.machine.inbox, applied);
    return { label, codec, openedAtMs, order, retired, ...live, updates: live.updates + updates, expired, ...backlog };
  });
}

/** The invalidations that at least one generation has yet to apply. */
export function backlogOf({ machine: { state, inbox } }: OpenShard): Backlog {
  return backlogAfter(state.meta, inbox, Math.min(...Ledger.of(state.meta).laggards().map(appliedBy)));
}

function backlogAfter(meta: Meta, inbox: InboxReading, applied: number): Backlog {
  const ledger = Ledger.of(meta);
  const ids = union([ledger.after(applied), ...ledger.unabsorbed(inbox).values()]);
  return { pendingInvalidations: ids === 'all' ? ids : ids.length };
}

/** The edits that move an inbox's posts into the ledger of an export. */
export function absorbing(meta: Meta, inbox: InboxReading): Edits<string> {
  const ledger = Ledger.of(meta);
  const posts = ledger.unabsorbed(inbox);
  return posts.size > 0 ? ledger.edits({ posts }) : [];
}

/** All generations but the newest `keep` live ones, including any whose retirement was interrupted. */
export function allButNewest(meta: Meta, keep: number): Generation[] {
  const all = generationsOf(meta);
  const kept = all.filter(({ retired }) => !retired).reverse();
  return all.filter((generation) => !kept.slice(0, keep).includes(generation));
}

/**
 * Retires the generations that `choose` picks and that are also in `confirmed`. While the operator was being asked,
 * another generation may have been opened, or a rollback may have made a confirmed generation the newest.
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
